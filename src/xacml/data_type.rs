//! The data types (§A.2) and the identifiers that name them.

use std::fmt;

macro_rules! data_types {
    ($($variant:ident $name:literal $prefix:literal,)*) => {
        /// An XACML data type.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum DataType {
            $(#[doc = concat!("`", $prefix, $name, "`")] $variant,)*
            /// A type that Trilby does not know. A request may carry one; no policy can read it.
            Other,
        }

        impl DataType {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The short name, as function identifiers and the JSON profile spell it.
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    Self::Other => "unknown",
                }
            }

            /// The identifier in XACML 3.0; empty for [`Other`](Self::Other).
            pub fn uri(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($prefix, $name),)*
                    Self::Other => "",
                }
            }

            /// The type that `uri` names, under its current or a deprecated identifier.
            pub fn from_uri(uri: &str) -> Option<Self> {
                match uri {
                    $(concat!($prefix, $name) => Some(Self::$variant),)*
                    _ => DEPRECATED.iter().find(|(old, _)| *old == uri).map(|(_, found)| *found),
                }
            }
        }
    };
}

data_types! {
    String "string" "http://www.w3.org/2001/XMLSchema#",
    Boolean "boolean" "http://www.w3.org/2001/XMLSchema#",
    Integer "integer" "http://www.w3.org/2001/XMLSchema#",
    Double "double" "http://www.w3.org/2001/XMLSchema#",
    Time "time" "http://www.w3.org/2001/XMLSchema#",
    Date "date" "http://www.w3.org/2001/XMLSchema#",
    DateTime "dateTime" "http://www.w3.org/2001/XMLSchema#",
    DayTimeDuration "dayTimeDuration" "http://www.w3.org/2001/XMLSchema#",
    YearMonthDuration "yearMonthDuration" "http://www.w3.org/2001/XMLSchema#",
    AnyUri "anyURI" "http://www.w3.org/2001/XMLSchema#",
    HexBinary "hexBinary" "http://www.w3.org/2001/XMLSchema#",
    Base64Binary "base64Binary" "http://www.w3.org/2001/XMLSchema#",
    Rfc822Name "rfc822Name" "urn:oasis:names:tc:xacml:1.0:data-type:",
    X500Name "x500Name" "urn:oasis:names:tc:xacml:1.0:data-type:",
    IpAddress "ipAddress" "urn:oasis:names:tc:xacml:2.0:data-type:",
    DnsName "dnsName" "urn:oasis:names:tc:xacml:2.0:data-type:",
    XPathExpression "xpathExpression" "urn:oasis:names:tc:xacml:3.0:data-type:",
}

/// §10.2.9. The first identifier of each type is the one that 1.x and 2.0 use.
const DEPRECATED: [(&str, DataType); 4] = [
    ("http://www.w3.org/TR/2002/WD-xquery-operators-20020816#dayTimeDuration", DataType::DayTimeDuration),
    ("http://www.w3.org/TR/2002/WD-xquery-operators-20020816#yearMonthDuration", DataType::YearMonthDuration),
    ("urn:oasis:names:tc:xacml:2.0:data-type:dayTimeDuration", DataType::DayTimeDuration),
    ("urn:oasis:names:tc:xacml:2.0:data-type:yearMonthDuration", DataType::YearMonthDuration),
];

impl DataType {
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|data_type| data_type.name() == name)
    }

    /// The identifier that 1.x and 2.0 use, where it differs from today's.
    pub(crate) fn legacy_uri(self) -> Option<&'static str> {
        DEPRECATED.iter().find(|(_, data_type)| *data_type == self).map(|(uri, _)| *uri)
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
