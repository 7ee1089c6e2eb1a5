//! What Fedora's authorization delegate adds to plain decisions.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::authorization::Ground;
use super::repetition::Repetition;
use super::scope::{Below, Scope};
use super::{AccessRequest, Authorization, Call, InvalidRequest};
use crate::engine::Node;
use crate::finders::names::{self, EVERYONE};
use crate::finders::{Change, Site, address_as};
use crate::repository::{Part, Path, unreadable};
use crate::xacml::action::{MODIFY_ACCESS_CONTROL, READ, READ_ACCESS_CONTROL, REMOVE};
use crate::xacml::policy::DirectiveKind;
use crate::xacml::request::Attribute;
use crate::xacml::{
    DataType, Decision, Directive, Meaning, Outcome, Request, Slot, Status, Value, Values, category, id, quoted,
};
use crate::{effort, limits};

/// The container role that may do everything.
pub const ADMINISTRATOR: &str = "fedoraAdmin";

/// Each action's request repeats all the values.
const MOST_REPEATED_VALUES: usize = 10_000_000;

/// The result of the steps so far: `Err` is the refusal that ends them.
type Step = Result<(), Authorization>;

/// One `AccessRequest` on its way through its decisions.
pub struct Delegate<'a> {
    call: &'a Call<'a>,
    access: &'a AccessRequest,
    /// A Permit with the obligations and advice of all the decisions so far, each once.
    permit: Outcome,
    seen: Option<HashSet<(DirectiveKind, Directive)>>,
    removal: Removal,
    repetition: Repetition,
}

/// How far the descendants of what is removed have been gone through.
#[derive(Clone, Copy, PartialEq)]
enum Removal {
    NotBegun,
    UnderWay,
    /// Naming the action again costs no second walk.
    Done,
}

impl Call<'_> {
    pub async fn authorize(&self, access: &AccessRequest) -> Result<Authorization, InvalidRequest> {
        let address = self.read_address(|| self.pdp.repository.address(&access.path)).await;
        let address = address.map_err(|error| InvalidRequest(error.to_string()))?;
        validate(access, self.pdp.limits.batch)?;
        let Some(first) = access.actions.first() else {
            let outcome = Outcome::indeterminate(Status::syntax_error("no action was named"));
            return Ok(Authorization { outcome, policy_id: None, ground: Ground::NoAction });
        };
        if is_administrator(access) {
            return Ok(Authorization {
                outcome: Outcome::new(Decision::Permit),
                policy_id: None,
                ground: Ground::Administrator,
            });
        }
        let site = match self.site_at(address).await {
            Ok(site) => site,
            Err((address, status)) => return Ok(undecided(status, first, address.path)),
        };
        let policy = match self.effective_policy(Some(&site)).await {
            Ok(policy) => policy,
            Err(status) => return Ok(undecided(status, first, site.address.path)),
        };
        let mut delegate = Delegate::new(self, access);
        for (position, action) in access.actions.iter().enumerate() {
            if position > 0 {
                effort::spend_on(access.value_count()).await;
            }
            if let Err(refusal) = delegate.act(action, &site, &policy).await {
                return Ok(refusal);
            }
        }
        Ok(Authorization { outcome: delegate.permit, policy_id: Some(policy.id().into()), ground: Ground::Permitted })
    }
}

impl<'a> Delegate<'a> {
    #[inline]
    pub fn new(call: &'a Call<'a>, access: &'a AccessRequest) -> Self {
        Self {
            call,
            access,
            permit: Outcome::new(Decision::Permit),
            seen: None,
            removal: Removal::NotBegun,
            repetition: Repetition::default(),
        }
    }

    /// Each action has a request of its own: in one bag, a harmless one would carry a forbidden one through.
    async fn act(&mut self, asked: &str, site: &Site, policy: &Node) -> Step {
        let action = match (site.address.part, asked) {
            (Some(Part::Acl), READ) => READ_ACCESS_CONTROL,
            (Some(part), _) if part.controls_access() && !is_read(asked) => MODIFY_ACCESS_CONTROL,
            _ => asked,
        };
        let request = self.request(action, &site.address.path);
        self.require(action, &request, site, policy).await?;
        if may_change_rules(action)
            && (self.call.change.is_some_and(Change::controls_access)
                || self.call.is_guarded(site).await.map_err(|cause| unknowable(&cause, action, site))?)
        {
            let request = self.request(MODIFY_ACCESS_CONTROL, &site.address.path);
            Box::pin(self.require(MODIFY_ACCESS_CONTROL, &request, site, policy)).await?;
        }
        if action == REMOVE && self.removal == Removal::NotBegun {
            self.removal = Removal::UnderWay;
            Box::pin(self.remove_descendants(site)).await?;
            self.removal = Removal::Done;
        }
        Ok(())
    }

