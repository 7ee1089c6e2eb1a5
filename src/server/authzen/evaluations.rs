//! Several questions in one request ("Access Evaluations API").

use futures_util::{FutureExt, StreamExt, stream};
use serde_json::{Value as Json, json};

use super::AuthZen;
use super::evaluation::Entities;
use super::verdict::Verdict;
use crate::format::json::document::Object;
use crate::server::in_order::in_order;
use crate::xacml::quoted;
use crate::{Limits, limits};

/// Each evaluation repeats the defaults, up to this many requests' worth in all.
const MOST_REPEATED_REQUESTS: usize = 16;

impl AuthZen {
    pub(super) async fn evaluations(&self, request: &Object<'_>) -> Result<Json, String> {
        let last_decision = last_decision(request)?;
        let questions = questions(request, self.pdp.limits())?;
        if questions.is_empty() {
            return self.evaluation(request).await;
        }
        let service = self.clone();
        let answer = move |question: Result<Entities, String>| {
            let service = service.clone();
            async move {
                match service.pdp.make_way().await {
                    Ok(()) => service.evaluate(&question?).await,
                    Err(status) => Ok(Verdict::undecided(&status)),
                }
            }
            .boxed()
        };
        let (mut answers, mut evaluations) = (in_order(stream::iter(questions).map(answer)), Vec::new());
        while let Some(answer) = answers.next().await {
            let verdict = answer.unwrap_or_else(Verdict::invalid);
            let is_last = Some(verdict.decision) == last_decision;
            evaluations.push(Json::from(verdict));
            if is_last {
                break;
            }
            tokio::task::coop::consume_budget().await;
        }
        Ok(json!({"evaluations": evaluations}))
    }
}

/// The decision after which no further one is wanted ("Evaluations semantics").
fn last_decision(request: &Object<'_>) -> Result<Option<bool>, String> {
    let Some(options) = request.object("options")? else { return Ok(None) };
    match options.string("evaluations_semantic")? {
        None | Some("execute_all") => Ok(None),
        Some("deny_on_first_deny") => Ok(Some(false)),
        Some("permit_on_first_permit") => Ok(Some(true)),
        Some(other) => Err(options.error(format!(
            "`evaluations_semantic` is {}; use execute_all, deny_on_first_deny or permit_on_first_permit",
            quoted(other)
        ))),
    }
}

/// One that is malformed fails alone.
fn questions(request: &Object<'_>, limits: &Limits) -> Result<Vec<Result<Entities, String>>, String> {
    let items = match request.get("evaluations") {
        None => return Ok(Vec::new()),
        Some(Json::Array(items)) if items.len() <= limits.batch => items,
        Some(Json::Array(_)) => return Err(limits::exceeded("the number of evaluations", "max-batch", limits.batch)),
        Some(_) => return Err(request.error("`evaluations` must be an array")),
    };
    let defaults = Entities::read(request, &Entities::default(), limits)?;
    let (most, mut size) = (limits.request_bytes.saturating_mul(MOST_REPEATED_REQUESTS), 0);
    let read = |(position, item)| {
        let item = Object::new(item, format!("request.evaluations[{position}]"));
        let question = item.and_then(|item| Entities::read(&item, &defaults, limits));
        size += question.as_ref().map_or(0, Entities::size);
        if size > most {
            let what = "the size of the evaluations with their defaults";
            return Err(limits::exceeded(what, "a multiple of max-request-bytes", most));
        }
        Ok(question)
    };
    items.iter().enumerate().map(read).collect()
}
