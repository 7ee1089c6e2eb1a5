//! Policies in 3.0, 2.0 or 1.x.

use roxmltree::Node;

use super::{children, literal, name, names, only_child, required, unknown};
use crate::model::{
    Assignment, Body, Category, Designator, Directive, Document, Effect, Expression, Key, Match, Member, Policy,
    Revisions, Rule, Target, Version,
};

/// What a rule that is read has for its id. Its `RuleId` alone would not do, since policies repeat those.
pub fn rule_label(id: &str, file: &str, line: u32) -> String {
    format!("rule {id} ({file}:{line})")
}

#[derive(Default)]
pub struct Reader {
    /// Every attribute that a policy has asked for so far.
    pub keys: Vec<Key>,
    file: String,
}

impl Reader {
    /// `None` if the text is no XML, or XML of another kind.
    pub fn document(&mut self, file: &str, xml: &str) -> Option<Document> {
        let document = roxmltree::Document::parse(xml).ok()?;
        let root = document.root_element();
        let version = match root.tag_name().namespace()? {
            "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" => Version::V3,
            "urn:oasis:names:tc:xacml:2.0:policy:schema:os" | "urn:oasis:names:tc:xacml:1.0:policy" => Version::V2,
            _ => return None,
        };
        self.file = file.into();
        let revision = revision(root.attribute("Version").unwrap_or("1.0"));
        Some(Document { version, revision, policy: self.policy(root) })
    }

    fn policy(&mut self, node: Node) -> Policy {
        let (mut target, mut rules, mut members, mut directives) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for child in children(node) {
            match name(child) {
                "Target" => target = self.target(child),
                "Rule" => rules.push(self.rule(child)),
                "Policy" | "PolicySet" => members.push(Member::Inline(self.policy(child))),
                "PolicyIdReference" | "PolicySetIdReference" => members.push(reference(child)),
                _ => directives.extend(self.directives(child)),
            }
        }
        let (id, algorithm, body) = match name(node) {
            "Policy" => ("PolicyId", "RuleCombiningAlgId", Body::Rules { variables: Vec::new(), rules }),
            _ => ("PolicySetId", "PolicyCombiningAlgId", Body::Members(members)),
        };
        let (algorithm, ordered) = names::algorithm(required(node, algorithm));
        Policy { id: required(node, id).into(), target, algorithm, ordered, body, directives }
    }

    fn rule(&mut self, node: Node) -> Rule {
        let (mut target, mut condition, mut directives) = (Vec::new(), None, Vec::new());
        for child in children(node) {
            match name(child) {
                "Target" => target = self.target(child),
                "Condition" => condition = Some(self.expression(only_child(child))),
                _ => directives.extend(self.directives(child)),
            }
        }
        let line = node.document().text_pos_at(node.range().start).row;
        let id = rule_label(required(node, "RuleId"), &self.file, line);
        Rule { id, effect: effect(node, "Effect"), target, condition, directives }
    }

    /// The levels have other names before 3.0. There `AnyAction` and the like are empty, and so match.
    fn target(&mut self, node: Node) -> Target {
        let mut all_of = |all_of| children(all_of).map(|one| self.matching(one)).collect();
        children(node).map(|any_of| children(any_of).map(&mut all_of).collect()).collect()
    }

    fn matching(&mut self, node: Node) -> Match {
        let [value, designator] = children(node).collect::<Vec<_>>()[..] else { unknown(node) };
        let function = names::function(required(node, "MatchId"));
        Match { function, value: literal(value), designator: self.designator(designator) }
    }

    fn directives(&mut self, list: Node) -> Vec<Directive> {
        let (is_advice, id, applies_to) = match name(list) {
            "Obligations" | "ObligationExpressions" => (false, "ObligationId", "FulfillOn"),
            "AdviceExpressions" => (true, "AdviceId", "AppliesTo"),
            _ => unknown(list),
        };
        let directive = |node| Directive {
            id: required(node, id).into(),
            is_advice,
            effect: effect(node, applies_to),
            assignments: children(node).map(|child| self.assignment(child)).collect(),
        };
        children(list).map(directive).collect()
    }

    fn assignment(&mut self, node: Node) -> Assignment {
        let expression = match name(node) {
            "AttributeAssignment" => Expression::Value(literal(node)),
            _ => self.expression(only_child(node)),
        };
        let category = node.attribute("Category").map(names::category);
        Assignment { id: required(node, "AttributeId").into(), category, issuer: None, expression }
    }

    fn expression(&mut self, node: Node) -> Expression {
        match name(node) {
            "AttributeValue" => Expression::Value(literal(node)),
            "Apply" => self.apply(node),
            _ => Expression::Designator(self.designator(node)),
        }
    }

    fn apply(&mut self, node: Node) -> Expression {
        let mut children = children(node).peekable();
        let inner = children.next_if(|first| name(*first) == "Function");
        let (id, arguments) = (required(node, "FunctionId"), children.map(|child| self.expression(child)).collect());
        match inner.map(|inner| names::function(required(inner, "FunctionId"))) {
            Some(inner) => Expression::ApplyToBags(names::higher_order(id), inner, arguments),
            None => Expression::Apply(names::function(id), arguments),
        }
    }

    fn designator(&mut self, node: Node) -> Designator {
        let category = match name(node) {
            // An explanation does not tell who issued an attribute.
            _ if node.has_attribute("Issuer") => unknown(node),
            "AttributeDesignator" => required(node, "Category"),
            "SubjectAttributeDesignator" => node.attribute("SubjectCategory").unwrap_or(Category::Subject.uri()),
            _ => unknown(node),
        };
        let key = names::key(category, required(node, "AttributeId"), required(node, "DataType"));
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
        Designator { key, issuer: None, must_be_present: matches!(node.attribute("MustBePresent"), Some("true" | "1")) }
    }
}

fn reference(node: Node) -> Member {
    let pattern = |text: &str| text.split('.').map(|part| (part != "*").then(|| part.parse().unwrap())).collect();
    let revisions = Revisions {
        pattern: node.attribute("Version").map(pattern),
        earliest: node.attribute("EarliestVersion").map(revision),
        latest: node.attribute("LatestVersion").map(revision),
    };
    let id = node.text().unwrap_or_default().trim().into();
    Member::Reference { id, is_set: name(node) == "PolicySetIdReference", revisions }
}

fn revision(text: &str) -> Vec<u32> {
    text.split('.').map(|part| part.parse().unwrap()).collect()
}

fn effect(node: Node, attribute: &str) -> Effect {
    match required(node, attribute) {
        "Permit" => Effect::Permit,
        "Deny" => Effect::Deny,
        _ => unknown(node),
    }
}
