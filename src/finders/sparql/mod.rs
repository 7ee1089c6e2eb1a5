//! Attributes from SPARQL queries, over an endpoint or over the repository's own triples.

mod endpoint;
mod linked;
mod plan;
mod print;
mod query;
mod settings;
#[cfg(test)]
mod tests;
pub(crate) mod walk;

use std::sync::Arc;

use oxrdf::NamedNode;

use self::endpoint::Endpoint;
use self::linked::Linked;
use self::query::{Query, Terms};
pub use self::settings::Settings;
use super::principals::user_of;
use super::setup::File;
use super::{Answer, Finder, Inquiry, Reply, triple};
use crate::repository::uri_of;
use crate::xacml::{AttributeKey, category, quoted};
use crate::{Error, Repository};

pub struct Sparql {
    source: Arc<Source>,
    attributes: Vec<Attribute>,
}

enum Source {
    Endpoint(Endpoint),
    Repository(Linked),
}

struct Attribute {
    category: String,
    id: String,
    query: Query,
}

impl Sparql {
    pub fn new(settings: &Settings, file: &File, repository: &Repository) -> Result<Self, Error> {
        let source = Endpoint::new(settings, file)?
            .map_or_else(|| Source::Repository(Linked(repository.clone())), Source::Endpoint);
        let attribute = |settings::Attribute { category, id, query: text }: &settings::Attribute| {
            let name = category::expand(category.get_ref());
            if !name.contains(':') {
                let cause = "the category is neither a URI nor AccessSubject, Resource, Action or Environment";
                return Err(file.problem(category, cause));
            }
            let refuse = |cause| file.problem(text, format!("the query for {}: {cause}", quoted(id.get_ref())));
            let query = Query::parse(text.get_ref()).map_err(refuse)?;
            if let Source::Repository(_) = source {
                Linked::check(&query).map_err(refuse)?;
            }
            Ok(Attribute { category: name.to_owned(), id: id.get_ref().clone(), query })
        };
        let attributes = settings.attributes.iter().map(attribute).collect::<Result<_, _>>()?;
        Ok(Self { source: Arc::new(source), attributes })
    }

    fn query_for(&self, key: &AttributeKey) -> Option<&Query> {
        self.attributes.iter().find(|own| key.is(&own.category, &own.id)).map(|own| &own.query)
    }

    fn bound(&self, query: &Query, inquiry: &Inquiry<'_>) -> Result<spargebra::Query, String> {
        let address = inquiry.address().map_err(|ambiguous| ambiguous.to_string())?;
        // As with its properties, a path that does not exist stands for the nearest that does.
        let path = inquiry.place().map(|nearest| &nearest.path).or(address.as_ref().map(|address| &address.path));
        let spelling = inquiry.place().and_then(|nearest| nearest.resource.spelling.as_deref());
        let iri = path.map(|path| match &*self.source {
            Source::Endpoint(endpoint) => endpoint.iri_of(path, spelling),
            Source::Repository(_) => uri_of(path.as_str()),
        });
        let resource = iri.map(NamedNode::new).transpose().map_err(|cause| format!("the path has no IRI: {cause}"))?;
        let user = if query.reads_user() { user_of(inquiry)? } else { None };
        Ok(query.bound(&Terms { resource, user }))
    }
}

impl Finder for Sparql {
    fn name(&self) -> &'static str {
        "sparql"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        self.query_for(key).is_some()
    }

    fn depends_on_resource(&self, key: &AttributeKey) -> bool {
        self.query_for(key).is_some_and(Query::reads_resource)
    }

    fn find(&self, key: &AttributeKey, inquiry: &Inquiry<'_>) -> Answer {
        let Some(query) = self.query_for(key) else { return Answer::none() };
        let (source, query, data_type) = (self.source.clone(), self.bound(query, inquiry), key.data_type());
        Answer::attempt(async move {
            let terms = match &*source {
                Source::Endpoint(endpoint) => endpoint.ask(query?).await?,
                Source::Repository(linked) => linked.ask(query?).await?,
            };
            let values = terms.iter().map(|term| triple::convert(term, data_type)).collect::<Result<_, _>>()?;
            Ok(Answer(Reply::Values(values)))
        })
    }
}
