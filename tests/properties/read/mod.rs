//! XML to the model, with a parser that is not Trilby's.
//!
//! It reads what the conformance cases use. At anything else it panics, since to pass over a part
//! of a policy would change its meaning.

mod names;
mod policy;
mod value;

use roxmltree::Node;

pub use self::names::{category, key};
pub use self::policy::{Reader, rule_label};
pub use self::value::value;
use crate::model::{Attribute, Category, Value};

/// The `Attribute` elements that `access-permitted` is given (§A.3.16).
pub fn attributes(category: Category, xml: &str) -> Vec<Attribute> {
    let xml = format!("<Attributes>{xml}</Attributes>");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let values = children(document.root_element()).flat_map(children).map(|node| {
        let key = key(category.uri(), required(node.parent().unwrap(), "AttributeId"), required(node, "DataType"));
        Attribute { key, issuer: None, values: vec![literal(node)] }
    });
    values.collect()
}

fn literal(node: Node) -> Value {
    let text: String = node.children().filter(Node::is_text).filter_map(|part| part.text()).collect();
    value(names::data_type(required(node, "DataType")), &text)
}

fn children<'a, 'x>(node: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(|child| child.is_element() && name(*child) != "Description")
}

fn only_child<'a, 'x>(node: Node<'a, 'x>) -> Node<'a, 'x> {
    let [child] = children(node).collect::<Vec<_>>()[..] else { unknown(node) };
    child
}

fn name<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

fn required<'a>(node: Node<'a, '_>, attribute: &str) -> &'a str {
    node.attribute(attribute).unwrap_or_else(|| panic!("{node:?} has no {attribute}"))
}

fn unknown(node: Node) -> ! {
    panic!("the interpreter's reader does not know {node:?}")
}
