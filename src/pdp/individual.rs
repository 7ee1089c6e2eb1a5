//! Splits a request for several decisions into individual ones.
//!
//! Section numbers refer to the XACML 3.0 multiple decision profile.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::limits::{self, Limits};
use crate::xacml::content::{XPath, XPathExpression};
use crate::xacml::request::{Attribute, Group};
use crate::xacml::value::Typed;
use crate::xacml::{Meaning, Request, Status, Value, id, quoted};

/// The individual requests, each made only when its turn comes.
pub struct Individuals<'r> {
    request: &'r Request,
    groups: Vec<(Cow<'r, Group>, Vec<&'r Attribute>)>,
    /// For each group with a multiple content selector, a selector for each of its nodes.
    nodes: HashMap<usize, Vec<Attribute>>,
    /// For each `RequestReference`, its lists of alternatives.
    plans: Vec<Vec<Vec<Choice>>>,
}

/// A group, and for a multiple content selector one of its nodes.
#[derive(Clone, Copy)]
struct Choice {
    group: usize,
    node: usize,
}

impl<'r> Individuals<'r> {
    pub fn of(request: &'r Request, limits: &Limits) -> Result<Self, Status> {
        let too_many = || {
            Status::processing_error(limits::exceeded(
                "the number of decisions in the request",
                "max-batch",
                limits.batch,
            ))
        };
        let mut individuals = Self { request, groups: request.by_group(), nodes: HashMap::new(), plans: Vec::new() };
        let mut selected = 0;
        for (position, (group, attributes)) in individuals.groups.iter().enumerate() {
            if let Some(selectors) = node_selectors(group, attributes, limits.batch - selected, too_many)? {
                selected += selectors.len();
                individuals.nodes.insert(position, selectors);
            }
        }
        // §2.4. Without `MultiRequests` the one reference is to every group.
        let all = [(0..individuals.groups.len()).collect()];
        let mut count: usize = 0;
        for reference in if request.references.is_empty() { &all[..] } else { &request.references } {
            let plan = individuals.plan(reference);
            count = count.saturating_add(combinations(&plan));
            if count > limits.batch {
                return Err(too_many());
            }
            individuals.plans.push(plan);
        }
        Ok(individuals)
    }

    /// §2.3: groups of one category are alternatives, and every combination is decided.
    fn plan(&self, reference: &[usize]) -> Vec<Vec<Choice>> {
        let mut positions = reference.to_vec();
        positions.sort_unstable();
        positions.dedup();
        let mut lists: Vec<Vec<Choice>> = Vec::new();
        let mut by_category = HashMap::new();
        for (position, (group, _)) in
            positions.into_iter().filter_map(|position| Some((position, self.groups.get(position)?)))
        {
            let choices =
                (0..self.nodes.get(&position).map_or(1, Vec::len)).map(|node| Choice { group: position, node });
            let list =
                if group.merges { lists.len() } else { *by_category.entry(&*group.category).or_insert(lists.len()) };
            match lists.get_mut(list) {
                Some(alternatives) => alternatives.extend(choices),
                None => lists.push(choices.collect()),
            }
        }
        lists
    }

    pub fn count(&self) -> usize {
        self.plans.iter().map(|plan| combinations(plan)).sum()
    }

    /// In the order of the document, with the last category varying fastest.
    pub fn requests(&self) -> impl Iterator<Item = Request> + Send {
        self.plans.iter().flat_map(move |plan| (0..combinations(plan)).map(move |number| self.request(plan, number)))
    }

    fn request(&self, plan: &[Vec<Choice>], number: usize) -> Request {
        let mut request = self.request.emptied();
        let mut stride = combinations(plan);
        for alternatives in plan {
            stride /= alternatives.len();
            let Some(choice) = alternatives.get(number / stride % alternatives.len()) else { continue };
            let Some((group, attributes)) = self.groups.get(choice.group) else { continue };
            let position = Some(request.groups.len() as u32);
            request.open(Group::clone(group));
            let plain = attributes
                .iter()
                .copied()
                .filter(|attribute| attribute.key.meaning() != Meaning::MultipleContentSelector);
            for attribute in plain.chain(self.nodes.get(&choice.group).and_then(|selectors| selectors.get(choice.node)))
            {
                request.push(Attribute { group: position, ..attribute.clone() });
            }
        }
        request
    }
}

fn combinations(plan: &[Vec<Choice>]) -> usize {
    plan.iter().map(Vec::len).fold(1, usize::saturating_mul)
}

/// §2.2: a `content-selector` for each node that the group's multiple content selector selects.
fn node_selectors(
    group: &Group,
    attributes: &[&Attribute],
    most: usize,
    too_many: impl Fn() -> Status,
) -> Result<Option<Vec<Attribute>>, Status> {
    let selectors: Vec<_> =
        attributes.iter().filter(|attribute| attribute.key.meaning() == Meaning::MultipleContentSelector).collect();
    let Some(attribute) = selectors.first() else { return Ok(None) };
    let (1, [Value(Typed::XPath(expression))]) = (selectors.len(), &*attribute.values) else {
        return Err(Status::syntax_error("a multiple content selector must be one xpathExpression"));
    };
    let (written, namespaces) = (expression.path.written(), expression.path.namespaces());
    let select = |path: &XPath| {
        group
            .content
            .as_ref()
            .map_or(Ok(None), |content| path.select(content.document()))
            .map(Option::unwrap_or_default)
    };
    let nodes = select(&expression.path).map_err(Status::processing_error)?;
    if nodes.is_empty() {
        return Err(Status::syntax_error(format!("the multiple content selector {} selects no node", quoted(written))));
    } else if nodes.len() > most {
        return Err(too_many());
    }
    // A bare predicate counts among siblings, so it serves only where all the nodes are siblings.
    let are_siblings = !written.contains(['|', '('])
        && nodes.windows(2).all(|pair| matches!(pair, [one, next] if one.parent() == next.parent()));
    let ends_right = || {
        select(&XPath::new(&format!("{written}[{}]", nodes.len()), namespaces.iter()))
            .is_ok_and(|last| last.len() == 1 && last.last() == nodes.last())
    };
    let counted = if are_siblings && ends_right() { written.to_owned() } else { format!("({written})") };
    let selector = |number: usize| Attribute {
        issuer: attribute.issuer.clone(),
        include_in_result: attribute.include_in_result,
        ..Attribute::new(
            &group.category,
            id::CONTENT_SELECTOR,
            XPathExpression::value(&expression.category, &format!("{counted}[{number}]"), namespaces.iter()),
        )
    };
    Ok(Some((1..=nodes.len()).map(selector).collect()))
}
