//! A policy as it was written (§5.1 to §5.41), before its types are checked.

use std::fmt;
use std::sync::Arc;

use super::content::Namespaces;
use super::{Algorithm, DataType, Decision, PolicyVersion, Slot, Value, VersionPattern, XacmlVersion};

/// A place in a document. Both count from 1; the column counts bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum PolicyKind {
    Policy,
    PolicySet,
}

impl PolicyKind {
    pub fn reference_name(self) -> &'static str {
        match self {
            Self::Policy => "PolicyIdReference",
            Self::PolicySet => "PolicySetIdReference",
        }
    }
}

impl fmt::Display for PolicyKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Permit,
    Deny,
}

impl From<Effect> for Decision {
    fn from(effect: Effect) -> Self {
        match effect {
            Effect::Permit => Self::Permit,
            Effect::Deny => Self::Deny,
        }
    }
}

/// A `Policy` or a `PolicySet`.
#[derive(Debug)]
pub struct Policy<'a> {
    pub position: Position,
    pub xacml: XacmlVersion,
    pub id: &'a str,
    pub version: PolicyVersion,
    pub algorithm: Algorithm,
    pub target: Target<'a>,
    pub body: Body<'a>,
    pub directives: Vec<DirectiveExpression<'a>>,
}

#[derive(Debug)]
pub enum Body<'a> {
    Rules { variables: Vec<Variable<'a>>, rules: Vec<Rule<'a>> },
    Members(Vec<Member<'a>>),
}

#[derive(Debug)]
pub enum Member<'a> {
    Inline(Box<Policy<'a>>),
    Reference(Reference),
}

#[derive(Debug, Clone)]
pub struct Reference {
    pub position: Position,
    pub kind: PolicyKind,
    pub id: Box<str>,
    pub constraints: Option<Box<VersionConstraints>>,
}

#[derive(Debug, Clone)]
pub struct VersionConstraints {
    pub version: Option<VersionPattern>,
    pub earliest: Option<VersionPattern>,
    pub latest: Option<VersionPattern>,
}

impl Reference {
    /// §5.10: every constraint that is present must be met.
    pub fn accepts(&self, version: &PolicyVersion) -> bool {
        self.constraints.as_ref().is_none_or(|constraints| {
            constraints.version.as_ref().is_none_or(|pattern| pattern.matches(version))
                && constraints.earliest.as_ref().is_none_or(|pattern| pattern.starts_by(version))
                && constraints.latest.as_ref().is_none_or(|pattern| pattern.lasts_to(version))
        })
    }
}

#[derive(Debug)]
pub struct Rule<'a> {
    pub position: Position,
    pub id: &'a str,
    pub effect: Effect,
    pub target: Target<'a>,
    pub condition: Option<Expression<'a>>,
    pub directives: Vec<DirectiveExpression<'a>>,
}

#[derive(Debug)]
pub struct Variable<'a> {
    pub position: Position,
    pub id: &'a str,
    pub expression: Expression<'a>,
}

/// All of several `AnyOf`. Before 3.0 they are `Subjects`, `Resources`, `Actions` and `Environments`.
pub type Target<'a> = Vec<AnyOf<'a>>;
pub type AnyOf<'a> = Vec<AllOf<'a>>;
pub type AllOf<'a> = Vec<Match<'a>>;

#[derive(Debug)]
pub struct Match<'a> {
    pub function: FunctionName<'a>,
    pub position: Position,
    pub value: Expression<'a>,
    pub attribute: Expression<'a>,
}

#[derive(Debug)]
pub struct Expression<'a> {
    pub position: Position,
    pub term: Term<'a>,
}

#[derive(Debug)]
pub enum Term<'a> {
    Value(Value),
    Designator(Designator),
    Selector(Box<Selector<'a>>),
    Apply(FunctionName<'a>, Vec<Expression<'a>>),
    Function(FunctionName<'a>),
    Variable(&'a str),
    /// Stands for what the reader has already refused, so that checking can go on around it.
    Invalid,
}

#[derive(Debug)]
pub struct FunctionName<'a> {
    pub id: &'a str,
    /// Only for the XPath functions of 1.x and 2.0, whose paths are plain strings.
    pub xpath: Option<Arc<StringPathScope>>,
}

/// What a path written as a string is read against.
#[derive(Debug)]
pub struct StringPathScope {
    pub namespaces: Namespaces,
    pub document: XPathDocument,
}

#[derive(Debug, Clone)]
pub enum XPathDocument {
    /// The `Content` of a category.
    Content(Box<str>),
    /// The whole request, as a policy of this version expects it.
    Request(XacmlVersion),
}

#[derive(Debug, Clone)]
pub struct Designator {
    pub slot: Slot,
    pub issuer: Option<Box<str>>,
    pub must_be_present: bool,
}

#[derive(Debug)]
pub struct Selector<'a> {
    pub document: XPathDocument,
    pub context_selector: Option<&'a str>,
    pub path: &'a str,
    pub namespaces: Namespaces,
    pub data_type: DataType,
    pub must_be_present: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DirectiveKind {
    Obligation,
    Advice,
}

#[derive(Debug)]
pub struct DirectiveExpression<'a> {
    pub kind: DirectiveKind,
    pub id: &'a str,
    pub effect: Effect,
    pub assignments: Vec<AssignmentExpression<'a>>,
}

#[derive(Debug)]
pub struct AssignmentExpression<'a> {
    pub id: &'a str,
    pub category: Option<&'a str>,
    pub issuer: Option<&'a str>,
    pub expression: Expression<'a>,
}
