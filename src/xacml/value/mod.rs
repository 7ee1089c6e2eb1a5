//! Attribute values: what they hold and when two are equal (§A.2, §A.3.1).

mod digest;
mod lexical;
mod mail;
mod network;
mod temporal;
mod unknown;
mod x500;

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use compact_str::CompactString;
use smallvec::SmallVec;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use self::digest::Digest;
pub(crate) use self::digest::Sketch;
pub use self::lexical::ValueError;
pub(crate) use self::lexical::{is_uri, parse_boolean};
pub(crate) use self::mail::Rfc822Name;
pub(crate) use self::network::{DnsName, IpAddress};
pub(crate) use self::temporal::{Moment, Seconds};
use self::unknown::Other;
pub(crate) use self::unknown::ValueType;
#[cfg(any(fuzzing, test))]
pub(crate) use self::x500::PartValue;
pub(crate) use self::x500::X500Name;
use super::DataType;
use super::content::XPathExpression;

/// A bag. Most hold one value.
pub(crate) type Values = SmallVec<[Value; 1]>;

/// One value of an XACML data type.
///
/// Strings, booleans, integers and doubles convert with `From`; [`Value::parse`] reads the other types.
/// `Display` gives the XML Schema spelling. Equality is that of the type's `-equal` function.
#[derive(Debug, Clone)]
pub struct Value(pub(crate) Typed);

#[derive(Debug, Clone)]
pub(crate) enum Typed {
    /// A string in normalization form C, as nearly all are.
    String(Digest, CompactString),
    /// Any other string: compared in form C (§7.1.1), but a path or a name stays as it was written.
    Unnormalized(Digest, Arc<Unnormalized>),
    Boolean(bool),
    Integer(i64),
    Double(f64),
    Time(Moment),
    Date(Moment),
    DateTime(Moment),
    DayTimeDuration(Seconds),
    /// In months.
    YearMonthDuration(i64),
    AnyUri(Digest, CompactString),
    HexBinary(Arc<[u8]>),
    Base64Binary(Arc<[u8]>),
    Rfc822Name(Arc<Rfc822Name>),
    X500Name(Arc<X500Name>),
    IpAddress(Arc<IpAddress>),
    DnsName(Arc<DnsName>),
    XPath(Arc<XPathExpression>),
    Other(Arc<Other>),
}

#[derive(Debug)]
pub(crate) struct Unnormalized {
    written: Box<str>,
    normalized: Box<str>,
}

impl Value {
    pub(crate) fn string(text: impl AsRef<str> + Into<CompactString>) -> Self {
        if text.as_ref().is_ascii() || is_nfc(text.as_ref()) {
            return Self(Typed::String(Digest::of(text.as_ref()), text.into()));
        }
        Self::unnormalized(text.as_ref())
    }

    #[cold]
    fn unnormalized(text: &str) -> Self {
        let normalized: Box<str> = text.nfc().collect::<String>().into();
        let digest = Digest::of(&normalized);
        Self(Typed::Unnormalized(digest, Arc::new(Unnormalized { written: text.into(), normalized })))
    }

    pub(crate) fn any_uri(text: CompactString) -> Self {
        Self(Typed::AnyUri(Digest::of(&text), text))
    }

    /// The value's type.
    pub fn data_type(&self) -> DataType {
        match &self.0 {
            Typed::String(..) | Typed::Unnormalized(..) => DataType::String,
            Typed::Boolean(_) => DataType::Boolean,
            Typed::Integer(_) => DataType::Integer,
            Typed::Double(_) => DataType::Double,
            Typed::Time(_) => DataType::Time,
            Typed::Date(_) => DataType::Date,
            Typed::DateTime(_) => DataType::DateTime,
            Typed::DayTimeDuration(_) => DataType::DayTimeDuration,
            Typed::YearMonthDuration(_) => DataType::YearMonthDuration,
            Typed::AnyUri(..) => DataType::AnyUri,
            Typed::HexBinary(_) => DataType::HexBinary,
            Typed::Base64Binary(_) => DataType::Base64Binary,
            Typed::Rfc822Name(_) => DataType::Rfc822Name,
            Typed::X500Name(_) => DataType::X500Name,
            Typed::IpAddress(_) => DataType::IpAddress,
            Typed::DnsName(_) => DataType::DnsName,
            Typed::XPath(_) => DataType::XPathExpression,
            Typed::Other(_) => DataType::Other,
        }
    }

    pub(crate) fn type_uri(&self) -> &str {
        match &self.0 {
            Typed::Other(other) => &other.type_uri,
            _ => self.data_type().uri(),
        }
    }

    #[inline]
    pub(crate) fn is_true(&self) -> bool {
        matches!(self.0, Typed::Boolean(true))
    }

    #[inline]
    pub(crate) fn integer(&self) -> Option<i64> {
        if let Typed::Integer(number) = self.0 { Some(number) } else { None }
    }

