//! A resource's own attributes in every type that a policy may ask for, as Solr must hold them.

use std::collections::BTreeSet;

use super::dependence::source_of;
use super::triple;
use crate::filter::solr::Document;
use crate::filter::{Attribute, Source};
use crate::repository::vocabulary::AUTHZ;
use crate::repository::{Place, uri_of};
use crate::xacml::{DataType, Value};

pub fn document_of(Place { path, resource, .. }: &Place) -> Document<'_> {
    let mut document = Document::new(path.lineage().collect());
    let uri = uri_of(path.as_str());
    let names = [(Source::Path, DataType::String), (Source::Uri, DataType::String), (Source::Uri, DataType::AnyUri)];
    for (source, data_type) in names {
        let text = if source == Source::Path { path.as_str() } else { &uri };
        document.add(&Attribute { source, data_type }, Value::parse(data_type, text).ok().as_slice(), false);
    }
    let predicates: BTreeSet<_> = resource.predicates().filter(|predicate| !predicate.starts_with(AUTHZ)).collect();
    for predicate in predicates {
        for data_type in Attribute::TYPES {
            let attribute = Attribute { source: source_of(predicate), data_type };
            let (values, failure) = triple::values(resource, predicate, data_type);
            document.add(&attribute, &values, failure.is_some());
        }
    }
    document
}
