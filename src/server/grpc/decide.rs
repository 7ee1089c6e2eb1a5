//! `Decide`'s messages, to and from the [`Pdp`]'s types.

use super::message::read_attributes;
use super::proto::{DecideRequest, DecideResponse};
use super::service::Question;
use crate::format;
use crate::xacml::{Outcome, Request, Response, Status};
use crate::{Limits, Pdp};

pub async fn answer(request: DecideRequest, pdp: &Pdp) -> DecideResponse {
    let (response, document) = if request.attributes.is_empty() && !request.document.is_empty() {
        let (dialect, response) = pdp.answer(format::read_request_text(&request.document, pdp.limits())).await;
        let document = dialect.write(&response);
        (response, document)
    } else {
        match typed(&request, pdp.limits()) {
            Ok(typed) => (pdp.decide(&typed).await, String::new()),
            Err(cause) => (Response::from(Outcome::indeterminate(Status::syntax_error(cause))), String::new()),
        }
    };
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
}
