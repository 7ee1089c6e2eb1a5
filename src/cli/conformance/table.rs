//! `Access.txt`: one test a line, as `who action path outcome [name=value]…`.

use super::compare::side_by_side;
use crate::proto::AuthorizeResponse;
use crate::xacml::{category, id, quoted};
use crate::{AccessRequest, DataType, InvalidRequest, Value};

const ANONYMOUS: &str = "-";
const OUTCOMES: [&str; 3] = ["allow", "deny", "invalid"];

pub struct Row {
    pub request: AccessRequest,
    outcome: String,
    blocked_by: Option<String>,
    policy: Option<String>,
}

impl Row {
    /// `None` for a blank line, a comment or a heading.
    pub fn parse(line: &str) -> Option<Result<Self, String>> {
        let words = match shlex::split(line) {
            Some(words) => words,
            None => return Some(Err("a quotation mark is not closed".into())),
        };
        match &*words {
            [] => None,
            [_, _, _, heading, ..] if heading.eq_ignore_ascii_case("outcome") => None,
            [who, actions, path, outcome, options @ ..] if OUTCOMES.contains(&outcome.as_str()) => {
                let user = if who == ANONYMOUS { String::new() } else { who.clone() };
                let request = AccessRequest {
                    user,
                    actions: actions.split(',').map(str::to_owned).collect(),
                    path: path.clone(),
                    ..AccessRequest::default()
                };
                Some(options.iter().try_fold(
                    Self { request, outcome: outcome.clone(), blocked_by: None, policy: None },
                    |row, option| row.with(option),
                ))
            }
            _ => Some(Err("write who, action, path, and then allow, deny or invalid".into())),
        }
    }

    fn with(mut self, option: &str) -> Result<Self, String> {
        match option.split_once('=').unwrap_or_default() {
            ("group", group) => self.request = self.request.group(group),
            ("container-role", role) => self.request = self.request.container_role(role),
            ("fulfils", obligation) => self.request = self.request.fulfils(obligation),
            ("ip", address) => {
                self.request = self
                    .request
                    .client_ip(address.parse().map_err(|_| format!("{} is not an IP address", quoted(address)))?)
            }
            ("at", moment) => {
                let moment = Value::parse(DataType::DateTime, moment).map_err(|error| error.to_string())?;
                self.request = self
                    .request
                    .attribute(category::ENVIRONMENT, id::CURRENT_DATE_TIME, moment.clone())
                    .attribute(category::SUBJECT, id::REQUEST_TIME, moment);
            }
            ("blocked-by", path) => self.blocked_by = Some(path.to_owned()),
            ("policy", id) => self.policy = Some(id.to_owned()),
            _ => {
                return Err(format!(
                    "{} is none of group=, container-role=, ip=, at=, fulfils=, blocked-by= and policy=",
                    quoted(option)
                ));
            }
        }
        Ok(self)
    }

    /// `None` if the answer is the expected one, else the two side by side.
    pub fn difference(&self, answer: Result<AuthorizeResponse, InvalidRequest>) -> Option<String> {
        let (outcome, answer) = match answer {
            Ok(answer) => (if answer.allowed { "allow" } else { "deny" }, answer),
            Err(invalid) => ("invalid", AuthorizeResponse { reason: invalid.0, ..AuthorizeResponse::default() }),
        };
        let facts = [
            ("", Some(&self.outcome), outcome),
            ("blocked-by=", self.blocked_by.as_ref(), &answer.blocking_path),
            ("policy=", self.policy.as_ref(), &answer.policy_id),
        ];
        let stated = facts
            .into_iter()
            .filter_map(|(name, expected, actual)| Some((format!("{name}{}", expected?), format!("{name}{actual}"))));
        let (expected, actual): (Vec<_>, Vec<_>) = stated.unzip();
        let reason = if answer.allowed { String::new() } else { format!("\n({})", answer.reason) };
        (expected != actual).then(|| side_by_side(&expected, &actual) + &reason)
    }
}
