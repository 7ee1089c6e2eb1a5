//! The bound on the names in a request.

use super::quoted;

/// One name is copied or compared for each of the attributes, values or elements under it, so a long one multiplies.
const LONGEST: usize = 1_024;

#[inline]
pub fn check_length(what: &str, name: &str) -> Result<(), String> {
    if name.len() > LONGEST { Err(too_long(what, name)) } else { Ok(()) }
}

#[cold]
fn too_long(what: &str, name: &str) -> String {
    format!("the {what} {} exceeds the limit of {LONGEST} bytes", quoted(name))
}
