//! A configured query, and how `?resource` and `?user` become terms in its algebra.

use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Variable};
use spargebra::SparqlParser;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern};

use super::walk::{self, Visitor};

const RESOURCE: &str = "resource";
const USER: &str = "user";

/// These stand in for what is missing, since a variable left unbound would match everything.
const NO_RESOURCE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:trilby:no-resource");
const ANONYMOUS: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:trilby:anonymous");

/// An ASK, or a SELECT of one variable.
pub struct Query {
    algebra: spargebra::Query,
    reads_user: bool,
    reads_resource: bool,
}

/// What one decision binds.
#[derive(Default)]
pub struct Terms {
    pub resource: Option<NamedNode>,
    pub user: Option<String>,
}

impl Query {
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut algebra = SparqlParser::new().parse_query(text).map_err(|error| in_one_line(&error))?;
        match &algebra {
            spargebra::Query::Ask { .. } => {}
            spargebra::Query::Select { pattern, .. } if selects_one_value(pattern) => {}
            _ => return Err("it must be an ASK, or a SELECT of one variable other than ?resource and ?user".into()),
        }
        let mut check = Check(Ok(()));
        walk::query(&mut algebra, &mut check);
        check.0?;
        let query = Self { algebra, reads_user: false, reads_resource: false };
        let reads = |terms| query.bound(&terms) != query.bound(&Terms::default());
        let reads_user = reads(Terms { user: Some(String::new()), ..Terms::default() });
        let reads_resource =
            reads(Terms { resource: Some(NamedNode::new_unchecked("info:fedora/")), ..Terms::default() });
        Ok(Self { reads_user, reads_resource, ..query })
    }

    pub fn reads_resource(&self) -> bool {
        self.reads_resource
    }

    pub fn reads_user(&self) -> bool {
        self.reads_user
    }

    pub fn bound(&self, mut terms: &Terms) -> spargebra::Query {
        let mut query = self.algebra.clone();
        walk::query(&mut query, &mut terms);
        query
    }
}

impl Terms {
    fn of(&self, variable: &Variable) -> Option<Term> {
        match variable.as_str() {
            RESOURCE => Some(self.resource.clone().map_or(NO_RESOURCE.into(), Term::from)),
            USER => Some(self.user.as_deref().map_or(ANONYMOUS.into(), |user| Literal::from(user).into())),
            _ => None,
        }
    }

    fn bind(&self, place: &mut TermPattern) {
        if let TermPattern::Variable(variable) = place
            && let Some(term) = self.of(variable)
        {
            *place = term.into();
        }
    }

    fn bind_name(&self, place: &mut NamedNodePattern) {
        if let NamedNodePattern::Variable(variable) = place
            && let Some(Term::NamedNode(name)) = self.of(variable)
        {
            *place = name.into();
        }
    }
}

impl Visitor for &Terms {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    self.bind(&mut triple.subject);
                    self.bind_name(&mut triple.predicate);
                    self.bind(&mut triple.object);
                }
            }
            GraphPattern::Path { subject, object, .. } => {
                self.bind(subject);
                self.bind(object);
            }
            GraphPattern::Graph { name, .. } => self.bind_name(name),
            _ => {}
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        let has = |is_there: bool| Expression::Literal(is_there.into());
        *expression = match expression {
            Expression::Bound(variable) if variable.as_str() == RESOURCE => has(self.resource.is_some()),
            Expression::Bound(variable) if variable.as_str() == USER => has(self.user.is_some()),
            Expression::Variable(variable) => match self.of(variable) {
                Some(Term::NamedNode(name)) => name.into(),
                Some(Term::Literal(literal)) => literal.into(),
                _ => return,
            },
            _ => return,
        };
    }
}

/// Finds what may not be in a query, or would mean something else once the terms are in it.
struct Check(Result<(), &'static str>);

impl Visitor for Check {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        const MISPLACED: &str = "?user is a literal, so it can name no predicate or graph";
        const ASSIGNED: &str = "?resource and ?user are bound already, so nothing may assign to them";
        let is_user = |name: &NamedNodePattern| matches!(name, NamedNodePattern::Variable(own) if own.as_str() == USER);
        self.0 = Err(match &*pattern {
            GraphPattern::Service { .. } => "SERVICE is not allowed",
            GraphPattern::Bgp { patterns } if patterns.iter().any(|triple| is_user(&triple.predicate)) => MISPLACED,
            GraphPattern::Graph { name, .. } if is_user(name) => MISPLACED,
            GraphPattern::Extend { variable, .. } if is_parameter(variable) => ASSIGNED,
            GraphPattern::Values { variables, .. } if variables.iter().any(is_parameter) => ASSIGNED,
            // MINUS removes nothing unless its sides share a variable, and these two are gone by then.
            GraphPattern::Minus { right, .. } if has_parameter(right) => {
                "MINUS cannot use ?resource or ?user; write FILTER NOT EXISTS"
            }
            _ => return,
        });
    }
}

fn is_parameter(variable: &Variable) -> bool {
    matches!(variable.as_str(), RESOURCE | USER)
}

fn has_parameter(pattern: &GraphPattern) -> bool {
    let mut bound = pattern.clone();
    walk::pattern(&mut bound, &mut &Terms::default());
    bound != *pattern
}

fn selects_one_value(pattern: &GraphPattern) -> bool {
    match pattern {
        GraphPattern::Project { variables, .. } => matches!(&**variables, [only] if !is_parameter(only)),
        GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } | GraphPattern::Slice { inner, .. } => {
            selects_one_value(inner)
        }
        _ => false,
    }
}

/// The parser may list dozens of tokens that it expected, over several lines.
fn in_one_line(error: &spargebra::SparqlSyntaxError) -> String {
    const LONGEST: usize = 120;
    let words = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    let ellipsis = words.chars().nth(LONGEST).map(|_| '…');
    words.chars().take(LONGEST).chain(ellipsis).collect()
}
