//! Evaluates each place's policy in part, with the roles and the modes that the caller has there.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use oxrdf::vocab::rdf;

use super::FilterError;
use super::regions::Region;
use crate::catalog::Policy;
use crate::engine::{Context, Failure, Node, partial};
use crate::filter::{Attribute, Condition, Fact, ValueTest, has_one_spelling};
use crate::finders::{Dependence, Site, source_of};
use crate::pdp::authorize::Delegate;
use crate::pdp::found::{Finding, Found};
use crate::pdp::{AccessRequest, Call};
use crate::repository::{Path, Place};
use crate::xacml::{DataType, Request, Slot, Value, Values};

/// For one caller and one action.
pub struct Judge<'a> {
    inquirer: Inquirer<'a>,
    /// What is the same for every resource.
    of_caller: HashMap<Slot, Finding>,
    /// By a place's links. `None` for a link that is broken.
    policies: HashMap<Vec<Box<str>>, Option<Judged<'a>>>,
}

struct Inquirer<'a> {
    call: &'a Call<'a>,
    access: &'a AccessRequest,
    request: Request,
}

/// Thousands of places have the same few sets of roles, so a policy is evaluated once for each set.
struct Judged<'a> {
    policy: Policy<'a>,
    /// The roles and modes that it has asked for so far, each with whether it is the modes.
    slots: Vec<(Slot, bool)>,
    results: HashMap<Vec<Supply>, Condition>,
}

/// What a finder says throughout a region.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Supply {
    sure: Values,
    /// The further values that a resource's types can bring.
    possible: Vec<(Value, Condition)>,
}

impl<'a> Judge<'a> {
    pub fn new(call: &'a Call<'a>, access: &'a AccessRequest, action: &str) -> Self {
        let inquirer = Inquirer { call, access, request: Delegate::new(call, access).request(action, &Path::ROOT) };
        Self { inquirer, of_caller: HashMap::default(), policies: HashMap::default() }
    }

    pub async fn region<'o>(&mut self, place: &'o Arc<Place>) -> Result<Region<'o>, FilterError> {
        let Self { inquirer, of_caller, policies } = self;
        let links = place.linking.as_deref().map_or(&[][..], |(_, resource)| &resource.links);
        if !policies.contains_key(links) {
            let policy = inquirer.call.effective_policy(Some(&Site::of(place.clone()))).await.ok();
            let judged = policy.map(|policy| Judged { policy, slots: Vec::new(), results: HashMap::default() });
            policies.insert(links.to_vec(), judged);
        }
        let Some(Some(judged)) = policies.get_mut(links) else {
            return Ok(Region { path: &place.path, own: false.into(), below: false.into() });
        };
        let own = judged.condition(place, inquirer, of_caller).await?;
        let below = match judged.slots.iter().any(|(_, is_modes)| *is_modes) {
            true => judged.condition(&place.some_descendant(), inquirer, of_caller).await?,
            false => own.clone(),
        };
        Ok(Region { path: &place.path, own, below })
    }
}

impl Judged<'_> {
    /// As a decision does, it fetches what evaluation has asked for and evaluates again.
    async fn condition(
        &mut self,
        place: &Arc<Place>,
        inquirer: &Inquirer<'_>,
        of_caller: &mut HashMap<Slot, Finding>,
    ) -> Result<Condition, FilterError> {
        let mut supplies = Vec::with_capacity(self.slots.len());
        loop {
            while let Some(&(slot, is_modes)) = self.slots.get(supplies.len()) {
                supplies.push(if is_modes {
                    inquirer.modes(slot, place).await
                } else {
                    inquirer.supply(slot, place).await
                }?);
            }
            if let Some(known) = self.results.get(&supplies) {
                return Ok(known.clone());
            }
            let regional: Vec<_> = self.slots.iter().map(|(slot, _)| *slot).zip(supplies.iter().cloned()).collect();
            let (condition, wanted) = inquirer.evaluate(&self.policy, regional, of_caller);
            if wanted.is_empty() {
                self.results.insert(supplies, condition.clone());
                return Ok(condition);
            }
            for slot in wanted {
                match inquirer.dependence(slot) {
                    Dependence::Roles => self.slots.push((slot, false)),
                    Dependence::Modes => self.slots.push((slot, true)),
                    _ => _ = of_caller.insert(slot, inquirer.find(slot, place).await),
                }
            }
        }
    }
}

