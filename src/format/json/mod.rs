//! The JSON profile of XACML 3.0, version 1.1. Section numbers (§) here are the profile's.

pub mod document;
mod request;
mod response;
mod value;

pub use request::read_request;
pub use response::{read_response, write_response};
pub use value::write_one as write_value;
