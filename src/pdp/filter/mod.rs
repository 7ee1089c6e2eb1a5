//! Search filters: what `Authorize` would allow, as one condition on the resource.

mod judge;
mod outline;
mod regions;
mod removal;
mod search;

use std::sync::Arc;

use self::judge::Judge;
pub(super) use self::outline::LatestOutline;
use self::outline::Outline;
use self::regions::Regions;
use super::authorize::{Delegate, is_administrator, may_change_rules, validate};
use super::{AccessRequest, Call, InvalidRequest, Pdp};
use crate::engine::{Node, partial};
use crate::filter::{Condition, Position, solr, sparql};
use crate::format::Diagnostic;
use crate::repository::{Path, unreadable};
use crate::xacml::action::{MODIFY_ACCESS_CONTROL, READ, REMOVE};
use crate::xacml::quoted;

/// Keeps just the resources that a caller may act on. It holds for the moment at which it was made.
#[derive(Debug, Clone)]
pub struct Filter {
    pub(crate) condition: Condition,
    indexes: Arc<Indexes>,
}

/// How the search indexes name things.
#[derive(Debug, Clone, Default)]
pub(crate) struct Indexes {
    pub solr: solr::Fields,
    pub sparql: sparql::Base,
}

impl Filter {
    /// A Solr `fq`, over the fields that `trilby documents` prints, under their default names.
    pub fn to_solr(&self) -> String {
        solr::write(&self.condition, &self.indexes.solr)
    }

    /// A SPARQL group pattern on `?resource`, over the repository's own triples and `info:fedora` IRIs.
    pub fn to_sparql(&self) -> String {
        sparql::write(&self.condition, &self.indexes.sparql)
    }
}

/// Why there is no [`Filter`]. The search must then show nothing.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum FilterError {
    /// The request is malformed.
    #[error(transparent)]
    Invalid(#[from] InvalidRequest),
    /// A rule cannot be put as a filter. The text names it.
    #[error("{0}")]
    Untranslatable(String),
    /// The repository is not known well enough now.
    #[error("no filter can be made now: {0}")]
    Unavailable(String),
}

impl Pdp {
    /// Makes a filter for the resources, at and below the request's path, that [`Self::authorize`] would allow.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let pdp = trilby::Pdp::builder().repository(trilby::Repository::demo()).build()?;
    /// let filter = pdp.filter(&trilby::AccessRequest::new("read", "/").user("janedee")).await?;
    /// println!("fq={}", filter.to_solr());
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// If the request is malformed, a rule that bears on it cannot be translated, or the repository cannot be read.
    pub async fn filter(&self, request: &AccessRequest) -> Result<Filter, FilterError> {
        let call = Call::authorizing(&self.0);
        let filter = call.filter(request, async || self.0.outline().await).await?;
        call.note("filter", request).map(|()| filter)
    }

    /// An error for each rule in `policies` that would keep a filter from being made for some caller.
    pub(crate) fn obstacles(&self, policies: &[Arc<Node>]) -> Vec<Diagnostic> {
        let (call, anyone) = (Call::authorizing(&self.0), AccessRequest::default());
        let request = Delegate::new(&call, &anyone).request(READ, &Path::ROOT);
        partial::obstacles(policies, &|slot| self.0.finders.dependence(&request, slot).into_unknown())
    }

    /// For a command that asks once, and has no crawl of Fedora to go by.
    pub(crate) async fn filter_once(&self, request: &AccessRequest) -> Result<Filter, FilterError> {
        if !self.has_remote_repository() {
            return self.filter(request).await;
        }
        let walked = async || {
            let boundaries = self.0.repository.boundaries_by_walking().await;
            Ok(self.0.outline_of(&boundaries.map_err(|cause| FilterError::Unavailable(unreadable(&cause)))?))
        };
        Call::authorizing(&self.0).filter(request, walked).await
    }
}

impl Call<'_> {
    async fn filter(
        &self,
        access: &AccessRequest,
        outline: impl AsyncFnOnce() -> Result<Outline, FilterError>,
    ) -> Result<Filter, FilterError> {
        let mut conditions = vec![Condition::located(Position::Within, [self.top_of(access).await?.as_str()])];
        if !is_administrator(access) {
            let outline = outline().await?;
            for action in &access.actions {
                conditions.push(self.allowing(access, action, &outline).await?);
            }
        }
        let condition = Condition::all(conditions);
        match condition.first_obstacle() {
            Some(obstacle) => Err(FilterError::Untranslatable(obstacle.to_string())),
            None => Ok(Filter { condition, indexes: self.pdp.indexes.clone() }),
        }
    }

    fn note(&self, name: &'static str, access: &AccessRequest) -> Result<(), FilterError> {
        let noted = self.pdp.observer.get().map_or(Ok(()), |observer| observer.note(name, self, access));
        noted.map_err(|status| FilterError::Unavailable(status.message))
    }

    /// Also checks the rest of the request.
    async fn top_of(&self, access: &AccessRequest) -> Result<Path, InvalidRequest> {
        validate(access, self.pdp.limits.batch)?;
        match self.read_address(|| self.pdp.repository.address(&access.path)).await {
            _ if access.actions.is_empty() => Err(InvalidRequest("no action was named".into())),
            Ok(address) if address.part.is_none() && !address.has_fragment => Ok(address.path),
            Ok(_) => Err(InvalidRequest(format!("{} is a part of a resource", quoted(&access.path)))),
            Err(error) => Err(InvalidRequest(error.to_string())),
        }
    }

    /// All that `Authorize` asks for one action.
    async fn allowing(
        &self,
        access: &AccessRequest,
        action: &str,
        outline: &Outline,
    ) -> Result<Condition, FilterError> {
        let regions = self.permitting(access, action, outline).await?;
        let mut allowed = regions.condition();
        if may_change_rules(action) && !allowed.is_false() {
            let controlling = self.permitting(access, MODIFY_ACCESS_CONTROL, outline).await?.condition();
            if controlling != allowed {
                allowed = &allowed & &(&!&self.guarded() | &controlling);
            }
        }
        if action == REMOVE && allowed.first_obstacle().is_none() {
            allowed = allowed.unless(&self.kept_by_descendants(access, &regions).await?);
        }
        Ok(allowed)
    }

    async fn permitting<'o>(
        &self,
        access: &AccessRequest,
        action: &str,
        outline: &'o Outline,
    ) -> Result<Regions<'o>, FilterError> {
        let (mut judge, mut regions) = (Judge::new(self, access, action), Vec::with_capacity(outline.len()));
        let values = access.value_count();
        for place in outline.iter() {
            regions.push(judge.region(place).await?);
            crate::effort::spend_on(values).await;
        }
        Ok(Regions(regions))
    }
}
