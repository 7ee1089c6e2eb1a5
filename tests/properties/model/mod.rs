//! Policies and requests as plain data, which the generator and the reader make, the writers spell
//! out and the interpreter decides on. It shares nothing with the library's own model.

mod function;
mod moment;
mod value;

pub use function::{Function, HigherOrder};
pub use moment::Moment;
pub use value::{Type, Value};

/// The documents that one decision point is given. The last is the root.
#[derive(Debug, Clone)]
pub struct Store {
    pub documents: Vec<Document>,
}

impl Store {
    pub fn root(&self) -> &Document {
        self.documents.last().expect("a store has a root")
    }
}

#[derive(Debug, Clone)]
pub struct Document {
    pub version: Version,
    /// The policy's own version (§5.12).
    pub revision: Vec<u32>,
    pub policy: Policy,
}

impl Document {
    pub fn new(version: Version, policy: Policy) -> Self {
        Self { version, revision: vec![1, 0], policy }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Version {
    V2,
    V3,
}

/// A `Policy` or a `PolicySet`, depending on its body.
#[derive(Debug, Clone)]
pub struct Policy {
    pub id: String,
    pub target: Target,
    pub algorithm: Algorithm,
    /// Whether the algorithm goes by its `ordered-` name, if it has one.
    pub ordered: bool,
    pub body: Body,
    pub directives: Vec<Directive>,
}

impl Policy {
    pub fn is_set(&self) -> bool {
        matches!(self.body, Body::Members(_))
    }
}

#[derive(Debug, Clone)]
pub enum Body {
    Rules { variables: Vec<Expression>, rules: Vec<Rule> },
    Members(Vec<Member>),
}

#[derive(Debug, Clone)]
pub enum Member {
    Inline(Policy),
    Reference { id: String, is_set: bool, revisions: Revisions },
}

impl Member {
    pub fn reference(id: String, is_set: bool) -> Self {
        Self::Reference { id, is_set, revisions: Revisions::default() }
    }
}

/// The versions of a policy that a reference accepts (§5.10).
#[derive(Debug, Clone, Default)]
pub struct Revisions {
    /// `None` in the pattern stands for any one number (§5.13).
    pub pattern: Option<Vec<Option<u32>>>,
    pub earliest: Option<Vec<u32>>,
    pub latest: Option<Vec<u32>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Algorithm {
    DenyOverrides,
    PermitOverrides,
    DenyUnlessPermit,
    PermitUnlessDeny,
    FirstApplicable,
    OnlyOneApplicable,
    LegacyDenyOverrides,
    LegacyPermitOverrides,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub id: String,
    pub effect: Effect,
    pub target: Target,
    pub condition: Option<Expression>,
    pub directives: Vec<Directive>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    Permit,
    Deny,
}

/// In 2.0, each `AnyOf` keeps to a category of its own, and they come in the order of [`Category`].
pub type Target = Vec<AnyOf>;
pub type AnyOf = Vec<AllOf>;
pub type AllOf = Vec<Match>;

#[derive(Debug, Clone)]
pub struct Match {
    pub function: Function,
    pub value: Value,
    pub designator: Designator,
}

/// An obligation expression or an advice expression.
#[derive(Debug, Clone)]
pub struct Directive {
    pub id: String,
    pub is_advice: bool,
    pub effect: Effect,
    pub assignments: Vec<Assignment>,
}

#[derive(Debug, Clone)]
pub struct Assignment {
    pub id: String,
    pub category: Option<Category>,
    pub issuer: Option<&'static str>,
    pub expression: Expression,
}

#[derive(Debug, Clone)]
pub enum Expression {
    Value(Value),
    Designator(Designator),
    /// A position among the variables of the enclosing policy.
    Variable(usize),
    Apply(Function, Vec<Expression>),
    ApplyToBags(HigherOrder, Function, Vec<Expression>),
}

#[derive(Debug, Clone, Copy)]
pub struct Designator {
    pub key: Key,
    pub issuer: Option<&'static str>,
    pub must_be_present: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Key {
    pub category: Category,
    pub data_type: Type,
    pub id: &'static str,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Category {
    Subject,
    Resource,
    Action,
    Environment,
    Other(&'static str),
}

impl Category {
    /// All that 2.0 has.
    pub const ALL: [Self; 4] = [Self::Subject, Self::Resource, Self::Action, Self::Environment];

    pub fn uri(self) -> &'static str {
        match self {
            Self::Subject => "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject",
            Self::Resource => "urn:oasis:names:tc:xacml:3.0:attribute-category:resource",
            Self::Action => "urn:oasis:names:tc:xacml:3.0:attribute-category:action",
            Self::Environment => "urn:oasis:names:tc:xacml:3.0:attribute-category:environment",
            Self::Other(uri) => uri,
        }
    }
}

/// A request, and what the finder will say while it is being decided.
#[derive(Debug, Clone)]
pub struct Situation {
    pub attributes: Vec<Attribute>,
    pub findings: Vec<Finding>,
}

#[derive(Debug, Clone)]
pub struct Attribute {
    pub key: Key,
    pub issuer: Option<&'static str>,
    pub values: Vec<Value>,
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub key: Key,
    /// `None` if the finder fails.
    pub values: Option<Vec<Value>>,
    /// Whether the decision point has to wait for it.
    pub comes_later: bool,
}
