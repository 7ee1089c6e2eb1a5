//! Which headers pass. Fedora sees Trilby's login, so a header that is not understood is not sent on.

use axum::http::header::{self, HeaderMap, HeaderName, HeaderValue};

use super::names::Names;

pub const ATOMIC_ID: &str = "atomic-id";
pub const SLUG: &str = "slug";
pub const DESTINATION: &str = "destination";

/// They change neither which resource is meant nor what is done to it.
const HARMLESS: [&str; 21] = [
    "accept",
    "accept-datetime",
    "accept-encoding",
    "accept-language",
    "cache-control",
    "depth",
    "digest",
    "if-match",
    "if-modified-since",
    "if-none-match",
    "if-range",
    "if-unmodified-since",
    "limit",
    "origin",
    "prefer",
    "range",
    "user-agent",
    "want-digest",
    "x-if-state-token",
    "access-control-request-headers",
    "access-control-request-method",
];

/// RFC 9110 §7.6.1, and those that belong to one side's login.
const OF_ONE_HOP: [&str; 14] = [
    "connection",
    "expect",
    "keep-alive",
    "proxy-authenticate",
    "proxy-authorization",
    "proxy-connection",
    "te",
    "trailer",
    "transfer-encoding",
    "upgrade",
    "authorization",
    "www-authenticate",
    "cookie",
    "set-cookie",
];

const WITH_LINKS: [&str; 4] = ["location", "content-location", "link", ATOMIC_ID];

/// What `Prefer` may ask to have included. Anything else may be the triples of other resources.
const OWN_TRIPLES: [&str; 6] = [
    "http://www.w3.org/ns/ldp#PreferContainment",
    "http://www.w3.org/ns/ldp#PreferEmptyContainer",
    "http://www.w3.org/ns/ldp#PreferMembership",
    "http://www.w3.org/ns/ldp#PreferMinimalContainer",
    "http://fedora.info/definitions/fcrepo#ServerManaged",
    "http://fedora.info/definitions/v4/repository#ServerManaged",
];

/// All that is sent on for a caller who is judged, before the judging adds to it.
pub fn of_user(sent: &HeaderMap) -> HeaderMap {
    let harmless = sent.iter().filter(|(name, _)| HARMLESS.contains(&name.as_str()));
    let mut headers: HeaderMap = harmless.map(|(name, value)| (name.clone(), value.clone())).collect();
    for name in [header::CONTENT_TYPE, header::CONTENT_DISPOSITION] {
        headers.extend(sent.get(&name).map(|first| (name, first.clone())));
    }
    headers
}

pub fn of_administrator(sent: &HeaderMap) -> HeaderMap {
    let mut headers = end_to_end(sent.clone());
    // They would make Fedora write links to somewhere else, or be wrong for the body as it is sent on.
    for name in ["forwarded", "x-forwarded-host", "x-forwarded-proto", "content-length", SLUG] {
        headers.remove(name);
    }
    headers
}

pub fn of_response(headers: HeaderMap, names: &Names) -> HeaderMap {
    let mut headers = end_to_end(headers);
    // Fedora does not know that the client came over TLS, unless its servlet container is set up to.
    let links = headers.iter_mut().filter(|(name, _)| names.is_secure && WITH_LINKS.contains(&name.as_str()));
    for (_, value) in links {
        if let Some(secure) = value.to_str().ok().and_then(|text| names.secured(text).try_into().ok()) {
            *value = secure;
        }
    }
    // A shared cache cannot know who else may see it: that can depend on an address, or on the time.
    headers.append(header::CACHE_CONTROL, HeaderValue::from_static("private"));
    headers
}

fn end_to_end(mut headers: HeaderMap) -> HeaderMap {
    let listed = text(&headers, header::CONNECTION.as_str());
    for name in listed.split(',').map(str::trim).chain(OF_ONE_HOP) {
        if let Ok(name) = HeaderName::try_from(name) {
            headers.remove(name);
        }
    }
    headers
}

/// Something in the headers whose effect the gateway cannot judge.
pub fn unjudgeable(sent: &HeaderMap) -> Option<&'static str> {
    let lower = |name| text(sent, name).to_ascii_lowercase();
    if sent.contains_key("on-behalf-of") {
        Some("On-Behalf-Of")
    } else if sent.contains_key("memento-datetime") {
        Some("a version with a date of its own")
    } else if sent.contains_key(header::CONTENT_LOCATION)
        || lower("content-type").contains("external-body")
        || lower("link").contains("externalcontent")
    {
        Some("external content")
    } else if sent.get_all("prefer").iter().any(|value| includes_others(&String::from_utf8_lossy(value.as_bytes()))) {
        Some("a representation with the triples of other resources")
    } else {
        None
    }
}

/// Whatever looks like a URI counts as included, unless it plainly is a value of `omit`.
fn includes_others(prefer: &str) -> bool {
    let is_omission = |parameter: &&str| {
        let value = parameter.trim().strip_prefix("omit=\"").and_then(|value| value.strip_suffix('"'));
        value.is_some_and(|value| !value.contains('"')) && prefer.matches("omit").count() == 1
    };
    let is_balanced = prefer.split(';').all(|parameter| parameter.matches('"').count() % 2 == 0);
    let parameters = prefer.split(';').filter(|parameter| !(is_balanced && is_omission(parameter)));
    let mut words = parameters.flat_map(|parameter| parameter.split([' ', '\t', '"', '=', ',']));
    prefer.contains('\\') || words.any(|word| word.contains(':') && !OWN_TRIPLES.contains(&word))
}

/// All the values of a header, as one list.
pub fn text(headers: &HeaderMap, name: &str) -> String {
    let values: Vec<_> = headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes())).collect();
    values.join(", ")
}
