//! Characters, line ends and references (XML 1.0 §2.2, §2.11, §3.3.3, §4.1).

use std::borrow::Cow;

use super::Problem;
use crate::xacml::quoted;

pub fn is_xml_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

/// Whether any byte is of a kind. It looks at sixteen at a time, and at some of them twice rather than one by one.
#[inline]
pub fn holds(text: &str, kind: impl Fn(u8) -> bool) -> bool {
    let in_any = |bytes: &[u8]| bytes.iter().fold(false, |found, byte| found | kind(*byte));
    match text.as_bytes().last_chunk::<16>() {
        Some(last) => in_any(last) || text.as_bytes().as_chunks::<16>().0.iter().any(|chunk| in_any(chunk)),
        None => in_any(text.as_bytes()),
    }
}

pub fn check_characters(source: &str) -> Result<(), Problem> {
    // U+FFFE and U+FFFF begin with 0xEF.
    let is_suspect = |byte| ((byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')) | (byte == 0xef);
    let forbidden =
        holds(source, is_suspect).then(|| source.char_indices().find(|(_, character)| !is_xml_character(*character)));
    match forbidden.flatten() {
        Some((offset, character)) => {
            Err(Problem::malformed(offset, format!("XML cannot hold the character U+{:04X}", u32::from(character))))
        }
        None => Ok(()),
    }
}

#[inline]
pub fn with_unix_line_ends(text: &str) -> Cow<'_, str> {
    if text.as_bytes().contains(&b'\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The character that `&name;` stands for.
pub fn resolve(name: &str, offset: usize) -> Result<char, Problem> {
    let number = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    let character = match name {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => name
            .strip_prefix('#')
            .and_then(|code| code.strip_prefix('x').map_or_else(|| number(code, 10), |hex| number(hex, 16)))
            .and_then(char::from_u32),
    };
    character.filter(|character| is_xml_character(*character)).ok_or_else(|| {
        Problem::malformed(offset, format!("unknown reference {}", quoted(&format!("&{name};"))))
            .hint("write the character itself, or `&amp;` for `&`")
    })
}

#[inline]
pub fn attribute_value(raw: &str, offset: usize) -> Result<Cow<'_, str>, Problem> {
    if holds(raw, |byte| (byte == b'&') | (byte == b'<') | (byte < b' ')) {
        normalized(raw, offset).map(Cow::Owned)
    } else {
        Ok(raw.into())
    }
}

fn normalized(raw: &str, offset: usize) -> Result<String, Problem> {
    if raw.contains('<') {
        return Err(Problem::malformed(offset, "`<` inside an attribute's value")
            .hint("is a closing quote missing? If not, write `&lt;`"));
    }
    let spaced = with_unix_line_ends(raw).replace(['\t', '\n'], " ");
    let mut pieces = spaced.split('&');
    let mut value = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, after) =
            piece.split_once(';').ok_or_else(|| Problem::malformed(offset, "a bare `&`").hint("write `&amp;`"))?;
        value.push(resolve(name, offset)?);
        value.push_str(after);
    }
    Ok(value)
}