    #[inline]
    pub(crate) fn double(&self) -> Option<f64> {
        if let Typed::Double(number) = self.0 { Some(number) } else { None }
    }

    /// The text that string functions and patterns see, for the types that are kept as text.
    #[inline]
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.0 {
            Typed::String(_, text) | Typed::AnyUri(_, text) => Some(text),
            Typed::Unnormalized(_, string) => Some(&string.normalized),
            Typed::Rfc822Name(name) => Some(name.written()),
            Typed::X500Name(name) => Some(name.written()),
            Typed::IpAddress(address) => Some(address.written()),
            Typed::DnsName(name) => Some(name.written()),
            Typed::XPath(expression) => Some(expression.path.written()),
            Typed::Other(other) => Some(&other.text),
            _ => None,
        }
    }

    /// What `Display` prints, borrowed where the value is kept as text.
    #[inline]
    pub(crate) fn written(&self) -> Cow<'_, str> {
        match (&self.0, self.text()) {
            (Typed::Unnormalized(_, string), _) => Cow::Borrowed(&string.written),
            (_, Some(text)) => Cow::Borrowed(text),
            (_, None) => Cow::Owned(self.to_string()),
        }
    }

    #[inline(never)]
    fn eq_beyond_plain_strings(&self, other: &Self) -> bool {
        use Typed::*;
        match (&self.0, &other.0) {
            (String(..) | Unnormalized(..), String(..) | Unnormalized(..)) => self.text() == other.text(),
            (AnyUri(one, a), AnyUri(other, b)) => one == other && a == b,
            (Boolean(a), Boolean(b)) => a == b,
            (Integer(a), Integer(b)) | (YearMonthDuration(a), YearMonthDuration(b)) => a == b,
            // NaN equals itself, as in XML Schema 1.0 (§3.2.5) and the OASIS conformance tests.
            (Double(a), Double(b)) => a == b || (a.is_nan() && b.is_nan()),
            (Time(a), Time(b)) | (Date(a), Date(b)) | (DateTime(a), DateTime(b)) => a.instant() == b.instant(),
            (DayTimeDuration(a), DayTimeDuration(b)) => a == b,
            (HexBinary(a), HexBinary(b)) | (Base64Binary(a), Base64Binary(b)) => a == b,
            (Rfc822Name(a), Rfc822Name(b)) => a.folded() == b.folded(),
            (X500Name(a), X500Name(b)) => a.parts() == b.parts(),
            (IpAddress(a), IpAddress(b)) => a.parts() == b.parts(),
            (DnsName(a), DnsName(b)) => a.parts() == b.parts(),
            (XPath(a), XPath(b)) => a.category == b.category && self.text() == other.text(),
            (Other(a), Other(b)) => a == b,
            _ => false,
        }
    }
}

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Typed::String(one, a), Typed::String(other, b)) => one == other && is_same(a.as_bytes(), b.as_bytes()),
            _ => self.eq_beyond_plain_strings(other),
        }
    }
}

/// A short text is compared by its two ends, which is quicker than calling `memcmp`.
#[inline(always)]
fn is_same(a: &[u8], b: &[u8]) -> bool {
    fn by_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    match a.len() {
        length if length != b.len() => false,
        4..=8 => by_ends::<4>(a, b),
        9..=16 => by_ends::<8>(a, b),
        17..=32 => by_ends::<16>(a, b),
        _ => a == b,
    }
}

impl Eq for Value {}

impl Hash for Value {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Typed::String(digest, _) => digest.hash(state),
            _ => self.hash_beyond_plain_strings(state),
        }
    }
}

impl Value {
    #[inline(never)]
    fn hash_beyond_plain_strings<H: Hasher>(&self, state: &mut H) {
        use Typed::*;
        match &self.0 {
            String(digest, _) | Unnormalized(digest, _) | AnyUri(digest, _) => digest.hash(state),
            XPath(_) | Other(_) => state.write(self.text().unwrap_or_default().as_bytes()),
            Boolean(boolean) => boolean.hash(state),
            Integer(number) | YearMonthDuration(number) => number.hash(state),
            // Both zeros are equal, and so are all NaNs.
            Double(number) if *number == 0.0 || number.is_nan() => {}
            Double(number) => number.to_bits().hash(state),
            Time(moment) | Date(moment) | DateTime(moment) => moment.instant().hash(state),
            DayTimeDuration(seconds) => seconds.hash(state),
            HexBinary(bytes) | Base64Binary(bytes) => bytes.hash(state),
            Rfc822Name(name) => name.folded().hash(state),
            X500Name(name) => name.parts().hash(state),
            IpAddress(address) => address.parts().hash(state),
            DnsName(name) => name.parts().hash(state),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::string(text)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::string(text)
    }
}

impl From<bool> for Value {
    fn from(boolean: bool) -> Self {
        Self(Typed::Boolean(boolean))
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self(Typed::Integer(number))
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self(Typed::Double(number))
    }
}

#[cfg(test)]
mod tests;
