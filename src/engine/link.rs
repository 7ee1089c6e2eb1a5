//! A compiled document, and how it becomes a [`Node`] once its references can be resolved.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::node::{Children, Head, Identity, Node};
use crate::xacml::policy::Reference;

#[derive(Debug)]
pub enum Compiled {
    /// It holds no reference, so every snapshot uses it as it is.
    Ready(Arc<Node>),
    Open(Box<OpenSet>),
}

#[derive(Debug)]
pub struct OpenSet {
    head: Head,
    members: Box<[Member]>,
    /// What it was linked to last, which still serves if none of its members has changed.
    latest: Mutex<Weak<Node>>,
}

#[derive(Debug)]
pub enum Member {
    Inline(Compiled),
    Reference(Reference),
}

impl Compiled {
    pub(super) fn set(head: Head, members: Vec<Member>) -> Self {
        let ready =
            |member: &Member| if let Member::Inline(Self::Ready(node)) = member { Some(node.clone()) } else { None };
        match members.iter().map(ready).collect() {
            Some(nodes) => Self::Ready(Node::new(head, Children::Policies(nodes))),
            None => Self::Open(Box::new(OpenSet { head, members: members.into(), latest: Mutex::default() })),
        }
    }

    pub fn identity(&self) -> &Arc<Identity> {
        match self {
            Self::Ready(node) => &node.head.identity,
            Self::Open(set) => &set.head.identity,
        }
    }

    /// Every reference at any depth, in the order in which [`Self::link`] asks for them.
    pub fn references<'a>(&'a self, found: &mut Vec<&'a Reference>) {
        let Self::Open(set) = self else { return };
        for member in &set.members {
            match member {
                Member::Inline(inline) => inline.references(found),
                Member::Reference(reference) => found.push(reference),
            }
        }
    }

    pub fn link(&self, resolve: &mut dyn FnMut(&Reference) -> Arc<Node>) -> Arc<Node> {
        let set = match self {
            Self::Ready(node) => return node.clone(),
            Self::Open(set) => set,
        };
        let link_member = |member: &Member| match member {
            Member::Inline(inline) => inline.link(resolve),
            Member::Reference(reference) => resolve(reference),
        };
        let nodes: Box<[Arc<Node>]> = set.members.iter().map(link_member).collect();
        let mut latest = set.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let is_current = |node: &Arc<Node>| matches!(&node.children, Children::Policies(old) if old.iter().zip(&nodes).all(|(old, new)| Arc::ptr_eq(old, new)));
        let node = latest
            .upgrade()
            .filter(is_current)
            .unwrap_or_else(|| Node::new(set.head.clone(), Children::Policies(nodes)));
        *latest = Arc::downgrade(&node);
        node
    }
}
