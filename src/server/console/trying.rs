//! A form to try a request, and its explanation.

use askama::Template;
use axum::body::Body;
use axum::extract::State;
use axum::http::Uri;

use super::{Page, field, link, parameter, render};
use crate::Pdp;
use crate::proto::AuthorizeRequest;
use crate::server::explain::Explained;
use crate::server::payload;
use crate::xacml::action;
use crate::xacml::explanation::Source;

#[derive(Template, Default)]
#[template(path = "try.html")]
struct Form {
    action: String,
    path: String,
    user: String,
    groups: String,
    ip: String,
    document: String,
    answer: Option<Result<Explained, String>>,
}

impl Source {
    pub(super) fn link(&self) -> Option<String> {
        self.file.as_ref().map(|file| format!("{}#L{}", link("/policy", [("name", file)]), self.line))
    }
}

pub async fn access(State(pdp): State<Pdp>, uri: Uri) -> Page {
    let [action, path, user, groups, ip] = ["action", "path", "user", "groups", "ip"].map(|name| parameter(&uri, name));
    let list = |text: &str, separator| {
        text.split(separator).map(str::trim).filter(|own| !own.is_empty()).map(str::to_owned).collect()
    };
    let request = AuthorizeRequest {
        actions: list(&action, ','),
        path: path.clone(),
        user: user.clone(),
        groups: list(&groups, ';'),
        client_ip: ip.trim().to_owned(),
        ..AuthorizeRequest::default()
    };
    let answer = match request.try_into() {
        _ if path.is_empty() => None,
        Ok(request) => Some(Explained::access(&pdp, request).await),
        Err(problem) => Some(Err(problem)),
    };
    let action = if action.is_empty() { action::READ.into() } else { action };
    render(&Form { action, path, user, groups, ip, answer, document: String::new() })
}

/// It is a `POST` for the document's size only, and changes nothing.
pub async fn document(State(pdp): State<Pdp>, body: Body) -> Page {
    let document = field(&payload::read(body, pdp.limits()).await?, "document");
    let answer = Some(Explained::document(&pdp, &document).await);
    render(&Form { action: action::READ.into(), document, answer, ..Form::default() })
}
