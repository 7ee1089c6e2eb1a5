//! What a finder may know about the decision that it serves.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use super::Change;
use crate::repository::{Address, AddressError, Place};
use crate::xacml::value::{Moment, Typed};
use crate::xacml::{Request, Value};

/// The decision that a [`Finder`](super::Finder) is asked for.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub(crate) request: &'a Request,
    /// `None` if the resource is no path, or if nothing has needed to know.
    pub(crate) site: Option<&'a Site>,
    pub(crate) clock: &'a Clock,
    /// Whether the call is `Authorize`.
    pub(crate) is_authorizing: bool,
    /// What a write does, if the gateway has read that from its body.
    pub(crate) change: Option<&'a Change>,
}

/// Where in the repository a decision is made.
#[derive(Debug, Clone)]
pub struct Site {
    pub address: Address,
    /// The nearest resource that exists; `None` if the repository is empty.
    pub place: Option<Arc<Place>>,
}

/// One reading of the time, taken when it is first needed and kept for the whole request (§B.7).
#[derive(Debug, Default)]
pub struct Clock(OnceLock<Option<Moment>>);

impl<'a> Inquiry<'a> {
    /// The request, with the attributes that it carries but none that finders supply. Under
    /// [`Pdp::authorize`](crate::Pdp::authorize) it is the one made for the action and the resource in hand.
    pub fn request(&self) -> &'a Request {
        self.request
    }

    /// The canonical path of the resource, if its id is a repository path.
    pub fn path(&self) -> Option<String> {
        Some(self.address().ok()??.path.to_string())
    }

    pub(super) fn address(&self) -> Result<Option<Cow<'a, Address>>, AddressError> {
        match self.site {
            Some(site) => Ok(Some(Cow::Borrowed(&site.address))),
            None => Ok(Site::address_in(self.request, Address::parse)?.map(Cow::Owned)),
        }
    }

    pub(super) fn place(&self) -> Option<&'a Place> {
        self.site.filter(|_| !self.request.is_self_contained)?.place.as_deref()
    }
}

impl fmt::Debug for Inquiry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inquiry").field("request", self.request).finish_non_exhaustive()
    }
}

impl Site {
    /// The resource itself, and no part of it.
    pub fn of(place: Arc<Place>) -> Self {
        Self { address: Address { path: place.path.clone(), part: None, has_fragment: false }, place: Some(place) }
    }

    /// The repository path that a request is about, if it is about one.
    pub fn address_in(
        request: &Request,
        parse: impl Fn(&str) -> Result<Address, AddressError>,
    ) -> Result<Option<Address>, AddressError> {
        let address = |id: &Value| match parse(&id.written()) {
            Err(AddressError::Foreign(_)) => Ok(None),
            parsed => parsed.map(Some),
        };
        if !request.has_several_resource_ids() {
            return request.resource_id().map_or(Ok(None), address);
        }
        // A resource may go by several names, but choosing one of two paths would be a guess.
        let ids = request.meaning(crate::xacml::Meaning::ResourceId).flat_map(|attribute| &attribute.values);
        let mut addresses = ids.filter_map(|id| address(id).transpose()).collect::<Result<Vec<_>, _>>()?;
        addresses.dedup();
        match addresses.len() {
            0 | 1 => Ok(addresses.pop()),
            _ => Err(AddressError::Ambiguous(
                "the resource-id names several paths; ask about each in a request of its own".into(),
            )),
        }
    }
}

impl Clock {
    /// As a dateTime in UTC.
    pub fn now(&self) -> Option<Value> {
        let read = || Moment::from_unix(SystemTime::UNIX_EPOCH.elapsed().ok()?);
        self.0.get_or_init(read).map(|moment| Value(Typed::DateTime(moment)))
    }
}
