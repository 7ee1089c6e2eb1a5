//! `Decide`'s messages, to and from the [`Pdp`]'s types.

use std::mem::take;

use prost::Message;

use super::message::read_attributes;
use super::proto::{DecideRequest, DecideResponse};
use super::service::Question;
use crate::format::{self, Dialect};
use crate::origin::Origin;
use crate::xacml::{Outcome, Request, Response, Status};
use crate::{Limits, Pdp};

/// Only a document has a dialect.
fn read(request: &DecideRequest, bytes: usize, limits: &Limits) -> (Option<Dialect>, Result<Request, Status>) {
    if request.attributes.is_empty() && !request.document.is_empty() {
        let (dialect, read) = format::read_request_text(&request.document, limits);
        (Some(dialect), read)
    } else {
        (None, typed(request, bytes, limits).map_err(Status::syntax_error))
    }
}

fn reply(request: &mut DecideRequest, dialect: Option<Dialect>, mut response: Response) -> DecideResponse {
    response.outcomes.iter_mut().filter(|_| request.explain).for_each(Outcome::explain_if_bare);
    let document = dialect.map(|dialect| dialect.write(&response)).unwrap_or_default();
    DecideResponse {
        results: response.outcomes().iter().map(Into::into).collect(),
        document,
        id: take(&mut request.id),
    }
}

fn typed(request: &DecideRequest, bytes: usize, limits: &Limits) -> Result<Request, String> {
    format::check_size(bytes, limits)?;
    if request.attributes.is_empty() || !request.document.is_empty() {
        return Err("give either `attributes` or a `document`".into());
    }
    let mut typed = read_attributes(&request.attributes)?;
    typed.return_policy_ids = request.return_policy_ids;
    Ok(typed)
}

impl Question for DecideRequest {
    type Answer = DecideResponse;

    async fn answer(&mut self, bytes: usize, pdp: &Pdp) -> DecideResponse {
        let (dialect, read) = read(self, bytes, pdp.limits());
        let response = match read.map(|read| if self.explain { read.explain() } else { read }) {
            Ok(read) => Origin::within(pdp.origin_named(&self.id), pdp.decide(&read)).await,
            Err(status) => Outcome::indeterminate(status).into(),
        };
        reply(self, dialect, response)
    }

    fn turn_away(mut self, cause: Status, pdp: &Pdp) -> DecideResponse {
        let (dialect, _) = read(&self, self.encoded_len(), pdp.limits());
        reply(&mut self, dialect, Outcome::indeterminate(cause).into())
    }
}
