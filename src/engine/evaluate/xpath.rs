//! Attribute selectors (§7.3.7) and the XPath functions (§A.3.15).

use std::collections::HashSet;

use super::Scope;
use crate::engine::Failure;
use crate::engine::expression::Selector;
use crate::engine::function::{Arguments, NodeTest};
use crate::xacml::content::{Kind, Node, XPath};
use crate::xacml::policy::{StringPathScope, XPathDocument};
use crate::xacml::value::Typed;
use crate::xacml::{Slot, Value, Values, quoted};

impl Scope<'_> {
    pub(super) fn select(&self, selector: &Selector) -> Result<Values, Failure> {
        let start = match (self.start_of(&selector.document), selector.context) {
            (Some(document), Some(slot)) => Some(self.context_node(slot, document)?),
            (start, _) => start,
        };
        let convert = |node: Node<'_>| {
            if matches!((&selector.document, node.kind()), (XPathDocument::Request(_), Kind::Element | Kind::Document))
            {
                // 2.0 §5.42
                return Err(Failure::syntax(format!(
                    "{} selects an element; add /text()",
                    quoted(selector.path.written())
                )));
            }
            Value::parse(selector.data_type, &node.text()).map_err(|error| Failure::processing(error.to_string()))
        };
        let values: Values = nodes(&selector.path, start)?.into_iter().map(convert).collect::<Result<_, _>>()?;
        if selector.must_be_present && values.is_empty() {
            Err(Failure::missing_content(selector.path.written()))
        } else {
            Ok(values)
        }
    }

    pub(super) fn test_nodes(
        &self,
        test: NodeTest,
        paths: Arguments<'_, '_>,
        scope: Option<&StringPathScope>,
    ) -> Result<Value, Failure> {
        let selected = |position: usize| match (paths.get(position), scope) {
            (Some(Value(Typed::XPath(expression))), _) => {
                nodes(&expression.path, self.request.content(&expression.category).map(|tree| tree.document()))
            }
            (Some(text), Some(scope)) => {
                nodes(&XPath::new(&text.written(), scope.namespaces.iter()), self.start_of(&scope.document))
            }
            _ => Err(Failure::fault("an XPath function has no path")),
        };
        let first = selected(0)?;
        if test == NodeTest::Count {
            return Ok(Value::from(first.len() as i64));
        }
        let indexes: HashSet<u32> = first.iter().map(|node| node.index()).collect();
        let is_in_first = |node: Node<'_>| indexes.contains(&node.index()) && first.contains(&node);
        let depth = if test == NodeTest::Equal { 1 } else { usize::MAX };
        Ok(selected(1)?.into_iter().any(|node| node.ancestors_and_self().take(depth).any(is_in_first)).into())
    }

    /// The context node of a path, unless the request has no such content.
    fn start_of(&self, document: &XPathDocument) -> Option<Node<'_>> {
        match document {
            XPathDocument::Content(category) => self.request.content(category).map(|tree| tree.document()),
            XPathDocument::Request(version) => self.views.of(self.request, *version).document().elements().next(),
        }
    }

    fn context_node<'t>(&self, slot: Slot, document: Node<'t>) -> Result<Node<'t>, Failure> {
        let selected = match self.attribute(slot, None, false, &mut None)? {
            [Value(Typed::XPath(expression))] => nodes(&expression.path, Some(document))?,
            _ => Vec::new(),
        };
        match *selected {
            [only] => Ok(only),
            _ => Err(Failure::syntax(format!("the context selector {} must select exactly one node", *slot))),
        }
    }
}

fn nodes<'t>(path: &XPath, start: Option<Node<'t>>) -> Result<Vec<Node<'t>>, Failure> {
    if let Some(error) = path.error() {
        return Err(Failure::processing(error));
    }
    let Some(start) = start else { return Ok(Vec::new()) };
    path.select(start)
        .map_err(Failure::fault)?
        .ok_or_else(|| Failure::syntax(format!("the XPath {} does not select nodes", quoted(path.written()))))
}
