//! Goes down a set's [decision list](crate::engine::decision_list) in place of its members.

use super::Evaluation;
use super::verdict::{Combination, Verdict};
use super::witness::Witness;
use crate::engine::Failure;
use crate::engine::combine::Extended;
use crate::engine::decision_list::{Step, Task};
use crate::engine::node::{Children, Node};
use crate::xacml::Algorithm;
use crate::xacml::policy::Effect;

impl<'n, W: Witness<'n>> Evaluation<'_, W> {
    /// What a failure comes to depends on how the sets nest, so at one the shortcut is given up.
    #[inline(never)]
    pub(super) fn listed(&mut self, algorithm: Algorithm, steps: &'n [Step]) -> Verdict {
        match self.first_effect(steps) {
            Ok(Some(effect)) => Verdict::of(effect),
            Ok(None) => Combination::new(algorithm).finish(),
            Err(failure) if failure.is_pending() => Verdict::failed(Extended::IndeterminateDP, failure),
            Err(_) => Verdict::failed(Extended::IndeterminateDP, self.scope.give_up()),
        }
    }

    #[inline(always)]
    fn first_effect(&mut self, steps: &'n [Step]) -> Result<Option<Effect>, Failure> {
        let mut steps = steps.iter();
        while let Some(Step { node, task, concluding }) = steps.next() {
            let effect = match *task {
                Task::Target { skips } => {
                    if !self.scope.test(&node.head.target)? {
                        steps = steps.as_slice().get(skips..).unwrap_or_default().iter();
                    }
                    continue;
                }
                Task::Rules => self.effect_of_rules(node)?,
                Task::Whole => self.effect_of_whole(node)?,
            };
            if let Some(effect) = effect {
                concluding.iter().try_for_each(|node| self.direct(&node.head.directives, effect))?;
                return Ok(Some(effect));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    fn effect_of_rules(&mut self, policy: &'n Node) -> Result<Option<Effect>, Failure> {
        let Children::Rules(rules) = &policy.children else { return self.effect_of_whole(policy) };
        for rule in rules {
            if self.applies(rule)? {
                self.witness.rule(rule, policy, &Verdict::of(rule.effect), self.scope);
                return Ok(Some(rule.effect));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn effect_of_whole(&mut self, node: &'n Node) -> Result<Option<Effect>, Failure> {
        let Verdict { decision, failure } = self.node(node);
        failure.map_or(Ok(decision.effect()), Err)
    }
}
