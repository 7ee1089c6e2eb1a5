//! A repository as a Turtle document.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use oxttl::{TurtleParser, TurtleSerializer};

use super::layout;
use super::table::{Table, below};
use crate::Error;
use crate::format::{Diagnostic, decode};
use crate::repository::vocabulary::AUTHZ;
use crate::xacml::policy::Position;

/// Gives blank nodes labels of their own, numbered in the order in which they come.
pub struct Labels {
    given: HashMap<BlankNode, u64>,
    pub next: u64,
}

impl Labels {
    pub fn from(next: u64) -> Self {
        Self { given: HashMap::new(), next }
    }

    pub fn fresh(&mut self) -> BlankNode {
        self.next += 1;
        label(self.next - 1)
    }

    fn relabel(&mut self, triple: &mut Triple) {
        let mut relabel = |node: &mut BlankNode| {
            let number = *self.given.entry(node.clone()).or_insert(self.next);
            self.next = self.next.max(number + 1);
            *node = label(number);
        };
        if let NamedOrBlankNode::BlankNode(subject) = &mut triple.subject {
            relabel(subject);
        }
        if let Term::BlankNode(object) = &mut triple.object {
            relabel(object);
        }
    }
}

fn label(number: u64) -> BlankNode {
    BlankNode::new_unchecked(format!("n{number}"))
}

/// Hands each triple to `take`, or fails with every syntax error. `base` is for relative IRIs.
pub fn read(
    bytes: &[u8],
    base: Option<&str>,
    labels: &mut Labels,
    mut take: impl FnMut(Triple) -> Result<(), Error>,
) -> Result<(), Error> {
    const MOST_ERRORS: usize = 20;
    // A long literal must not depend on the line ends that the file was saved with.
    let text = decode::unicode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    let mut errors = Vec::new();
    let parser = base.into_iter().try_fold(TurtleParser::new(), TurtleParser::with_base_iri);
    for triple in parser.map_err(|cause| Error::new(cause.to_string()))?.for_slice(&text) {
        match triple {
            Ok(mut triple) => {
                labels.relabel(&mut triple);
                take(triple)?;
            }
            Err(_) if errors.len() == MOST_ERRORS => break,
            Err(error) => {
                let start = error.location().start;
                let position = Position { line: start.line as u32 + 1, column: start.column as u32 + 1 };
                errors.push(Diagnostic::error(position, "malformed-turtle", error.message()));
            }
        }
    }
    Error::unless_sound(&errors)
}

/// Writes every triple once. The same store gives the same bytes.
pub fn write(table: &dyn Table, out: impl io::Write) -> io::Result<()> {
    let mut serializer = TurtleSerializer::new().with_prefix("authz", AUTHZ).map_err(io::Error::other)?.for_writer(out);
    let mut labels = Labels::from(0);
    // A blank node that several resources share is kept with each.
    let mut about_blank_nodes = HashSet::new();
    for row in below(table, layout::RESOURCES).chain(below(table, layout::FOREIGN)) {
        for mut triple in layout::decode(&row?.1)? {
            labels.relabel(&mut triple);
            if !triple.subject.is_blank_node() || about_blank_nodes.insert(triple.clone()) {
                serializer.serialize_triple(&triple)?;
            }
        }
    }
    serializer.finish()?.flush()
}

/// `triples` without those of named subjects that are `unwanted`, and the blank nodes that only these lead to.
pub fn without(triples: Vec<Triple>, unwanted: impl Fn(&Triple) -> bool) -> Vec<Triple> {
    let mut blank_nodes = BlankNodes::default();
    let named = triples.into_iter().filter_map(|triple| blank_nodes.sift(triple));
    let mut kept = named.filter(|triple| !unwanted(triple)).collect();
    blank_nodes.complete(&mut kept);
    kept
}

/// The triples about blank nodes, by label.
#[derive(Default)]
pub struct BlankNodes(BTreeMap<String, Vec<Triple>>);

impl BlankNodes {
    /// Keeps `triple` if its subject is blank, and gives it back if not.
    pub fn sift(&mut self, triple: Triple) -> Option<Triple> {
        let NamedOrBlankNode::BlankNode(subject) = &triple.subject else { return Some(triple) };
        self.0.entry(subject.as_str().to_owned()).or_default().push(triple);
        None
    }

    /// Adds to `triples` all that is said of the blank nodes that they lead to, and names those.
    pub fn complete(&self, triples: &mut Vec<Triple>) -> HashSet<&str> {
        let mut reached = HashSet::new();
        let mut next = 0;
        while let Some(triple) = triples.get(next) {
            if let Term::BlankNode(node) = &triple.object
                && let Some((label, about)) = self.0.get_key_value(node.as_str())
                && reached.insert(label.as_str())
            {
                triples.extend_from_slice(about);
            }
            next += 1;
        }
        reached
    }

    pub fn except(&self, reached: &HashSet<&str>) -> Vec<Triple> {
        self.0
            .iter()
            .filter(|(label, _)| !reached.contains(label.as_str()))
            .flat_map(|(_, about)| about)
            .cloned()
            .collect()
    }
}
