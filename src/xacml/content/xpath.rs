//! XPath 1.0 over a [`Tree`](super::Tree). The library is used here and nowhere else.

use std::cell::Cell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use xpath_eval::{EvaluationContext, ExpandedName, Expr, NodeKind, NodeTest, PathExpr, PrimaryExpr, Step};

use super::{Kind, Node, XML_NAMESPACE};
use crate::xacml::value::Typed;
use crate::xacml::{Value, quoted, trim};

/// Paths also arrive in requests. The library recurses on brackets and on operators, and nested
/// predicates multiply its work, so all three are bounded.
const LONGEST: usize = 2_048;
const DEEPEST: usize = 32;
const MOST_OPERATORS: usize = 128;
const MOST_STEPS: u64 = 20_000_000;
/// Each path keeps a copy of the bindings that it uses, however many paths share them.
const MOST_BINDING_BYTES: usize = 4_096;

/// Whether an `XPathVersion` names 1.0. The published suites spell its address in two ways.
pub fn is_xpath_1_0(version: &str) -> bool {
    trim(version).trim_end_matches('/').eq_ignore_ascii_case("http://www.w3.org/TR/1999/REC-xpath-19991116")
}

/// Namespaces by prefix.
#[derive(Debug, Clone, Default)]
pub struct Namespaces(BTreeMap<Box<str>, Box<str>>);

/// Where a prefix comes twice, the first binding holds.
impl<'a> FromIterator<(&'a str, &'a str)> for Namespaces {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(bindings: I) -> Self {
        let mut namespaces = BTreeMap::new();
        for (prefix, uri) in bindings {
            namespaces.entry(prefix.into()).or_insert_with(|| uri.into());
        }
        Self(namespaces)
    }
}

impl Namespaces {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(prefix, uri)| (&**prefix, &**uri))
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        if prefix == "xml" { Some(XML_NAMESPACE) } else { self.0.get(prefix).map(|uri| &**uri) }
    }
}

/// A path. One that is malformed fails when it is used, as the OASIS tests expect.
#[derive(Debug)]
pub struct XPath {
    written: Box<str>,
    /// Only the prefixes that the path may use.
    namespaces: Namespaces,
    parsed: Result<Expr, String>,
}

impl XPath {
    pub fn new<'n>(text: &str, in_scope: impl IntoIterator<Item = (&'n str, &'n str)>) -> Self {
        let text = trim(text);
        let is_in_name = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        let prefixes = text.split(':').filter_map(|before| before.rsplit(|c| !is_in_name(c)).next());
        let prefixes: BTreeSet<_> = prefixes.filter(|prefix| *prefix != "xml").collect();
        let used: Vec<_> = in_scope.into_iter().filter(|(prefix, _)| prefixes.contains(prefix)).collect();
        let fits = used.iter().map(|(prefix, uri)| prefix.len() + uri.len()).sum::<usize>() <= MOST_BINDING_BYTES;
        let namespaces = used.into_iter().filter(|_| fits).collect();
        let parsed = match fits {
            true => parse(text, &namespaces),
            false => Err(format!("uses namespaces that exceed the limit of {MOST_BINDING_BYTES} bytes")),
        };
        let parsed = parsed.map_err(|cause| format!("the XPath {} {cause}", quoted(text)));
        Self { written: text.into(), namespaces, parsed }
    }

    pub fn written(&self) -> &str {
        &self.written
    }

    pub fn namespaces(&self) -> &Namespaces {
        &self.namespaces
    }

    pub fn error(&self) -> Option<&str> {
        self.parsed.as_ref().err().map(String::as_str)
    }

    /// The nodes selected from `context`, in document order; `None` if the result is no node-set.
    pub fn select<'t>(&self, context: Node<'t>) -> Result<Option<Vec<Node<'t>>>, String> {
        let expression = self.parsed.as_ref().map_err(String::clone)?;
        let steps = Cell::new(0);
        let resolve = |prefix: &str| self.namespaces.get(prefix).map(str::to_owned);
        let mut evaluation = EvaluationContext::new(Metered { node: context, steps: &steps });
        evaluation.namespaces = Some(&resolve);
        let result = xpath_eval::evaluate(expression, &evaluation);
        if steps.get() > MOST_STEPS {
            return Err(format!("the XPath {} exceeds the limit of {MOST_STEPS} steps", quoted(&self.written)));
        }
        match result.map_err(|error| format!("the XPath {} failed: {error}", quoted(&self.written)))? {
            xpath_eval::Value::NodeSet(nodes) => {
                let mut nodes: Vec<_> = nodes.into_iter().map(|metered| metered.node).collect();
                nodes.sort_by_key(|node| node.index());
                Ok(Some(nodes))
            }
            _ => Ok(None),
        }
    }
}

/// A value of the type `xpathExpression` (§A.2).
#[derive(Debug)]
pub struct XPathExpression {
    pub category: Box<str>,
    pub path: XPath,
}

impl XPathExpression {
    pub fn value<'n>(category: &str, text: &str, in_scope: impl IntoIterator<Item = (&'n str, &'n str)>) -> Value {
        Value(Typed::XPath(Arc::new(Self { category: category.into(), path: XPath::new(text, in_scope) })))
    }
}

