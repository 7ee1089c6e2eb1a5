//! What a caller's text names. This is the one place that decides it.
//!
//! A spelling that the caller's repository might read as another resource is refused, since
//! Trilby would then decide on one resource and the repository serve another.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;

use super::path::{Path, URI_PREFIX, uri_of};
use super::vocabulary::{AUTHZ, MODESHAPE_PREFIXES};
use crate::xacml::quoted;

const LONGEST: usize = 8_192;

/// A resource, and which part of it is meant.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Address {
    pub path: Path,
    pub part: Option<Part>,
    pub has_fragment: bool,
}

/// Something that hangs from a resource and belongs to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Metadata,
    Versions,
    Fixity,
    Tombstone,
    Acl,
    AccessRoles,
    /// Where ModeShape keeps a binary's bytes.
    Content,
    /// A property or a child in the `authz:` namespace: a policy link, or roles.
    Authz,
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum AddressError {
    #[error("{0} is not a repository path; write /a/b or info:fedora/a/b")]
    Foreign(String),
    #[error("{0}")]
    Ambiguous(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Plain,
    Uri,
    ModeShape,
}

impl Part {
    const NAMES: [(&str, Self); 7] = [
        ("fcr:metadata", Self::Metadata),
        ("fcr:versions", Self::Versions),
        ("fcr:fixity", Self::Fixity),
        ("fcr:tombstone", Self::Tombstone),
        ("fcr:acl", Self::Acl),
        ("fcr:accessroles", Self::AccessRoles),
        ("jcr:content", Self::Content),
    ];

    fn named(name: &str) -> Option<Self> {
        let known = Self::NAMES.iter().find(|(own, _)| *own == name).map(|(_, part)| *part);
        known.or_else(|| name.starts_with("authz:").then_some(Self::Authz))
    }

    /// The name of a part that Fedora's REST API shows.
    pub fn name(self) -> Option<&'static str> {
        Self::NAMES.iter().find(|(_, part)| *part == self && self != Self::Content).map(|(name, _)| *name)
    }

    pub fn controls_access(self) -> bool {
        matches!(self, Self::Acl | Self::AccessRoles | Self::Authz)
    }
}

impl Address {
    pub fn parse(text: &str) -> Result<Self, AddressError> {
        if is_simple(text) {
            return Ok(Self { path: Path::new(text), part: None, has_fragment: false });
        }
        let refuse = |cause: String| AddressError::Ambiguous(format!("the path {} {cause}", quoted(text)));
        match form_of(text) {
            Some(_) if text.len() > LONGEST => Err(refuse(format!("exceeds the limit of {LONGEST} bytes"))),
            Some(_) if text.contains(char::is_control) => Err(refuse("has a control character".into())),
            Some((form, rest)) => read(form, rest).map_err(refuse),
            None if form_of(text.trim()).is_some() => {
                Err(refuse(format!("has white space around it; write {}", quoted(text.trim()))))
            }
            None => Err(AddressError::Foreign(quoted(text))),
        }
    }

    /// The path in an id such as `info:fedora/policies/P`, if it names a whole resource.
    pub fn of_id(id: &str) -> Option<Path> {
        let address = is_uri(id).then(|| Self::parse(id).ok())??;
        (address.part.is_none() && !address.has_fragment).then_some(address.path)
    }
}

pub fn is_uri(text: &str) -> bool {
    matches!(form_of(text), Some((Form::Uri, _)))
}

/// Whether a path can be written as it is. One with a `#` or a `;` in a name needs its URI.
pub fn is_plain(path: &Path) -> bool {
    Address::parse(path.as_str()).is_ok_and(|address| address.path == *path)
}

/// Whether `text` is canonical beyond doubt, as nearly every path is.
fn is_simple(text: &str) -> bool {
    // Without a branch, so that sixteen pairs are checked at once. `-./` come just before the digits.
    let follows_well = |(before, byte): (&u8, &u8)| {
        let is_ordinary =
            (byte.wrapping_sub(b'-') <= b'9' - b'-') | ((byte | 0x20).wrapping_sub(b'a') < 26) | (*byte == b'_');
        is_ordinary & !((*before == b'/') & (byte | 1 == b'/'))
    };
    let is_sound =
        |befores: &[u8], bytes: &[u8]| befores.iter().zip(bytes).fold(true, |all, pair| all & follows_well(pair));
    let (befores, bytes) = (text.as_bytes(), text.as_bytes().get(1..).unwrap_or_default());
    let is_sound = match (befores.split_last().and_then(|(_, rest)| rest.last_chunk::<16>()), bytes.last_chunk::<16>())
    {
        (Some(last_befores), Some(last)) => {
            let mut pieces = befores.as_chunks::<16>().0.iter().zip(bytes.as_chunks::<16>().0);
            is_sound(last_befores, last) && pieces.all(|(befores, bytes)| is_sound(befores, bytes))
        }
        _ => is_sound(befores, bytes),
    };
    text.starts_with('/') && !text.ends_with('/') && text.len() <= LONGEST && is_sound
}

