//! Tells a resource's place from its URI.
//!
//! SPARQL cannot undo percent escapes, but it can add the rest. So paths are compared by their *keys*,
//! in which all is escaped but slashes and the unreserved characters. The root's key is empty.

use std::collections::{BTreeMap, BTreeSet};

use oxrdf::NamedNodeRef;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::syntax::{UNSURE, among, matches, replace, string};
use super::{DESCRIPTION, text};
use crate::filter::{Position, ValueTest};

/// What `ENCODE_FOR_URI` escapes, less the slash.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

const OWN_BASE: &str = "info:fedora";
/// The URI without the base and without a last slash.
const REST: &str = "?trilby_rest";
const KEY: &str = "?trilby_key";

/// What is no canonical spelling of a path. Its key would not be the path's.
const ODD_SPELLINGS: [&str; 5] = [
    "^[^/]|[#?;]|//|/$|/[.][.]?(/|$)",
    // An escape that is cut short or in lower case.
    "%([^0-9A-F]|.[^0-9A-F]|.?$)",
    // That of a control character, a slash or an unreserved character.
    "%([01].|2[D-F]|3[0-9]|[46][1-9A-F]|5[0-9AF]|7[0-9AEF])",
    "%20(/|$)",
    // Fedora 4's for `*` and `|`.
    "%EF%80%AA|%EF%81%BC",
];
const PARTS: &str = "/(fcr|authz)%3A|/jcr%3Acontent(/|$)|^/tx%3A";

/// What stands before a path in the triplestore's IRIs.
#[derive(Debug, Clone)]
pub struct Base(String);

impl Default for Base {
    fn default() -> Self {
        Self(OWN_BASE.into())
    }
}

impl std::str::FromStr for Base {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        NamedNodeRef::new(text).map_err(|cause| format!("it is no IRI: {cause}"))?;
        Ok(Self(text.trim_end_matches('/').into()))
    }
}

impl Base {
    pub(super) fn bindings(&self) -> [String; 3] {
        let base = string(&self.0);
        let rest = replace(&format!("STRAFTER(STR(?resource), {base})"), "/$", "");
        let key = replace(&replace(&format!("ENCODE_FOR_URI({REST})"), "%2F", "/"), "%25", "%");
        let description = format!("IRI(CONCAT({base}, {REST}, \"/fcr:metadata\"))");
        // Left unbound, it would match every subject.
        let description = format!("COALESCE({description}, ?resource)");
        [(rest, REST), (key, KEY), (description, DESCRIPTION)].map(|(value, name)| format!("BIND({value} AS {name})"))
    }

    pub(super) fn names_a_resource(&self) -> String {
        let (odd, part) = (matches(REST, &ODD_SPELLINGS.join("|")), matches(KEY, PARTS));
        format!("isIRI(?resource) && STRSTARTS(STR(?resource), {}) && !{odd} && !{part}", string(&self.0))
    }

    pub(super) fn located(&self, position: Position, paths: &BTreeSet<String>, must_hold: bool) -> String {
        let mut keys: BTreeSet<_> = paths.iter().map(|path| key_of(path.trim_end_matches('/'))).collect();
        if !must_hold && self.0 != OWN_BASE {
            // Fedora 6 does not escape a `%` that looks like an escape already.
            keys.extend(keys.iter().map(|key| key.replace("%25", "%")).collect::<Vec<_>>());
        }
        let strings = |keys: &BTreeSet<String>| keys.iter().map(|key| string(key)).collect::<Vec<_>>();
        match position {
            Position::At => among(KEY, strings(&keys)),
            Position::ChildOf => format!("({KEY} != \"\" && {})", among(&replace(KEY, "/[^/]+$", ""), strings(&keys))),
            Position::Within => with_an_ancestor(&format!("CONCAT({KEY}, \"/\")"), &keys),
            Position::Below => with_an_ancestor(KEY, &keys),
        }
    }

