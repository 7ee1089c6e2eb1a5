//! Where a decision is made, and under which policy.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::join;

use super::Call;
use crate::catalog::Policy;
use crate::finders::Site;
use crate::repository::{Address, AddressError, Place, unreadable};
use crate::xacml::{Request, Status, quoted};

impl Call<'_> {
    /// `None` if the resource-id is no repository path.
    pub async fn site_of(&self, request: &Request) -> Result<Option<Site>, Status> {
        let address = self.read_address(|| Site::address_in(request, |id| self.pdp.repository.address(id))).await;
        match address.map_err(|ambiguous| Status::syntax_error(ambiguous.to_string()))? {
            Some(address) => self.site_at(address).await.map(Some).map_err(|(_, status)| status),
            None => Ok(None),
        }
    }

    /// What a URL means can depend on Fedora's version, which is not known until it has answered once.
    pub async fn read_address<T>(&self, read: impl Fn() -> Result<T, AddressError>) -> Result<T, AddressError> {
        match (read(), self.pdp.repository.as_fedora()) {
            (Err(AddressError::Ambiguous(_)), Some(fedora)) => {
                Box::pin(fedora.client.confirm(Duration::MAX)).await.ok();
                read()
            }
            (address, _) => address,
        }
    }

    pub async fn site_at(&self, address: Address) -> Result<Site, (Address, Status)> {
        let repository = &self.pdp.repository;
        let place = match repository.known(&address.path) {
            None if !repository.is_empty() => match Box::pin(self.fetch_place(&address)).await {
                Ok(place) => Some(place),
                Err(status) => return Err((address, status)),
            },
            known => known,
        };
        Ok(Site { address, place })
    }

    /// Most policies are the default or refer to it, so it is fetched meanwhile.
    async fn fetch_place(&self, address: &Address) -> Result<Arc<Place>, Status> {
        let (place, _) = join(self.pdp.repository.nearest(&address.path), self.snapshot.policy(None)).await;
        place.map_err(|cause| Status::processing_error(unreadable(&cause)))
    }

    /// The nearest link's policy, else the default. A broken link never falls back on its parent's.
    pub async fn effective_policy(&self, site: Option<&Site>) -> Result<Policy<'_>, Status> {
        let linking = site.and_then(|site| site.place.as_ref()?.linking.as_deref());
        let broken = |cause| {
            let path = quoted(linking.map_or("/", |(path, _)| path.as_str()));
            Status::processing_error(format!("the policy link on {path} is broken: {cause}"))
        };
        let link = match linking.map(|(_, resource)| &*resource.links) {
            None => None,
            Some([id]) => Some(&**id),
            Some(_) => return Err(broken("there is more than one")),
        };
        self.snapshot.policy(link).await.ok_or_else(|| broken("its policy is not loaded"))
    }
}
