//! Trilby is an XACML policy decision point that knows Fedora repositories.
//!
//! The `trilby` program serves it over gRPC and HTTP. This library is for those who embed it, or who
//! add an attribute [`Finder`] of their own. Build a [`Pdp`] once, and ask it:
//!
//! | Method | Question | Answer |
//! | --- | --- | --- |
//! | [`Pdp::authorize`] | An [`AccessRequest`]: may this caller do this to this path? | [`Authorization`] |
//! | [`Pdp::decide`] | A plain XACML [`Request`] | [`Response`] |
//! | [`Pdp::decide_document`] | The same, as XML or JSON | A document |
//! | [`Pdp::filter`] | An [`AccessRequest`]: on which resources may this caller do this? | [`Filter`] |
//!
//! ```
//! use trilby::{AccessRequest, Pdp, Repository};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let pdp = Pdp::builder().repository(Repository::demo()).build()?;
//!
//! let reading = pdp.authorize(&AccessRequest::new("read", "/A")).await?;
//! assert!(reading.is_allowed());
//!
//! let removing = pdp.authorize(&AccessRequest::new("remove", "/A").user("johndoe")).await?;
//! assert_eq!(removing.blocking_path(), Some("/A/Q/R"));
//! # Ok(()) }
//! ```
//!
//! Only the program can follow a running Fedora, use the LDAP, SPARQL and remote finders, or serve
//! with TLS, logins, the gateway or a decision log.
//!
//! Later releases add to the items shown here and keep them working. The wording of messages and
//! the output of `Debug` may change.

#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing, clippy::string_slice)]

mod catalog;
mod cli;
mod effort;
mod engine;
mod error;
mod filter;
mod finders;
mod format;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod hex_number;
mod http;
mod limits;
mod metrics;
mod origin;
mod pdp;
mod proto;
mod repository;
mod server;
mod xacml;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::Error;
pub use finders::{Answer, Finder, Inquiry};
pub use limits::Limits;
pub use pdp::{AccessRequest, Authorization, Filter, FilterError, InvalidRequest, Pdp, PdpBuilder};
pub use repository::Repository;
pub use server::Server;
pub use xacml::{
    Assignment, AttributeKey, DataType, Decision, Directive, Explanation, Outcome, Request, Response, Status,
    StatusCode, Value, ValueError, category,
};
