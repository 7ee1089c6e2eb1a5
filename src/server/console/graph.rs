//! Lays the policies out in columns, each to the right of those that refer to it.

use std::collections::HashMap;

use crate::catalog::Listed;
use crate::xacml::explanation::short_name;

const MOST_NODES: usize = 120;
const LONGEST_LABEL: usize = 27;

pub const WIDTH: usize = 216;
pub const HEIGHT: usize = 32;
const GAP: (usize, usize) = (44, 16);
const MARGIN: usize = 4;
/// A wider graph is scrolled, since its labels could not be read if it were shrunk to fit.
const WIDEST_SHRUNK: usize = 1_600;

pub struct Graph {
    pub width: usize,
    pub height: usize,
    pub nodes: Vec<Node>,
    /// SVG paths.
    pub edges: Vec<String>,
}

pub struct Node {
    pub x: usize,
    pub y: usize,
    pub label: String,
    pub title: String,
    pub link: String,
    pub class: &'static str,
}

impl Graph {
    pub fn of(policies: &[Listed], default_id: Option<&str>) -> Self {
        let policies = policies.get(..MOST_NODES).unwrap_or(policies);
        let by_id: HashMap<_, _> =
            policies.iter().enumerate().rev().filter_map(|(at, own)| Some((own.id.as_deref()?, at))).collect();
        let references =
            policies.iter().zip(0..).flat_map(|(own, from)| own.references.iter().map(move |id| (from, id)));
        let mut edges: Vec<(usize, usize)> =
            references.filter_map(|(from, id)| Some((from, *by_id.get(id.as_str())?))).collect();
        edges.sort_unstable();
        edges.dedup();

        let (mut filled, mut places) = (HashMap::<_, usize>::new(), Vec::new());
        for column in columns(policies.len(), &edges) {
            let row = filled.entry(column).or_default();
            places.push((MARGIN + column * (WIDTH + GAP.0), MARGIN + *row * (HEIGHT + GAP.1)));
            *row += 1;
        }
        let curve = |(from, to): &(usize, usize)| Some(edge(*places.get(*from)?, *places.get(*to)?));
        Self {
            width: places.iter().map(|(x, _)| x + WIDTH + MARGIN).max().unwrap_or(0),
            height: places.iter().map(|(_, y)| y + HEIGHT + GAP.1).max().unwrap_or(0),
            edges: edges.iter().filter_map(curve).collect(),
            nodes: policies.iter().zip(&places).map(|(policy, place)| Node::new(policy, *place, default_id)).collect(),
        }
    }

    pub fn may_shrink(&self) -> bool {
        self.width <= WIDEST_SHRUNK
    }
}

/// Between the corners of two nodes. Past a column it runs between the rows, lest it seem to end at a node there.
fn edge((x1, y1): (usize, usize), (x2, y2): (usize, usize)) -> String {
    let (x1, y1, y2) = (x1 + WIDTH, y1 + HEIGHT / 2, y2 + HEIGHT / 2);
    let bend = |(x1, y1): (usize, usize), (x2, y2): (usize, usize)| {
        format!("C{},{y1} {},{y2} {x2},{y2}", x1 + GAP.0 / 2, x2.saturating_sub(GAP.0 / 2))
    };
    if x2 <= x1 + GAP.0 {
        return format!("M{x1},{y1} {}", bend((x1, y1), (x2, y2)));
    }
    let half_row = (HEIGHT + GAP.1) / 2;
    let (lane, end) = (if y2 < y1 { y1 - half_row } else { y1 + half_row }, x2 - GAP.0);
    format!("M{x1},{y1} {} H{end} {}", bend((x1, y1), (x1 + GAP.0, lane)), bend((end, lane), (x2, y2)))
}

/// The length of the longest chain of references to each. A cycle, which is an error, stops growing at the count.
fn columns(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut columns = vec![0; count];
    for _ in 0..count {
        for (from, to) in edges {
            let after = columns.get(*from).map_or(0, |column| (column + 1).min(count - 1));
            columns.get_mut(*to).into_iter().for_each(|column| *column = after.max(*column));
        }
    }
    let mut used = columns.clone();
    used.sort_unstable();
    used.dedup();
    columns.iter().map(|column| used.partition_point(|own| own < column)).collect()
}

impl Node {
    fn new(policy: &Listed, (x, y): (usize, usize), default_id: Option<&str>) -> Self {
        let title = policy.id.as_deref().unwrap_or(&policy.name);
        let name = short_name(title);
        let cut = name.chars().nth(LONGEST_LABEL).map(|_| '…');
        let class = match &policy.id {
            _ if policy.has_errors() => "broken",
            Some(id) if Some(id.as_str()) == default_id => "default",
            _ => "",
        };
        Self {
            x,
            y,
            label: name.chars().take(LONGEST_LABEL).chain(cut).collect(),
            title: title.to_owned(),
            link: policy.link(),
            class,
        }
    }
}