impl Inquirer<'_> {
    fn dependence(&self, slot: Slot) -> Dependence {
        self.call.pdp.finders.dependence(&self.request, slot)
    }

    async fn find(&self, slot: Slot, place: &Arc<Place>) -> Finding {
        let (site, pdp) = (Site::of(place.clone()), self.call.pdp);
        Found::one(slot, &self.call.inquiry(&self.request, Some(&site)), &pdp.finders, pdp.limits.finder_timeout).await
    }

    /// A directory that is down would be waited for at every place, so the first failure ends the filter.
    async fn supply(&self, slot: Slot, place: &Arc<Place>) -> Result<Supply, FilterError> {
        match self.find(slot, place).await {
            Ok(sure) => Ok(Supply { sure, possible: Vec::new() }),
            Err(failure) => Err(FilterError::Unavailable(failure.into_status().message)),
        }
    }

    /// Grants add up, so it is enough to ask about a resource of no type and about one of each.
    async fn modes(&self, slot: Slot, place: &Place) -> Result<Supply, FilterError> {
        let mut supply = self.supply(slot, &place.of_type(None)).await?;
        let grants =
            place.acl_owners().flat_map(|owner| &owner.resource.acl).chain(self.call.pdp.finders.webac.fallback());
        let classes: BTreeSet<_> = grants.flat_map(|grant| &grant.classes).collect();
        for class in classes {
            let typed = self.supply(slot, &place.of_type(Some(class))).await?;
            for mode in typed.sure.iter().filter(|mode| !supply.sure.contains(mode)) {
                match supply.possible.iter_mut().find(|(own, _)| own == mode) {
                    Some((_, granted)) => *granted = &*granted | &has_type(class),
                    None => supply.possible.push((mode.clone(), has_type(class))),
                }
            }
        }
        Ok(supply)
    }

    /// The condition means nothing if any attribute is wanted. There are four modes, so few cases.
    fn evaluate(
        &self,
        policy: &Node,
        mut regional: Vec<(Slot, Supply)>,
        of_caller: &HashMap<Slot, Finding>,
    ) -> (Condition, Vec<Slot>) {
        if let Some((position, (value, granted))) =
            regional.iter_mut().enumerate().find_map(|(position, (_, supply))| Some((position, supply.possible.pop()?)))
        {
            let mut with_it = regional.clone();
            with_it.get_mut(position).into_iter().for_each(|(_, own)| own.sure.push(value.clone()));
            let [(with, wanted), (without, also_wanted)] =
                [with_it, regional].map(|case| self.evaluate(policy, case, of_caller));
            return (granted.choose(&with, &without), if wanted.is_empty() { also_wanted } else { wanted });
        }
        let context = AtHand { regional: &regional, of_caller, wanted: RefCell::default() };
        let unknowns = |slot| self.dependence(slot).into_unknown();
        let condition =
            partial::permitted(policy, &self.request, &context, &unknowns, &self.access.fulfilled_obligations);
        (condition, context.wanted.into_inner())
    }
}

/// Letter for letter: a string is normalized and an anyURI is trimmed, but neither is both.
fn has_type(class: &str) -> Condition {
    let types = [DataType::String].into_iter().chain((!has_one_spelling(class)).then_some(DataType::AnyUri));
    Condition::all(types.map(|data_type| {
        let attribute = Attribute { source: source_of(rdf::TYPE.as_str()), data_type };
        let test = ValueTest::Among(Value::parse(data_type, class).into_iter().collect());
        Fact::Value { attribute, test, passes: true }.into()
    }))
}

struct AtHand<'a> {
    regional: &'a [(Slot, Supply)],
    of_caller: &'a HashMap<Slot, Finding>,
    wanted: RefCell<Vec<Slot>>,
}

impl Context for AtHand<'_> {
    fn find(&self, slot: Slot) -> Result<&[Value], Failure> {
        if let Some((_, supply)) = self.regional.iter().find(|(own, _)| *own == slot) {
            return Ok(&supply.sure);
        } else if let Some(finding) = self.of_caller.get(&slot) {
            return finding.as_deref().map_err(Failure::clone);
        }
        let mut wanted = self.wanted.borrow_mut();
        if !wanted.contains(&slot) {
            wanted.push(slot);
        }
        Err(Failure::pending())
    }

    fn peek(&self, _: Slot) -> Option<&[Value]> {
        None
    }

    fn access_permitted(&self, _: &str, _: &str) -> Result<bool, Failure> {
        Err(Failure::fault("`access-permitted` needs a resource"))
    }
}
