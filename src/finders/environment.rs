//! The time, and the client's address in the type that the request did not use.

use std::net::IpAddr;

use super::aliases::is_among;
use super::{Answer, Finder, Inquiry, names};
use crate::xacml::value::Typed;
use crate::xacml::{AttributeKey, DataType, Value, category, id, trim};

pub struct Environment;

impl Finder for Environment {
    fn name(&self) -> &'static str {
        "environment"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        let ids: &[&str] = match key.data_type() {
            DataType::DateTime => &[id::CURRENT_DATE_TIME],
            DataType::Date => &[id::CURRENT_DATE],
            DataType::Time => &[id::CURRENT_TIME],
            DataType::String | DataType::IpAddress => &[names::CLIENT_IP],
            _ => &[],
        };
        is_among(key, category::ENVIRONMENT, ids)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let carried = |id| inquiry.request().values(category::ENVIRONMENT, id);
        if key.id() == names::CLIENT_IP {
            return Answer::all(carried(names::CLIENT_IP).map(|address| match address_in(address) {
                Some(address) => Ok(address_as(address, key.data_type())),
                None => address.convert(key.data_type()),
            }));
        }
        // §B.7. If the request says what moment it is, the date and the time must agree with it.
        match carried(id::CURRENT_DATE_TIME)
            .find(|moment| moment.data_type() == DataType::DateTime)
            .cloned()
            .or_else(|| inquiry.clock.now())
        {
            Some(now) => Answer::all([now.convert(key.data_type())]),
            None => Answer::failed("the system clock is out of range"),
        }
    }
}

fn address_in(value: &Value) -> Option<IpAddr> {
    match &value.0 {
        Typed::IpAddress(address) => Some(address.address()),
        _ => trim(value.text()?).parse().ok(),
    }
}

/// An IPv4 address is never given in its IPv6 wrapping, which no IPv4 range or pattern would match.
pub fn address_as(address: IpAddr, data_type: DataType) -> Value {
    let address = address.to_canonical();
    match data_type {
        DataType::IpAddress => Value(Typed::IpAddress(std::sync::Arc::new(address.into()))),
        _ => Value::string(compact_str::format_compact!("{address}")),
    }
}
