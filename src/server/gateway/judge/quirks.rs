//! What a write does in Fedora beyond what its triples say.

use oxrdf::{NamedNode, Term};

use crate::finders::Change;
use crate::repository::fedora::{Version, skolem_label};
use crate::repository::vocabulary::MIME_TYPES;
use crate::repository::{Path, Resource, text_of};
use crate::server::gateway::passage::Passage;
use crate::server::refusal::Refusal;
use crate::xacml::quoted;

const IS_MEMBER_OF_RELATION: &str = "http://www.w3.org/ns/ldp#isMemberOfRelation";

impl Passage {
    /// `old` is the resource that is changed, and is empty for a new one.
    pub(super) fn with_quirks(&self, mut change: Change, (path, old): (&Path, &Resource)) -> Result<Change, Refusal> {
        for (predicate, value) in &change.added.known {
            if MIME_TYPES.contains(&predicate.as_str()) {
                self.check_mime_type(value.as_ref().and_then(text_of))?;
            }
            if self.version == Version::Four {
                check_local_name(predicate)?;
                self.check_blank_node(value.as_ref(), (path, old))?;
            }
        }
        // A binary has one MIME type, so a new one takes the place of the old.
        for predicate in MIME_TYPES.into_iter().filter(|own| change.added.values(own).next().is_some()) {
            let replaced =
                old.objects(predicate).map(|value| (NamedNode::new_unchecked(predicate), Some(value.clone())));
            change.removed.known.extend(replaced);
        }
        // Each child comes to have this predicate.
        let relations =
            change.added.values(IS_MEMBER_OF_RELATION).map(|own| own.and_then(text_of).map(NamedNode::new_unchecked));
        let relations: Option<Vec<_>> = relations.collect();
        let relations =
            relations.ok_or_else(|| self.unjudgeable("a member relation that cannot be known beforehand"))?;
        change.added.known.extend(relations.into_iter().map(|relation| (relation, None)));
        Ok(change)
    }

    /// Fedora 4 redirects to the URL in one kind, and cannot serve a binary with one that is malformed.
    pub(super) fn check_mime_type(&self, mime: Option<&str>) -> Result<(), Refusal> {
        let Some(mime) = mime.filter(|mime| !mime.to_ascii_lowercase().contains("external-body")) else {
            return Err(self.unjudgeable("a MIME type that may mean external content"));
        };
        let is_token = |text: &str| {
            !text.is_empty() && text.bytes().all(|own| own.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&own))
        };
        let is_quoted = |text: &str| {
            text.len() > 1 && text.starts_with('"') && text.ends_with('"') && text.matches(['"', '\\']).count() == 2
        };
        let is_parameter = |own: &str| {
            own.is_empty()
                || own
                    .split_once('=')
                    .is_some_and(|(name, value)| is_token(name) && (is_token(value) || is_quoted(value)))
        };
        let mut parts = mime.split(';').map(str::trim);
        let essence = parts.next().and_then(|essence| essence.split_once('/'));
        if essence.is_some_and(|(kind, subtype)| is_token(kind) && is_token(subtype)) && parts.all(is_parameter) {
            return Ok(());
        }
        Err(Refusal::bad_request(format!("{} is no MIME type", quoted(mime))))
    }

    /// Fedora 4 shows a blank node's triples on whatever points to it, be the node another resource's or not.
    fn check_blank_node(&self, value: Option<&Term>, (path, old): (&Path, &Resource)) -> Result<(), Refusal> {
        let Some(label) = value.filter(|value| value.is_named_node()).and_then(text_of).and_then(skolem_label) else {
            return Ok(());
        };
        let is_its_own =
            old.description(path).any(|own| matches!(&own.object, Term::BlankNode(node) if node.as_str() == label));
        if is_its_own { Ok(()) } else { Err(self.unjudgeable("a link to another resource's blank node")) }
    }
}

/// Fedora 4 stores such a predicate, and can then no longer read the resource.
fn check_local_name(predicate: &NamedNode) -> Result<(), Refusal> {
    let mut end = predicate.as_str().chars().rev().take_while(|own| own.is_alphanumeric() || "_-.".contains(*own));
    if end.any(|own| own.is_alphabetic() || own == '_') {
        return Ok(());
    }
    Err(Refusal::bad_request(format!("Fedora 4 cannot keep {}, which ends in no XML name", quoted(predicate.as_str()))))
}
