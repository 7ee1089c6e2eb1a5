//! A filter keeps exactly what `Authorize` allows. It is run as SPARQL, by an engine that is not Trilby's.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use oxrdf::{Dataset, GraphName, Literal, Term};
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;
use trilby::{AccessRequest, Answer, AttributeKey, Filter, FilterError, Finder, Inquiry, Pdp, Repository};

use crate::engine::{library_value, wait};
use crate::generate::{self, chance};
use crate::model::{Body, Category, Designator, Function, Key, Match, Member, Policy, Store, Target, Type, Value};
use crate::{seeds, write};

const RESOURCES: usize = 16;
const CALLERS: usize = 3;

#[test]
fn on_trees_of_policies() {
    let (translated, refused, telling) = <(AtomicUsize, AtomicUsize, AtomicUsize)>::default();
    seeds::check(16, |rng| {
        let size = generate::pick(rng, &[2, 4, 8, 8, 12, 20]);
        let store = if chance(rng, 20) { generate::inviting_shortcuts(rng) } else { generate::store(rng, size) };
        for allowed in compare(rng, &store) {
            if allowed.is_some() { &translated } else { &refused }.fetch_add(1, Relaxed);
            telling.fetch_add(usize::from(allowed.is_some_and(|count| (1..RESOURCES).contains(&count))), Relaxed);
        }
    });
    let [translated, refused, telling] = [translated, refused, telling].map(AtomicUsize::into_inner);
    println!("{translated} filters, {telling} of which keep some resources but not all; {refused} refusals");
    assert!(translated < 100 || (translated > 3 * refused && 12 * telling > translated));
}

/// Policies about single paths and subtrees are merged into sets, and left out where they cannot meet.
#[test]
fn on_policies_about_paths() {
    seeds::check(40, |rng| {
        let mut store = generate::store(rng, 8);
        store.documents.iter_mut().for_each(|document| place(rng, &mut document.policy));
        compare(rng, &store);
    });
}

/// Gives most rules and policies a target that is a place.
fn place(rng: &mut Rng, policy: &mut Policy) {
    const IDS: [&str; 5] = [
        "urn:oasis:names:tc:xacml:1.0:resource:resource-id",
        "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor-or-self",
        "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor-or-self",
        "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor",
        "urn:oasis:names:tc:xacml:2.0:resource:resource-parent",
    ];
    let retarget = |rng: &mut Rng, target: &mut Target| {
        let key = Key { category: Category::Resource, data_type: Type::String, id: generate::pick(rng, &IDS) };
        let designator = Designator { key, issuer: None, must_be_present: chance(rng, 10) };
        let count = rng.usize(1..=3);
        let mut one = || Match {
            function: Function::Equal(Type::String),
            value: Value::String(path(rng.usize(..RESOURCES))),
            designator,
        };
        let places = vec![(0..count).map(|_| vec![one()]).collect()];
        if chance(rng, 80) {
            *target = places;
        }
    };
    match &mut policy.body {
        Body::Rules { rules, .. } => rules.iter_mut().for_each(|rule| retarget(rng, &mut rule.target)),
        Body::Members(members) => {
            for member in members {
                if let Member::Inline(inline) = member {
                    retarget(rng, &mut inline.target);
                    place(rng, inline);
                }
            }
        }
    }
}

/// A binary tree, in which one name begins with the other.
fn path(number: usize) -> String {
    match number {
        0 => "/".into(),
        _ => format!("{}/{}", path((number - 1) / 2).trim_end_matches('/'), ["a", "a-b"][number % 2]),
    }
}

