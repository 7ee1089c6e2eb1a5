//! What every part of the policy reader needs: attributes, children in order, and a place to complain.

use crate::format::xml::{Problem, flag, required, structure, unexpected};
use crate::format::{Diagnostic, Lines, closest};
use crate::xacml::content::Node;
use crate::xacml::policy::{Effect, Position};
use crate::xacml::value::is_uri;
use crate::xacml::{DataType, XacmlVersion, quoted, trim};

pub struct Reader<'t, 'd> {
    lines: &'d Lines,
    pub diagnostics: &'d mut Vec<Diagnostic>,
    pub version: XacmlVersion,
    /// The `PolicyDefaults` or `PolicySetDefaults` in force.
    pub defaults: Option<Node<'t>>,
}

/// The names that may stand at one place among an element's children.
pub type Choice<'n> = &'n [&'n str];

impl<'t, 'd> Reader<'t, 'd> {
    pub fn new(lines: &'d Lines, diagnostics: &'d mut Vec<Diagnostic>) -> Self {
        Self { lines, diagnostics, version: XacmlVersion::V3, defaults: None }
    }

    pub fn position(&self, node: Node<'_>) -> Position {
        self.lines.position(node.offset())
    }

    pub fn error(&mut self, node: Node<'_>, code: &'static str, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(self.position(node), code, message).hint(hint));
    }

    pub fn warn(&mut self, node: Node<'_>, code: &'static str, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(self.position(node), code, message).hint(hint));
    }

    pub fn noting<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.diagnostics.push(problem.locate(self.lines))).ok()
    }

    /// The child elements, less descriptions and whatever is not XACML at all.
    pub fn children(&mut self, parent: Node<'t>) -> Vec<Node<'t>> {
        let mut children = Vec::new();
        for child in structure(parent) {
            let Some(child) = self.noting(child) else { continue };
            if child.name() != "Description" {
                children.push(child);
            } else if !children.is_empty() || !matches!(parent.name(), "PolicySet" | "Policy" | "Rule" | "Apply") {
                self.warn(
                    child,
                    "misplaced-description",
                    "`Description` does not belong here",
                    "put it first in a policy or a rule, or make it a comment",
                );
            }
        }
        children
    }

    /// The children that are among `places`. Each place takes one, unless it is among `repeating`.
    pub fn sequence(&mut self, parent: Node<'t>, places: &[Choice<'_>], repeating: &[Choice<'_>]) -> Vec<Node<'t>> {
        let mut children = self.children(parent);
        let mut latest: Option<(usize, &str)> = None;
        children.retain(|child| {
            let name = child.name();
            let Some((place, choice)) = places.iter().enumerate().find(|(_, choice)| choice.contains(&name)) else {
                self.refuse_child(*child, parent, &places.concat());
                return false;
            };
            match latest {
                Some((later, other)) if later > place => {
                    let message = format!("wrong order: `{name}` must come before `{other}` in `{}`", parent.name());
                    self.error(*child, "wrong-order", message, format!("move it above `{other}`"));
                }
                Some((same, _)) if same == place && !repeating.contains(choice) => {
                    self.error(
                        *child,
                        "unexpected-element",
                        format!("`{}` has a second `{name}`", parent.name()),
                        "merge the two",
                    );
                }
                _ => latest = Some((place, name)),
            }
            true
        });
        children
    }

    pub fn refuse_child(&mut self, child: Node<'t>, parent: Node<'t>, allowed: &[&str]) {
        let hint = match (closest(child.name(), allowed), allowed) {
            (_, [wrapper]) if child.name().ends_with("Match") || child.name() == "AllOf" => {
                format!("the `{wrapper}` around it is missing")
            }
            (Some(name), _) => format!("did you mean `{name}`?"),
            (None, []) => "it must be empty".to_owned(),
            (None, _) => format!("in XACML {} it takes {}", self.version, allowed.join(", ")),
        };
        self.noting::<()>(Err(unexpected(child, parent).hint(hint)));
    }

    /// A slip for a known attribute is an error, since ignoring `MustbePresent` would change decisions.
    pub fn check_attributes(&mut self, element: Node<'t>, known: &[&str]) {
        for attribute in
            element.attributes().filter(|attribute| !attribute.has_prefix() && !known.contains(&attribute.name()))
        {
            let message =
                format!("`{}` has no attribute `{}` in XACML {}", element.name(), attribute.name(), self.version);
            match closest(attribute.name(), known.iter().filter(|name| element.attribute(name).is_none())) {
                Some(name) => self.error(attribute, "unknown-attribute", message, format!("did you mean `{name}`?")),
                None => self.warn(attribute, "unknown-attribute", message, "it is ignored"),
            }
        }
    }

    /// A required attribute that names something.
    pub fn identifier(&mut self, element: Node<'t>, name: &str) -> Option<&'t str> {
        let written = self.noting(required(element, name))?;
        if trim(written).len() != written.len() {
            self.warn(
                element.attribute_node(name)?,
                "padded-id",
                format!("`{name}` has white space around it, which is dropped"),
                "remove the white space",
            );
        }
        Some(trim(written))
    }

    pub fn uri(&mut self, element: Node<'t>, name: &str) -> Option<&'t str> {
        let id = self.identifier(element, name)?;
        if !is_uri(id) {
            let message = format!("`{name}` {} is not a valid URI; it is compared as text", quoted(id));
            self.warn(element.attribute_node(name)?, "invalid-uri", message, "if it is a placeholder, fill it in");
        }
        Some(id)
    }

    /// An optional attribute with a syntax of its own.
    pub fn parsed<T>(&mut self, element: Node<'t>, name: &str, parse: fn(&str) -> Option<T>, hint: &str) -> Option<T> {
        let attribute = element.attribute_node(name)?;
        let parsed = parse(trim(attribute.value()));
        if parsed.is_none() {
            self.error(
                attribute,
                "invalid-value",
                format!("{} is not a valid `{name}`", quoted(attribute.value())),
                hint,
            );
        }
        parsed
    }

    pub fn effect(&mut self, element: Node<'t>, name: &str) -> Effect {
        let parse = |text: &str| match text {
            "Permit" => Some(Effect::Permit),
            "Deny" => Some(Effect::Deny),
            _ => None,
        };
        self.noting(required(element, name));
        self.parsed(element, name, parse, "write Permit or Deny").unwrap_or(Effect::Deny)
    }

    pub fn must_be_present(&mut self, element: Node<'t>) -> bool {
        if self.version == XacmlVersion::V3 && element.attribute("MustBePresent").is_none() {
            self.warn(
                element,
                "no-must-be-present",
                format!("`{}` has no `MustBePresent`; it is read as false", element.name()),
                "XACML 3.0 requires it",
            );
        }
        self.noting(flag(element, "MustBePresent")).unwrap_or(false)
    }

    pub fn data_type(&mut self, element: Node<'t>) -> Option<DataType> {
        let uri = self.identifier(element, "DataType")?;
        let data_type = DataType::from_uri(uri);
        if data_type.is_none() {
            let error = Diagnostic::error(
                self.position(element.attribute_node("DataType")?),
                "unknown-type",
                format!("unknown data type {}", quoted(uri)),
            );
            let intended = closest(uri, DataType::ALL.iter().map(|known| known.uri()));
            self.diagnostics.push(error.suggest(intended, "only the types of the standard are supported"));
        }
        data_type
    }
}
