//! Reads the requests that are to be replayed, and puts one to a decision point.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use serde::Serialize;

use crate::format::{self, Diagnostic, decode};
use crate::pdp::{Entry, MASK};
use crate::proto::{self, AuthorizeRequest};
use crate::server::grpc::read_attributes;
use crate::xacml::policy::Position;
use crate::xacml::{Directive, category, id, quoted};
use crate::{AccessRequest, Decision, Error, Explanation, Limits, Pdp, Request, Value};

pub struct Question {
    asked: Asked,
    /// Whether the log left some of it out.
    pub is_partial: bool,
}

enum Asked {
    Access(AccessRequest),
    Xacml(Request),
}

#[derive(Default, Serialize)]
pub struct Verdict {
    pub allowed: bool,
    decision: &'static str,
    /// Each with its arguments.
    obligations: Vec<String>,
    pub summary: String,
    /// Which of several it is about.
    #[serde(skip)]
    pub resource: Option<String>,
}

/// Each request with its line. `None` stands for a logged decision that cannot be replayed.
pub fn read(
    file: &Path,
    limits: Limits,
) -> Result<impl Iterator<Item = Result<(usize, Option<Question>), Error>>, Error> {
    let name = file.to_owned();
    let failed = move |line: usize, cause: String| {
        Error::from(Diagnostic::error(Position { line: line as u32, column: 1 }, "request", cause)).in_file(&name)
    };
    let lines = lines(file, &limits).map_err(|cause| Error::about(file, cause))?;
    Ok(lines.zip(1..).filter(|(line, _)| !line.as_ref().is_ok_and(|line| line.trim().is_empty())).map(
        move |(line, number)| {
            let question = line.map_err(|cause| cause.to_string()).and_then(|line| Question::read(&line, &limits));
            question.map(|question| (number, question)).map_err(|cause| failed(number, cause))
        },
    ))
}

/// A log is read as it is needed. A file that is one request, or is in UTF-16, is read whole.
fn lines(file: &Path, limits: &Limits) -> io::Result<Box<dyn Iterator<Item = io::Result<String>>>> {
    let mut input: Box<dyn Read> =
        if file == Path::new("-") { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(file)?) };
    let mut opening = Vec::new();
    input.by_ref().take(limits.request_bytes as u64 + 1).read_to_end(&mut opening)?;
    if format::read_request(&opening, limits).1.is_ok() {
        let whole =
            decode::xml(&opening).map(|text| text.into_owned()).map_err(|cause| io::Error::other(cause.message));
        return Ok(Box::new(std::iter::once(whole)));
    } else if opening.iter().take(4).any(|byte| *byte == 0) {
        input.read_to_end(&mut opening)?;
        opening = decode::unicode(&opening).map_err(|cause| io::Error::other(cause.message))?.into_owned().into_bytes();
    }
    Ok(Box::new(BufReader::new(io::Cursor::new(opening).chain(input)).lines()))
}

impl Question {
    fn read(line: &str, limits: &Limits) -> Result<Option<Self>, String> {
        let line = line.trim_start_matches('\u{feff}');
        let asked = match serde_json::from_str::<serde_json::Map<_, _>>(line) {
            Ok(members) if members.contains_key("dropped") => return Ok(None),
            Ok(members) if members.contains_key("call") => {
                return Self::logged(serde_json::from_value(members.into()).map_err(|cause| cause.to_string())?);
            }
            Ok(members) if !members.contains_key("Request") => {
                let request: AuthorizeRequest =
                    serde_json::from_value(members.into()).map_err(|cause| cause.to_string())?;
                Asked::Access(request.try_into()?)
            }
            _ => Asked::Xacml(format::read_request_text(line, limits).1.map_err(|status| status.to_string())?),
        };
        Ok(Some(Self { asked, is_partial: false }))
    }