fn form_of(text: &str) -> Option<(Form, &str)> {
    if text.starts_with('/') {
        return Some((if text.starts_with("/{") { Form::ModeShape } else { Form::Plain }, text));
    }
    let (prefix, rest) = text.split_at_checked(URI_PREFIX.len())?;
    (prefix.eq_ignore_ascii_case(URI_PREFIX) && (rest.is_empty() || rest.starts_with(['/', '#'])))
        .then_some((Form::Uri, rest))
}

/// An error completes the sentence "the path … ".
fn read(form: Form, text: &str) -> Result<Address, String> {
    let (segments, has_fragment) = segments(form, text);
    let mut names = segments.into_iter().map(|segment| name(form, segment, text)).collect::<Result<Vec<_>, _>>()?;
    if let Some(transaction) = names.first().and_then(|first| first.strip_prefix("tx:")) {
        if !is_uuid(transaction) {
            return Err("begins with `tx:`, but not with a transaction's UUID".into());
        }
        names.remove(0);
    }
    // Written out, such a path would lose that name too, and so mean another resource.
    if names.first().is_some_and(|first| first.starts_with("tx:")) {
        return Err("has a second `tx:` after its transaction".into());
    }
    if names.iter().any(|name| matches!(&**name, "" | "." | "..")) {
        return Err(format!(
            "has an empty, `.` or `..` segment; if you mean {}, write that",
            quoted(&resolved(&names))
        ));
    }
    let (own, beyond) =
        names.split_at(names.iter().position(|name| Part::named(name).is_some()).unwrap_or(names.len()));
    let path = Path::new(own.iter().flat_map(|name| ["/", name]).collect::<String>());
    Ok(Address { path, part: part(beyond)?, has_fragment })
}

/// The segments before any fragment, and whether there is one. A last slash makes no difference.
fn segments(form: Form, text: &str) -> (Vec<&str>, bool) {
    // A namespace has slashes and a `#` of its own.
    let outside_namespaces = |wanted: char| {
        let mut in_namespace = false;
        move |character: char| {
            in_namespace = form == Form::ModeShape && (character == '{' || (in_namespace && character != '}'));
            !in_namespace && character == wanted
        }
    };
    let (before, has_fragment) =
        text.split_once(outside_namespaces('#')).map_or((text, false), |(before, _)| (before, true));
    (before.split_terminator(outside_namespaces('/')).skip(1).collect(), has_fragment)
}

fn name<'a>(form: Form, segment: &'a str, whole: &str) -> Result<Cow<'a, str>, String> {
    let (name, local) = match form {
        Form::Uri => (decoded(segment, whole)?, segment),
        Form::Plain => (segment.into(), segment),
        Form::ModeShape => prefixed(segment)?,
    };
    if local.contains(';') {
        let escaped =
            if form == Form::Uri { format!("{URI_PREFIX}{}", whole.replace(';', "%3B")) } else { uri_of(whole) };
        return Err(format!("has a raw `;`; if that is part of a name, write {}", quoted(&escaped)));
    }
    if form != Form::Uri && local.split('%').skip(1).any(starts_with_hex_pair) {
        let (escape, literal) = (format!("{URI_PREFIX}{whole}"), uri_of(whole));
        return Err(format!(
            "has a percent escape; write {} to have it decoded, or {} if it is part of a name",
            quoted(&escape),
            quoted(&literal)
        ));
    }
    if name.ends_with(char::is_whitespace) {
        return Err(format!(
            "has white space at the end of {}; if you mean {}, write that",
            quoted(&name),
            quoted(name.trim_end())
        ));
    }
    Ok(name)
}

