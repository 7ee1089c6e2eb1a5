//! Puts each request to both sets of policies, and keeps what differs.

use std::collections::HashMap;
use std::io::{self, Write};

use super::question::Question;
use super::verdict::{Answer, Verdict};
use crate::xacml::quoted;
use crate::{InvalidRequest, Pdp};

pub struct Comparison {
    old: Pdp,
    new: Pdp,
    /// By request, position among its results, and the two answers.
    changes: HashMap<(Vec<u8>, usize, [Answer; 2]), Change>,
    pub replayed: usize,
    pub partial: usize,
    /// The lines at which the old policies do not decide as was logged.
    pub unlike_the_log: Vec<usize>,
}

pub struct Change {
    /// Where it first stands.
    line: usize,
    request: String,
    is_partial: bool,
    pub times: usize,
    old: Verdict,
    new: Verdict,
}

/// What opens comes before what closes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gravity {
    Opens,
    Closes,
    Other,
}

impl Comparison {
    pub fn new(old: Pdp, new: Pdp) -> Self {
        Self { old, new, changes: HashMap::new(), replayed: 0, partial: 0, unlike_the_log: Vec::new() }
    }

    pub async fn replay(&mut self, line: usize, question: &Question) -> Result<(), InvalidRequest> {
        let plain = self.ask(question, false).await?;
        self.replayed += 1;
        self.partial += usize::from(question.is_partial);
        if question.logged_decision.as_ref().is_some_and(|logged| logged != at(&plain, 0)[0].answer.decision) {
            self.unlike_the_log.push(line);
        }
        let mut explained = None;
        let results = plain[0].len().max(plain[1].len());
        for position in 0..results {
            let answers = at(&plain, position).map(|verdict| verdict.answer);
            if answers[0] == answers[1] {
                continue;
            }
            let key = (question.key(), position, answers);
            if let Some(change) = self.changes.get_mut(&key) {
                change.times += 1;
                continue;
            } else if explained.is_none() {
                explained = Some(self.ask(question, true).await?);
            }
            // Explaining can fail where deciding did not: it has a limit of its own, and asks the finders again.
            let verdicts = explained.as_ref().map(|explained| at(explained, position));
            let verdicts = verdicts.filter(|[old, new]| [&old.answer, &new.answer] == key.2.each_ref());
            let mut change = Change::new(line, question, verdicts.unwrap_or_else(|| at(&plain, position)));
            if results > 1 {
                change.request += &format!(", result {} of {results}", position + 1);
            }
            self.changes.insert(key, change);
        }
        Ok(())
    }

    async fn ask(&self, question: &Question, explains: bool) -> Result<[Vec<Verdict>; 2], InvalidRequest> {
        Ok([question.ask(&self.old, explains).await?, question.ask(&self.new, explains).await?])
    }

    pub fn changes(&self) -> Vec<&Change> {
        let mut changes: Vec<_> = self.changes.values().collect();
        changes.sort_by_key(|change| (change.gravity(), change.line, &change.request));
        changes
    }
}

fn at(sides: &[Vec<Verdict>; 2], position: usize) -> [Verdict; 2] {
    sides.each_ref().map(|verdicts| verdicts.get(position).cloned().unwrap_or_default())
}

impl Change {
    fn new(line: usize, question: &Question, [old, new]: [Verdict; 2]) -> Self {
        let resource = new.resource.as_ref().map(|id| format!(", for {}", quoted(id))).unwrap_or_default();
        Self { line, request: question.described() + &resource, is_partial: question.is_partial, times: 1, old, new }
    }

    pub fn gravity(&self) -> Gravity {
        match (self.old.answer.allowed, self.new.answer.allowed) {
            (false, true) => Gravity::Opens,
            (true, false) => Gravity::Closes,
            _ => Gravity::Other,
        }
    }

    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { line, request, is_partial, times, old, new } = self;
        let times = if *times > 1 { format!(", {times} times") } else { String::new() };
        let partial = if *is_partial { ", replayed in part" } else { "" };
        writeln!(out, "{} -> {}: {request} (line {line}{times}{partial})", old.answer, new.answer)?;
        writeln!(out, "  old: {}\n  new: {}", old.summary, new.summary)
    }

    pub fn print_json(&self, out: &mut impl Write) -> io::Result<()> {
        let Self { line, request, is_partial, times, old, new } = self;
        let json = serde_json::json!({"line": line, "request": request, "times": times, "partial": is_partial, "old": old, "new": new});
        writeln!(out, "{json}")
    }
}
