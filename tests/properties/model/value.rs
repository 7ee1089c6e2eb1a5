//! Values of the data types that generated policies and the conformance cases use (§A.2).

use std::net::IpAddr;

use super::Moment;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Type {
    String,
    Uri,
    Boolean,
    Integer,
    Double,
    Date,
    Time,
    DateTime,
    Months,
    IpAddress,
}

impl Type {
    pub const ALL: [Self; 10] = [
        Self::String,
        Self::Uri,
        Self::Boolean,
        Self::Integer,
        Self::Double,
        Self::Date,
        Self::Time,
        Self::DateTime,
        Self::Months,
        Self::IpAddress,
    ];

    pub fn uri(self) -> &'static str {
        match self {
            Self::String => "http://www.w3.org/2001/XMLSchema#string",
            Self::Uri => "http://www.w3.org/2001/XMLSchema#anyURI",
            Self::Boolean => "http://www.w3.org/2001/XMLSchema#boolean",
            Self::Integer => "http://www.w3.org/2001/XMLSchema#integer",
            Self::Double => "http://www.w3.org/2001/XMLSchema#double",
            Self::Date => "http://www.w3.org/2001/XMLSchema#date",
            Self::Time => "http://www.w3.org/2001/XMLSchema#time",
            Self::DateTime => "http://www.w3.org/2001/XMLSchema#dateTime",
            Self::Months => "http://www.w3.org/2001/XMLSchema#yearMonthDuration",
            Self::IpAddress => "urn:oasis:names:tc:xacml:2.0:data-type:ipAddress",
        }
    }

    /// What the names of the type's functions start with.
    pub fn name(self) -> &'static str {
        self.uri().rsplit(['#', ':']).next().unwrap()
    }
}

#[derive(Debug, Clone)]
pub enum Value {
    /// Always in normalization form C.
    String(String),
    Uri(String),
    Boolean(bool),
    Integer(i64),
    Double(f64),
    Date(Moment),
    Time(Moment),
    DateTime(Moment),
    Months(i64),
    IpAddress(IpAddr),
}

impl Value {
    pub fn data_type(&self) -> Type {
        match self {
            Self::String(_) => Type::String,
            Self::Uri(_) => Type::Uri,
            Self::Boolean(_) => Type::Boolean,
            Self::Integer(_) => Type::Integer,
            Self::Double(_) => Type::Double,
            Self::Date(_) => Type::Date,
            Self::Time(_) => Type::Time,
            Self::DateTime(_) => Type::DateTime,
            Self::Months(_) => Type::Months,
            Self::IpAddress(_) => Type::IpAddress,
        }
    }

    /// The spelling that policies use.
    pub fn text(&self) -> String {
        match self {
            Self::String(text) | Self::Uri(text) => text.clone(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Integer(number) => number.to_string(),
            Self::Double(number) => format!("{number:?}").replace("inf", "INF"),
            Self::Date(moment) if moment.zone == 0 => moment.date_text(),
            Self::Date(moment) => moment.date_text() + &moment.zone_text(),
            Self::Time(moment) => moment.time_text() + &moment.zone_text(),
            Self::DateTime(moment) => format!("{}T{}{}", moment.date_text(), moment.time_text(), moment.zone_text()),
            Self::Months(months) => format!("{}P{}M", if *months < 0 { "-" } else { "" }, months.abs()),
            Self::IpAddress(IpAddr::V4(address)) => address.to_string(),
            Self::IpAddress(IpAddr::V6(address)) => format!("[{address}]"),
        }
    }

    /// The spelling that requests use. It differs where it can, so that comparing text will not do.
    pub fn other_text(&self) -> String {
        match self {
            Self::String(text) => text.replace('é', "e\u{301}"),
            Self::Boolean(truth) => u8::from(*truth).to_string(),
            Self::Integer(number) => format!("{number:+03}"),
            Self::Double(number) if number.is_finite() => format!("{number:E}"),
            _ => self.text(),
        }
    }
}
