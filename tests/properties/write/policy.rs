//! Policies as XML, in 3.0 or 2.0.

use super::Xml;
use crate::model::{
    Algorithm, AnyOf, Assignment, Body, Designator, Directive, Document, Effect, Expression, Member, Policy, Rule,
    Store, Type, Value, Version,
};

pub fn xml(document: &Document) -> String {
    let namespace = match document.version {
        Version::V2 => "urn:oasis:names:tc:xacml:2.0:policy:schema:os",
        Version::V3 => "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17",
    };
    let mut writer = Writer { xml: Xml::default(), version: document.version };
    writer.policy(&document.policy, Some(namespace));
    writer.xml.text
}

/// Every document, for a failure's message.
pub fn listing(store: &Store) -> String {
    store.documents.iter().map(xml).collect::<Vec<_>>().join("\n")
}

struct Writer {
    xml: Xml,
    version: Version,
}

impl Writer {
    fn policy(&mut self, policy: &Policy, namespace: Option<&str>) {
        let (element, id, algorithm) = match policy.body {
            Body::Rules { .. } => ("Policy", "PolicyId", "RuleCombiningAlgId"),
            Body::Members(_) => ("PolicySet", "PolicySetId", "PolicyCombiningAlgId"),
        };
        let uri = algorithm_uri(policy);
        self.xml.start(
            element,
            &[("xmlns", namespace), (id, Some(&policy.id)), ("Version", Some("1.0")), (algorithm, Some(&uri))],
        );
        self.target(&policy.target);
        match &policy.body {
            Body::Rules { variables, rules } => {
                for (position, definition) in variables.iter().enumerate() {
                    self.xml.start("VariableDefinition", &[("VariableId", Some(&format!("v{position}")))]);
                    self.expression(definition);
                    self.xml.end();
                }
                rules.iter().for_each(|rule| self.rule(rule));
            }
            Body::Members(members) => members.iter().for_each(|member| self.member(member)),
        }
        self.directives(&policy.directives);
        self.xml.end();
    }

    fn member(&mut self, member: &Member) {
        match member {
            Member::Inline(policy) => self.policy(policy, None),
            Member::Reference { id, is_set: true, .. } => self.xml.leaf("PolicySetIdReference", &[], id),
            Member::Reference { id, is_set: false, .. } => self.xml.leaf("PolicyIdReference", &[], id),
        }
    }

    fn rule(&mut self, rule: &Rule) {
        self.xml.start("Rule", &[("RuleId", Some(&rule.id)), ("Effect", Some(effect_name(rule.effect)))]);
        if !rule.target.is_empty() {
            self.target(&rule.target);
        }
        if let Some(condition) = &rule.condition {
            self.xml.start("Condition", &[]);
            self.expression(condition);
            self.xml.end();
        }
        self.directives(&rule.directives);
        self.xml.end();
    }

    fn target(&mut self, target: &[AnyOf]) {
        self.xml.start("Target", &[]);
        for any_of in target {
            let category = any_of[0][0].designator.key.category;
            let [any_of_name, all_of_name, match_name] = match self.version {
                Version::V2 => [format!("{category:?}s"), format!("{category:?}"), format!("{category:?}Match")],
                Version::V3 => ["AnyOf", "AllOf", "Match"].map(String::from),
            };
            self.xml.start(&any_of_name, &[]);
            for all_of in any_of {
                self.xml.start(&all_of_name, &[]);
                for one in all_of {
                    self.xml.start(&match_name, &[("MatchId", Some(&one.function.uri(self.version)))]);
                    self.value(&one.value);
                    self.designator(&one.designator);
                    self.xml.end();
                }
                self.xml.end();
            }
            self.xml.end();
        }
        self.xml.end();
    }

    fn directives(&mut self, directives: &[Directive]) {
        for of_one_kind in directives.chunk_by(|one, next| one.is_advice == next.is_advice) {
            let (list, element, id, effect) = match (self.version, of_one_kind[0].is_advice) {
                (Version::V2, _) => ("Obligations", "Obligation", "ObligationId", "FulfillOn"),
                (Version::V3, false) => ("ObligationExpressions", "ObligationExpression", "ObligationId", "FulfillOn"),
                (Version::V3, true) => ("AdviceExpressions", "AdviceExpression", "AdviceId", "AppliesTo"),
            };
            self.xml.start(list, &[]);
            for directive in of_one_kind {
                self.xml.start(element, &[(id, Some(&directive.id)), (effect, Some(effect_name(directive.effect)))]);
                directive.assignments.iter().for_each(|assignment| self.assignment(assignment));
                self.xml.end();
            }
            self.xml.end();
        }
    }

