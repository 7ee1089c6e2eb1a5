//! Type-checks, compiles and evaluates policies. Synchronous, with no I/O and no clock.
//!
//! Section numbers (§) refer to the XACML 3.0 core specification unless they say otherwise.

mod combine;
mod compile;
mod cost;
mod decision_list;
mod evaluate;
mod expression;
mod failure;
mod function;
mod index;
mod link;
mod lint;
mod logic;
mod mentions;
mod node;
mod optimize;
pub mod partial;
mod pattern;
mod plan;

pub use compile::compile;
pub use evaluate::{Context, Scrutiny, evaluate};
pub use failure::Failure;
pub use link::Compiled;
pub use lint::lint;
pub use mentions::mentions;
pub use node::Node;
#[cfg(any(fuzzing, test))]
pub use pattern::Pattern;
