//! Asks a triplestore, by the SPARQL 1.1 protocol.

use oxrdf::{Literal, NamedNode, Term};
use reqwest::StatusCode;
use reqwest::header::ACCEPT;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput as Results};
use spargebra::Query;
use toml::Spanned;
use url::Url;

use super::{Settings, print};
use crate::Error;
use crate::finders::setup::File;
use crate::http::{self, Login, cause_of};
use crate::repository::{Path, uri_of};

const MOST_BYTES: usize = 4 << 20;

pub struct Endpoint {
    url: Url,
    client: reqwest::Client,
    login: Option<Login>,
    /// What the triplestore calls the root. It ends in a slash.
    root: String,
}

impl Endpoint {
    /// `None` if the settings name no endpoint.
    pub fn new(settings: &Settings, file: &File) -> Result<Option<Self>, Error> {
        let Settings { endpoint, resource_base, user, password_file, password_env, .. } = settings;
        let Some(endpoint) = endpoint else {
            let texts = [resource_base, user, password_env].into_iter().flatten().map(Spanned::span);
            return match texts.chain(password_file.iter().map(Spanned::span)).next() {
                Some(stray) => Err(file.problem_at(stray.start, "this key needs an `endpoint`")),
                None => Ok(None),
            };
        };
        let url = file.url(endpoint, ["http", "https"])?;
        // With a wrong guess, every query would find nothing.
        let base = resource_base.as_ref().ok_or_else(|| {
            file.problem(endpoint, "`endpoint` needs `resource-base`: the IRI that the triplestore has for the root")
        })?;
        let root = format!("{}/", base.get_ref().trim_end_matches('/'));
        NamedNode::new(&root).map_err(|cause| file.problem(base, format!("`resource-base` is no IRI: {cause}")))?;
        let login = match (user, file.secret("password", password_file.as_ref(), password_env.as_ref())?) {
            (Some(user), Some(password)) => Some(Login { user: user.get_ref().clone(), password }),
            (Some(user), None) => return Err(file.problem(user, "`user` needs `password-file` or `password-env`")),
            (None, Some(_)) => return Err(file.problem(endpoint, "the password needs a `user`")),
            (None, None) => None,
        };
        let client = http::client(&url).map_err(|cause| file.problem(endpoint, cause))?;
        Ok(Some(Self { url, client, login, root }))
    }

    /// A triplestore that is filled from Fedora has Fedora's own `spelling` of the path.
    pub fn iri_of(&self, path: &Path, spelling: Option<&str>) -> String {
        let usual = || uri_of(path.as_str()).replacen(&uri_of("/"), &self.root, 1);
        spelling.map_or_else(usual, |spelling| self.root.clone() + spelling.trim_start_matches('/'))
    }

    pub async fn ask(&self, query: Query) -> Result<Vec<Term>, String> {
        let is_ask = matches!(query, Query::Ask { .. });
        let terms = self.post(print::text_of(query)).await.and_then(|body| {
            terms_in(&body, is_ask).map_err(|cause| format!("the answer is no SPARQL result in JSON: {cause}"))
        });
        terms.map_err(|cause| format!("the SPARQL endpoint {}: {cause}", self.url))
    }

    async fn post(&self, query: String) -> Result<Vec<u8>, String> {
        let mut request = self.client.post(self.url.clone()).header(ACCEPT, "application/sparql-results+json");
        if let Some(Login { user, password }) = &self.login {
            request = request.basic_auth(user, Some(password));
        }
        let response = request.form(&[("query", query)]).send().await.map_err(|error| cause_of(&error))?;
        if response.status() != StatusCode::OK {
            return Err(format!("it answered {}", response.status()));
        }
        http::body(response, MOST_BYTES).await.map_err(|cause| cause.to_string())
    }
}

pub(super) fn terms_in(body: &[u8], is_ask: bool) -> Result<Vec<Term>, Box<dyn std::error::Error>> {
    // A store that fails in mid-answer has already said 200, and the parser below may not read to the end.
    serde_json::from_slice::<serde::de::IgnoredAny>(body)?;
    match QueryResultsParser::from_format(QueryResultsFormat::Json).for_slice(body)? {
        Results::Boolean(truth) if is_ask => Ok(vec![Literal::from(truth).into()]),
        Results::Solutions(rows) if !is_ask && rows.variables().len() == 1 => {
            Ok(rows.filter_map(|row| row.map(|row| row.get(0).cloned()).transpose()).collect::<Result<_, _>>()?)
        }
        _ => Err("it does not fit the query".into()),
    }
}
