//! XML as data: the tree that a request's `Content` is held in, and XPath over it.

mod builder;
mod tree;
mod xpath;

pub use builder::TreeBuilder;
pub use tree::{Fragment, Kind, Name, Node, Span, Tree};
pub use xpath::{Namespaces, XPath, XPathExpression, is_xpath_1_0};

/// The namespace that the prefix `xml` is always bound to.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
