//! The functions that the evaluator carries out itself: logic (§A.3.5), higher-order functions
//! (§A.3.12), XPath (§A.3.15) and `access-permitted` (§A.3.16).

use super::{BagRule, Body, HigherOrder, NodeTest, Quantifier, Signature, Table, Type, V1, V3};
use crate::xacml::DataType::{AnyUri, Boolean, Integer, String, XPathExpression};

pub fn declare(table: &mut Table) {
    let truth = Type::One(Boolean);
    table.add(&[V1], "and", Signature::of([], Boolean).and_more(truth), Body::And);
    table.add(&[V1], "or", Signature::of([], Boolean).and_more(truth), Body::Or);
    table.add(&[V1], "not", Signature::of([Boolean], Boolean), Body::Not);
    table.add(&[V1], "n-of", Signature::of([Integer], Boolean).and_more(truth), Body::NOf);

    for (prefixes, name, quantifier, bags) in [
        (&[V1, V3][..], "any-of", Some(Quantifier::Any), BagRule::ExactlyOne),
        (&[V1, V3], "all-of", Some(Quantifier::All), BagRule::ExactlyOne),
        (&[V1, V3], "any-of-any", Some(Quantifier::Any), BagRule::Any),
        // The standard names these three under 1.0 only. A 3.0 prefix can have no other meaning.
        (&[V1, V3], "all-of-any", Some(Quantifier::EachOfFirst), BagRule::BothOfTwo),
        (&[V1, V3], "any-of-all", Some(Quantifier::EachOfSecond), BagRule::BothOfTwo),
        (&[V1, V3], "all-of-all", Some(Quantifier::All), BagRule::BothOfTwo),
        (&[V1, V3], "map", None, BagRule::ExactlyOne),
    ] {
        table.add(prefixes, name, Signature::of([], Boolean), Body::HigherOrder(HigherOrder { quantifier, bags }));
    }

    for (prefix, path) in [(V1, String), (V3, XPathExpression)] {
        table.add(&[prefix], "xpath-node-count", Signature::of([path], Integer), Body::XPath(NodeTest::Count));
        table.add(&[prefix], "xpath-node-equal", Signature::of([path; 2], Boolean), Body::XPath(NodeTest::Equal));
        table.add(&[prefix], "xpath-node-match", Signature::of([path; 2], Boolean), Body::XPath(NodeTest::Match));
    }
    table.add(&[V3], "access-permitted", Signature::of([AnyUri, String], Boolean), Body::AccessPermitted);
}
