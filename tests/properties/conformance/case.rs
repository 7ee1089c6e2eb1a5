//! A case's policies and tree, loaded once for Trilby and once for the interpreter.

use std::fs;
use std::path::{Path, PathBuf};

use trilby::{Decision, Pdp, Repository};

use super::account::{Account, RESOURCE_ID, Seen};
use super::tree::Tree;
use super::{Comparison, Ruling, entries, file_name, probe};
use crate::answer::Answer;
use crate::model::{Algorithm, Body, Document, Key, Member, Policy, Situation, Store, Version};
use crate::{interpreter, read};

const BUILT_IN_DEFAULT: &str = "info:fedora/policies/GlobalRolesPolicySet";

pub struct Case {
    pub pdp: Pdp,
    pub probing: Pdp,
    tree: Tree,
    documents: Vec<Document>,
    default_id: String,
    keys: Vec<Key>,
}

pub fn folders() -> Vec<PathBuf> {
    let is_test = |file: &PathBuf| file_name(file) == "Access.txt" || file_name(file).starts_with("Request");
    let tests = files_below(Path::new("conformance")).into_iter().filter(is_test);
    let mut folders: Vec<PathBuf> = tests.map(|file| file.parent().unwrap().into()).collect();
    folders.sort();
    folders.dedup();
    folders
}

impl Case {
    pub fn load(folder: &Path) -> Self {
        for file in entries(folder).iter().filter(|entry| entry.is_file()) {
            let known = ["Access.txt", "Policy.xml", "Tree.ttl", "Request", "Response"];
            assert!(known.iter().any(|start| file_name(file).starts_with(start)), "{file:?} would be left out");
        }
        let turtle = fs::read_to_string(folder.join("Tree.ttl")).ok();
        let tree = turtle.as_deref().map(Tree::read).unwrap_or_default();
        let repository = turtle.map(|turtle| Repository::from_turtle(turtle).unwrap()).unwrap_or_default();

        let root = Some(folder.join("Policy.xml")).filter(|file| file.exists());
        let files: Vec<_> = root.iter().cloned().chain(files_below(&folder.join("Policies"))).collect();
        let (documents, keys) = read_policies(&files, &tree);
        let default_id = if root.is_some() { documents[0].policy.id.clone() } else { BUILT_IN_DEFAULT.into() };

        let builder = Pdp::builder().repository(repository.clone()).root(&default_id);
        let pdp = files.iter().fold(builder, |builder, file| builder.policies(file)).build().unwrap();
        let probing = probe::pdp(&keys, repository, tree.links.iter().map(|(_, id)| id.as_str()));
        Self { pdp, probing, tree, documents, default_id, keys }
    }

    /// `None` where a resource has two links, so that no policy is asked.
    pub fn effective_policy(&self, resource_id: Option<&str>) -> Option<&str> {
        match resource_id.map(|id| self.tree.nearest_links(id)).unwrap_or_default()[..] {
            [] => Some(&self.default_id),
            [linked] => Some(linked),
            _ => None,
        }
    }

    /// Has the interpreter make the decision that is `explained`. `probed` is about the same request.
    pub fn compare(&self, decision: Decision, explained: &Account, probed: &Account) -> Comparison {
        assert_eq!(explained.carried(), probed.carried(), "the probe was put to another request");
        let policy_id = self.effective_policy(explained.carried_text(RESOURCE_ID)).expect("no policy is in force");
        assert_eq!(explained.policy_id.as_deref(), Some(policy_id), "for {:?}", explained.carried());
        let attributes = explained.carried().into_iter().map(Seen::attribute).collect();
        let situation = Situation { attributes, findings: probe::findings(&self.keys, probed) };
        let store = self.store_under(policy_id);
        let verdict = interpreter::decide(&store, &situation);
        let decided_by = verdict.decided_by.map(String::from);
        let interpreted = Ruling { decision: Answer::from(verdict).decision, decided_by };
        Comparison { explained: explained.ruling(decision), interpreted }
    }

    /// A link is followed as a reference is, so the root is a set with that one reference in it.
    fn store_under(&self, id: &str) -> Store {
        let is_set = self.documents.iter().any(|document| document.policy.id == id && document.policy.is_set());
        let link = Policy {
            id: "urn:test:link".into(),
            target: Vec::new(),
            algorithm: Algorithm::FirstApplicable,
            ordered: false,
            body: Body::Members(vec![Member::reference(id.into(), is_set)]),
            directives: Vec::new(),
        };
        Store { documents: self.documents.iter().cloned().chain([Document::new(Version::V3, link)]).collect() }
    }
}

/// The files come before the stored policies with their ids, and those before the built-in ones.
fn read_policies(files: &[PathBuf], tree: &Tree) -> (Vec<Document>, Vec<Key>) {
    let mut reader = read::Reader::default();
    let mut read_file = |name: String, file| reader.document(&name, &fs::read_to_string(file).unwrap()).unwrap();
    let mut documents: Vec<_> = files.iter().map(|file| read_file(file.display().to_string(), file.clone())).collect();
    let name_of = |file: &Path| format!("built-in {}", file.strip_prefix("policies").unwrap().display());
    let built_in: Vec<_> =
        files_below(Path::new("policies")).into_iter().map(|file| read_file(name_of(&file), file)).collect();
    let stored = tree.contents.iter().filter_map(|(uri, content)| reader.document(uri, content));
    for document in stored.chain(built_in) {
        if documents.iter().all(|earlier| earlier.policy.id != document.policy.id) {
            documents.push(document);
        }
    }
    (documents, reader.keys)
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    entries(folder)
        .into_iter()
        .flat_map(|entry| if entry.is_dir() { files_below(&entry) } else { vec![entry] })
        .collect()
}