fn decoded<'a>(segment: &'a str, whole: &str) -> Result<Cow<'a, str>, String> {
    let escape = |character, escape| quoted(&format!("{URI_PREFIX}{}", whole.replace(character, escape)));
    if segment.contains('?') {
        return Err(format!("has a query; if the `?` is part of a name, write {}", escape('?', "%3F")));
    }
    if !segment.split('%').skip(1).all(starts_with_hex_pair) {
        return Err(format!("has a `%` that begins no escape; if it is part of a name, write {}", escape('%', "%25")));
    }
    match percent_decode_str(segment).decode_utf8() {
        Ok(name) if name.contains('/') => Err("has an encoded slash; write `/` between names".into()),
        Ok(name) if name.contains(char::is_control) => Err("has a control character".into()),
        Ok(name) => Ok(name),
        Err(_) => Err("has escapes that are not UTF-8".into()),
    }
}

/// `{namespace}local` as Fedora's API spells it, and the local name alone.
fn prefixed(segment: &str) -> Result<(Cow<'_, str>, &str), String> {
    // In JCR the first of several siblings with one name may be written with its index.
    let segment = segment.strip_suffix("[1]").unwrap_or(segment);
    let (namespace, local) = segment.strip_prefix('{').and_then(|rest| rest.split_once('}')).unwrap_or(("", segment));
    if local.contains(['{', '}', '/']) {
        return Err("has a brace out of place; ModeShape writes /{}a/{namespace}b".into());
    }
    let known = MODESHAPE_PREFIXES.iter().find(|(_, known)| *known == namespace);
    let name = match known {
        _ if namespace.is_empty() => local.into(),
        _ if namespace == AUTHZ => format!("authz:{local}").into(),
        Some((prefix, _)) => format!("{prefix}:{local}").into(),
        // Dropping the namespace would mistake a property for a child of the same local name.
        None => format!("{{{}}}{local}", namespace.replace('/', "|")).into(),
    };
    Ok((name, local))
}

/// The part that the names from the first part's on stand for.
fn part(names: &[Cow<'_, str>]) -> Result<Option<Part>, String> {
    let parts: Vec<_> = names.iter().map(|name| Part::named(name)).collect();
    // Fedora 4 keeps roles below `authz:rbacl`. Below another such name would be a resource with rules of its own.
    let mut below_authz = names.iter().skip_while(|name| Part::named(name) != Some(Part::Authz));
    if below_authz.next().is_some_and(|name| name != "authz:rbacl") && below_authz.any(|name| !name.contains(':')) {
        return Err("goes on below an `authz:` name, which Trilby does not take for a resource".into());
    }
    if let Some(control) =
        parts.iter().flatten().filter(|part| part.controls_access()).max_by_key(|part| **part == Part::Acl)
    {
        return Ok(Some(*control));
    }
    // Fedora 4 serves a frozen child below a version, and that child has rules of its own.
    let goes_on_to_a_child =
        parts.windows(2).any(|pair| !matches!(pair, [_, Some(_)] | [Some(Part::Versions | Part::Content), _]));
    if goes_on_to_a_child {
        return Err("goes on below a part of a resource; ask about the child itself".into());
    }
    // A description may be open where the bytes are not.
    Ok(if parts.contains(&Some(Part::Content)) { Some(Part::Content) } else { parts.first().copied().flatten() })
}

fn resolved(names: &[Cow<'_, str>]) -> String {
    let mut kept = Vec::new();
    for name in names {
        match &**name {
            "" | "." => {}
            ".." => kept.truncate(kept.len().saturating_sub(1)),
            name => kept.push(name),
        }
    }
    format!("/{}", kept.join("/"))
}

fn starts_with_hex_pair(text: &str) -> bool {
    text.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
}

pub fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_simple_only_if_every_pair_of_characters_is() {
        let tails = ["", "a", "/a", "/", ".", "aaaaaaaaaaaaaaaa"];
        for (length, character) in (0..50).flat_map(|length| (0..=0xff).map(move |code| (length, char::from(code)))) {
            for (slash, tail) in ["", "/"].into_iter().flat_map(|slash| tails.map(|tail| (slash, tail))) {
                let text = format!("/{}{slash}{character}{tail}", "a".repeat(length));
                let is_ordinary = text.chars().all(|own| own.is_ascii_alphanumeric() || "/-_.".contains(own));
                let expected = is_ordinary && !text.contains("//") && !text.contains("/.") && !text.ends_with('/');
                assert_eq!(is_simple(&text), expected, "{text:?}");
            }
        }
    }
}
