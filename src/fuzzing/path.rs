use crate::repository::{Address, Path, is_plain, uri_of};

/// Escaping triples a path's length at most, so the URI of one this long is within the limit.
const LONGEST: usize = 2_048;

/// Whatever spelling is accepted gives a canonical path.
pub fn path(input: &[u8]) {
    if let Ok(text) = str::from_utf8(input)
        && let Ok(address) = Address::parse(text)
    {
        assert_canonical(&address.path);
    }
}

/// A canonical path has only real names, and each way of writing it out names that same resource.
pub(super) fn assert_canonical(path: &Path) {
    let text = path.as_str();
    let is_name = |name: &str| !matches!(name, "" | "." | "..") && !name.contains(char::is_control);
    assert!(text == "/" || text.strip_prefix('/').is_some_and(|names| names.split('/').all(is_name)), "{text:?}");
    if text.len() > LONGEST {
        return;
    }
    let itself = Ok(Address { path: path.clone(), part: None, has_fragment: false });
    assert_eq!(Address::parse(&uri_of(text)), itself);
    if is_plain(path) {
        assert_eq!(Address::parse(text), itself);
    }
    if let (Some(parent), Some((_, name))) = (path.ancestors().next(), path.split()) {
        assert_eq!(&parent.child(name), path);
        assert!(path.is_below(&parent) && !parent.is_within(path), "{text:?}");
    }
}
