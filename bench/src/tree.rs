//! Repository trees with access roles, and questions about them whose answers are known.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;

use crate::process;

const LEVELS: [&str; 8] = ["campus", "collection", "series", "box", "folder", "item", "page", "file"];
/// Every collection has roles of its own, and some folders override them.
const COLLECTION_DEPTH: usize = 2;
const FOLDER_DEPTH: usize = 5;
const FOLDERS_PER_OVERRIDE: usize = 10;

const STAFF: &str = "staff";
const PATRONS: &str = "patrons";
const PREFIXES: &str = "@prefix authz: <http://fedora.info/definitions/v4/authorization#> .\n\
                        @prefix fedora: <http://fedora.info/definitions/v4/repository#> .";

/// A tree that widens evenly to its leaves, which are all at depth 8 and are more than half of it.
pub struct Tree {
    /// How many resources each level has, from the top.
    widths: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Node {
    depth: usize,
    index: usize,
}

/// Someone asks to act on a leaf.
pub struct Question {
    pub user: String,
    pub group: &'static str,
    pub action: &'static str,
    pub path: String,
    pub is_allowed: bool,
}

impl Tree {
    pub fn of(resources: usize) -> Self {
        let fan_out = (resources as f64 / 2.0).powf(1.0 / LEVELS.len() as f64);
        let mut widths: Vec<_> = (1..LEVELS.len()).map(|depth| fan_out.powi(depth as i32) as usize).collect();
        widths.push(resources - widths.iter().sum::<usize>());
        Self { widths }
    }

    /// The folder of the tree's store below `scratch`. It is made unless it is there already.
    pub fn store(&self, scratch: &Path) -> Result<PathBuf> {
        let store = scratch.join(format!("tree-{}", self.widths.iter().sum::<usize>()));
        if !store.exists() {
            import(&store, self.nodes().map(|node| self.statement(node)))?;
        }
        Ok(store)
    }

    /// Mostly reads, by owners, staff and patrons, of leaves drawn evenly from the whole tree.
    pub fn questions(&self, count: usize, rng: &mut Rng) -> Vec<Question> {
        (0..count).map(|_| self.question(rng)).collect()
    }

    fn question(&self, rng: &mut Rng) -> Question {
        let leaf = Node { depth: LEVELS.len(), index: rng.usize(..self.width(LEVELS.len())) };
        let governor = self.lineage(leaf).find(|node| node.has_roles());
        let (is_owner, is_staff, only_reads) = (rng.u8(..4) == 0, rng.u8(..4) == 0, rng.u8(..4) != 0);
        let user = match governor {
            Some(governor) if is_owner => governor.owner(),
            _ => format!("user{}", rng.u16(..5_000)),
        };
        Question {
            user,
            group: if is_staff { STAFF } else { PATRONS },
            action: if only_reads { "read" } else { "set_property" },
            path: self.path(leaf),
            is_allowed: governor.is_some_and(|governor| is_owner || is_staff || (only_reads && governor.is_public())),
        }
    }

    fn statement(&self, node: Node) -> String {
        let owner = node.owner();
        let mut roles = Vec::new();
        if node.has_roles() {
            roles.extend([(owner.as_str(), "admin"), (STAFF, "writer")]);
            roles.extend(node.is_public().then_some(("EVERYONE", "reader")));
        }
        statement(&self.path(node), &roles)
    }

    fn nodes(&self) -> impl Iterator<Item = Node> {
        (1..).zip(&self.widths).flat_map(|(depth, &width)| (0..width).map(move |index| Node { depth, index }))
    }

    /// The root, at depth 0, is one.
    fn width(&self, depth: usize) -> usize {
        depth.checked_sub(1).and_then(|level| self.widths.get(level)).map_or(1, |&width| width)
    }

    /// `node` and its ancestors, nearest first, without the root.
    fn lineage(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&Node { depth, index }| {
            (depth > 1).then(|| Node { depth: depth - 1, index: index * self.width(depth - 1) / self.width(depth) })
        })
    }

    fn path(&self, node: Node) -> String {
        let lineage: Vec<_> = self.lineage(node).collect();
        LEVELS.iter().zip(lineage.iter().rev()).map(|(level, node)| format!("/{level}{}", node.index)).collect()
    }
}

impl Node {
    fn has_roles(self) -> bool {
        self.depth == COLLECTION_DEPTH
            || (self.depth == FOLDER_DEPTH && self.index.is_multiple_of(FOLDERS_PER_OVERRIDE))
    }

    fn is_public(self) -> bool {
        self.depth == COLLECTION_DEPTH
    }

    fn owner(self) -> String {
        format!("owner{}.{}", self.depth, self.index)
    }
}

/// A resource in Turtle, with the role of each principal.
pub fn statement(path: &str, roles: &[(&str, &str)]) -> String {
    let assignment = |(principal, role): &(_, _)| {
        format!(r#"; authz:assignment [ authz:principal "{principal}"; authz:role "{role}" ]"#)
    };
    format!("<info:fedora{path}> a fedora:Resource{} .", roles.iter().map(assignment).collect::<String>())
}

/// Makes a sled store in the folder `store`, as `trilby import` does.
pub fn import(store: &Path, statements: impl Iterator<Item = String>) -> Result<()> {
    let turtle = store.with_extension("ttl");
    let mut out = BufWriter::new(File::create(&turtle)?);
    writeln!(out, "{PREFIXES}")?;
    for statement in statements {
        writeln!(out, "{statement}")?;
    }
    out.flush()?;
    process::output_of(process::trilby()?.args(["import", "--data"]).arg(store).arg(turtle)).map(drop)
}
