//! Values that were sent without a data type, as AuthZEN's are, in the type that a policy asks for.

use super::{Answer, Finder, Inquiry, triple};
use crate::xacml::AttributeKey;

pub struct Untyped;

impl Finder for Untyped {
    fn name(&self) -> &'static str {
        "request"
    }

    fn provides(&self, _: &AttributeKey) -> bool {
        true
    }

    /// To leave out a value that does not convert could switch off a Deny.
    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let values = inquiry.request().untyped(key).map(|value| triple::parse(&value.written(), key.data_type()));
        values.collect::<Result<Vec<_>, _>>().map_or_else(Answer::failed, Answer::values)
    }
}
