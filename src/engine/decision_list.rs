//! Lays out a small tree of policy sets, such as the RBAC profile makes, as one list.
//!
//! In most sets the first child that gives an effect settles the matter, whatever the algorithm is called. As long as
//! nothing fails, the first rule that applies in a tree of such sets is then the one that decides.

use std::sync::Arc;

use super::combine;
use super::expression::Test;
use super::node::{Children, Node};
use crate::xacml::Algorithm;
use crate::xacml::policy::Effect;

/// A member that would make a list longer than this keeps its own.
const MOST_STEPS: usize = 32;
/// Each set above a list has a copy of it, so a step must stay small too.
const MOST_CONCLUDING: usize = 4;

#[derive(Debug, Clone)]
pub struct Step {
    pub node: Arc<Node>,
    pub task: Task,
    /// The policies and sets that decide if this step does, and have obligations or advice. The innermost is first.
    pub concluding: Box<[Arc<Node>]>,
}

/// What is evaluated of a step's node.
#[derive(Debug, Clone, Copy)]
pub enum Task {
    /// Unless it matches, so many of the next steps are passed over.
    Target { skips: usize },
    /// Until one applies.
    Rules,
    /// It takes its algorithm, or its index, to go through it.
    Whole,
}

/// `None` unless the first member to give an effect decides.
pub fn of(algorithm: Algorithm, members: &[Arc<Node>]) -> Option<Box<[Step]>> {
    if members.len() > MOST_STEPS || !first_decides(algorithm, members, |member, effect| member.may_give(effect)) {
        return None;
    }
    let mut steps = Vec::with_capacity(members.len());
    for (member, members_after) in members.iter().zip((0..members.len()).rev()) {
        match laid_out(member) {
            Some(own) if steps.len() + own.len() + members_after <= MOST_STEPS => steps.extend(own),
            _ => steps.push(Step::new(member, Task::Whole)),
        }
    }
    Some(steps.into())
}

fn laid_out(node: &Arc<Node>) -> Option<Vec<Step>> {
    let head = &node.head;
    if node.index.is_some() || combine::has_own_answer(head.algorithm) {
        return None;
    }
    let mut steps = match &node.children {
        Children::Policies(_) => node.list.as_deref()?.to_vec(),
        Children::Rules(rules) => first_decides(head.algorithm, rules, |rule, effect| rule.effect == effect)
            .then(|| vec![Step::new(node, Task::Rules)])?,
    };
    if !head.directives.is_empty() {
        for step in steps.iter_mut().filter(|step| !matches!(step.task, Task::Target { .. })) {
            if step.concluding.len() == MOST_CONCLUDING {
                return None;
            }
            step.concluding = step.concluding.iter().chain([node]).cloned().collect();
        }
    }
    if !matches!(head.target, Test::Constant(true)) {
        steps.insert(0, Step::new(node, Task::Target { skips: steps.len() }));
    }
    Some(steps)
}

/// Whether no child but the last can give an effect that leaves the algorithm looking further.
fn first_decides<Child>(algorithm: Algorithm, children: &[Child], may_give: impl Fn(&Child, Effect) -> bool) -> bool {
    let before_last = children.split_last().map_or(children, |(_, before)| before);
    let is_final = |effect: Effect| {
        combine::is_settled(algorithm, effect.into()) || !before_last.iter().any(|child| may_give(child, effect))
    };
    algorithm != Algorithm::OnlyOneApplicable && is_final(Effect::Permit) && is_final(Effect::Deny)
}

impl Step {
    fn new(node: &Arc<Node>, task: Task) -> Self {
        Self { node: node.clone(), task, concluding: Box::default() }
    }
}

/// That a list changes no result is a property test. These are about its shape.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Pdp, PdpBuilder};

    fn list_of(policies: PdpBuilder) -> Vec<Step> {
        policies.build().unwrap().catalog().snapshot().default.list.as_deref().unwrap().to_vec()
    }

    #[test]
    fn the_built_in_roles_are_one_list() {
        let steps = list_of(Pdp::builder());
        assert_eq!(steps.iter().filter(|step| matches!(step.task, Task::Target { .. })).count(), 3);
        assert!(!steps.iter().any(|step| matches!(step.task, Task::Whole)));
    }

    #[test]
    fn advice_at_every_level_does_not_make_steps_grow() {
        let wrapped = |inner: String, level: usize| {
            format!(
                r#"<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" PolicySetId="s{level}" Version="1.0"
                    PolicyCombiningAlgId="urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides">
                  <Target/>{inner}
                  <AdviceExpressions><AdviceExpression AdviceId="a" AppliesTo="Permit"/></AdviceExpressions>
                </PolicySet>"#
            )
        };
        let policy = r#"<Policy PolicyId="p" Version="1.0"
            RuleCombiningAlgId="urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-overrides">
          <Target/><Rule RuleId="r" Effect="Permit"/>
        </Policy>"#;
        let concluding_under = |levels| {
            let steps = list_of(Pdp::builder().policy_xml("deep.xml", (0..levels).fold(policy.to_owned(), wrapped)));
            steps.iter().map(|step| step.concluding.len()).sum::<usize>()
        };
        assert_eq!((1..20).map(concluding_under).max(), Some(MOST_CONCLUDING));
    }
}