    /// ModeShape deletes a whole tree on one check, so that check must cover every resource in it.
    async fn remove_descendants(&mut self, site: &Site) -> Step {
        let call = self.call;
        let unfinished = |status| undecided(status, REMOVE, site.address.path.clone());
        let (requests, mut count) = (self.for_descendants(), 1);
        let Some(mut walk) = call.descendants(site, Scope::Descendants, count).map_err(unfinished)? else {
            return Ok(());
        };
        while let Some(below) = call.next_in_scope(&mut walk, &mut count).await.map_err(unfinished)? {
            self.remove_descendant(&requests, &below).await?;
        }
        Ok(())
    }

    /// The requests to remove, and to change the rules.
    pub fn for_descendants(&self) -> [Below; 2] {
        [REMOVE, MODIFY_ACCESS_CONTROL].map(|action| Below::new(&self.request(action, &Path::ROOT)))
    }

    pub async fn remove_descendant(&mut self, [removing, guarding]: &[Below; 2], below: &Site) -> Step {
        let (call, path) = (self.call, &below.address.path);
        effort::spend_on(removing.value_count()).await;
        let unfinished = |status| undecided(status, REMOVE, path.clone());
        let policy = call.effective_policy(Some(below)).await.map_err(unfinished)?;
        self.require(REMOVE, &removing.about(path.as_str()).map_err(unfinished)?, below, &policy).await?;
        if call.is_guarded_descendant(below).await.map_err(|cause| unknowable(&cause, REMOVE, below))? {
            let request = guarding.about(path.as_str()).map_err(unfinished)?;
            self.require(MODIFY_ACCESS_CONTROL, &request, below, &policy).await?;
        }
        Ok(())
    }

    async fn require(&mut self, action: &str, request: &Request, site: &Site, policy: &Node) -> Step {
        let outcome = self.call.decide_under(policy, request, Some(site), None).await;
        let unfulfilled = match (outcome.decision(), outcome.unfulfilled(&self.access.fulfilled_obligations)) {
            (Decision::Permit, None) if outcome.is_bare() => return Ok(()),
            (Decision::Permit, None)
                if self.removal != Removal::UnderWay && self.permit.is_bare() && outcome.has_only_its_rule() =>
            {
                self.permit = outcome;
                return Ok(());
            }
            (Decision::Permit, None) => {
                self.keep_directives(&outcome);
                let kept = self.keep_grounds(outcome);
                return kept.map_err(|status| undecided(status, action, site.address.path.clone()));
            }
            (Decision::Permit, Some(obligation)) => Some(obligation.id().into()),
            _ => None,
        };
        let ground = Ground::Refused { action: action.into(), path: site.address.path.clone(), unfulfilled };
        Err(Authorization { outcome, policy_id: Some(policy.id().into()), ground })
    }

    /// The first rule that permitted, and the explanations that are about the resource itself.
    fn keep_grounds(&mut self, mut outcome: Outcome) -> Result<(), Status> {
        if self.removal != Removal::UnderWay {
            self.repetition.add_outcome(&outcome, &self.call.pdp.limits)?;
            let (kept, new) = (self.permit.details_mut(), outcome.details_mut());
            kept.decided_by = kept.decided_by.take().or(new.decided_by.take());
            kept.explanations.append(&mut new.explanations);
        }
        Ok(())
    }

    fn keep_directives(&mut self, outcome: &Outcome) {
        for (kind, directives) in
            [(DirectiveKind::Obligation, outcome.obligations()), (DirectiveKind::Advice, outcome.advice())]
        {
            for directive in directives
                .iter()
                .filter(|directive| self.seen.get_or_insert_default().insert((kind, (*directive).clone())))
            {
                self.permit.details_mut().add(kind, directive.clone());
            }
        }
    }

