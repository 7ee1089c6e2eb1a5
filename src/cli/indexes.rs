//! The settings that say how the search indexes name things.

use clap::Args;

use crate::filter::solr::{Fields, field_name};
use crate::filter::sparql::Base;
use crate::pdp::Indexes;
use crate::{Error, Repository};

#[derive(Args)]
#[command(next_help_heading = "Search filters")]
pub struct IndexSettings {
    #[command(flatten)]
    solr: SolrSettings,
    /// What stands before a path in the triplestore's IRIs [default: Fedora's base URL, else info:fedora]
    #[arg(long, env = "TRILBY_SPARQL_BASE", value_name = "IRI")]
    sparql_base: Option<Base>,
}

#[derive(Args)]
#[command(next_help_heading = "Search filters")]
pub struct SolrSettings {
    /// Solr's field for a resource's path
    #[arg(long, env = "TRILBY_SOLR_PATH_FIELD", value_name = "NAME", default_value_t = Fields::default().path, value_parser = field_name)]
    solr_path_field: String,
    /// Solr's field for that path and its ancestors
    #[arg(long, env = "TRILBY_SOLR_ANCESTORS_FIELD", value_name = "NAME", default_value_t = Fields::default().ancestors, value_parser = field_name)]
    solr_ancestors_field: String,
    /// Solr's field for a resource's properties
    #[arg(long, env = "TRILBY_SOLR_PROPERTIES_FIELD", value_name = "NAME", default_value_t = Fields::default().properties, value_parser = field_name)]
    solr_properties_field: String,
}

impl IndexSettings {
    pub fn get(&self, repository: &Repository) -> Result<Indexes, Error> {
        let fedoras = || repository.as_fedora().map(|fedora| fedora.client.base.as_str().parse());
        let sparql = self.sparql_base.clone().map(Ok).or_else(fedoras).transpose();
        let sparql = sparql.map_err(|cause| Error::new(format!("give --sparql-base; as for Fedora's URL, {cause}")))?;
        Ok(Indexes { solr: self.solr.get()?, sparql: sparql.unwrap_or_default() })
    }
}

impl SolrSettings {
    pub fn get(&self) -> Result<Fields, Error> {
        let [path, ancestors, properties] =
            [&self.solr_path_field, &self.solr_ancestors_field, &self.solr_properties_field].map(String::clone);
        if [&ancestors, &properties].iter().any(|name| **name == path || *name == "id") || ancestors == properties {
            return Err(Error::new("Solr's three fields need different names, and only the path's may be `id`"));
        }
        Ok(Fields { path, ancestors, properties })
    }
}
