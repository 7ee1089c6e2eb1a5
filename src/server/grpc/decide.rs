//! `Decide`'s messages, to and from the [`Pdp`]'s types.

use super::message::read_attributes;
use super::proto::{DecideRequest, DecideResponse};
use super::service::Question;
use crate::format::{self, Dialect};
use crate::origin::Origin;
use crate::xacml::{Outcome, Request, Response, Status};
use crate::{Limits, Pdp};

pub async fn answer(request: DecideRequest, pdp: &Pdp) -> DecideResponse {
    let (dialect, read) = read(&request, pdp.limits());
    let response = match read.map(|read| if request.explain { read.explain() } else { read }) {
        Ok(read) => Origin::within(pdp.origin_named(&request.id), pdp.decide(&read)).await,
        Err(status) => Outcome::indeterminate(status).into(),
    };
    reply(request, dialect, response)
}

/// Only a document has a dialect.
fn read(request: &DecideRequest, limits: &Limits) -> (Option<Dialect>, Result<Request, Status>) {
    if request.attributes.is_empty() && !request.document.is_empty() {
        let (dialect, read) = format::read_request_text(&request.document, limits);
        (Some(dialect), read)
    } else {
        (None, typed(request, limits).map_err(Status::syntax_error))
    }
}

fn reply(request: DecideRequest, dialect: Option<Dialect>, mut response: Response) -> DecideResponse {
    response.outcomes.iter_mut().filter(|_| request.explain).for_each(Outcome::explain_if_bare);
    let document = dialect.map(|dialect| dialect.write(&response)).unwrap_or_default();
    DecideResponse { results: response.outcomes().iter().map(Into::into).collect(), document, id: request.id }
}

fn typed(request: &DecideRequest, limits: &Limits) -> Result<Request, String> {
    request.check_size(limits)?;
    if request.attributes.is_empty() || !request.document.is_empty() {
        return Err("give either `attributes` or a `document`".into());
    }
    let mut typed = read_attributes(&request.attributes)?;
    typed.return_policy_ids = request.return_policy_ids;
    Ok(typed)
}

impl Question for DecideRequest {
    type Answer = DecideResponse;

    async fn answer(self, pdp: &Pdp) -> DecideResponse {
        answer(self, pdp).await
    }

    fn turn_away(self, cause: Status, pdp: &Pdp) -> DecideResponse {
        let (dialect, _) = read(&self, pdp.limits());
        reply(self, dialect, Outcome::indeterminate(cause).into())
    }
}
