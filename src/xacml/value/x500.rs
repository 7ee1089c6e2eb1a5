//! `x500Name`: a distinguished name (RFC 2253), compared as §A.3.1 and RFC 3280 §4.1.2.4 say.

use unicode_normalization::UnicodeNormalization;

/// The attribute types that have a name as well as a number.
const NAMED_TYPES: [(&str, &str); 13] = [
    ("cn", "2.5.4.3"),
    ("sn", "2.5.4.4"),
    ("serialnumber", "2.5.4.5"),
    ("c", "2.5.4.6"),
    ("l", "2.5.4.7"),
    ("st", "2.5.4.8"),
    ("street", "2.5.4.9"),
    ("o", "2.5.4.10"),
    ("ou", "2.5.4.11"),
    ("title", "2.5.4.12"),
    ("uid", "0.9.2342.19200300.100.1.1"),
    ("dc", "0.9.2342.19200300.100.1.25"),
    ("emailaddress", "1.2.840.113549.1.9.1"),
];

/// One relative distinguished name: its pairs of type and value, folded and sorted.
type Part = Vec<(String, PartValue)>;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PartValue {
    Text(String),
    Encoded(Vec<u8>),
}

#[derive(Debug)]
pub struct X500Name {
    written: Box<str>,
    parts: Vec<Part>,
}

impl X500Name {
    pub fn parse(text: &str) -> Option<Self> {
        let (mut parts, mut part) = (Vec::new(), Part::new());
        let mut rest = (!text.is_empty()).then_some(text);
        while let Some(pair) = rest {
            let (name, after_name) = pair.split_once('=')?;
            let (value, after_value) = split_value(after_name.trim_start())?;
            part.push((attribute_type(name.trim())?, value));
            let mut following = after_value.trim_start().chars();
            let separator = following.next();
            match separator {
                Some('+') => {}
                None | Some(',' | ';') => {
                    part.sort();
                    parts.push(std::mem::take(&mut part));
                }
                Some(_) => return None,
            }
            rest = separator.map(|_| following.as_str());
        }
        Some(Self { written: text.into(), parts })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }
}

fn attribute_type(name: &str) -> Option<String> {
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix("oid.").unwrap_or(&name);
    let is_number = name.split('.').all(|arc| !arc.is_empty() && arc.bytes().all(|byte| byte.is_ascii_digit()));
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let number = NAMED_TYPES.iter().find(|(known, _)| *known == name).map(|(_, number)| *number);
    (is_number || is_word).then(|| number.unwrap_or(name).to_owned())
}

fn split_value(text: &str) -> Option<(PartValue, &str)> {
    if let Some(digits) = text.strip_prefix('#') {
        let (digits, rest) = digits.split_at(digits.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(digits.len()));
        return Some((decode(hex::decode(digits).ok().filter(|bytes| !bytes.is_empty())?), rest));
    }
    let (value, rest) = match text.strip_prefix('"') {
        Some(inside) => {
            unescape_until(inside, b"\"").and_then(|(value, rest)| Some((value, rest.strip_prefix('"')?)))?
        }
        None => unescape_until(text, b",;+\"")?,
    };
    Some((fold(&value), rest))
}

fn unescape_until<'a>(text: &'a str, stops: &[u8]) -> Option<(String, &'a str)> {
    let (mut value, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        rest = match rest {
            [b'\\', high, low, after @ ..] if high.is_ascii_hexdigit() => {
                value.extend(hex::decode([*high, *low]).ok()?);
                after
            }
            [b'\\', escaped, after @ ..] if b",=+<>#;\\\" ".contains(escaped) => {
                value.push(*escaped);
                after
            }
            [b'\\', ..] => return None,
            [byte, after @ ..] if !stops.contains(byte) => {
                value.push(*byte);
                after
            }
            _ => return Some((String::from_utf8(value).ok()?, text.get(text.len() - rest.len()..)?)),
        };
    }
}

/// A short UTF8String, PrintableString or IA5String in BER is the text that it holds.
fn decode(bytes: Vec<u8>) -> PartValue {
    let text = match bytes.as_slice() {
        [0x0c | 0x13 | 0x16, length @ 0..0x80, text @ ..] if text.len() == usize::from(*length) => {
            str::from_utf8(text).ok()
        }
        _ => None,
    };
    text.map(fold).unwrap_or(PartValue::Encoded(bytes))
}

fn fold(value: &str) -> PartValue {
    PartValue::Text(value.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect())
}
