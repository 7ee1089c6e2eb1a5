//! Values of the data types that generated policies use (§A.2).

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Type {
    String,
    Uri,
    Boolean,
    Integer,
    Double,
    Date,
    DateTime,
    Months,
}

impl Type {
    pub fn uri(self) -> &'static str {
        match self {
            Self::String => "http://www.w3.org/2001/XMLSchema#string",
            Self::Uri => "http://www.w3.org/2001/XMLSchema#anyURI",
            Self::Boolean => "http://www.w3.org/2001/XMLSchema#boolean",
            Self::Integer => "http://www.w3.org/2001/XMLSchema#integer",
            Self::Double => "http://www.w3.org/2001/XMLSchema#double",
            Self::Date => "http://www.w3.org/2001/XMLSchema#date",
            Self::DateTime => "http://www.w3.org/2001/XMLSchema#dateTime",
            Self::Months => "http://www.w3.org/2001/XMLSchema#yearMonthDuration",
        }
    }

    /// What the names of the type's functions start with.
    pub fn name(self) -> &'static str {
        &self.uri()["http://www.w3.org/2001/XMLSchema#".len()..]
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
    Date {
        year: i64,
        month: i64,
        day: i64,
    },
    /// `hour` counts from the start of January 2030 in UTC; `zone` only affects the spelling.
    DateTime {
        hour: i64,
        zone: i64,
    },
    Months(i64),
}

impl Value {
    pub fn data_type(&self) -> Type {
        match self {
            Self::String(_) => Type::String,
            Self::Uri(_) => Type::Uri,
            Self::Boolean(_) => Type::Boolean,
            Self::Integer(_) => Type::Integer,
            Self::Double(_) => Type::Double,
            Self::Date { .. } => Type::Date,
            Self::DateTime { .. } => Type::DateTime,
            Self::Months(_) => Type::Months,
        }
    }

    /// The spelling that policies use.
    pub fn text(&self) -> String {
        match self {
            Self::String(text) | Self::Uri(text) => text.clone(),
            Self::Boolean(truth) => truth.to_string(),
            Self::Integer(number) => number.to_string(),
            Self::Double(number) => format!("{number:?}").replace("inf", "INF"),
            Self::Date { year, month, day } => format!("{year:04}-{month:02}-{day:02}"),
            Self::DateTime { hour, zone } => {
                let local = hour + zone;
                format!("2030-01-{:02}T{:02}:00:00{zone:+03}:00", local / 24 + 1, local % 24)
            }
            Self::Months(months) => format!("{}P{}M", if *months < 0 { "-" } else { "" }, months.abs()),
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
