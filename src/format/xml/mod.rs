//! XACML in XML.

mod parse;
mod policy;
mod request;
mod response;
pub mod soap;
mod start_tag;
mod text;
mod value;
mod write;
mod writer;

pub use parse::parse;
pub use policy::{PolicyFile, is_policy, read_policy};
pub use request::{read_attributes, read_content, read_request};
pub use response::read_response;
pub use write::write_response;
pub use writer::escape;

use super::{Diagnostic, Lines};
use crate::xacml::content::Node;
use crate::xacml::policy::Position;

/// A problem whose line is not worked out until it is reported, since most documents have none.
#[derive(Debug)]
pub struct Problem {
    offset: usize,
    diagnostic: Box<Diagnostic>,
}

impl Problem {
    fn new(offset: usize, code: &'static str, message: impl Into<String>) -> Self {
        Self { offset, diagnostic: Box::new(Diagnostic::error(Position::default(), code, message)) }
    }

    fn at(node: Node<'_>, code: &'static str, message: impl Into<String>) -> Self {
        Self::new(node.offset(), code, message)
    }

    fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Self::new(offset, "malformed-xml", message)
    }

    fn hint(mut self, hint: impl Into<String>) -> Self {
        self.diagnostic.hint = Some(hint.into());
        self
    }

    pub fn locate(self, lines: &Lines) -> Diagnostic {
        Diagnostic { position: lines.position(self.offset), ..*self.diagnostic }
    }
}

fn required<'t>(element: Node<'t>, name: &str) -> Result<&'t str, Problem> {
    element.attribute(name).ok_or_else(|| {
        let slip = super::closest(name, element.attributes().map(Node::name));
        let hint =
            slip.map_or_else(|| format!("add {name}=\"…\""), |slip| format!("is `{slip}` meant to be `{name}`?"));
        Problem::at(element, "missing-attribute", format!("`{}` has no `{name}`", element.name())).hint(hint)
    })
}

/// A boolean attribute, false when absent.
fn flag(element: Node<'_>, name: &str) -> Result<bool, Problem> {
    element.attribute_node(name).map_or(Ok(false), boolean)
}

fn boolean(attribute: Node<'_>) -> Result<bool, Problem> {
    crate::xacml::value::parse_boolean(attribute.value()).ok_or_else(|| {
        let message = format!("`{}` is {}, not a boolean", attribute.name(), crate::xacml::quoted(attribute.value()));
        Problem::at(attribute, "invalid-value", message).hint("write true or false")
    })
}

fn unexpected(element: Node<'_>, parent: Node<'_>) -> Problem {
    let message = if element.shares_namespace_with(parent) {
        format!("`{}` does not belong in `{}`", element.name(), parent.name())
    } else {
        format!(
            "`{}` is in the namespace {}, unlike the `{}` around it",
            element.name(),
            crate::xacml::quoted(element.namespace()),
            parent.name()
        )
    };
    Problem::at(element, "unexpected-element", message)
}

/// The children of an element that holds only elements of its own namespace.
fn structure(parent: Node<'_>) -> impl Iterator<Item = Result<Node<'_>, Problem>> {
    use crate::xacml::content::Kind;
    parent.children().filter_map(move |child| match child.kind() {
        Kind::Element if child.shares_namespace_with(parent) => Some(Ok(child)),
        Kind::Element => Some(Err(unexpected(child, parent))),
        Kind::Text if !child.value().bytes().all(|byte| byte.is_ascii_whitespace()) => {
            let text = crate::xacml::quoted(child.value().trim());
            let blank = child.value().len() - child.value().trim_start().len();
            let problem = Problem::new(
                child.offset() + blank,
                "stray-text",
                format!("text between the elements of `{}`: {text}", parent.name()),
            );
            Some(Err(problem.hint("remove it; if this is a template, fill it in first")))
        }
        _ => None,
    })
}