    fn assignment(&mut self, Assignment { id, category, issuer, expression }: &Assignment) {
        let id = ("AttributeId", Some(id.as_str()));
        if let (Version::V2, Expression::Value(value)) = (self.version, expression) {
            self.xml.leaf("AttributeAssignment", &[id, ("DataType", Some(value.data_type().uri()))], &value.text());
        } else {
            let category = category.map(|category| category.uri());
            self.xml.start("AttributeAssignmentExpression", &[id, ("Category", category), ("Issuer", *issuer)]);
            self.expression(expression);
            self.xml.end();
        }
    }

    fn expression(&mut self, expression: &Expression) {
        match expression {
            Expression::Value(value) => self.value(value),
            Expression::Designator(designator) => self.designator(designator),
            Expression::Variable(position) => {
                self.xml.leaf("VariableReference", &[("VariableId", Some(&format!("v{position}")))], "");
            }
            Expression::Apply(function, arguments) => {
                self.xml.start("Apply", &[("FunctionId", Some(&function.uri(self.version)))]);
                arguments.iter().for_each(|argument| self.expression(argument));
                self.xml.end();
            }
            Expression::ApplyToBags(outer, inner, arguments) => {
                self.xml.start("Apply", &[("FunctionId", Some(&outer.uri(self.version)))]);
                self.xml.leaf("Function", &[("FunctionId", Some(&inner.uri(self.version)))], "");
                arguments.iter().for_each(|argument| self.expression(argument));
                self.xml.end();
            }
        }
    }

    fn value(&mut self, value: &Value) {
        let uri = match (value.data_type(), self.version) {
            (Type::Months, Version::V2) => "http://www.w3.org/TR/2002/WD-xquery-operators-20020816#yearMonthDuration",
            (data_type, _) => data_type.uri(),
        };
        self.xml.leaf("AttributeValue", &[("DataType", Some(uri))], &value.text());
    }

    fn designator(&mut self, Designator { key, issuer, must_be_present }: &Designator) {
        let (element, category, if_optional) = match self.version {
            Version::V2 => (format!("{:?}AttributeDesignator", key.category), None, None),
            Version::V3 => ("AttributeDesignator".into(), Some(key.category.uri()), Some("false")),
        };
        let attributes = [
            ("Category", category),
            ("AttributeId", Some(key.id)),
            ("DataType", Some(key.data_type.uri())),
            ("Issuer", *issuer),
            ("MustBePresent", if *must_be_present { Some("true") } else { if_optional }),
        ];
        self.xml.leaf(&element, &attributes, "");
    }
}

fn effect_name(effect: Effect) -> &'static str {
    match effect {
        Effect::Permit => "Permit",
        Effect::Deny => "Deny",
    }
}

/// §B.9
fn algorithm_uri(policy: &Policy) -> String {
    let (since, name) = match (policy.algorithm, policy.ordered) {
        (Algorithm::DenyOverrides, false) => ("3.0", "deny-overrides"),
        (Algorithm::DenyOverrides, true) => ("3.0", "ordered-deny-overrides"),
        (Algorithm::PermitOverrides, false) => ("3.0", "permit-overrides"),
        (Algorithm::PermitOverrides, true) => ("3.0", "ordered-permit-overrides"),
        (Algorithm::DenyUnlessPermit, _) => ("3.0", "deny-unless-permit"),
        (Algorithm::PermitUnlessDeny, _) => ("3.0", "permit-unless-deny"),
        (Algorithm::FirstApplicable, _) => ("1.0", "first-applicable"),
        (Algorithm::OnlyOneApplicable, _) => ("1.0", "only-one-applicable"),
        (Algorithm::LegacyDenyOverrides, false) => ("1.0", "deny-overrides"),
        (Algorithm::LegacyDenyOverrides, true) => ("1.1", "ordered-deny-overrides"),
        (Algorithm::LegacyPermitOverrides, false) => ("1.0", "permit-overrides"),
        (Algorithm::LegacyPermitOverrides, true) => ("1.1", "ordered-permit-overrides"),
    };
    let combined = if policy.is_set() { "policy" } else { "rule" };
    format!("urn:oasis:names:tc:xacml:{since}:{combined}-combining-algorithm:{name}")
}
