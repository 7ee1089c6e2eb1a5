//! Resolves references, turning documents into policies that can be evaluated.

use std::sync::Arc;

use super::library::{Entry, Library, Tier};
use crate::engine::Node;
use crate::format::Diagnostic;
use crate::limits::{self, Limits};
use crate::xacml::policy::{PolicyKind, Position, Reference};
use crate::xacml::quoted;

/// Sets that refer to one another twice over double at each level, and so does a decision's work.
const MOST_WRITTEN_OUT: usize = 10_000_000;

pub struct Linker<'a> {
    pub library: &'a Library<'a>,
    limits: &'a Limits,
    /// By entry number: the node, and the longest chain of references that starts there.
    linked: Vec<Option<(Arc<Node>, usize)>>,
    /// The documents being linked, outermost first.
    chain: Vec<Entry<'a>>,
    pub problems: Vec<(Tier, Diagnostic)>,
}

impl<'a> Linker<'a> {
    pub fn new(library: &'a Library<'a>, limits: &'a Limits) -> Self {
        Self { library, limits, linked: vec![None; library.entries.len()], chain: Vec::new(), problems: Vec::new() }
    }

    /// What cannot be linked becomes a node that is Indeterminate when it is reached.
    pub fn link(&mut self, entry: Entry<'a>) -> Arc<Node> {
        self.measured(entry).0
    }

    pub fn has_reached(&self, entry: Entry<'_>) -> bool {
        matches!(self.linked.get(entry.number), Some(Some(_)))
    }

    fn measured(&mut self, entry: Entry<'a>) -> (Arc<Node>, usize) {
        if let Some(Some(linked)) = self.linked.get(entry.number) {
            return linked.clone();
        }
        self.problems.extend(entry.document.diagnostics.iter().map(|problem| (entry.tier, problem.clone())));
        self.chain.push(entry);
        let mut longest = 0;
        let node = entry.compiled.map(|compiled| {
            // They are resolved first, so that the stack holds the nesting of one document at a time.
            let resolved: Vec<_> =
                entry.document.references().into_iter().map(|reference| self.follow(entry, reference)).collect();
            longest = resolved.iter().map(|(_, length)| *length).max().unwrap_or(0);
            let mut nodes = resolved.into_iter().map(|(node, _)| node);
            compiled.link(&mut |reference| {
                nodes.next().unwrap_or_else(|| Node::broken(&reference.id, "the reference was not resolved".into()))
            })
        });
        self.chain.pop();
        let id = entry.document.id().unwrap_or(&entry.document.name);
        let node = match (node, entry.document.first_error()) {
            (Some(node), None) => match self.excess(&node) {
                Some(excess) => {
                    self.refuse(entry, node.kind(), id, Diagnostic::error(entry.document.position(), "limit", excess))
                }
                None => node,
            },
            (_, error) => Node::broken(
                id,
                error.map_or_else(|| format!("{} is no policy", entry.document.name), Diagnostic::to_string),
            ),
        };
        self.linked.get_mut(entry.number).into_iter().for_each(|slot| *slot = Some((node.clone(), longest)));
        (node, longest)
    }

    fn follow(&mut self, from: Entry<'a>, reference: &Reference) -> (Arc<Node>, usize) {
        if self.library.awaits_repository(&reference.id) {
            return (Node::broken_as(reference.kind, &reference.id, "it has not been fetched".into()), 0);
        }
        let depth = self.limits.reference_depth;
        let too_deep = || {
            Diagnostic::error(
                Position::default(),
                "limit",
                limits::exceeded("the chain of references", "max-reference-depth", depth),
            )
        };
        let followed = self.library.find(&reference.id, Some(reference)).and_then(|target| {
            self.refuse_cycle(target)?;
            let (node, length) = (self.chain.len() <= depth).then(|| self.measured(target)).ok_or_else(too_deep)?;
            if length < depth { Ok((node, length + 1)) } else { Err(too_deep()) }
        });
        followed.unwrap_or_else(|problem| {
            (
                self.refuse(
                    from,
                    reference.kind,
                    &reference.id,
                    Diagnostic { position: reference.position, ..problem },
                ),
                0,
            )
        })
    }

    fn refuse_cycle(&self, target: Entry<'a>) -> Result<(), Diagnostic> {
        let cycle = self.chain.iter().skip_while(|entry| entry.number != target.number);
        let ids: Vec<_> = cycle.filter_map(|entry| entry.document.id()).map(quoted).collect();
        let Some(first) = ids.first() else { return Ok(()) };
        let message = format!("the references form a cycle: {} → {first}", ids.join(" → "));
        Err(Diagnostic::error(Position::default(), "reference-cycle", message).hint("remove one of them"))
    }

    fn excess(&self, node: &Node) -> Option<String> {
        let measure = node.measure();
        if measure.depth > self.limits.nesting.saturating_add(self.limits.reference_depth) {
            return Some(limits::exceeded(
                "the nesting of policy sets, through their references,",
                "max-nesting",
                self.limits.nesting,
            ));
        }
        (measure.size > MOST_WRITTEN_OUT).then(|| {
            format!(
                "with its references written out, the set exceeds the limit of {MOST_WRITTEN_OUT} policies and rules"
            )
        })
    }

    fn refuse(&mut self, entry: Entry<'a>, kind: PolicyKind, id: &str, problem: Diagnostic) -> Arc<Node> {
        let problem = problem.in_file(&entry.document.name);
        let node = Node::broken_as(kind, id, Diagnostic { hint: None, ..problem.clone() }.to_string());
        self.problems.push((entry.tier, problem));
        node
    }
}
