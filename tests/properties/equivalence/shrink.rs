//! Cuts a failing case down until a person can read it.

use crate::model::{Body, Expression, Function, Member, Policy, Rule, Situation, Store, Target};

type Case = (Store, Situation);

/// Makes every cut after which the case still fails, until there is none left.
pub fn smallest(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    let (mut passed_over, mut has_shrunk) = (0, false);
    loop {
        let mut smaller = case.clone();
        if (Cut { to_pass_over: passed_over }).case(&mut smaller) {
            if fails(&smaller) {
                (case, has_shrunk) = (smaller, true);
            } else {
                passed_over += 1;
            }
        } else if has_shrunk {
            (passed_over, has_shrunk) = (0, false);
        } else {
            return case;
        }
    }
}

/// One cut, named by its position among all that keep a case valid. Each method says whether it was made.
struct Cut {
    to_pass_over: usize,
}

impl Cut {
    fn case(&mut self, (store, situation): &mut Case) -> bool {
        // Without the last document, the one before it becomes the root.
        self.one_of(&mut store.documents, 1)
            || store.documents.iter_mut().rev().any(|document| self.policy(&mut document.policy))
            || self.one_of(&mut situation.attributes, 0)
            || situation.attributes.iter_mut().any(|attribute| self.one_of(&mut attribute.values, 1))
    }

    fn policy(&mut self, policy: &mut Policy) -> bool {
        let in_body = match &mut policy.body {
            Body::Rules { rules, .. } => self.one_of(rules, 0) || rules.iter_mut().any(|rule| self.rule(rule)),
            Body::Members(members) => self.one_of(members, 0) || members.iter_mut().any(|member| self.member(member)),
        };
        in_body || self.target(&mut policy.target) || self.one_of(&mut policy.directives, 0)
    }

    fn member(&mut self, member: &mut Member) -> bool {
        match member {
            Member::Inline(policy) => self.policy(policy),
            Member::Reference { .. } => false,
        }
    }

    fn rule(&mut self, rule: &mut Rule) -> bool {
        if rule.condition.is_some() && self.one_here(1).is_some() {
            rule.condition = None;
            return true;
        }
        self.target(&mut rule.target)
            || self.one_of(&mut rule.directives, 0)
            || rule.condition.as_mut().is_some_and(|condition| self.expression(condition))
    }

    fn target(&mut self, target: &mut Target) -> bool {
        self.one_of(target, 0)
            || target.iter_mut().any(|any_of| self.one_of(any_of, 1))
            || target.iter_mut().flatten().any(|all_of| self.one_of(all_of, 1))
    }

    fn expression(&mut self, expression: &mut Expression) -> bool {
        let (takes_any_number, arguments) = match expression {
            Expression::Apply(Function::And | Function::Or | Function::Bag(_), arguments) => (true, arguments),
            Expression::Apply(_, arguments) | Expression::ApplyToBags(_, _, arguments) => (false, arguments),
            _ => return false,
        };
        (takes_any_number && self.one_of(arguments, 0))
            || arguments.iter_mut().any(|argument| self.expression(argument))
    }

    fn one_of<T>(&mut self, items: &mut Vec<T>, fewest: usize) -> bool {
        items.len() > fewest && self.one_here(items.len()).map(|position| items.remove(position)).is_some()
    }

    /// Which of the next `count` cuts this is, if it is among them.
    fn one_here(&mut self, count: usize) -> Option<usize> {
        if self.to_pass_over < count {
            return Some(self.to_pass_over);
        }
        self.to_pass_over -= count;
        None
    }
}
