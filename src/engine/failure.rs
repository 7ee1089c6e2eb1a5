//! What an Indeterminate carries on its way up.

use crate::xacml::{MissingAttribute, Slot, Status, StatusCode};

#[derive(Debug, Clone)]
pub struct Failure(Box<(Cause, Status)>);

/// In rising order of gravity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// It follows from the policies and the request, and the standard says what becomes of it.
    Error,
    /// Something outside them is out of order, so the true answer is not known.
    Fault,
    /// An attribute has yet to be fetched. Evaluation stops, to be run again.
    Pending,
}

impl Failure {
    #[cold]
    fn new(cause: Cause, status: Status) -> Self {
        Self(Box::new((cause, status)))
    }

    #[cold]
    pub fn processing(message: impl Into<String>) -> Self {
        Self::new(Cause::Error, Status::processing_error(message))
    }

    #[cold]
    pub fn syntax(message: impl Into<String>) -> Self {
        Self::new(Cause::Error, Status::syntax_error(message))
    }

    #[cold]
    pub fn missing(key: Slot, issuer: Option<&str>) -> Self {
        let status = Status::new(StatusCode::MissingAttribute, format!("the attribute {} is missing", *key));
        Self::new(
            Cause::Error,
            Status { missing: Some(MissingAttribute { key, issuer: issuer.map(Box::from) }), ..status },
        )
    }

    #[cold]
    pub fn missing_content(path: &str) -> Self {
        Self::new(
            Cause::Error,
            Status::new(StatusCode::MissingAttribute, format!("nothing is at {}", crate::xacml::quoted(path))),
        )
    }

    /// A finder that cannot answer, a reference that leads nowhere, a limit that is reached.
    #[cold]
    pub fn fault(message: impl Into<String>) -> Self {
        Self::new(Cause::Fault, Status::processing_error(message))
    }

    pub fn pending() -> Self {
        Self::new(Cause::Pending, Status::processing_error(""))
    }

    pub fn is_fault(&self) -> bool {
        self.0.0 == Cause::Fault
    }

    pub fn is_pending(&self) -> bool {
        self.0.0 == Cause::Pending
    }

    /// Of two failures the earlier is reported, unless the later is graver.
    #[must_use]
    pub fn after(self, earlier: Option<Self>) -> Self {
        earlier.filter(|earlier| earlier.0.0 >= self.0.0).unwrap_or(self)
    }

    /// Says where the failure arose.
    #[must_use]
    #[cold]
    pub fn within(mut self, kind: &str, id: &str) -> Self {
        if !self.is_pending() {
            self.0.1.message = format!("{kind} {}: {}", crate::xacml::quoted(id), self.0.1.message);
        }
        self
    }

    pub fn into_status(self) -> Status {
        self.0.1
    }
}
