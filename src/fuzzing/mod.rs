//! What the targets in `fuzz/` run. Each function takes any bytes, and panics if a parser breaks a promise.
//!
//! They are here because the parsers are private. Only a fuzzer's build and the unit tests hold this module.

#![allow(clippy::expect_used, clippy::panic, reason = "a panic is how a fuzzer learns of a fault")]

mod body;
mod path;
mod pattern;
mod stomp;
#[cfg(test)]
mod tests;
mod users;
mod x500;
mod xml;

pub use self::body::body;
pub use self::path::path;
pub use self::pattern::pattern;
pub use self::stomp::stomp;
pub use self::users::users;
pub use self::x500::x500;
pub use self::xml::xml;
