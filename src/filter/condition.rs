//! Facts joined by "and" and "or". A condition is simplified as it is built.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{BitAnd, BitOr, Not};
use std::sync::{Arc, LazyLock};

use foldhash::HashSet;
use foldhash::fast::RandomState;

use super::fact::{Fact, Position, ValueTest};
use super::merge;
use crate::format::Diagnostic;

/// Conditions share their parts, so one can be far larger written out than it is in memory.
const LARGEST: usize = 200_000;

#[derive(Debug, Clone)]
pub struct Condition(Arc<Node>);

#[derive(Debug)]
struct Node {
    shape: Shape,
    hash: u64,
    /// How many nodes it has, written out.
    size: usize,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// With no operands it is a constant: all of nothing is true.
    Join(Junction, Vec<Condition>),
    /// A fact, and whether it must hold or must not.
    Literal(Arc<Fact>, bool),
    /// Stands for what cannot be said. It does no harm if the rest decides without it.
    Obstacle(Diagnostic),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Junction {
    All,
    Any,
}

impl Junction {
    /// The value of an operand that settles the whole.
    pub(super) fn decisive(self) -> bool {
        self == Self::Any
    }

    pub(super) fn dual(self) -> Self {
        if self == Self::Any { Self::All } else { Self::Any }
    }
}

impl Condition {
    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Junction::All, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Junction::Any, operands)
    }

    pub fn located(position: Position, paths: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Fact::Located(position, paths.into_iter().map(Into::into).collect()).into()
    }

    pub fn obstacle(cause: Diagnostic) -> Self {
        Self::of(Shape::Obstacle(cause))
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn constant(&self) -> Option<bool> {
        match self.shape() {
            Shape::Join(junction, operands) if operands.is_empty() => Some(!junction.decisive()),
            _ => None,
        }
    }

    pub fn is_false(&self) -> bool {
        self.constant() == Some(false)
    }

    /// `self & !other`, which is seen to be false if they are the same.
    pub fn unless(&self, other: &Self) -> Self {
        if self == other && self.first_obstacle().is_none() { false.into() } else { self & &!other }
    }

    /// `then` where this holds, and `otherwise` where it does not.
    pub fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        match (then.constant(), otherwise.constant()) {
            _ if then == otherwise => then.clone(),
            (Some(true), _) => self | otherwise,
            (_, Some(true)) => &!self | then,
            _ => &(self & then) | &(&!self & otherwise),
        }
    }

    pub fn first_obstacle(&self) -> Option<&Diagnostic> {
        match self.shape() {
            Shape::Join(_, operands) => operands.iter().find_map(Self::first_obstacle),
            Shape::Literal(..) => None,
            Shape::Obstacle(cause) => Some(cause),
        }
    }

    pub(super) fn literal(fact: Fact, holds: bool) -> Self {
        match &fact {
            Fact::Located(_, paths) if paths.is_empty() => (!holds).into(),
            Fact::Located(Position::Within, paths) if paths.contains("/") => holds.into(),
            Fact::Value { test: ValueTest::Among(values), passes: true, .. } if values.is_empty() => (!holds).into(),
            _ => Self::of(Shape::Literal(Arc::new(fact), holds)),
        }
    }

    pub fn join(junction: Junction, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match operand.shape() {
                Shape::Join(own, inner) if *own == junction => flat.extend_from_slice(inner),
                Shape::Join(_, inner) if inner.is_empty() => return operand,
                _ => flat.push(operand),
            }
        }
        if flat.len() > 1 {
            let mut seen = HashSet::default();
            flat.retain(|operand| seen.insert(operand.clone()));
            let Some(simpler) = in_each_others_light(junction, &flat) else { return junction.decisive().into() };
            if let Some(other) = (simpler != flat).then_some(simpler).or_else(|| merge::merged(junction, &flat)) {
                return Self::join(junction, other);
            }
        }
        match <[Self; 1]>::try_from(flat) {
            Ok([only]) => only,
            Err(none) if none.is_empty() => (!junction.decisive()).into(),
            Err(several) => Self::of(Shape::Join(junction, several)),
        }
    }

    fn of(shape: Shape) -> Self {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        let (hash, size) = match &shape {
            // A literal's differs from its negation's in the last bit, so a large fact is hashed once.
            Shape::Literal(fact, holds) => (HASHER.hash_one(fact) ^ u64::from(*holds), 1),
            Shape::Join(_, operands) => {
                (HASHER.hash_one(&shape), 1 + operands.iter().map(|operand| operand.0.size).sum::<usize>())
            }
            Shape::Obstacle(cause) => (HASHER.hash_one(cause), 1),
        };
        if size > LARGEST {
            let message = format!("the filter would exceed the limit of {LARGEST} tests");
            return Self::obstacle(Diagnostic::error(Default::default(), "unfilterable", message));
        }
        Self(Arc::new(Node { shape, hash, size }))
    }

    /// What is left of it where each of `literals` has the value `truth`.
    fn given(&self, literals: &HashSet<&Self>, truth: bool) -> Self {
        match self.shape() {
            Shape::Literal(..) if literals.contains(self) => truth.into(),
            Shape::Literal(..) if literals.contains(&!self) => (!truth).into(),
            Shape::Join(junction, operands) => {
                let rest: Vec<_> = operands.iter().map(|operand| operand.given(literals, truth)).collect();
                if rest == *operands { self.clone() } else { Self::join(*junction, rest) }
            }
            _ => self.clone(),
        }
    }
}

/// An operand matters only where no literal beside it is decisive. `None` if one of them always is.
fn in_each_others_light(junction: Junction, operands: &[Condition]) -> Option<Vec<Condition>> {
    let is_literal = |operand: &&Condition| matches!(operand.shape(), Shape::Literal(..));
    let literals: HashSet<_> = operands.iter().filter(is_literal).collect();
    let simplified = |operand: &Condition| match operand.shape() {
        Shape::Literal(..) if literals.contains(&!operand) => None,
        Shape::Join(..) if !literals.is_empty() => Some(operand.given(&literals, !junction.decisive())),
        _ => Some(operand.clone()),
    };
    operands.iter().map(simplified).collect()
}

impl From<bool> for Condition {
    fn from(truth: bool) -> Self {
        static CONSTANTS: LazyLock<[Condition; 2]> = LazyLock::new(|| {
            [Junction::All, Junction::Any].map(|junction| Condition::of(Shape::Join(junction, Vec::new())))
        });
        let [always, never] = &*CONSTANTS;
        if truth { always } else { never }.clone()
    }
}

impl From<Fact> for Condition {
    fn from(fact: Fact) -> Self {
        Self::literal(fact, true)
    }
}

impl Not for &Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        match self.shape() {
            Shape::Join(junction, operands) if operands.is_empty() => junction.decisive().into(),
            Shape::Join(junction, operands) => {
                Condition::of(Shape::Join(junction.dual(), operands.iter().map(Not::not).collect()))
            }
            Shape::Literal(fact, holds) => {
                let shape = Shape::Literal(fact.clone(), !holds);
                Condition(Arc::new(Node { shape, hash: self.0.hash ^ 1, size: 1 }))
            }
            Shape::Obstacle(_) => self.clone(),
        }
    }
}

impl BitAnd for &Condition {
    type Output = Condition;

    fn bitand(self, other: Self) -> Condition {
        Condition::all([self.clone(), other.clone()])
    }
}

impl BitOr for &Condition {
    type Output = Condition;

    fn bitor(self, other: Self) -> Condition {
        Condition::any([self.clone(), other.clone()])
    }
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.shape() == other.shape())
    }
}

impl Eq for Condition {}

impl Hash for Condition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
