//! Runs a query over the repository by following links.
//!
//! A repository answers only "what are this resource's triples?". So the query runs over the
//! resources fetched so far, those that it asked about in vain are fetched, and it runs again. Only a
//! run that lacked nothing counts.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::convert::Infallible;

use futures_util::{StreamExt, stream};
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, Term, Triple};
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::algebra::{GraphPattern, PropertyPathExpression};
use spargebra::term::NamedNodePattern;

use super::plan;
use super::query::{Query, Terms};
use super::walk::{self, Visitor};
use crate::repository::{Address, AddressError, Part, Path, Repository, unreadable, uri_of};

const MOST_RESOURCES: usize = 256;
const MOST_VALUES: usize = 10_000;
const FETCHES_AT_ONCE: usize = 8;

const NEEDS_SCAN: &str = "it would need a scan of the repository; \
    the subject of each pattern must be ?resource, an IRI, or reached from one by a link";

pub struct Linked(pub Repository);

/// The resources fetched so far, absent ones included.
#[derive(Default)]
struct Fetched {
    paths: HashSet<Path>,
    /// Predicates and objects by subject.
    triples: HashMap<Term, Vec<(Term, Term)>>,
}

/// One run of the query, and what it could not be given.
struct Run<'a> {
    fetched: &'a Fetched,
    missing: RefCell<BTreeSet<Path>>,
    /// It is noted here since SPARQL passes over an error in a filter.
    refusal: Cell<Option<String>>,
}

enum Step {
    Done(Vec<Term>),
    Needs(BTreeSet<Path>),
}

impl Linked {
    /// Refuses what can be seen beforehand not to work. A scan further in shows when it is reached.
    pub fn check(query: &Query) -> Result<(), String> {
        let mut query = query.bound(&Terms::default());
        let mut check = Check(query.dataset().map_or(Ok(()), |_| Err(NO_GRAPHS)));
        walk::query(&mut query, &mut check);
        check.0?;
        Fetched::default().run(&plan::along_links(query)).map(drop)
    }

    pub async fn ask(&self, query: spargebra::Query) -> Result<Vec<Term>, String> {
        let (query, mut fetched) = (plan::along_links(query), Fetched::default());
        loop {
            let missing = match fetched.run(&query)? {
                Step::Done(terms) => return Ok(terms),
                Step::Needs(missing) => missing,
            };
            if fetched.paths.len() + missing.len() > MOST_RESOURCES {
                return Err(format!("the query reaches more than {MOST_RESOURCES} resources"));
            }
            let fetch = |path| async move { (self.0.resource(&path).await, path) };
            let mut fetches = stream::iter(missing).map(fetch).buffered(FETCHES_AT_ONCE);
            while let Some((resource, path)) = fetches.next().await {
                let resource = resource.map_err(|cause| unreadable(&cause))?;
                fetched.add(path.clone(), resource.iter().flat_map(|resource| resource.triples(&path)));
            }
        }
    }
}

impl Fetched {
    fn add(&mut self, path: Path, triples: impl Iterator<Item = Triple>) {
        // Two resources may use one label for different blank nodes.
        let mut blank_nodes: HashMap<BlankNode, BlankNode> = HashMap::new();
        let mut own = |term| match term {
            Term::BlankNode(label) => blank_nodes.entry(label).or_default().clone().into(),
            other => canonical(other),
        };
        for Triple { subject, predicate, object } in triples {
            self.triples.entry(own(subject.into())).or_default().push((predicate.into(), own(object)));
        }
        self.paths.insert(path);
    }

    fn run(&self, query: &spargebra::Query) -> Result<Step, String> {
        let run = Run { fetched: self, missing: RefCell::default(), refusal: Cell::default() };
        let terms = evaluate(query, &run);
        match (run.refusal.into_inner(), run.missing.into_inner()) {
            (Some(cause), _) => Err(cause),
            (None, missing) if missing.is_empty() => terms.map(Step::Done).map_err(|cause| cause.to_string()),
            (None, missing) => Ok(Step::Needs(missing)),
        }
    }
}

