//! Both ends of a gRPC connection on loopback.

mod load;
mod no_op;
mod program;
mod service;

pub use self::load::{Call, Form, LoadGenerator};
pub use self::program::Program;
pub use self::service::Service;

#[allow(clippy::all, clippy::unwrap_used, reason = "generated")]
mod proto {
    tonic::include_proto!("trilby.v1");
}