    pub fn request(&self, action: &str, path: &Path) -> Request {
        let (access, slots) = (self.access, &*SLOTS);
        let one = |text: &str| Values::from_buf([text.into()]);
        let texts = |texts: &[String]| texts.iter().map(|text| Value::from(text.as_str())).collect::<Values>();
        let mut groups = Values::with_capacity(1 + access.groups.len());
        groups.push(slots.everyone.clone());
        groups.extend(access.groups.iter().filter(|group| *group != EVERYONE).map(|group| group.as_str().into()));
        // Left among the further attributes, one name for the groups would hide the other.
        let is_group = |attribute: &&Attribute| {
            attribute.issuer.is_none() && [slots.group, slots.other_group].iter().any(|slot| attribute.key.fills(*slot))
        };
        let further = access.attributes.attributes();
        further.iter().filter(is_group).for_each(|attribute| groups.extend(attribute.values.iter().cloned()));

        let mut request = Request::with_capacity(5);
        let mut set = |slot, values| request.push(Attribute::in_slot(slot, values));
        set(slots.action, one(action));
        set(slots.resource, one(path.as_str()));
        // An attribute that the request carries is never asked of a finder, so the directory could add nothing.
        set(if self.call.pdp.finders.adds_groups() { slots.sent_group } else { slots.group }, groups);
        if !access.user.is_empty() {
            set(slots.user, one(&access.user));
        }
        if !access.container_roles.is_empty() {
            set(slots.container_role, texts(&access.container_roles));
        }
        if let Some(address) = access.client_ip {
            set(slots.client_ip, Values::from_buf([address_as(address, DataType::String)]));
        }
        further.iter().filter(|attribute| !is_group(attribute)).for_each(|attribute| request.push(attribute.clone()));
        request
    }
}

#[inline]
pub fn is_administrator(access: &AccessRequest) -> bool {
    access.container_roles.iter().any(|role| role == ADMINISTRATOR)
}

pub fn may_change_rules(action: &str) -> bool {
    !is_read(action) && action != MODIFY_ACCESS_CONTROL
}

fn is_read(action: &str) -> bool {
    matches!(action, READ | READ_ACCESS_CONTROL)
}

fn unknowable(cause: &std::io::Error, action: &str, site: &Site) -> Authorization {
    undecided(Status::processing_error(unreadable(cause)), action, site.address.path.clone())
}

fn undecided(status: Status, action: &str, path: Path) -> Authorization {
    Authorization {
        outcome: Outcome::indeterminate(status),
        policy_id: None,
        ground: Ground::Refused { action: action.into(), path, unfulfilled: None },
    }
}

pub fn validate(access: &AccessRequest, most_actions: usize) -> Result<(), InvalidRequest> {
    if access.actions.len() > most_actions {
        return Err(InvalidRequest(limits::exceeded("the number of actions", "max-batch", most_actions)));
    }
    if access.actions.len() > 1 && access.actions.len().saturating_mul(access.value_count()) > MOST_REPEATED_VALUES {
        let what = "the number of actions times that of the groups, roles and attribute values";
        return Err(InvalidRequest(format!("{what} exceeds the limit of {MOST_REPEATED_VALUES}")));
    }
    let mut keys = access.attributes.attributes().iter().map(|attribute| &attribute.key);
    match keys.find(|key| key.meaning() != Meaning::Ordinary || key.is(category::ACTION, id::ACTION_ID)) {
        Some(key) => Err(InvalidRequest(format!(
            "{} cannot be a further attribute; it follows from the path and the actions",
            quoted(key.id())
        ))),
        None => Ok(()),
    }
}

/// What every request is made from.
struct Slots {
    everyone: Value,
    user: Slot,
    group: Slot,
    other_group: Slot,
    sent_group: Slot,
    container_role: Slot,
    action: Slot,
    resource: Slot,
    client_ip: Slot,
}

static SLOTS: LazyLock<Slots> = LazyLock::new(|| {
    let string = |category, id| Slot::new(category, id, DataType::String);
    Slots {
        everyone: EVERYONE.into(),
        user: string(category::SUBJECT, id::SUBJECT_ID),
        group: string(category::SUBJECT, id::GROUP),
        other_group: string(category::SUBJECT, names::GROUP[1]),
        sent_group: string(category::SUBJECT, names::SENT_GROUP),
        container_role: string(category::SUBJECT, names::CONTAINER_ROLE),
        action: string(category::ACTION, id::ACTION_ID),
        resource: string(category::RESOURCE, id::RESOURCE_ID),
        client_ip: string(category::ENVIRONMENT, names::CLIENT_IP),
    }
});
