//! What Fedora's delegate put into every request. Few policies read it, so `Authorize` leaves it to be found.

use super::{Answer, Finder, Inquiry};
use crate::xacml::{AttributeKey, DataType, action, category, id};

const ACTION_NAMESPACE: &str = "http://www.modeshape.org/1.0";

pub struct Delegate;

impl Finder for Delegate {
    fn name(&self) -> &'static str {
        "delegate"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        matches!(
            (key.category(), key.id(), key.data_type()),
            (category::SUBJECT, id::REQUEST_TIME, DataType::DateTime)
                | (category::ACTION, id::ACTION_NAMESPACE, DataType::String)
                | (category::RESOURCE, id::SCOPE_1_0, DataType::String)
        )
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let mut actions = inquiry.request().values(category::ACTION, id::ACTION_ID);
        match key.id() {
            _ if !inquiry.is_authorizing => Answer::none(),
            id::REQUEST_TIME => inquiry
                .clock
                .now()
                .map_or_else(|| Answer::failed("the system clock is out of range"), |now| Answer::values([now])),
            id::ACTION_NAMESPACE => Answer::values([ACTION_NAMESPACE]),
            _ if actions.any(|own| own.text() == Some(action::REMOVE)) => Answer::values(["Descendants"]),
            _ => Answer::values(["Immediate"]),
        }
    }
}
