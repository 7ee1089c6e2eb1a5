//! Compiled policies: immutable, and shared between one snapshot and the next.

use std::sync::Arc;

use compact_str::CompactString;

use super::decision_list::{self, Step};
use super::expression::{Bag, Test};
use super::index::{Index, Indexed};
use super::{Failure, combine};
use crate::xacml::policy::{DirectiveKind, Effect, PolicyKind, Position};
use crate::xacml::{Algorithm, PolicyVersion, XacmlVersion};

/// A policy or a policy set, with its references resolved.
#[derive(Debug)]
pub struct Node {
    pub(super) head: Head,
    pub(super) children: Children,
    pub(super) index: Option<Box<Index>>,
    /// See [`decision_list`].
    pub(super) list: Option<Box<[Step]>>,
    pub(super) measure: Measure,
}

/// All of a policy but its children.
#[derive(Debug, Clone)]
pub struct Head {
    pub target: Test,
    pub algorithm: Algorithm,
    pub xacml: XacmlVersion,
    pub directives: Box<[Directive]>,
    pub identity: Arc<Identity>,
}

/// What a policy is called and where it was written.
#[derive(Debug)]
pub struct Identity {
    pub kind: PolicyKind,
    pub id: Box<str>,
    pub version: PolicyVersion,
    /// `None` for a node that Trilby made.
    pub file: Option<Arc<str>>,
    pub position: Position,
}

#[derive(Debug)]
pub enum Children {
    Rules(Box<[Rule]>),
    Policies(Box<[Arc<Node>]>),
}

#[derive(Debug)]
pub struct Rule {
    pub target: Test,
    pub condition: Test,
    pub effect: Effect,
    pub directives: Box<[Directive]>,
    pub id: CompactString,
    pub position: Position,
}

#[derive(Debug, Clone)]
pub struct Directive {
    pub kind: DirectiveKind,
    pub effect: Effect,
    pub id: CompactString,
    pub assignments: Box<[Assignment]>,
}

#[derive(Debug, Clone)]
pub struct Assignment {
    pub id: CompactString,
    pub category: Option<Box<str>>,
    pub issuer: Option<Box<str>>,
    pub values: Bag,
}

/// The size of a node with every reference written out.
#[derive(Debug, Clone, Copy)]
pub struct Measure {
    /// Levels of policy sets.
    pub depth: usize,
    /// Policies and rules.
    pub size: usize,
    /// Whether an index above can tell from this node's children that it does not apply.
    pub(super) is_told_by_children: bool,
    may_permit: bool,
    may_deny: bool,
}

impl Node {
    pub(super) fn new(head: Head, children: Children) -> Arc<Self> {
        let (index, depth, below) = match &children {
            Children::Rules(rules) => (Index::of(rules, head.algorithm), 0, rules.len()),
            Children::Policies(nodes) => (
                Index::of(nodes, head.algorithm),
                nodes.iter().map(|node| node.measure.depth).max().unwrap_or(0),
                nodes.iter().map(|node| node.measure.size).fold(0, usize::saturating_add),
            ),
        };
        let all_have_clues = match &children {
            Children::Rules(rules) => rules.iter().all(Indexed::has_clues),
            Children::Policies(nodes) => nodes.iter().all(Indexed::has_clues),
        };
        let is_told_by_children = all_have_clues && Index::may_look_inside(head.algorithm, below);
        let list = match &children {
            Children::Policies(nodes) if index.is_none() => decision_list::of(head.algorithm, nodes),
            _ => None,
        };
        let [may_permit, may_deny] = [Effect::Permit, Effect::Deny]
            .map(|effect| combine::may_invent(head.algorithm, effect) || children.may_give(effect));
        let measure =
            Measure { depth: depth + 1, size: below.saturating_add(1), is_told_by_children, may_permit, may_deny };
        Arc::new(Self { head, children, index, list, measure })
    }

    /// A set with no target, standing for several default policies.
    pub fn combining(id: &str, algorithm: Algorithm, nodes: Vec<Arc<Self>>) -> Arc<Self> {
        Self::new(
            Head::made(PolicyKind::PolicySet, id, Test::Constant(true), algorithm, XacmlVersion::V3),
            Children::Policies(nodes.into()),
        )
    }

    /// Stands for a policy that cannot be had, and is Indeterminate whenever it is reached (§7.15).
    pub fn broken(id: &str, cause: String) -> Arc<Self> {
        Self::broken_as(PolicyKind::PolicySet, id, cause)
    }

    pub fn broken_as(kind: PolicyKind, id: &str, cause: String) -> Arc<Self> {
        let target = super::expression::Scalar::Failed(Failure::fault(cause)).into();
        // Before 3.0 a target that fails is final, whatever the children say.
        Self::new(
            Head::made(kind, id, target, Algorithm::FirstApplicable, XacmlVersion::V2),
            Children::Policies(Box::default()),
        )
    }

    pub fn id(&self) -> &str {
        &self.head.identity.id
    }

    pub fn kind(&self) -> PolicyKind {
        self.head.identity.kind
    }

    pub fn measure(&self) -> Measure {
        self.measure
    }

    /// False only if no request could make it give `effect`.
    pub(super) fn may_give(&self, effect: Effect) -> bool {
        match effect {
            Effect::Permit => self.measure.may_permit,
            Effect::Deny => self.measure.may_deny,
        }
    }
}

impl Children {
    fn may_give(&self, effect: Effect) -> bool {
        match self {
            Self::Rules(rules) => rules.iter().any(|rule| rule.effect == effect),
            Self::Policies(nodes) => nodes.iter().any(|node| node.may_give(effect)),
        }
    }
}

impl Head {
    fn made(kind: PolicyKind, id: &str, target: Test, algorithm: Algorithm, xacml: XacmlVersion) -> Self {
        let identity = Identity {
            kind,
            id: id.into(),
            version: PolicyVersion::default(),
            file: None,
            position: Position::default(),
        };
        Self { target, algorithm, xacml, directives: Box::default(), identity: Arc::new(identity) }
    }
}
