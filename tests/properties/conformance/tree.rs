//! What a `Tree.ttl` says about policies: the links to them, and the contents that may be one.

use std::path::Path;

use oxrdf::{NamedOrBlankNode, Term};
use percent_encoding::percent_decode_str;

const LINK: &str = "http://fedora.info/definitions/v4/authorization#policy";
const CONTENT: &str = "urn:trilby:content";

#[derive(Default)]
pub struct Tree {
    /// The path of a resource, and the id that it links to.
    pub links: Vec<(String, String)>,
    /// The URI of a resource, and its content.
    pub contents: Vec<(String, String)>,
}

impl Tree {
    pub fn read(turtle: &str) -> Self {
        let mut tree = Self::default();
        for triple in oxttl::TurtleParser::new().for_slice(turtle).map(Result::unwrap) {
            let NamedOrBlankNode::NamedNode(subject) = triple.subject else { continue };
            match (triple.predicate.as_str(), triple.object) {
                (LINK, Term::NamedNode(policy)) => {
                    let path = percent_decode_str(subject.as_str().strip_prefix("info:fedora").unwrap());
                    tree.links.push((path.decode_utf8_lossy().into(), policy.into_string()));
                }
                (CONTENT, Term::Literal(text)) => tree.contents.push((subject.into_string(), text.value().into())),
                _ => {}
            }
        }
        tree
    }

    /// The links of the nearest resource at or above `path` that has any.
    pub fn nearest_links(&self, path: &str) -> Vec<&str> {
        let links_at = |step: &Path| -> Vec<_> {
            self.links.iter().filter(|(own, _)| Path::new(own) == step).map(|(_, id)| id.as_str()).collect()
        };
        Path::new(path).ancestors().map(links_at).find(|links| !links.is_empty()).unwrap_or_default()
    }
}
