//! The canonical name of a resource.

use std::borrow::Borrow;
use std::fmt;

use compact_str::CompactString;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use unicode_normalization::UnicodeNormalization;

pub const URI_PREFIX: &str = "info:fedora";

/// What a name must not show as it is in a URI.
const ESCAPED: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b';')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// `/`, or decoded names with a slash before each. [`Address::parse`](super::Address::parse) makes one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(CompactString);

impl Path {
    pub const ROOT: Self = Self(CompactString::const_new("/"));

    /// `text` must be canonical already, or empty for the root.
    pub(super) fn new(text: impl Into<CompactString>) -> Self {
        let text = text.into();
        if text.is_empty() { Self::ROOT } else { Self(text) }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn into_string(self) -> String {
        self.0.into_string()
    }

    pub fn child(&self, name: &str) -> Self {
        Self([self.0.trim_end_matches('/'), "/", name].concat().into())
    }

    pub fn is_below(&self, ancestor: &Self) -> bool {
        let below = self.0.strip_prefix(ancestor.as_str());
        below.is_some_and(|below| below.starts_with('/') || (*ancestor == Self::ROOT && !below.is_empty()))
    }

    /// Whether it is `top` or below it.
    pub fn is_within(&self, top: &Self) -> bool {
        self == top || self.is_below(top)
    }

    /// Where it would be if the tree at `from`, which it is within, were at `to`.
    pub fn moved(&self, from: &Self, to: &Self) -> Self {
        match self.0.strip_prefix(from.as_str()).unwrap_or_default().trim_start_matches('/') {
            "" => to.clone(),
            below => to.child(below),
        }
    }

    /// From the parent up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> {
        self.lineage().rev().skip(1).map(Self::new)
    }

    /// The other paths that the names below `ancestor` could be taken for: with a query cut off, as JCR reads
    /// `x[1]` and `{}x`, or with their accents typed in the other way. `respelt` adds Fedora 4's own readings.
    pub(super) fn twins_below(&self, ancestor: &Self, respelt: bool) -> Vec<Self> {
        let below = self.0.strip_prefix(ancestor.as_str()).unwrap_or_default();
        let below = if respelt { from_jcr(below).replace('+', " ") } else { below.to_owned() };
        let names = below.split('?').next().unwrap_or_default().split('/').filter(|name| !name.is_empty());
        let names = names.map(|name| if respelt { name.trim() } else { name });
        let names = names.map(|name| name.trim_start_matches("{}").trim_end_matches("[1]"));
        let plain: Vec<_> = names.take_while(|name| !matches!(*name, "" | "." | "..")).collect();
        let plain = plain.join("/");
        let mut twins =
            [plain.nfc().collect(), plain.nfd().collect(), plain].map(|below: String| ancestor.child(&below)).to_vec();
        twins.sort();
        twins.dedup();
        twins.retain(|twin| twin != self && !twin.0.ends_with('/'));
        twins
    }

    /// The parent and the last name; `None` for the root.
    pub fn split(&self) -> Option<(&str, &str)> {
        let (parent, name) = self.0.rsplit_once('/').filter(|(_, name)| !name.is_empty())?;
        Some((if parent.is_empty() { "/" } else { parent }, name))
    }

    /// From the root down to the path itself.
    pub fn lineage(&self) -> impl DoubleEndedIterator<Item = &str> {
        let between = self.0.match_indices('/').filter(|(end, _)| *end > 0).filter_map(|(end, _)| self.0.get(..end));
        std::iter::once("/").chain(between).chain(self.split().map(|_| self.as_str()))
    }
}

/// JCR keeps `*` and `|` in a name as private-use characters (JCR 2.0 §3.2.5.4), and Fedora 4 shows them so.
pub(super) fn from_jcr(text: &str) -> String {
    text.replace('\u{f02a}', "*").replace('\u{f07c}', "|")
}

/// The `info:fedora` URI of a canonical path.
pub fn uri_of(path: &str) -> String {
    let mut uri = String::from(URI_PREFIX);
    uri.extend(utf8_percent_encode(path, ESCAPED));
    uri
}

impl Borrow<str> for Path {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Path;

    #[test]
    fn a_path_is_below_just_its_ancestors() {
        let paths = ["/", "/a", "/ab", "/a/b", "/a/bc", "/a/b/c", "/b/a"].map(Path::new);
        for (path, other) in paths.iter().flat_map(|path| paths.iter().map(move |other| (path, other))) {
            assert_eq!(path.is_below(other), path.ancestors().any(|own| own == *other), "{path} and {other}");
        }
    }
}
