//! What the finders have said within one decision.
//!
//! Failures are kept like values, so that an attribute cannot change while it is decided on (§7.3.5).

use std::cell::{OnceCell, RefCell};
use std::time::Duration;

use futures_util::future::join_all;
use tokio::runtime::Handle;

use crate::engine::{self, Context, Failure, Node, Scrutiny};
use crate::finders::{Answer, Finder, Finders, Inquiry, Provider, Reply};
use crate::xacml::explanation::SeenAttribute;
use crate::xacml::{Outcome, Slot, Value, Values};

pub type Finding = Result<Values, Failure>;

/// Many decisions ask no finder, and then there is nothing to make or to drop.
#[derive(Default)]
pub struct Found(OnceCell<Notes>);

#[derive(Default)]
struct Notes {
    findings: Findings,
    /// The answers that evaluation has asked for but that are not there yet.
    awaited: RefCell<Vec<(Slot, Answer)>>,
    questions: RefCell<Vec<Question>>,
}

/// An invocation of `access-permitted`.
pub struct Question {
    pub category: String,
    pub attributes: String,
    pub answer: Option<Result<bool, Failure>>,
}

/// A list that can grow while evaluation borrows from it. The first few need no allocation.
#[derive(Default)]
struct Findings {
    cells: [OnceCell<(Slot, Finding)>; 3],
    more: OnceCell<Box<Self>>,
}

impl Findings {
    fn all(&self) -> impl Iterator<Item = &(Slot, Finding)> {
        let chunks = std::iter::successors(Some(self), |chunk| chunk.more.get().map(Box::as_ref));
        chunks.flat_map(|chunk| &chunk.cells).map_while(OnceCell::get)
    }

    #[inline]
    fn get(&self, slot: Slot) -> Option<&Finding> {
        for cell in &self.cells {
            let (own, finding) = cell.get()?;
            if *own == slot {
                return Some(finding);
            }
        }
        self.more.get()?.get(slot)
    }

    fn add(&self, slot: Slot, finding: Finding) -> &Finding {
        let mut chunk = self;
        loop {
            match chunk.cells.iter().find(|cell| cell.get().is_none()) {
                Some(free) => return &free.get_or_init(|| (slot, finding)).1,
                None => chunk = chunk.more.get_or_init(Box::default),
            }
        }
    }
}

impl Found {
    #[inline]
    fn notes(&self) -> &Notes {
        self.0.get_or_init(Notes::default)
    }

    /// `None` if evaluation stopped at something that must be fetched first.
    #[inline(never)]
    pub fn evaluate(
        &mut self,
        policy: &Node,
        inquiry: &Inquiry<'_>,
        finders: &Finders,
        scrutiny: Scrutiny,
    ) -> Option<Outcome> {
        engine::evaluate(policy, inquiry.request, &Attempt { found: self, inquiry, finders }, scrutiny)
    }

    /// What each finder has said, in the order in which it did.
    pub fn seen(&self, finders: &Finders) -> Vec<(Slot, SeenAttribute)> {
        let seen = |(slot, finding): &(Slot, Finding)| {
            let values = finding.as_deref().map_err(|failure| failure.clone().into_status().message);
            (*slot, SeenAttribute::new(slot, finders.name_for(*slot), values))
        };
        self.notes().findings.all().map(seen).collect()
    }

    /// One attribute that the request does not carry, outside any decision.
    pub async fn one(slot: Slot, inquiry: &Inquiry<'_>, finders: &Finders, limit: Duration) -> Finding {
        let mut found = Self::default();
        loop {
            match (Attempt { found: &found, inquiry, finders }).find(slot) {
                Err(failure) if failure.is_pending() => {}
                finding => return finding.map(Values::from),
            }
            found.fetch(finders, limit).await;
        }
    }

