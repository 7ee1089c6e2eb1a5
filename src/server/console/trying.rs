//! A form to try a request, and its explanation.

use askama::Template;
use axum::body::Body;
use axum::extract::State;
use axum::http::Uri;

use super::question::Question;
use super::{Page, field, link, render};
use crate::Pdp;
use crate::server::explain::Explained;
use crate::server::payload;
use crate::xacml::action;
use crate::xacml::explanation::Source;

#[derive(Template)]
#[template(path = "try.html")]
struct Form {
    question: Question,
    document: String,
    answer: Option<Result<Explained, String>>,
}

impl Form {
    /// An empty form offers the commonest action.
    fn action(&self) -> &str {
        if self.question.action.is_empty() && self.question.path.is_empty() {
            action::READ
        } else {
            &self.question.action
        }
    }
}

impl Source {
    pub(super) fn link(&self) -> Option<String> {
        self.file.as_ref().map(|file| format!("{}#L{}", link("/policy", [("name", &**file)]), self.line))
    }
}

pub async fn access(State(pdp): State<Pdp>, uri: Uri) -> Page {
    let question = Question::in_query(&uri);
    let answer = match question.request().take_access() {
        _ if question.path.is_empty() => None,
        Ok(request) => Some(Explained::access(&pdp, request).await),
        Err(problem) => Some(Err(problem)),
    };
    render(&Form { question, answer, document: String::new() })
}

/// It is a `POST` for the document's size only, and changes nothing.
pub async fn document(State(pdp): State<Pdp>, body: Body) -> Page {
    let document = field(&payload::read(body, pdp.limits()).await?, "document");
    let answer = Some(Explained::document(&pdp, &document).await);
    render(&Form { question: Question::default(), document, answer })
}
