//! What a proxy in front says of the caller. Anyone can send such headers, so only listed proxies are believed.

use std::net::{IpAddr, SocketAddr};

use axum::http::{HeaderMap, HeaderName};
use ipnet::IpNet;

use super::utf8_or_latin1;
use crate::xacml::quoted;

#[derive(Debug, Default)]
pub struct Proxies {
    pub trusted: Vec<IpNet>,
    pub user_header: Option<HeaderName>,
    pub groups_header: Option<HeaderName>,
    pub groups_separator: char,
}

pub struct Told {
    pub user: Option<String>,
    pub groups: Vec<String>,
    pub address: IpAddr,
}

impl Proxies {
    pub fn read(&self, headers: &HeaderMap, peer: IpAddr) -> Result<Told, String> {
        let peer = peer.to_canonical();
        if !self.trusts(peer) {
            return Ok(Told { user: None, groups: Vec::new(), address: peer });
        }
        let values = |name: &Option<HeaderName>| -> Vec<String> {
            name.iter().flat_map(|name| headers.get_all(name)).map(|value| utf8_or_latin1(value.as_bytes())).collect()
        };
        let mut users = values(&self.user_header);
        // Apache's mod_headers writes this for a variable that is not set.
        let is_named = |name: &String| !matches!(name.trim(), "" | "(null)");
        if users.len() > 1 {
            return Err("the header that names the user is there more than once".into());
        }
        let groups = values(&self.groups_header).into_iter().flat_map(|list| self.split(&list)).filter(is_named);
        Ok(Told { user: users.pop().filter(is_named), groups: groups.collect(), address: self.client(headers, peer)? })
    }

    fn trusts(&self, address: IpAddr) -> bool {
        self.trusted.iter().any(|network| network.contains(&address))
    }

    /// Each proxy appends the address that it heard from, so only the last untrusted one is no hearsay.
    fn client(&self, headers: &HeaderMap, peer: IpAddr) -> Result<IpAddr, String> {
        let lists: Vec<_> =
            headers.get_all("x-forwarded-for").iter().map(|own| utf8_or_latin1(own.as_bytes())).collect();
        let mut client = peer;
        for hop in lists.iter().flat_map(|list| list.split(',')).map(str::trim).rev() {
            let address = hop.parse().or_else(|_| hop.parse().map(|with_port: SocketAddr| with_port.ip()));
            client = address.map_err(|_| format!("X-Forwarded-For: {} is no IP address", quoted(hop)))?.to_canonical();
            if !self.trusts(client) {
                break;
            }
        }
        Ok(client)
    }

    /// Shibboleth puts a backslash before a separator that is part of a value.
    fn split(&self, list: &str) -> Vec<String> {
        let (mut names, mut name, mut characters) = (Vec::new(), String::new(), list.chars().peekable());
        while let Some(character) = characters.next() {
            match characters.next_if(|next| character == '\\' && *next == self.groups_separator) {
                None if character == self.groups_separator => names.push(std::mem::take(&mut name)),
                escaped => name.push(escaped.unwrap_or(character)),
            }
        }
        names.into_iter().chain([name]).map(|name| name.trim().to_owned()).collect()
    }
}
