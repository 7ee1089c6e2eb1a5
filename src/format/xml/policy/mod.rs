//! Reads a `Policy` or `PolicySet` of any version, and reports all that is wrong with it in one pass.
//!
//! What has only one possible meaning loads with a warning. What would need a guess is an error.

mod directive;
mod expression;
mod reader;
mod target;

use self::reader::Reader;
use super::Problem;
use super::parse::{parse, root_name};
use crate::format::{Diagnostic, Lines, closest};
use crate::limits::Limits;
use crate::xacml::content::{Node, is_xpath_1_0};
use crate::xacml::policy::{Body, Member, Policy, PolicyKind, Position, Reference, Rule, Variable, VersionConstraints};
use crate::xacml::{Algorithm, Combines, PolicyVersion, VersionPattern, XacmlVersion, quoted, trim};

const DRAFT_2_0: &str = "urn:oasis:names:tc:xacml:2.0:policy:schema:cd:04";

/// What an XML file turned out to be.
pub enum PolicyFile<T> {
    /// A policy. It must not be used if there were errors, but it may be checked further.
    Policy(T),
    /// Something else, with this root element.
    Other(String),
    Unreadable,
}

/// Reads `text` and hands the policy, which borrows from it, to `then`.
pub fn read_policy<T>(
    text: &str,
    limits: &Limits,
    diagnostics: &mut Vec<Diagnostic>,
    then: impl FnOnce(&Policy<'_>, &mut Vec<Diagnostic>) -> T,
) -> PolicyFile<T> {
    let lines = Lines::of(text);
    let tree = match (parse(text, limits), root_name(text)) {
        (_, Some(name)) if !names_a_policy(&name) => return PolicyFile::Other(name),
        (Ok(tree), _) => tree,
        (Err(problem), _) => {
            diagnostics.push(problem.locate(&lines));
            return PolicyFile::Unreadable;
        }
    };
    let root = tree.document().elements().next().unwrap_or(tree.document());
    let mut reader = Reader::new(&lines, diagnostics);
    let Some(version) = reader.version_of(root) else { return PolicyFile::Unreadable };
    reader.version = version;
    let policy = reader.policy(root);
    PolicyFile::Policy(then(&policy, diagnostics))
}

/// Whether `text` sets out to be a policy, sound or not.
pub fn is_policy(text: &str) -> bool {
    root_name(text).is_some_and(|name| names_a_policy(&name))
}

/// A slip in the root's name must not make a Deny vanish as some other kind of file.
fn names_a_policy(root: &str) -> bool {
    root.eq_ignore_ascii_case("Policy") || root.eq_ignore_ascii_case("PolicySet")
}

pub(super) fn unsupported_xpath_version(defaults: Node<'_>) -> Option<Problem> {
    let version = defaults.elements().find(|child| child.name() == "XPathVersion")?;
    let uri = version.text();
    (!is_xpath_1_0(&uri)).then(|| {
        Problem::at(version, "unsupported", format!("`XPathVersion` {} is not supported", quoted(trim(&uri))))
            .hint("use XPath 1.0, http://www.w3.org/TR/1999/REC-xpath-19991116")
    })
}

impl<'t> Reader<'t, '_> {
    fn version_of(&mut self, root: Node<'t>) -> Option<XacmlVersion> {
        let namespace = root.namespace();
        if !matches!(root.name(), "Policy" | "PolicySet") {
            self.error(
                root,
                "unexpected-element",
                format!("unknown root element `{}`", root.name()),
                "write `Policy` or `PolicySet`",
            );
            return None;
        }
        if namespace == DRAFT_2_0 {
            self.warn(
                root,
                "draft-namespace",
                "the namespace of a draft is read as XACML 2.0",
                format!("use {}", XacmlVersion::V2.policy_namespace()),
            );
            return Some(XacmlVersion::V2);
        }
        let version = XacmlVersion::ALL.into_iter().find(|version| version.policy_namespace() == namespace);
        if version.is_none() {
            let message = if namespace.is_empty() {
                "the policy has no namespace".into()
            } else {
                format!("unknown namespace {}", quoted(namespace))
            };
            self.error(
                root,
                "unknown-namespace",
                message,
                format!("use one of {}", XacmlVersion::ALL.map(XacmlVersion::policy_namespace).join(", ")),
            );
        }
        version
    }

    fn policy(&mut self, element: Node<'t>) -> Policy<'t> {
        let (combines, id_name, algorithm_name, defaults, members): (_, _, _, _, &[_]) = match element.name() {
            "Policy" => (
                Combines::Rules,
                "PolicyId",
                "RuleCombiningAlgId",
                "PolicyDefaults",
                &["Rule", "VariableDefinition", "CombinerParameters", "RuleCombinerParameters"],
            ),
            _ => (
                Combines::Policies,
                "PolicySetId",
                "PolicyCombiningAlgId",
                "PolicySetDefaults",
                &[
                    "Policy",
                    "PolicySet",
                    "PolicyIdReference",
                    "PolicySetIdReference",
                    "CombinerParameters",
                    "PolicyCombinerParameters",
                    "PolicySetCombinerParameters",
                ],
            ),
        };
        self.check_attributes(element, &[id_name, algorithm_name, "Version", "MaxDelegationDepth"]);
        let id = self.uri(element, id_name).unwrap_or_default();
        let version = self
            .parsed(element, "Version", PolicyVersion::parse, "write numbers joined by dots, as in 1.0")
            .unwrap_or_default();
        let algorithm = self.algorithm(element, algorithm_name, combines);
        let (mut target, mut directives) = (None, Vec::new());
        let (mut variables, mut rules, mut children) = (Vec::new(), Vec::new(), Vec::new());
        let outer_defaults = self.defaults;
        let [obligations, advice] = self.directive_lists();
        for child in self.sequence(
            element,
            &[&["PolicyIssuer"], &[defaults], &["Target"], members, obligations, advice],
            &[members],
        ) {
            match child.name() {
                "PolicyIssuer" => self.error(
                    child,
                    "unsupported",
                    "`PolicyIssuer` is not supported",
                    "it belongs to the delegation profile; remove it if this policy is to be trusted as it stands",
                ),
                "PolicyDefaults" | "PolicySetDefaults" => self.defaults = Some(child),
                "Target" => target = Some(self.target(child)),
                "Rule" => rules.push(self.rule(child)),
                "VariableDefinition" => variables.extend(self.variable(child)),
                "Policy" | "PolicySet" => children.push(Member::Inline(Box::new(self.policy(child)))),
                "PolicyIdReference" => children.push(Member::Reference(self.reference(child, PolicyKind::Policy))),
                "PolicySetIdReference" => {
                    children.push(Member::Reference(self.reference(child, PolicyKind::PolicySet)))
                }
                name if name.ends_with("CombinerParameters") => {
                    self.warn(
                        child,
                        "ignored",
                        format!("`{name}` has no effect"),
                        "no standard algorithm takes parameters",
                    );
                }
                _ => self.directives(child, &mut directives),
            }
        }
        self.defaults = outer_defaults;
        if target.is_none() {
            self.warn(
                element,
                "no-target",
                format!("`{}` has no `Target`, so it applies to every request", element.name()),
                "add <Target/> to say so",
            );
        }
        self.check_repeats("RuleId", rules.iter().map(|rule| (rule.id, rule.position)));
        self.check_repeats(
            "policy id",
            children.iter().filter_map(|child| {
                if let Member::Inline(policy) = child { Some((policy.id, policy.position)) } else { None }
            }),
        );
        let body = if combines == Combines::Rules { Body::Rules { variables, rules } } else { Body::Members(children) };
        Policy {
            position: self.position(element),
            xacml: self.version,
            id,
            version,
            algorithm,
            target: target.unwrap_or_default(),
            body,
            directives,
        }
    }

    fn algorithm(&mut self, element: Node<'t>, name: &str, combines: Combines) -> Algorithm {
        let place = element.attribute_node(name).unwrap_or(element);
        let Some(uri) = self.identifier(element, name) else { return Algorithm::DenyOverrides };
        let intended = || closest(uri, combines.identifiers());
        match Algorithm::from_uri(uri, combines) {
            Some((algorithm, named)) => {
                if named != combines {
                    let message =
                        format!("`{name}` names a {}; the {} of that name is used", named.family(), combines.family());
                    self.diagnostics.push(
                        Diagnostic::warning(self.position(place), "wrong-algorithm-family", message)
                            .suggest(intended(), ""),
                    );
                }
                algorithm
            }
            None => {
                let error = Diagnostic::error(
                    self.position(place),
                    "unknown-algorithm",
                    format!("unknown combining algorithm {} in `{name}`", quoted(uri)),
                );
                self.diagnostics.push(error.suggest(intended(), "only the algorithms of the standard are supported"));
                Algorithm::DenyOverrides
            }
        }
    }

    fn rule(&mut self, element: Node<'t>) -> Rule<'t> {
        self.check_attributes(element, &["RuleId", "Effect"]);
        let (id, effect) = (self.identifier(element, "RuleId"), self.effect(element, "Effect"));
        let (mut target, mut condition, mut directives) = (Vec::new(), None, Vec::new());
        let [obligations, advice] =
            if self.version == XacmlVersion::V3 { self.directive_lists() } else { [&[][..]; 2] };
        for child in self.sequence(element, &[&["Target"], &["Condition"], obligations, advice], &[]) {
            match child.name() {
                "Target" => target = self.target(child),
                "Condition" => condition = Some(self.condition(child)),
                _ => self.directives(child, &mut directives),
            }
        }
        Rule { position: self.position(element), id: id.unwrap_or_default(), effect, target, condition, directives }
    }

    fn variable(&mut self, element: Node<'t>) -> Option<Variable<'t>> {
        self.check_attributes(element, &["VariableId"]);
        let expression = self.only_expression(element);
        Some(Variable { position: self.position(element), id: self.identifier(element, "VariableId")?, expression })
    }

    fn reference(&mut self, element: Node<'t>, kind: PolicyKind) -> Reference {
        let names = ["Version", "EarliestVersion", "LatestVersion"];
        self.check_attributes(element, &names);
        let [version, earliest, latest] =
            names.map(|name| self.parsed(element, name, VersionPattern::parse, "write it as 1.2, 1.* or 1.+"));
        let is_constrained = version.is_some() || earliest.is_some() || latest.is_some();
        let id: Box<str> = trim(&element.text()).into();
        if id.is_empty() || element.elements().next().is_some() {
            self.error(
                element,
                "invalid-value",
                format!("`{}` must hold an id and nothing else", element.name()),
                "write the id between its tags",
            );
        }
        let constraints = is_constrained.then(|| Box::new(VersionConstraints { version, earliest, latest }));
        Reference { position: self.position(element), kind, id, constraints }
    }

    fn check_repeats(&mut self, what: &str, ids: impl Iterator<Item = (&'t str, Position)>) {
        let mut ids: Vec<_> = ids.filter(|(id, _)| !id.is_empty()).collect();
        ids.sort_unstable();
        for [(first, earlier), (id, position)] in ids.array_windows() {
            if first == id {
                let message =
                    format!("the {what} {} is also used on line {}; both are evaluated", quoted(id), earlier.line);
                self.diagnostics
                    .push(Diagnostic::warning(*position, "duplicate-id", message).hint("give each its own id"));
            }
        }
    }
}