    /// The text of an object, with the repository's own URLs as Trilby sees them.
    pub(super) fn text_of(&self, term: &str) -> String {
        let text = format!("STR({term})");
        if self.0 == OWN_BASE {
            return text;
        }
        let (base, rest) = (string(&self.0), format!("STRAFTER({text}, {})", string(&self.0)));
        let is_own = format!("isIRI({term}) && STRSTARTS({text}, {base}) && {}", matches(&rest, "^([/#]|$)"));
        let is_plain = matches(&rest, "^/[A-Za-z0-9#/:._~-]*$");
        let is_blank = format!("STRSTARTS({rest}, \"/.well-known/genid/\")");
        format!("IF({is_own}, IF({is_plain} && !{is_blank}, CONCAT(\"{OWN_BASE}\", {rest}), {UNSURE}), {text})")
    }
}

fn key_of(path: &str) -> String {
    utf8_percent_encode(path, ESCAPED).to_string()
}

/// Whether `text` begins with one of `keys` and a slash. It takes one test for each depth.
fn with_an_ancestor(text: &str, keys: &BTreeSet<String>) -> String {
    let mut by_depth = BTreeMap::<_, Vec<_>>::new();
    keys.iter().for_each(|key| by_depth.entry(key.matches('/').count()).or_default().push(string(&format!("{key}/"))));
    let test = |(depth, starts)| among(&replace(text, &format!("^((/[^/]+){{{depth}}}/).*"), "$1"), starts);
    format!("({})", by_depth.into_iter().map(test).collect::<Vec<_>>().join(" || "))
}

/// The key, with a slash for the root.
fn whole_key() -> String {
    format!("IF({KEY} = \"\", \"/\", {KEY})")
}

/// The key with the escapes of `characters` undone.
fn unescaped(characters: &str) -> String {
    characters.chars().fold(whole_key(), |text, character| {
        let replacement = if "$\\".contains(character) { format!("\\{character}") } else { character.into() };
        replace(&text, &key_of(&character.to_string()), &replacement)
    })
}

/// The resource's `info:fedora` URI.
pub fn uri() -> String {
    format!("CONCAT(\"{OWN_BASE}\", {})", unescaped("!$&'()*+,:=@"))
}

/// Whether the path, as a string, passes `test`. It may be an error; see [`text::passes`].
pub fn passes(test: &ValueTest, must_pass: bool) -> String {
    let (key, is_in_escapes) = (whole_key(), |own| matches!(own, '0'..='9' | 'A'..='F'));
    let (passing, unsure) = match test {
        ValueTest::Among(paths) => {
            let keys = paths.iter().flat_map(text::spellings).map(|path| string(&key_of(&path)));
            (among(&key, keys), text::escaped_doubts())
        }
        ValueTest::StartsWith(start) => {
            (format!("STRSTARTS({key}, {})", string(&key_of(start))), text::escaped_doubts())
        }
        // A part that begins with a hexadecimal digit could be found inside an escape.
        ValueTest::EndsWith(end) if !end.starts_with(is_in_escapes) => {
            (format!("STRENDS({key}, {})", string(&key_of(end))), text::escaped_doubts())
        }
        ValueTest::Contains(part) if !part.starts_with(is_in_escapes) => {
            (format!("CONTAINS({key}, {})", string(&key_of(part))), text::escaped_doubts())
        }
        // Only ASCII can be listed. The percent sign comes last, or it could make new escapes.
        _ => {
            let passing = text::passes_as_written(&unescaped(" !\"#$&'()*+,:;<=>?@[\\]^`{|}%"), test);
            return format!("IF({}, {UNSURE}, {passing})", matches(KEY, "%[C-F]"));
        }
    };
    if text::depends_on_spelling(test, must_pass) {
        return format!("IF({}, {UNSURE}, {passing})", matches(KEY, unsure));
    }
    passing
}