fn parse(text: &str, namespaces: &Namespaces) -> Result<Expr, String> {
    let nest = |depth: &mut usize, byte| {
        *depth = match byte {
            b'(' | b'[' => *depth + 1,
            b')' | b']' => depth.saturating_sub(1),
            _ => *depth,
        };
        Some(*depth)
    };
    // What is inside a literal does not nest, and must not seem to close a bracket.
    let mut quote = None;
    let outside_literals = text.bytes().filter(|byte| {
        let was_outside = quote.is_none();
        if quote == Some(*byte) {
            quote = None;
        } else if was_outside && matches!(byte, b'"' | b'\'') {
            quote = Some(*byte);
        }
        was_outside
    });
    let too_deep = outside_literals.scan(0, nest).any(|depth| depth > DEEPEST);
    if text.len() > LONGEST || too_deep || text.matches(['-', '+', '|', '*', '=', '<', '>']).count() > MOST_OPERATORS {
        return Err(format!("exceeds the limits of {LONGEST} bytes, {DEEPEST} levels and {MOST_OPERATORS} operators"));
    }
    let expression = xpath_eval::parse(text).map_err(|error| format!("is malformed: {error}"))?;
    // The library would select nothing for such a prefix, which could switch off a Deny.
    match unbound_prefix(&expression, namespaces) {
        Some(prefix) => Err(format!("uses the prefix `{prefix}`, which is not declared")),
        None => Ok(expression),
    }
}

fn unbound_prefix<'e>(expression: &'e Expr, namespaces: &Namespaces) -> Option<&'e str> {
    let among = |expressions: &'e [Expr]| expressions.iter().find_map(|inner| unbound_prefix(inner, namespaces));
    let in_step = |step: &'e Step| {
        let prefix = match &step.node_test {
            NodeTest::NamespaceWildcard(prefix) => Some(prefix.as_str()),
            NodeTest::QName(name) => name.prefix.as_deref(),
            _ => None,
        };
        prefix.filter(|prefix| namespaces.get(prefix).is_none()).or_else(|| among(&step.predicates))
    };
    let in_filter = |filter: &'e xpath_eval::FilterExpr| {
        among(&filter.predicates).or_else(|| match &filter.primary {
            PrimaryExpr::Parenthesized(inner) => unbound_prefix(inner, namespaces),
            PrimaryExpr::Function(call) => among(&call.args),
            _ => None,
        })
    };
    match expression {
        Expr::Or(left, right)
        | Expr::And(left, right)
        | Expr::Union(left, right)
        | Expr::Equality(left, _, right)
        | Expr::Relational(left, _, right)
        | Expr::Additive(left, _, right)
        | Expr::Multiplicative(left, _, right) => {
            unbound_prefix(left, namespaces).or_else(|| unbound_prefix(right, namespaces))
        }
        Expr::Negate(inner) => unbound_prefix(inner, namespaces),
        Expr::Path(PathExpr::Location(path)) => path.steps.iter().find_map(in_step),
        Expr::Path(PathExpr::Filter(filter)) => in_filter(filter),
        Expr::Path(PathExpr::FilterLocation(filter, path)) => {
            in_filter(filter).or_else(|| path.steps.iter().find_map(in_step))
        }
    }
}

/// A node that counts the library's steps, and shows it an empty document once there are too many.
#[derive(Clone, Copy)]
struct Metered<'t, 's> {
    node: Node<'t>,
    steps: &'s Cell<u64>,
}

impl<'t> Metered<'t, '_> {
    fn spend(self, steps: u32) -> bool {
        self.steps.set(self.steps.get() + u64::from(steps));
        self.steps.get() <= MOST_STEPS
    }

    fn step_to(self, node: Node<'t>) -> Option<Self> {
        self.spend(1).then_some(Self { node, ..self })
    }
}

impl PartialEq for Metered<'_, '_> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl Eq for Metered<'_, '_> {}

impl<'t: 's, 's> xpath_eval::Node<'s> for Metered<'t, 's> {
    fn kind(self) -> NodeKind {
        match self.node.kind() {
            Kind::Document => NodeKind::Root,
            Kind::Element => NodeKind::Element,
            Kind::Declaration => NodeKind::Namespace,
            Kind::Attribute => NodeKind::Attribute,
            Kind::Text => NodeKind::Text,
            Kind::Comment => NodeKind::Comment,
            Kind::Instruction => NodeKind::ProcessingInstruction,
        }
    }

    fn parent(self) -> Option<Self> {
        self.step_to(self.node.parent()?)
    }

    fn children(self) -> impl Iterator<Item = Self> + 's {
        self.node.children().map_while(move |node| self.step_to(node))
    }

    fn attributes(self) -> impl Iterator<Item = Self> + 's {
        self.node.attributes().map_while(move |node| self.step_to(node))
    }

    fn namespaces(self) -> impl Iterator<Item = Self> + 's {
        self.node.declarations().map_while(move |node| self.step_to(node))
    }

    fn expanded_name(self) -> Option<ExpandedName> {
        let namespace_uri = Some(self.node.namespace()).filter(|uri| !uri.is_empty()).map(str::to_owned);
        let is_named = !matches!(self.node.kind(), Kind::Document | Kind::Text | Kind::Comment);
        is_named.then(|| ExpandedName { namespace_uri, local_name: self.node.name().to_owned() })
    }

    fn has_expanded_name(self, namespace: Option<&str>, name: &str) -> bool {
        self.node.name() == name && self.node.namespace() == namespace.unwrap_or_default()
    }

    fn string_value(self) -> String {
        let text = if self.spend(self.node.size()) { self.node.text().into_owned() } else { String::new() };
        self.spend((text.len() / 16) as u32);
        text
    }

    fn document_order(self, other: Self) -> Ordering {
        self.node.index().cmp(&other.node.index())
    }
}
