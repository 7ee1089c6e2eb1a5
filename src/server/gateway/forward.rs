//! Sends a request on to Fedora, and puts what it changed in force before the client hears of it.

use axum::body::Body;
use axum::http::{Method, StatusCode, header};
use axum::response::Response;

use super::headers;
use super::names::Names;
use super::passage::Passage;
use super::payload::Payload;
use super::target::{Endpoint, Target};
use crate::http::cause_of;
use crate::repository::Path;
use crate::repository::fedora::Reach;
use crate::server::overload::Excess;
use crate::server::refusal::Refusal;

/// How many times `repository-timeout` a reading may take to begin. A long list of children is slow.
const TIMEOUTS_PER_READING: u32 = 12;

impl Passage {
    pub async fn forward(self, payload: &mut Payload) -> Result<Response, Refusal> {
        let client = &self.gateway.fedora.client;
        let query = self.query.as_ref().map(|query| format!("?{query}")).unwrap_or_default();
        let url = format!("{}{}{query}", client.base, self.target.spelt());
        let mut request = client.request(self.method.clone(), &url).headers(self.headers.clone());
        if self.method.is_safe() {
            return self.read(request).await;
        } else if [Method::POST, Method::PUT, Method::PATCH].contains(&self.method) {
            request =
                payload.length().into_iter().fold(request, |own, length| own.header(header::CONTENT_LENGTH, length));
            request = request.body(reqwest::Body::wrap(payload.take()));
        }
        let names = self.names.clone();
        // A client that goes away must not leave the cache and the crawl behind Fedora.
        let written = tokio::spawn(async move {
            let answer = request.send().await;
            self.settle(answer.as_ref().ok()).await;
            answer
        });
        relayed(written.await.map_err(|cause| Refusal::unavailable(&cause.to_string()))?, &names)
    }

    async fn read(&self, request: reqwest::RequestBuilder) -> Result<Response, Refusal> {
        let limit = self.gateway.fedora.client.timeout.saturating_mul(TIMEOUTS_PER_READING);
        let late = |_| Refusal::new(StatusCode::GATEWAY_TIMEOUT, "the repository did not answer in time");
        let response = relayed(tokio::time::timeout(limit, request.send()).await.map_err(late)?, &self.names)?;
        let status = response.status();
        if self.was_absent
            && (status.is_success() || status.is_redirection() || status == StatusCode::PRECONDITION_FAILED)
        {
            self.judge_reading_again().await?;
        }
        Ok(response)
    }

    /// With no answer, the change may have been made.
    async fn settle(&self, answer: Option<&reqwest::Response>) {
        if answer.is_some_and(|answer| answer.status().is_client_error()) {
            return;
        }
        let (fedora, transactions) = (&self.gateway.fedora, &self.gateway.transactions);
        let made = answer.and_then(|answer| self.located(answer));
        let changes = match &self.target.endpoint {
            Endpoint::NewTransaction => {
                let begun = made.and_then(|made| match made.endpoint {
                    Endpoint::Transaction { id, .. } => Some(id),
                    _ => made.transaction,
                });
                return begun.into_iter().for_each(|id| transactions.begin(id, self.caller.user.clone()));
            }
            Endpoint::Transaction { id, is_commit } => match transactions.get(id) {
                // On Fedora 6 one URL serves to commit, to keep alive and to roll back.
                _ if !is_commit || (self.target.transaction.is_none() && self.method != Method::PUT) => return,
                begun => begun.map(|begun| begun.touched()),
            },
            Endpoint::Unknown if self.target.path == Path::ROOT => None,
            _ => {
                let changes = self.changes(made);
                if let Some(id) = &self.transaction {
                    return transactions.get(id).into_iter().for_each(|begun| begun.touch(&changes));
                }
                Some(changes)
            }
        };
        let Some(changes) = changes else { return fedora.changed_anywhere() };
        for (path, reach) in changes {
            fedora.changed(&path, reach).await;
        }
    }

    fn located(&self, answer: &reqwest::Response) -> Option<Target> {
        let location = answer.headers().get(header::LOCATION)?.to_str().ok()?;
        Target::below_base(self.names.rest_of(location)?, self.version).ok()
    }

    fn changes(&self, made: Option<Target>) -> Vec<(Path, Reach)> {
        let own = |reach| Some((self.target.path.clone(), reach));
        let second = |reach| self.second.as_ref().map(|second| (second.path.clone(), reach));
        let changes = match (self.method.as_str(), &self.target.endpoint) {
            ("POST", Endpoint::Resource) => {
                [made.map(|made| (made.path, Reach::Resource)).or_else(|| second(Reach::Resource)), None]
            }
            ("COPY", _) => [second(Reach::Tree), None],
            ("MOVE", _) => [own(Reach::Tree), second(Reach::Tree)],
            // Fedora 4 reverts a whole tree to a version.
            ("DELETE", Endpoint::Resource) | ("PATCH", Endpoint::Version) | (_, Endpoint::Unknown) => {
                [own(Reach::Tree), None]
            }
            _ => [own(Reach::Resource), None],
        };
        changes.into_iter().flatten().collect()
    }
}

fn relayed(answer: reqwest::Result<reqwest::Response>, names: &Names) -> Result<Response, Refusal> {
    let answer =
        answer.map_err(|cause| Excess::behind(&cause).unwrap_or_else(|| Refusal::unavailable(&cause_of(&cause))))?;
    if answer.status() == StatusCode::UNAUTHORIZED {
        return Err(Refusal::unavailable("it does not accept the login of --repository-user"));
    }
    let (parts, body) = axum::http::Response::from(answer).into_parts();
    let mut response = Response::new(Body::new(body));
    (*response.status_mut(), *response.headers_mut()) = (parts.status, headers::of_response(parts.headers, names));
    Ok(response)
}