fn evaluate(query: &spargebra::Query, run: &Run<'_>) -> Result<Vec<Term>, Box<dyn std::error::Error>> {
    match QueryEvaluator::new().prepare(query).execute(run)? {
        QueryResults::Boolean(truth) => Ok(vec![Literal::from(truth).into()]),
        QueryResults::Solutions(rows) => {
            let terms = rows.filter_map(|row| row.map(|row| row.get(0).cloned()).transpose());
            let terms: Vec<_> = terms.take(MOST_VALUES + 1).collect::<Result<_, _>>()?;
            if terms.len() > MOST_VALUES {
                return Err(format!("the query gives more than {MOST_VALUES} values").into());
            }
            Ok(terms)
        }
        QueryResults::Graph(_) => Err("the query gives triples, not values".into()),
    }
}

impl Run<'_> {
    fn about(&self, subject: &Term) -> &[(Term, Term)] {
        if let Term::NamedNode(iri) = subject {
            match Address::parse(iri.as_str()) {
                Ok(Address { path, .. }) if !self.fetched.paths.contains(&path) => {
                    self.missing.borrow_mut().insert(path);
                }
                Ok(_) | Err(AddressError::Foreign(_)) => {}
                Err(ambiguous) => self.refusal.set(Some(ambiguous.to_string())),
            }
        }
        self.fetched.triples.get(subject).map_or(&[], Vec::as_slice)
    }
}

impl<'a> QueryableDataset<'a> for &'a Run<'a> {
    type InternalTerm = Term;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        _: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>, Infallible>> + use<'a> {
        let quad = |subject: &Term, predicate: &Term, object: &Term| {
            let (subject, predicate, object) = (subject.clone(), predicate.clone(), object.clone());
            Ok(InternalQuad { subject, predicate, object, graph_name: None })
        };
        let fits = |wanted: Option<&Term>, term| wanted.is_none_or(|wanted| wanted == term);
        let quads = match (subject, predicate, object) {
            (Some(subject), ..) => {
                let matching = self.about(subject).iter().filter(|(p, o)| fits(predicate, p) && fits(object, o));
                matching.map(|(predicate, object)| quad(subject, predicate, object)).collect()
            }
            // A query names its predicates, so this is `spareval` asking whether `link*` may start at a
            // node that has no triples. It may (SPARQL 1.1 §18.4), and any triple says so.
            (None, None, Some(node)) => vec![quad(node, &rdf::VALUE.into(), node)],
            (None, ..) => {
                self.refusal.set(Some(NEEDS_SCAN.into()));
                Vec::new()
            }
        };
        quads.into_iter()
    }

    fn internalize_term(&self, term: Term) -> Result<Term, Infallible> {
        Ok(canonical(term))
    }

    fn externalize_term(&self, term: Term) -> Result<Term, Infallible> {
        Ok(term)
    }
}

/// A link may spell a resource's name otherwise than the resource does, as `é` for `%C3%A9`, or name its description.
fn canonical(term: Term) -> Term {
    let Term::NamedNode(iri) = &term else { return term };
    let (resource, fragment) = iri.as_str().split_at(iri.as_str().find('#').unwrap_or(iri.as_str().len()));
    match Address::parse(resource) {
        Ok(Address { path, part: None | Some(Part::Metadata), .. }) => {
            NamedNode::new_unchecked(uri_of(path.as_str()) + fragment).into()
        }
        _ => term,
    }
}

const NO_GRAPHS: &str = "the repository has no named graphs";
const OPEN_PREDICATE: &str = "over the repository, every predicate must be named";

struct Check(Result<(), &'static str>);

impl Visitor for Check {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        let is_open = |predicate: &NamedNodePattern| matches!(predicate, NamedNodePattern::Variable(_));
        self.0 = Err(match pattern {
            GraphPattern::Graph { .. } => NO_GRAPHS,
            GraphPattern::Bgp { patterns } if patterns.iter().any(|own| is_open(&own.predicate)) => OPEN_PREDICATE,
            GraphPattern::Path { path, .. } if has_negation(path) => OPEN_PREDICATE,
            _ => return,
        });
    }
}

fn has_negation(path: &PropertyPathExpression) -> bool {
    use PropertyPathExpression::*;
    match path {
        NamedNode(_) => false,
        NegatedPropertySet(_) => true,
        Reverse(inner) | ZeroOrMore(inner) | OneOrMore(inner) | ZeroOrOne(inner) => has_negation(inner),
        Sequence(first, second) | Alternative(first, second) => has_negation(first) || has_negation(second),
    }
}
