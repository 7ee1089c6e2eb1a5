//! An HTTP request that is turned down, and the decision that does so.

use std::time::Duration;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};

use super::callers::Caller;
use crate::finders::Change;
use crate::xacml::quoted;
use crate::{Decision, Pdp};

const CHALLENGE: HeaderValue = HeaderValue::from_static(r#"Basic realm="fcrepo", charset="UTF-8""#);

#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn bad_request(message: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message.to_string())
    }

    /// The cause, which names hosts inside, goes to the log only.
    pub fn unavailable(cause: &str) -> Self {
        tracing::warn!("Fedora cannot be reached: {cause}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "the repository cannot be reached")
    }

    /// For something that could not be found out: 503 if Fedora is down, else `self`.
    pub async fn or_unavailable(self, pdp: &Pdp) -> Self {
        pdp.outage(Duration::from_secs(1)).await.map_or(self, |cause| Self::unavailable(&cause))
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let challenge = (self.status == StatusCode::UNAUTHORIZED).then_some([(header::WWW_AUTHENTICATE, CHALLENGE)]);
        (self.status, challenge, [(header::X_CONTENT_TYPE_OPTIONS, "nosniff")], self.message + "\n").into_response()
    }
}

impl Caller {
    /// Passes if the policy allows. The reason goes to the log only, since it may name what is closed.
    pub async fn require(&self, pdp: &Pdp, action: &str, uri: &str, change: Option<&Change>) -> Result<(), Refusal> {
        let answer = pdp.authorize_change(&self.asking(action, uri), change).await.map_err(Refusal::bad_request)?;
        if answer.is_allowed() {
            return Ok(());
        }
        if pdp.may_log_values() {
            let who = self.user.as_deref().map_or_else(|| "an anonymous caller".into(), quoted);
            tracing::info!("refused {who}: {answer}");
        }
        let refusal = self.refused(match change.and_then(Change::doubt) {
            Some(cause) => format!("this is not allowed; it is taken to touch everything, since {cause}"),
            None => "this is not allowed".into(),
        });
        Err(if answer.decision() == Decision::Indeterminate { refusal.or_unavailable(pdp).await } else { refusal })
    }
}
