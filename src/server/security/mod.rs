//! TLS, and who may call at all: whoever can is trusted to name the user.

mod tls;
mod tokens;
mod watched;

use std::sync::Arc;
use std::time::Duration;

use axum::http::{Request, StatusCode, header};
use axum::response::{IntoResponse, Response};

pub use self::tls::{ClientCertificate, Link, Listener, Tls, TlsFiles};
pub use self::tokens::{TOKEN_HEADER, Tokens, read_tokens};
use super::{grpc, operations};
use crate::origin::REQUEST_ID;

const RELOAD_INTERVAL: Duration = Duration::from_millis(250);

/// What is demanded of callers. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Security {
    pub tls: Option<Arc<Tls>>,
    pub tokens: Option<Arc<Tokens>>,
}

impl Security {
    pub fn authenticates(&self) -> bool {
        self.tokens.is_some() || self.tls.as_ref().is_some_and(|tls| tls.demands_certificate())
    }

    /// The answer to a request that lacks any of what is demanded. Load balancers need nothing.
    #[inline]
    pub(super) fn refusal<B>(&self, request: &mut Request<B>, certificate: &ClientCertificate) -> Option<Response> {
        let (status, cause) = if self.tls.as_ref().is_some_and(|tls| !tls.accepts(certificate)) {
            // 401 must name a scheme, and HTTP has none for certificates (RFC 9110 §15.5.2).
            (StatusCode::FORBIDDEN, "a client certificate from a trusted authority is needed")
        } else if self.tokens.as_ref().is_some_and(|tokens| !tokens.take_from(request.headers_mut())) {
            (StatusCode::UNAUTHORIZED, "a valid bearer token is needed")
        } else {
            return None;
        };
        (!operations::is_health_check(request.uri().path())).then(|| refuse(request, status, cause))
    }

    /// Never completes.
    pub(super) async fn keep_current(&self) {
        if self.tls.is_none() && self.tokens.is_none() {
            return std::future::pending().await;
        }
        loop {
            tokio::time::sleep(RELOAD_INTERVAL).await;
            let Self { tls, tokens } = self.clone();
            let reload = move || {
                tls.inspect(|tls| tls.reload());
                tokens.inspect(|tokens| tokens.reload());
            };
            tokio::task::spawn_blocking(reload).await.ok();
        }
    }
}

fn refuse<B>(request: &Request<B>, status: StatusCode, cause: &str) -> Response {
    if grpc::is_call(request) {
        return tonic::Status::unauthenticated(cause).into_http();
    }
    let challenge =
        (status == StatusCode::UNAUTHORIZED).then_some([(header::WWW_AUTHENTICATE, r#"Bearer realm="trilby""#)]);
    let id = request.headers().get(REQUEST_ID).map(|id| [(REQUEST_ID, id.clone())]);
    (status, challenge, id, format!("{cause}\n")).into_response()
}
