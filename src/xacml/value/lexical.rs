//! Values to and from text, as XML Schema part 2 and §A.2 spell them.

use std::fmt;
use std::num::IntErrorKind;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{DnsName, IpAddress, Moment, Rfc822Name, Seconds, Typed, Value, X500Name, temporal};
use crate::xacml::{DataType, quoted, trim};

/// Text that its data type cannot hold.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{}; {expected}", self.cause())]
pub struct ValueError {
    text: String,
    data_type: DataType,
    expected: &'static str,
}

impl ValueError {
    pub(crate) fn cause(&self) -> String {
        format!("{} is not a valid {}", self.text, self.data_type)
    }

    pub(crate) fn expected(&self) -> &'static str {
        self.expected
    }
}

impl Value {
    /// Reads `text` as a value of `data_type`. White space around it counts only in a string.
    ///
    /// # Errors
    /// If the type cannot hold the text, and always for [`DataType::XPathExpression`] and [`DataType::Other`].
    pub fn parse(data_type: DataType, text: &str) -> Result<Self, ValueError> {
        if data_type == DataType::String {
            return Ok(Self::string(text));
        }
        let text = trim(text);
        typed(data_type, text).map(Self).ok_or_else(|| ValueError {
            text: quoted(text),
            data_type,
            expected: expected(data_type, text),
        })
    }

    /// The value as another type, by way of its text; between times and dates, as XPath casts it.
    pub(crate) fn convert(&self, data_type: DataType) -> Result<Self, ValueError> {
        match (&self.0, data_type) {
            _ if self.data_type() == data_type => Ok(self.clone()),
            (Typed::DateTime(moment), DataType::Date) => Ok(Self(Typed::Date(moment.date()))),
            (Typed::DateTime(moment), DataType::Time) => Ok(Self(Typed::Time(moment.time()))),
            (Typed::Date(moment), DataType::DateTime) => Ok(Self(Typed::DateTime(*moment))),
            _ => Self::parse(data_type, &self.written()),
        }
    }

    /// The form that the `string-from-` functions give (§A.3.9).
    pub(crate) fn canonical(&self) -> String {
        match self.0 {
            Typed::Double(number) if number.is_finite() => {
                let text = format!("{number:E}");
                if text.contains('.') { text } else { text.replace('E', ".0E") }
            }
            Typed::Time(moment) => Self(Typed::Time(moment.in_utc().time())).to_string(),
            Typed::DateTime(moment) => Self(Typed::DateTime(moment.in_utc())).to_string(),
            _ => self.to_string(),
        }
    }
}

fn typed(data_type: DataType, text: &str) -> Option<Typed> {
    Some(match data_type {
        DataType::Boolean => Typed::Boolean(parse_boolean(text)?),
        DataType::Integer => Typed::Integer(text.parse().ok()?),
        DataType::Double => Typed::Double(parse_double(text)?),
        DataType::Time => Typed::Time(Moment::parse_time(text)?),
        DataType::Date => Typed::Date(Moment::parse_date(text)?),
        DataType::DateTime => Typed::DateTime(Moment::parse_date_time(text)?),
        DataType::DayTimeDuration => Typed::DayTimeDuration(Seconds::parse(text)?),
        DataType::YearMonthDuration => Typed::YearMonthDuration(temporal::parse_months(text)?),
        DataType::AnyUri => Value::any_uri(text.into()).0,
        DataType::HexBinary => Typed::HexBinary(hex::decode(text).ok()?.into()),
        DataType::Base64Binary => {
            Typed::Base64Binary(STANDARD.decode(text.split_ascii_whitespace().collect::<String>()).ok()?.into())
        }
        DataType::Rfc822Name => Typed::Rfc822Name(Arc::new(Rfc822Name::parse(text)?)),
        DataType::X500Name => Typed::X500Name(Arc::new(X500Name::parse(text)?)),
        DataType::IpAddress => Typed::IpAddress(Arc::new(IpAddress::parse(text)?)),
        DataType::DnsName => Typed::DnsName(Arc::new(DnsName::parse(text)?)),
        DataType::String | DataType::XPathExpression | DataType::Other => return None,
    })
}

fn expected(data_type: DataType, text: &str) -> &'static str {
    let overflows = || {
        text.parse::<i64>()
            .is_err_and(|error| matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow))
    };
    match data_type {
        DataType::Boolean => "write true or false",
        DataType::Integer if overflows() => "integers are limited to 64 bits",
        DataType::Integer => "write digits, as in 42",
        DataType::Double => "write it as 2.5, 1.0E6, INF or NaN",
        DataType::Time => "write it as 09:30:00 or 09:30:00+01:00",
        DataType::Date => "write it as 2030-01-31",
        DataType::DateTime => "write it as 2030-01-31T09:30:00Z",
        DataType::DayTimeDuration => "write it as P2DT12H",
        DataType::YearMonthDuration => "write it as P1Y6M",
        DataType::HexBinary => "write pairs of hexadecimal digits",
        DataType::Base64Binary => "write padded base64",
        DataType::Rfc822Name => "write it as name@example.org",
        DataType::X500Name => "write it as cn=Name,o=Library,c=GB",
        DataType::IpAddress => "write it as 192.0.2.1, 192.0.2.0/255.255.255.0:80 or [2001:db8::1]",
        DataType::DnsName => "write it as example.org or *.example.org:443",
        DataType::XPathExpression => "it needs an XPathCategory",
        DataType::String | DataType::AnyUri | DataType::Other => "the type is unknown",
    }
}

pub fn parse_boolean(text: &str) -> Option<bool> {
    match trim(text) {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

fn parse_double(text: &str) -> Option<f64> {
    match text {
        "INF" | "+INF" => Some(f64::INFINITY),
        "-INF" => Some(f64::NEG_INFINITY),
        "NaN" => Some(f64::NAN),
        // Rust also reads `inf` and `nan`, which XML Schema does not.
        _ => text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte)).then(|| text.parse().ok())?,
    }
}

/// Whether `text` could be a URI reference as it stands (RFC 3987).
pub fn is_uri(text: &str) -> bool {
    let is_escape =
        |rest: &str| rest.as_bytes().get(..2).is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit));
    let is_forbidden = |byte| matches!(byte, 0..=b' ' | b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'\\' | b'^' | b'`');
    // Brackets belong only around an IPv6 host.
    let has_stray_bracket = text.contains(['[', ']']) && !text.contains("//[");
    !text.bytes().any(is_forbidden)
        && !has_stray_bracket
        && text.matches('#').count() < 2
        && text.split('%').skip(1).all(is_escape)
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Typed::Unnormalized(_, string) => f.write_str(&string.written),
            Typed::Boolean(boolean) => write!(f, "{boolean}"),
            Typed::Integer(number) => write!(f, "{number}"),
            Typed::Double(number) if number.is_infinite() => f.write_str(if *number > 0.0 { "INF" } else { "-INF" }),
            Typed::Double(number) => write!(f, "{number:?}"),
            Typed::Time(moment) => moment.write_time(f),
            Typed::Date(moment) => moment.write_date(f),
            Typed::DateTime(moment) => moment.write_date_time(f),
            Typed::DayTimeDuration(seconds) => write!(f, "{seconds}"),
            Typed::YearMonthDuration(months) => temporal::write_months(*months, f),
            Typed::HexBinary(bytes) => f.write_str(&hex::encode_upper(bytes)),
            Typed::Base64Binary(bytes) => f.write_str(&STANDARD.encode(bytes)),
            _ => f.write_str(self.text().unwrap_or_default()),
        }
    }
}
