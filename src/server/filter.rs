//! `POST /filter`: the gRPC call of that name, in JSON.

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::post;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::grpc;
use super::payload::{self, MediaType};
use super::refusal::Refusal;
use crate::format::decode;
use crate::proto::condition::Kind;
use crate::proto::{self, FilterFormat, FilterRequest};
use crate::{FilterError, Pdp};

/// A member that is misspelt could hide a group that a Deny rule is about, so it is refused.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Question {
    format: Format,
    actions: Vec<String>,
    user: String,
    groups: Vec<String>,
    container_roles: Vec<String>,
    client_ip: String,
    attributes: Vec<proto::Attribute>,
    fulfilled_obligations: Vec<String>,
}

#[derive(Clone, Copy, Default, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// A Solr fq
    Solr,
    /// A SPARQL group pattern on ?resource
    Sparql,
    /// A tree of conditions, as JSON
    #[default]
    Tree,
}

pub fn routes(pdp: Pdp) -> Router {
    Router::new().route("/filter", post(filter)).with_state(pdp)
}

async fn filter(State(pdp): State<Pdp>, request: Request) -> Result<impl IntoResponse, Refusal> {
    let (parts, body) = request.into_parts();
    let bytes = payload::read(body, pdp.limits()).await?;
    let Some(sent) = MediaType::of_body(&parts.headers).filter(|sent| sent.essence == "application/json") else {
        return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "the Content-Type must be application/json"));
    };
    let text = decode::labelled(&bytes, sent.charset()).map_err(Refusal::bad_request)?;
    let question: Question = serde_json::from_str(&text).map_err(Refusal::bad_request)?;
    let answer = grpc::filter::answer(question.into(), &pdp).await?;
    let json = match &answer.condition {
        Some(condition) => json!({"condition": Json::from(condition)}),
        None => json!({"query": answer.query}),
    };
    Ok(([(header::CONTENT_TYPE, "application/json")], format!("{json}\n")))
}

impl From<FilterError> for Refusal {
    fn from(error: FilterError) -> Self {
        let status = match error {
            FilterError::Invalid(_) => StatusCode::BAD_REQUEST,
            FilterError::Untranslatable(_) => StatusCode::UNPROCESSABLE_ENTITY,
            FilterError::Unavailable(_) => StatusCode::SERVICE_UNAVAILABLE,
        };
        Self::new(status, error.to_string())
    }
}

impl From<Format> for FilterFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Solr => Self::Solr,
            Format::Sparql => Self::Sparql,
            Format::Tree => Self::Tree,
        }
    }
}

impl From<Question> for FilterRequest {
    fn from(question: Question) -> Self {
        let Question { format, actions, user, groups, container_roles, client_ip, attributes, fulfilled_obligations } =
            question;
        let format = FilterFormat::from(format).into();
        Self { format, actions, user, groups, container_roles, client_ip, attributes, fulfilled_obligations }
    }
}

impl From<&proto::Condition> for Json {
    fn from(condition: &proto::Condition) -> Self {
        let list = |list: &proto::Conditions| list.conditions.iter().map(Self::from).collect::<Self>();
        match &condition.kind {
            Some(Kind::All(operands)) => json!({"all": list(operands)}),
            Some(Kind::Any(operands)) => json!({"any": list(operands)}),
            Some(Kind::Not(operand)) => json!({"not": Self::from(&**operand)}),
            Some(Kind::At(own)) => json!({"at": own.paths}),
            Some(Kind::Within(own)) => json!({"within": own.paths}),
            Some(Kind::Below(own)) => json!({"below": own.paths}),
            Some(Kind::ChildOf(own)) => json!({"child_of": own.paths}),
            Some(Kind::Has(test)) => json!({"has": {
                "attribute": test.attribute,
                "data_type": test.data_type,
                "operator": test.operator().as_str_name().trim_start_matches("OPERATOR_").to_lowercase(),
                "values": test.values,
                "failing": test.failing,
            }}),
            None => json!({"any": []}),
        }
    }
}
