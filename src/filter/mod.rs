//! Conditions on a resource, and their spelling in Solr's and SPARQL's languages.
//!
//! A writer may be unable to tell a fact of some resource, as SPARQL is of text that is not normalized.
//! It then leaves that resource out. Only facts are ever negated, so it is enough to err in one
//! direction at each: towards "no" where the fact must hold, and towards "yes" where it must not.

mod condition;
mod fact;
mod footprint;
mod merge;
pub mod solr;
pub mod sparql;

pub use self::condition::{Condition, Junction, Shape};
pub use self::fact::{Attribute, Fact, Position, Source, ValueTest, has_one_spelling};
pub use self::footprint::Footprint;
