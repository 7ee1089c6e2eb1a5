//! Regular expressions (§A.3.13), the special matches (§A.3.14), and Trilby's test of an address range.

use std::net::IpAddr;
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

use foldhash::HashMap;
use ipnet::IpNet;

use super::{Body, Signature, TRILBY, Table, V1, V2};
use crate::engine::pattern::Pattern;
use crate::xacml::DataType::{AnyUri, Boolean, DnsName, IpAddress, Rfc822Name, String as Text, X500Name};
use crate::xacml::value::Typed;
use crate::xacml::{Value, quoted, trim};

pub fn declare(table: &mut Table) {
    let regexp = Body::Matching(Syntax::Regexp);
    for name in ["string-regexp-match", "regexp-string-match"] {
        table.add(&[V1], name, Signature::of([Text, Text], Boolean), regexp);
    }
    for data_type in [AnyUri, IpAddress, DnsName, Rfc822Name, X500Name] {
        table.add(&[V2], format!("{data_type}-regexp-match"), Signature::of([Text, data_type], Boolean), regexp);
    }
    table.add(&[V1], "x500Name-match", Signature::of([X500Name; 2], Boolean), Body::Predicate(x500_name_match));
    table.add(
        &[V1],
        "rfc822Name-match",
        Signature::of([Text, Rfc822Name], Boolean),
        Body::Predicate(rfc822_name_match),
    );
    table.add(&[TRILBY], "ipAddress-in-range", Signature::of([Text, IpAddress], Boolean), Body::Matching(Syntax::Cidr));
}

fn x500_name_match(ending: &Value, name: &Value) -> bool {
    matches!((&ending.0, &name.0), (Typed::X500Name(ending), Typed::X500Name(name)) if name.parts().ends_with(ending.parts()))
}

fn rfc822_name_match(pattern: &Value, name: &Value) -> bool {
    matches!((pattern.text(), &name.0), (Some(pattern), Typed::Rfc822Name(name)) if name.is_matched_by(pattern))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Syntax {
    Regexp,
    Cidr,
}

/// A pattern or a range, parsed.
#[derive(Debug)]
pub struct Matcher {
    source: Box<str>,
    parsed: Parsed,
}

#[derive(Debug)]
enum Parsed {
    Regexp(Pattern),
    Cidr(IpNet),
}

type Shared = HashMap<(Syntax, Box<str>), Weak<Matcher>>;

impl Matcher {
    /// For a constant. Policies that have the same one share it, since a pattern is large.
    pub fn shared(syntax: Syntax, source: &str) -> Result<Arc<Self>, String> {
        static SHARED: LazyLock<Mutex<Shared>> = LazyLock::new(Mutex::default);
        let lock = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (syntax, Box::from(source));
        let known = lock().get(&key).and_then(Weak::upgrade);
        if let Some(matcher) = known {
            return Ok(matcher);
        }
        let matcher = Arc::new(Self::parse(syntax, source, Pattern::new)?);
        let mut shared = lock();
        if shared.len() == shared.capacity() {
            shared.retain(|_, matcher| matcher.strong_count() > 0);
        }
        shared.insert(key, Arc::downgrade(&matcher));
        Ok(matcher)
    }

    /// For a pattern that is not known until the request is.
    pub fn for_one_use(syntax: Syntax, source: &str) -> Result<Self, String> {
        Self::parse(syntax, source, Pattern::for_one_use)
    }

    fn parse<E: std::fmt::Display>(
        syntax: Syntax,
        source: &str,
        compile: fn(&str) -> Result<Pattern, E>,
    ) -> Result<Self, String> {
        let parsed = match syntax {
            Syntax::Regexp => Parsed::Regexp(
                compile(source).map_err(|error| format!("the pattern {} is not valid: {error}", quoted(source)))?,
            ),
            Syntax::Cidr => {
                let range = trim(source).parse().ok().or_else(|| trim(source).parse::<IpAddr>().ok().map(IpNet::from));
                Parsed::Cidr(range.ok_or_else(|| {
                    format!("{} is not an address range such as 192.0.2.0/24 or 2001:db8::/32", quoted(source))
                })?)
            }
        };
        Ok(Self { source: source.into(), parsed })
    }

    pub fn source(&self) -> &str {
        &self.source
    }

    #[inline]
    pub fn accepts(&self, value: &Value) -> bool {
        match (&self.parsed, &value.0) {
            (Parsed::Regexp(pattern), _) => value.text().is_some_and(|text| pattern.is_match(text)),
            (Parsed::Cidr(range), Typed::IpAddress(address)) => match (range, address.address()) {
                // An IPv4 address is also within a range of IPv4-mapped IPv6 addresses.
                (IpNet::V6(range), IpAddr::V4(address)) => {
                    range.prefix_len() >= 96 && range.contains(&address.to_ipv6_mapped())
                }
                (_, address) => range.contains(&address),
            },
            (Parsed::Cidr(_), _) => false,
        }
    }
}
