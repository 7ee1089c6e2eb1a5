//! Obligations and advice (§5.37 to §5.41; 2.0 §5.44 to §5.46).

use super::reader::{Choice, Reader};
use crate::xacml::content::Node;
use crate::xacml::policy::{AssignmentExpression, DirectiveExpression, DirectiveKind, Expression, Term};
use crate::xacml::{XacmlVersion, trim};

impl<'t> Reader<'t, '_> {
    /// The elements that list obligations and advice in this version.
    pub(super) fn directive_lists(&self) -> [Choice<'static>; 2] {
        match self.version {
            XacmlVersion::V3 => [&["ObligationExpressions"], &["AdviceExpressions"]],
            _ => [&["Obligations"], &[]],
        }
    }

    pub(super) fn directives(&mut self, list: Node<'t>, directives: &mut Vec<DirectiveExpression<'t>>) {
        let (kind, [item, id, effect, assignment]) = match list.name() {
            "Obligations" => {
                (DirectiveKind::Obligation, ["Obligation", "ObligationId", "FulfillOn", "AttributeAssignment"])
            }
            "ObligationExpressions" => (
                DirectiveKind::Obligation,
                ["ObligationExpression", "ObligationId", "FulfillOn", "AttributeAssignmentExpression"],
            ),
            _ => {
                (DirectiveKind::Advice, ["AdviceExpression", "AdviceId", "AppliesTo", "AttributeAssignmentExpression"])
            }
        };
        for element in self.sequence(list, &[&[item]], &[&[item]]) {
            self.check_attributes(element, &[id, effect]);
            let (id, effect) = (self.uri(element, id).unwrap_or_default(), self.effect(element, effect));
            let assignments = self
                .sequence(element, &[&[assignment]], &[&[assignment]])
                .into_iter()
                .map(|child| self.assignment(child))
                .collect();
            directives.push(DirectiveExpression { kind, id, effect, assignments });
        }
    }

    fn assignment(&mut self, element: Node<'t>) -> AssignmentExpression<'t> {
        let expression = if self.version == XacmlVersion::V3 {
            self.check_attributes(element, &["AttributeId", "Category", "Issuer"]);
            self.only_expression(element)
        } else {
            Expression { position: self.position(element), term: self.value(element).unwrap_or(Term::Invalid) }
        };
        let id = self.uri(element, "AttributeId").unwrap_or_default();
        AssignmentExpression {
            id,
            category: element.attribute("Category").map(trim),
            issuer: element.attribute("Issuer"),
            expression,
        }
    }
}
