//! The rows of the store: format 1. A change here needs a new format and a migration.
//!
//! | Key | Value |
//! | --- | --- |
//! | `r` parent NUL name | N-Triples of the resource, its parts and fragments, and their blank nodes |
//! | `f` subject | N-Triples of a subject that is no resource; `_:` for blank nodes that nothing names |
//! | `l` policy id NUL path | Empty: the resource links to the policy |
//! | `c` path | Empty: the resource has content |
//! | `b` path | Empty: the resource has roles, an ACL or a link of its own |
//! | `g` group's path NUL path | Empty: the resource's ACL names the group |
//! | `s` path | How many children the resource has, a space, and how many descendants; no row if none |
//! | `n` | How many blank node labels have been given out |
//!
//! The root's parent and name are empty. Every ancestor of a resource has a row, if only an empty one.

use std::io;

use oxrdf::Triple;
use oxttl::NTriplesParser;

use crate::repository::Path;

pub const RESOURCES: &str = "r";
pub const FOREIGN: &str = "f";
pub const LINKS: &str = "l";
pub const CONTENTS: &str = "c";
pub const BOUNDARIES: &str = "b";
pub const GROUPS: &str = "g";
pub const CENSUS: &str = "s";
pub const BLANK_NODES: &str = "n";

pub fn resource(path: &Path) -> String {
    let (parent, name) = path.split().unwrap_or_default();
    children_of(parent) + name
}

/// What the keys of a resource's children begin with.
pub fn children_of(path: &str) -> String {
    [RESOURCES, path, "\0"].concat()
}

/// The parent of the resource whose key this is. `None` for the root's, and for a key of another kind.
pub fn parent_in(key: &str) -> Option<&str> {
    Some(key.strip_prefix(RESOURCES)?.split_once('\0')?.0).filter(|parent| !parent.is_empty())
}

pub fn census(path: &Path) -> String {
    [CENSUS, path.as_str()].concat()
}

pub fn foreign(subject: &str) -> String {
    [FOREIGN, subject].concat()
}

/// What the keys of the links to a policy begin with.
pub fn links_to(id: &str) -> String {
    [LINKS, id, "\0"].concat()
}

/// Sorts after every key of this kind that begins with `name` and a NUL, and before those of the next name.
pub fn past(kind: &str, name: &str) -> String {
    [kind, name, "\u{1}"].concat()
}

pub fn boundary(path: &Path) -> String {
    [BOUNDARIES, path.as_str()].concat()
}

pub fn group(group: &Path, named_by: &Path) -> String {
    [GROUPS, group.as_str(), "\0", named_by.as_str()].concat()
}

pub fn content(path: &Path) -> String {
    [CONTENTS, path.as_str()].concat()
}

pub fn encode(triples: &[Triple]) -> String {
    triples.iter().map(|triple| triple.to_string() + " .\n").collect()
}

pub fn decode(row: &str) -> io::Result<Vec<Triple>> {
    if row.is_empty() {
        return Ok(Vec::new());
    }
    // The triples were checked when they were written.
    NTriplesParser::new().lenient().for_slice(row).collect::<Result<_, _>>().map_err(io::Error::other)
}