    /// What is masked is left out, so that both sets of policies lack the same.
    fn logged(mut entry: Entry<'_>) -> Result<Option<Self>, String> {
        let is_masked = |attribute: &proto::Attribute| entry.partial && attribute.values == [MASK];
        if entry.path == MASK || entry.attributes.iter().any(|own| own.id == id::RESOURCE_ID && is_masked(own)) {
            return Ok(None);
        }
        entry.attributes.retain(|attribute| !is_masked(attribute));
        let asked = match &*entry.call {
            "authorize" => {
                let client_ip = entry.client_ip.filter(|address| address != MASK).unwrap_or_default();
                let request = AuthorizeRequest {
                    path: entry.path.into(),
                    actions: entry.actions.into(),
                    user: entry.user.into(),
                    groups: entry.groups.into(),
                    container_roles: entry.container_roles.into(),
                    client_ip: client_ip.into(),
                    attributes: entry.attributes,
                    fulfilled_obligations: entry.fulfilled_obligations.into(),
                    ..AuthorizeRequest::default()
                };
                Asked::Access(request.try_into()?)
            }
            "decide" => Asked::Xacml(read_attributes(&entry.attributes)?),
            other => return Err(format!("the call {} is not known", quoted(other))),
        };
        Ok(Some(Self { asked, is_partial: entry.partial }))
    }

    /// Says what time it is, unless the request does.
    pub fn at(mut self, now: &Value) -> Self {
        let (Asked::Access(AccessRequest { attributes: request, .. }) | Asked::Xacml(request)) = &mut self.asked;
        if request.values(category::ENVIRONMENT, id::CURRENT_DATE_TIME).next().is_none() {
            *request = std::mem::take(request).with(category::ENVIRONMENT, id::CURRENT_DATE_TIME, now.clone());
        }
        self
    }

    /// The same for the same request.
    pub fn key(&self) -> String {
        match &self.asked {
            Asked::Access(request) => format!("{:?}", AuthorizeRequest::from(request)),
            Asked::Xacml(request) => format!("{:?}", proto::write_attributes(request)),
        }
    }

    pub fn described(&self) -> String {
        match &self.asked {
            Asked::Access(request) => Entry::asking(request).request(),
            Asked::Xacml(request) => {
                Entry { attributes: proto::write_attributes(request), ..Entry::default() }.request()
            }
        }
    }

    pub async fn ask(&self, pdp: &Pdp, explains: bool) -> Vec<Verdict> {
        match &self.asked {
            Asked::Access(request) => vec![match pdp.authorize(&AccessRequest { explains, ..request.clone() }).await {
                Ok(own) => {
                    Verdict::new(own.is_allowed(), own.decision(), own.obligations(), own.explanations().first())
                }
                Err(invalid) => Verdict::new(false, Decision::Indeterminate, &[], Some(&Explanation::bare(invalid))),
            }],
            Asked::Xacml(request) => {
                let response = pdp.decide(&if explains { request.clone().explain() } else { request.clone() }).await;
                let verdict = |own: &crate::Outcome| Verdict {
                    resource: own.resource_id().map(str::to_owned),
                    ..Verdict::new(
                        own.decision() == Decision::Permit,
                        own.decision(),
                        own.obligations(),
                        own.explanation(),
                    )
                };
                response.outcomes().iter().map(verdict).collect()
            }
        }
    }
}

impl Verdict {
    fn new(allowed: bool, decision: Decision, obligations: &[Directive], explanation: Option<&Explanation>) -> Self {
        let describe = |obligation: &Directive| crate::cli::authorize::describe(&obligation.into());
        let mut obligations: Vec<_> = obligations.iter().map(describe).collect();
        obligations.sort();
        let summary = explanation.map(Explanation::summary).unwrap_or_default().to_owned();
        Self { allowed, decision: decision.name(), obligations, summary, resource: None }
    }

    pub fn agree(old: Option<&Self>, new: Option<&Self>) -> bool {
        old.zip(new).is_some_and(|(old, new)| {
            (old.allowed, old.decision, &old.obligations) == (new.allowed, new.decision, &new.obligations)
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.decision.is_empty() { "no result" } else { self.decision })?;
        self.obligations.iter().try_for_each(|obligation| write!(f, " with [{obligation}]"))
    }
}