/// For each of some callers, how many resources are allowed; `None` where there is no filter.
fn compare(rng: &mut Rng, store: &Store) -> Vec<Option<usize>> {
    let turtle: String = (0..RESOURCES).map(|number| resource(rng, number)).collect();
    let mut builder = Pdp::builder().root(&store.root().policy.id).finder(OutOfOrder);
    for document in &store.documents {
        builder = builder.policy_xml(&document.policy.id, write::policy::xml(document));
    }
    let pdp = builder.repository(Repository::from_turtle(&turtle).unwrap()).build().unwrap();
    let one_caller = |_| {
        let asking = caller(rng, store);
        let filter = match wait(pdp.filter(&asking("/"))) {
            Err(FilterError::Untranslatable(cause)) if cause.contains("the policy `urn:test:") => return None,
            filter => filter.unwrap(),
        };
        let uris = (0..RESOURCES).map(|number| format!("info:fedora{}", path(number)));
        let allowed: BTreeSet<_> = uris.filter(|uri| wait(pdp.authorize(&asking(uri))).unwrap().is_allowed()).collect();
        let (policies, pattern) = (write::policy::listing(store), filter.to_sparql());
        assert_eq!(kept(&filter, &turtle), allowed, "\n{policies}\n{turtle}\n{:?}\n{pattern}", asking("/"));
        Some(allowed.len())
    };
    (0..CALLERS).map(one_caller).collect()
}

/// One predicate is read both as an integer and as a double, so some values do not convert.
fn resource(rng: &mut Rng, number: usize) -> String {
    let situation = generate::situation(rng);
    let carried = situation.attributes.iter().map(|attribute| (attribute.key, &attribute.values));
    let found = situation.findings.iter().filter_map(|finding| Some((finding.key, finding.values.as_ref()?)));
    let mut properties = BTreeSet::from(["a <urn:test:Resource>".to_owned()]);
    for (key, values) in carried.chain(found).filter(|(key, _)| key.category == Category::Resource) {
        if key.id != "urn:test:size" || rng.bool() {
            properties
                .extend(values.iter().take(3).map(|value| format!("<{}> {}", key.id, Literal::from(value.text()))));
        }
        properties.extend(chance(rng, 4).then(|| format!("<{}> []", key.id)));
    }
    format!("<info:fedora{}> {} .\n", path(number), Vec::from_iter(properties).join(" ; "))
}

fn caller(rng: &mut Rng, store: &Store) -> impl Fn(&str) -> AccessRequest + use<> {
    let mut attributes = generate::situation(rng).attributes;
    attributes.retain(|attribute| attribute.key.category != Category::Resource);
    let mut fulfilled: Vec<_> = store.documents.iter().flat_map(|document| directives(&document.policy)).collect();
    let share = generate::pick(rng, &[50, 85, 100]);
    fulfilled.retain(|_| chance(rng, share));
    move |path| {
        let values = attributes.iter().flat_map(|own| own.values.iter().map(|value| (own.key, library_value(value))));
        let request = fulfilled.iter().fold(AccessRequest::new("read", path), AccessRequest::fulfils);
        values.fold(request, |request, (key, value)| request.attribute(key.category.uri(), key.id, value))
    }
}

fn directives(policy: &Policy) -> Vec<String> {
    let below: Vec<_> = match &policy.body {
        Body::Rules { rules, .. } => rules.iter().flat_map(|rule| &rule.directives).map(|own| own.id.clone()).collect(),
        Body::Members(members) => members
            .iter()
            .flat_map(|member| if let Member::Inline(inline) = member { directives(inline) } else { Vec::new() })
            .collect(),
    };
    policy.directives.iter().map(|own| own.id.clone()).chain(below).collect()
}

fn kept(filter: &Filter, turtle: &str) -> BTreeSet<String> {
    let triples = oxttl::TurtleParser::new().for_slice(turtle).map(Result::unwrap);
    let dataset: Dataset = triples.map(|triple| triple.in_graph(GraphName::DefaultGraph)).collect();
    let query = SparqlParser::new().parse_query(&format!("SELECT ?resource {}", filter.to_sparql())).unwrap();
    let Ok(QueryResults::Solutions(rows)) = QueryEvaluator::new().prepare(&query).execute(&dataset) else {
        panic!("{query} gives no rows");
    };
    let uri = |term: Option<&Term>| term.unwrap().to_string().trim_matches(['<', '>']).to_owned();
    rows.map(|row| uri(row.unwrap().get(0))).collect()
}

/// A fault that does not depend on the resource.
struct OutOfOrder;

impl Finder for OutOfOrder {
    fn provides(&self, key: &AttributeKey) -> bool {
        key.id() == "urn:test:site"
    }

    fn find(&self, _: &AttributeKey, _: &Inquiry<'_>) -> Answer {
        Answer::later(async { Answer::failed("out of order") })
    }

    fn depends_on_resource(&self, _: &AttributeKey) -> bool {
        false
    }
}
