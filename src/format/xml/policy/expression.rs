//! Expressions (§5.23 to §5.31).

use std::sync::Arc;

use super::reader::Reader;
use super::unsupported_xpath_version;
use crate::format::xml::{required, value};
use crate::xacml::content::Node;
use crate::xacml::policy::{Designator, Expression, FunctionName, Selector, StringPathScope, Term, XPathDocument};
use crate::xacml::value::is_uri;
use crate::xacml::{DataType, Slot, XacmlVersion, category, quoted, trim};

const SHARED: [&str; 5] = ["Apply", "AttributeValue", "AttributeSelector", "VariableReference", "Function"];
const LEGACY_DESIGNATORS: [(&str, &str); 4] = [
    ("SubjectAttributeDesignator", category::SUBJECT),
    ("ResourceAttributeDesignator", category::RESOURCE),
    ("ActionAttributeDesignator", category::ACTION),
    ("EnvironmentAttributeDesignator", category::ENVIRONMENT),
];

impl<'t> Reader<'t, '_> {
    pub(super) fn condition(&mut self, element: Node<'t>) -> Expression<'t> {
        if element.attribute("FunctionId").is_none() {
            self.check_attributes(element, &[]);
            return self.only_expression(element);
        }
        if self.version > XacmlVersion::V1 {
            self.warn(
                element,
                "obsolete",
                "a `Condition` with a `FunctionId` is from XACML 1.x",
                "put an `Apply` inside it",
            );
        }
        Expression { position: self.position(element), term: self.apply(element).unwrap_or(Term::Invalid) }
    }

    pub(super) fn only_expression(&mut self, element: Node<'t>) -> Expression<'t> {
        let mut expressions = self.expressions(element);
        match (expressions.len(), expressions.pop()) {
            (1, Some(only)) => only,
            (count, _) => {
                let hint =
                    if count == 0 { "add one" } else { "join them in an `Apply`, of `and` or `or` for instance" };
                self.error(
                    element,
                    "wrong-count",
                    format!("`{}` takes one expression, not {count}", element.name()),
                    hint,
                );
                Expression { position: self.position(element), term: Term::Invalid }
            }
        }
    }

    fn expressions(&mut self, parent: Node<'t>) -> Vec<Expression<'t>> {
        self.children(parent).into_iter().map(|child| self.expression(child)).collect()
    }

    pub(super) fn expression(&mut self, element: Node<'t>) -> Expression<'t> {
        Expression { position: self.position(element), term: self.term(element).unwrap_or(Term::Invalid) }
    }

    fn term(&mut self, element: Node<'t>) -> Option<Term<'t>> {
        let is_current = self.version == XacmlVersion::V3;
        match element.name() {
            "Apply" => self.apply(element),
            "AttributeValue" => self.value(element),
            "AttributeSelector" => self.selector(element),
            "Function" => {
                self.check_leaf(element, &["FunctionId"]);
                self.function_name(element, "FunctionId").map(Term::Function)
            }
            "VariableReference" => {
                self.check_leaf(element, &["VariableId"]);
                self.identifier(element, "VariableId").map(Term::Variable)
            }
            "AttributeDesignator" if is_current => self.designator(element, None),
            name => match LEGACY_DESIGNATORS.into_iter().find(|(legacy, _)| *legacy == name && !is_current) {
                Some((_, category)) => self.designator(element, Some(category)),
                None => {
                    let designators = if is_current {
                        vec!["AttributeDesignator"]
                    } else {
                        LEGACY_DESIGNATORS.map(|(name, _)| name).to_vec()
                    };
                    self.refuse_child(element, element.parent()?, &[&SHARED[..], &designators].concat());
                    None
                }
            },
        }
    }

    fn check_leaf(&mut self, element: Node<'t>, attributes: &[&str]) {
        self.check_attributes(element, attributes);
        self.sequence(element, &[], &[]);
    }

    fn apply(&mut self, element: Node<'t>) -> Option<Term<'t>> {
        self.check_attributes(element, &["FunctionId"]);
        let (function, arguments) = (self.function_name(element, "FunctionId"), self.expressions(element));
        Some(Term::Apply(function?, arguments))
    }

    pub(super) fn function_name(&mut self, element: Node<'t>, attribute: &str) -> Option<FunctionName<'t>> {
        let id = self.identifier(element, attribute)?;
        let xpath = id.starts_with("urn:oasis:names:tc:xacml:1.0:function:xpath-").then(|| {
            self.check_xpath_version();
            let scope = element.elements().find(|argument| argument.name() == "AttributeValue").unwrap_or(element);
            // In 3.0 there is no request document to range over, so the path says which content it means.
            let document = match scope.attribute("XPathCategory") {
                Some(category) => XPathDocument::Content(trim(category).into()),
                None => XPathDocument::Request(self.version.min(XacmlVersion::V2)),
            };
            let namespaces = element.elements().chain([element]).flat_map(Node::bindings).collect();
            Arc::new(StringPathScope { namespaces, document })
        });
        Some(FunctionName { id, xpath })
    }

    /// A version of XPath that is declared but never used does no harm.
    fn check_xpath_version(&mut self) {
        if let Some(problem) = self.defaults.and_then(unsupported_xpath_version) {
            self.noting::<()>(Err(problem));
        }
    }

    pub(super) fn value(&mut self, element: Node<'t>) -> Option<Term<'t>> {
        let data_type = self.data_type(element)?;
        if let Some(inner) = element.elements().next() {
            let message = format!("`{}` inside `{}` is not evaluated", inner.name(), element.name());
            if element.name() == "AttributeValue" {
                self.error(
                    inner,
                    "unexpected-element",
                    message,
                    format!("a {data_type} is plain text; write `&lt;` for `<`"),
                );
            } else {
                self.warn(
                    inner,
                    "ignored",
                    message,
                    "only an `AttributeAssignmentExpression` of XACML 3.0 can compute a value",
                );
            }
        }
        let value = self.noting(value::read(element, data_type))?;
        match (data_type, value.text()) {
            (DataType::XPathExpression, _) => self.check_xpath_version(),
            (DataType::String, Some(text))
                if text.trim().len() != text.len()
                    && !text.trim().is_empty()
                    && element.name() == "AttributeValue"
                    && !is_joined(element) =>
            {
                let message = format!(
                    "the white space around {} is part of the string, so it will rarely match",
                    quoted(text.trim())
                );
                self.warn(element, "rarely-matches", message, "put the text right between the tags");
            }
            (DataType::String | DataType::AnyUri, Some(text)) if is_placeholder(text) => {
                self.warn(
                    element,
                    "rarely-matches",
                    format!("{} looks like a placeholder, so it will rarely match", quoted(text)),
                    "fill it in",
                );
            }
            (DataType::AnyUri, Some(text)) if !is_uri(text) => {
                self.warn(
                    element,
                    "invalid-uri",
                    format!("{} is not a valid URI; it is compared as text", quoted(text)),
                    "if it is a placeholder, fill it in",
                );
            }
            _ => {}
        }
        Some(Term::Value(value))
    }

    /// Before 3.0 the element's name implies the category.
    fn designator(&mut self, element: Node<'t>, implied: Option<&'t str>) -> Option<Term<'t>> {
        let category_name = if implied.is_some() { "SubjectCategory" } else { "Category" };
        self.check_leaf(element, &[category_name, "AttributeId", "DataType", "Issuer", "MustBePresent"]);
        let category = match implied {
            Some(category::SUBJECT) if element.attribute(category_name).is_some() => {
                self.identifier(element, category_name)
            }
            Some(category) => Some(category),
            None => self.identifier(element, category_name),
        };
        // Ignoring the other version's way to name a category would read another party's attribute.
        let stray = element.attribute_node(if implied.is_some() { "Category" } else { "SubjectCategory" });
        if let (Some(stray), Some(category)) = (stray, category)
            && trim(stray.value()) != category
        {
            self.error(
                stray,
                "unknown-attribute",
                format!("`{}` contradicts the category {}", stray.name(), quoted(category)),
                "remove one of them",
            );
        }
        if let Some(meant) = category.and_then(category::meant_by) {
            let message =
                format!("{} is no standard category, so it will rarely match", quoted(category.unwrap_or_default()));
            self.warn(element, "rarely-matches", message, format!("did you mean `{meant}`?"));
        }
        let (id, data_type, must_be_present) =
            (self.uri(element, "AttributeId"), self.data_type(element), self.must_be_present(element));
        let issuer = element.attribute("Issuer").map(Box::from);
        Some(Term::Designator(Designator { slot: Slot::new(category?, id?, data_type?), issuer, must_be_present }))
    }

    fn selector(&mut self, element: Node<'t>) -> Option<Term<'t>> {
        self.check_xpath_version();
        let (document, path) = if self.version == XacmlVersion::V3 {
            self.check_leaf(element, &["Category", "ContextSelectorId", "Path", "DataType", "MustBePresent"]);
            (self.identifier(element, "Category").map(|category| XPathDocument::Content(category.into())), "Path")
        } else {
            self.check_leaf(element, &["RequestContextPath", "DataType", "MustBePresent"]);
            (Some(XPathDocument::Request(self.version)), "RequestContextPath")
        };
        let (path, data_type, must_be_present) =
            (self.noting(required(element, path)), self.data_type(element), self.must_be_present(element));
        let context_selector = element.attribute("ContextSelectorId").map(trim);
        let namespaces = element.bindings().collect();
        Some(Term::Selector(Box::new(Selector {
            document: document?,
            context_selector,
            path: path?,
            namespaces,
            data_type: data_type?,
            must_be_present,
        })))
    }
}

fn is_placeholder(text: &str) -> bool {
    (text.contains("${") && text.contains('}')) || (text.contains("{{") && text.contains("}}"))
}

/// Whether a string is used to build another, or as a path, so that white space around it is no slip.
fn is_joined(value: Node<'_>) -> bool {
    value.parent().is_some_and(|parent| {
        let function = parent.attribute("FunctionId").unwrap_or_default();
        parent.name() == "AttributeAssignmentExpression"
            || ["concatenate", "normalize-space", "xpath-"].iter().any(|name| function.contains(name))
    })
}
