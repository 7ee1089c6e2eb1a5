//! The request as an XML document, for the XPath of 1.x and 2.0 policies (2.0 §5.42).
//!
//! Whatever version or format the request came in, a policy sees it in its own.

use std::cell::OnceCell;

use crate::xacml::content::{Kind, Span, Tree, TreeBuilder};
use crate::xacml::request::{Attribute, Group};
use crate::xacml::{Request, XacmlVersion, category};

/// One for 1.x and one for 2.0, each built when it is first needed.
#[derive(Default)]
pub struct RequestViews(OnceCell<Box<[OnceCell<Tree<'static>>; 2]>>);

impl RequestViews {
    pub fn of(&self, request: &Request, version: XacmlVersion) -> &Tree<'static> {
        let [first, second] = &**self.0.get_or_init(Box::default);
        (if version == XacmlVersion::V1 { first } else { second }).get_or_init(|| View::of(request, version))
    }
}

struct View {
    tree: TreeBuilder<'static>,
    namespace: &'static str,
    namespace_span: Span,
}

impl View {
    fn of(request: &Request, version: XacmlVersion) -> Tree<'static> {
        let (mut tree, namespace) = (TreeBuilder::new(""), version.context_namespace());
        let mut view = Self { namespace_span: tree.span(namespace), tree, namespace };
        view.open("Request", []);
        for (group, attributes) in request.by_group() {
            match &group.element {
                Some(sent) => view.tree.copy(sent.element(), Some((sent.element().namespace(), view.namespace))),
                None => view.group(&group, &attributes),
            }
        }
        view.tree.close();
        view.tree.finish()
    }

    fn group(&mut self, group: &Group, attributes: &[&Attribute]) {
        match &*group.category {
            category::RESOURCE => self.open("Resource", []),
            category::ACTION => self.open("Action", []),
            category::ENVIRONMENT => self.open("Environment", []),
            subject => self.open("Subject", [("SubjectCategory", Some(subject))]),
        }
        if let Some(content) = &group.content {
            self.open("ResourceContent", []);
            content.document().children().for_each(|child| self.tree.copy(child, None));
            self.tree.close();
        }
        for attribute in attributes {
            let type_uri =
                attribute.key.data_type().legacy_uri().or(attribute.values.first().map(|value| value.type_uri()));
            self.open(
                "Attribute",
                [
                    ("AttributeId", Some(attribute.key.id())),
                    ("DataType", type_uri),
                    ("Issuer", attribute.issuer.as_deref()),
                ],
            );
            for value in &attribute.values {
                self.open("AttributeValue", []);
                self.tree.text(&value.written(), 0);
                self.tree.close();
            }
            self.tree.close();
        }
        self.tree.close();
    }

    fn open<const N: usize>(&mut self, element: &str, attributes: [(&str, Option<&str>); N]) {
        let mut name = self.tree.local_name(element);
        name.namespace = self.namespace_span;
        self.tree.open(name, 0);
        for (name, value) in attributes.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            let (name, value) = (self.tree.local_name(name), self.tree.span(value));
            self.tree.attribute(Kind::Attribute, name, value, 0);
        }
    }
}
