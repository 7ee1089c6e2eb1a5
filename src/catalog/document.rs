//! One policy document, compiled but not yet linked.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use crate::engine::{Compiled, compile};
use crate::format::xml::{self, PolicyFile};
use crate::format::{Diagnostic, decode};
use crate::limits::{self, Limits};
use crate::repository::Content;
use crate::xacml::policy::{Position, Reference};
use crate::xacml::quoted;

#[derive(Debug)]
pub struct Document {
    /// A file's path, or a stored policy's URI.
    pub name: Arc<str>,
    /// `None` if it is unreadable or no policy. It must not be evaluated if there are errors.
    pub compiled: Option<Compiled>,
    pub diagnostics: Box<[Diagnostic]>,
    /// Of its text; zero if it has none.
    pub digest: u64,
}

impl Document {
    pub fn from_bytes(name: &str, bytes: &[u8], limits: &Limits) -> Self {
        let mut diagnostics = Vec::new();
        if decode::looks_mislabelled(bytes) {
            let warning = Diagnostic::warning(
                Position { line: 1, column: 1 },
                "encoding",
                "the file is read in the encoding that it declares, but it looks like UTF-8",
            );
            diagnostics.push(warning.hint("if it is UTF-8, declare encoding=\"UTF-8\""));
        }
        match decode::xml(bytes) {
            _ if bytes.len() > limits.policy_bytes => Self::too_large(name, limits),
            Ok(text) => Self::from_text(name, &text, limits, diagnostics),
            Err(problem) => Self::refused(name, problem),
        }
    }

    /// `None` for a binary that is no policy.
    pub fn from_content(name: &str, content: &Content, limits: &Limits) -> Option<Self> {
        match content {
            _ if !is_policy(content) => None,
            Content::Text(text) if text.len() > limits.policy_bytes => Some(Self::too_large(name, limits)),
            Content::Text(text) => Some(Self::from_text(name, text.trim_start_matches('\u{feff}'), limits, Vec::new())),
            Content::Bytes(bytes) => Some(Self::from_bytes(name, bytes, limits)),
        }
    }

    /// For a binary that a link or a reference names.
    pub fn named_as_policy(name: &str, content: &Content, limits: &Limits) -> Self {
        Self::from_content(name, content, limits).unwrap_or_else(|| Self::unreadable(name, "it holds no policy"))
    }

    pub fn unreadable(name: &str, cause: &str) -> Self {
        Self::refused(name, Diagnostic::error(Position::default(), "unreadable", cause))
    }

    fn too_large(name: &str, limits: &Limits) -> Self {
        let message = limits::exceeded("the policy's size", "max-policy-bytes", limits.policy_bytes);
        Self::refused(name, Diagnostic::error(Position::default(), "limit", message))
    }

    fn refused(name: &str, problem: Diagnostic) -> Self {
        let name = name.into();
        Self { compiled: None, diagnostics: [problem.in_file(&name)].into(), name, digest: 0 }
    }

    fn from_text(name: &str, text: &str, limits: &Limits, mut diagnostics: Vec<Diagnostic>) -> Self {
        let (name, digest) = (name.into(), xxh3_64(text.as_bytes()));
        let compiled = match xml::read_policy(text, limits, &mut diagnostics, |policy, diagnostics| {
            compile(policy, &name, limits, diagnostics)
        }) {
            PolicyFile::Policy(compiled) => Some(compiled),
            PolicyFile::Unreadable => None,
            PolicyFile::Other(root) => {
                diagnostics.push(Diagnostic::warning(
                    Position::default(),
                    "not-a-policy",
                    format!("skipped: the root is {}, not `Policy` or `PolicySet`", quoted(&root)),
                ));
                None
            }
        };
        Self {
            compiled,
            diagnostics: diagnostics.into_iter().map(|problem| problem.in_file(&name)).collect(),
            name,
            digest,
        }
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|problem| problem.is_error())
    }

    pub fn id(&self) -> Option<&str> {
        self.compiled.as_ref().map(|compiled| &*compiled.identity().id)
    }

    pub fn position(&self) -> Position {
        self.compiled.as_ref().map(|compiled| compiled.identity().position).unwrap_or_default()
    }

    pub fn references(&self) -> Vec<&Reference> {
        let mut references = Vec::new();
        self.compiled.iter().for_each(|compiled| compiled.references(&mut references));
        references
    }
}

/// Whether a binary's root is that of a policy, be the rest sound or not.
pub fn is_policy(content: &Content) -> bool {
    match content {
        Content::Text(text) => xml::is_policy(text),
        Content::Bytes(bytes) => decode::xml(bytes).is_ok_and(|text| xml::is_policy(&text)),
    }
}
