//! `ipAddress` and `dnsName`, each with an optional range of ports (§A.2).

use std::net::IpAddr;

type Ports = (u16, u16);
const ALL_PORTS: Ports = (0, u16::MAX);

#[derive(Debug)]
pub struct IpAddress {
    written: Box<str>,
    address: IpAddr,
    mask: Option<IpAddr>,
    ports: Ports,
}

impl IpAddress {
    pub fn parse(text: &str) -> Option<Self> {
        // The standard wants brackets, but an IPv6 address with nothing after it has only one meaning.
        let (address, rest) = text.parse().map(|bare| (bare, "")).ok().or_else(|| split_address(text))?;
        let (mask, rest) = match rest.strip_prefix('/') {
            Some(masked) => split_address(masked)
                .filter(|(mask, _)| mask.is_ipv4() == address.is_ipv4())
                .map(|(mask, rest)| (Some(mask), rest))?,
            None => (None, rest),
        };
        let ports = match rest {
            "" | ":" => ALL_PORTS,
            _ => parse_ports(rest.strip_prefix(':')?)?,
        };
        Some(Self { written: text.into(), address, mask, ports })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    /// The address, with one that is IPv4 mapped into IPv6 given as IPv4.
    pub fn address(&self) -> IpAddr {
        self.address.to_canonical()
    }

    pub fn parts(&self) -> (IpAddr, Option<IpAddr>, Ports) {
        (self.address, self.mask, self.ports)
    }
}

impl From<IpAddr> for IpAddress {
    fn from(address: IpAddr) -> Self {
        let written = if address.is_ipv4() { address.to_string() } else { format!("[{address}]") };
        Self { written: written.into(), address, mask: None, ports: ALL_PORTS }
    }
}

fn split_address(text: &str) -> Option<(IpAddr, &str)> {
    if let Some(bracketed) = text.strip_prefix('[') {
        let (address, rest) = bracketed.split_once(']')?;
        return Some((IpAddr::V6(address.parse().ok()?), rest));
    }
    let (address, rest) = text.split_at(text.find(['/', ':']).unwrap_or(text.len()));
    Some((IpAddr::V4(address.parse().ok()?), rest))
}

fn parse_ports(text: &str) -> Option<Ports> {
    let port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?;
    let (low, high) = match text.split_once('-') {
        None => (port(text)?, port(text)?),
        Some(("", high)) => (0, port(high)?),
        Some((low, "")) => (port(low)?, u16::MAX),
        Some((low, high)) => (port(low)?, port(high)?),
    };
    (low <= high).then_some((low, high))
}

#[derive(Debug)]
pub struct DnsName {
    written: Box<str>,
    host: Box<str>,
    ports: Ports,
}

impl DnsName {
    pub fn parse(text: &str) -> Option<Self> {
        let (host, ports) = match text.split_once(':') {
            Some((host, ports)) => (host, parse_ports(ports)?),
            None => (text, ALL_PORTS),
        };
        let host = host.strip_suffix('.').unwrap_or(host);
        is_host_name(host.strip_prefix("*.").unwrap_or(host)).then(|| Self {
            written: text.into(),
            host: host.to_lowercase().into(),
            ports,
        })
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn parts(&self) -> (&str, Ports) {
        (&self.host, self.ports)
    }
}

pub fn is_host_name(text: &str) -> bool {
    text.split('.').all(|label| {
        !label.is_empty()
            && !label.starts_with('-')
            && !label.ends_with('-')
            && label.chars().all(|c| c.is_alphanumeric() || c == '-')
    })
}