    /// Waits for all the awaited answers together.
    pub async fn fetch(&mut self, finders: &Finders, limit: Duration) {
        let wait = |(slot, mut answer): (Slot, Answer)| async move {
            let settled = within(limit, async {
                loop {
                    match answer.0 {
                        Reply::Later(later) => answer = later.await,
                        Reply::Values(values) => return checked(slot, values),
                        Reply::Failed(cause) => return Err(not_found(slot, &cause)),
                    }
                }
            });
            (
                slot,
                settled.await.unwrap_or_else(|| {
                    Err(not_found(slot, &format!("no answer came within {limit:?} (finder-timeout)")))
                }),
            )
        };
        let awaited = self.notes().awaited.take();
        for (slot, finding) in join_all(awaited.into_iter().map(wait)).await {
            finders.count(slot, finding.is_ok());
            self.notes().findings.add(slot, finding);
        }
    }

    pub fn open_questions(&mut self) -> Vec<&mut Question> {
        let questions = self.0.get_mut().into_iter().flat_map(|notes| notes.questions.get_mut());
        questions.filter(|question| question.answer.is_none()).collect()
    }
}

fn checked(slot: Slot, values: Values) -> Finding {
    match values.iter().find(|value| value.data_type() != slot.data_type()) {
        Some(stray) => Err(not_found(slot, &format!("the finder gave a value of the type {}", stray.data_type()))),
        None => Ok(values),
    }
}

fn not_found(slot: Slot, cause: &str) -> Failure {
    Failure::fault(format!("the attribute {} cannot be had: {cause}", *slot))
}

/// One run of the engine.
struct Attempt<'a> {
    found: &'a Found,
    inquiry: &'a Inquiry<'a>,
    finders: &'a Finders,
}

impl Attempt<'_> {
    /// `None` while the answer is awaited.
    fn ask(&self, finder: &dyn Finder, slot: Slot) -> Option<&Finding> {
        if self.found.notes().awaited.borrow().iter().any(|(own, _)| *own == slot) {
            return None;
        }
        let finding = match finder.find(&slot, self.inquiry).0 {
            Reply::Values(values) => checked(slot, values),
            Reply::Failed(cause) => Err(not_found(slot, &cause)),
            later @ Reply::Later(_) => {
                self.found.notes().awaited.borrow_mut().push((slot, Answer(later)));
                return None;
            }
        };
        self.finders.count(slot, finding.is_ok());
        Some(self.found.notes().findings.add(slot, finding))
    }
}

impl Context for Attempt<'_> {
    fn find(&self, slot: Slot) -> Result<&[Value], Failure> {
        let (Provider::BuiltIn(finder) | Provider::Added(finder)) =
            self.finders.provider_for(self.inquiry.request, slot)
        else {
            return Ok(&[]);
        };
        let finding = self.found.notes().findings.get(slot).or_else(|| self.ask(finder, slot));
        finding.ok_or_else(Failure::pending)?.as_deref().map_err(Failure::clone)
    }

    fn peek(&self, slot: Slot) -> Option<&[Value]> {
        let finding = match self.finders.provider_for(self.inquiry.request, slot) {
            Provider::Nobody => return Some(&[]),
            Provider::BuiltIn(finder) => self.found.notes().findings.get(slot).or_else(|| self.ask(finder, slot)),
            Provider::Added(_) => self.found.notes().findings.get(slot),
        };
        finding?.as_deref().ok()
    }

    fn access_permitted(&self, category: &str, attributes: &str) -> Result<bool, Failure> {
        let mut questions = self.found.notes().questions.borrow_mut();
        if let Some(asked) = questions.iter().find(|asked| asked.category == category && asked.attributes == attributes)
        {
            return asked.answer.clone().unwrap_or_else(|| Err(Failure::pending()));
        }
        questions.push(Question { category: category.to_owned(), attributes: attributes.to_owned(), answer: None });
        Err(Failure::pending())
    }
}

/// `None` if the time ran out. Outside Tokio there is no timer, so it never does.
async fn within<T>(limit: Duration, work: impl Future<Output = T>) -> Option<T> {
    if Handle::try_current().is_ok() { tokio::time::timeout(limit, work).await.ok() } else { Some(work.await) }
}
