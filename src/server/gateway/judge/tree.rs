//! `DELETE`, `COPY` and `MOVE`, which act on every descendant.

use std::sync::Arc;

use super::Judged;
use crate::catalog::opens_as_policy;
use crate::finders::Change;
use crate::limits;
use crate::repository::{Content, Held, Path, Place, uri_of};
use crate::server::gateway::body;
use crate::server::gateway::passage::Passage;
use crate::server::refusal::Refusal;
use crate::xacml::action::{ADD_NODE, MODIFY_ACCESS_CONTROL, READ, REMOVE};

impl Passage {
    /// The decision on `remove` covers the descendants. What is left are the memberships that end with them.
    pub(super) async fn judge_delete(&self) -> Judged {
        let top = &self.target.path;
        self.look_afresh(top).await?;
        self.require_write(REMOVE, top, None).await?;
        self.require_member_change(top, false).await?;
        for place in self.tree(top).await? {
            self.require_end_of_membership(&place.resource, top).await?;
        }
        Ok(())
    }

    /// Each copy is judged as a new resource with all the triples of its original.
    pub(super) async fn judge_copy(&mut self) -> Judged {
        let from = self.target.path.clone();
        let to = self.second.clone().ok_or_else(|| Refusal::bad_request("there is no Destination"))?;
        let begun = self.transaction.as_ref().and_then(|id| self.gateway.transactions.get(id));
        if begun.is_some_and(|begun| begun.has_touched(&from)) {
            return Err(self.unjudgeable("the copying of a tree that the transaction has changed"));
        }
        self.look_afresh(&from).await?;
        self.require(READ, &self.target.uri(), None).await?;
        self.check_new_names(&to).await?;
        if self.method == "MOVE" {
            self.judge_delete().await?;
        }
        self.look_afresh(&to.path).await?;
        self.require_write(ADD_NODE, &to.path, Some(&Change::default())).await?;
        self.require_member_change(&to.path, true).await?;
        self.take_turn(&to.path).await?;
        for place in self.tree(&from).await? {
            self.require(READ, &uri_of(place.path.as_str()), None).await?;
            let (copy, change) = (place.path.moved(&from, &to.path), body::copy_of(&place.path, &place.resource));
            self.require_write(ADD_NODE, &copy, Some(&change)).await?;
            self.require_membership(&copy, None, &change).await?;
            if place.resource.is_boundary() || self.is_a_policy(&place).await? {
                self.require(MODIFY_ACCESS_CONTROL, &uri_of(copy.as_str()), None).await?;
            }
        }
        Ok(())
    }

    /// The resource at `top` and all below it; none if it is not there.
    async fn tree(&self, top: &Path) -> Result<Vec<Arc<Place>>, Refusal> {
        let (repository, most) = (self.pdp().repository(), self.pdp().limits().scope);
        let walked = async {
            let Some(top) = Some(repository.nearest(top).await?).filter(|nearest| nearest.path == *top) else {
                return Ok(Vec::new());
            };
            let (mut walk, mut places) = (repository.descendants(top.clone(), usize::MAX), vec![top]);
            while let Some(place) = walk.next().await {
                if places.len() >= most {
                    return Err(std::io::Error::other(limits::exceeded("the size of the tree", "max-scope", most)));
                }
                places.push(place?);
            }
            Ok(places)
        };
        match walked.await {
            Ok(places) => Ok(places),
            Err(cause) => Err(self.unknowable(&cause).await),
        }
    }

    async fn is_a_policy(&self, place: &Place) -> Result<bool, Refusal> {
        if !place.resource.may_be_xml() {
            return Ok(false);
        }
        match self.pdp().repository().held_at(&place.path).await {
            Ok(Held::Binary(content)) => Ok(matches!(&*content, Content::Bytes(bytes) if opens_as_policy(bytes))),
            Ok(_) => Ok(false),
            Err(cause) => Err(self.unknowable(&cause).await),
        }
    }
}
