//! Finds cases by the names of their files.
//!
//! One rule covers a folder for each case and the flat OASIS suites: what comes before `Request`,
//! `Response`, `Policy`, `Policies`, `Tree` or `Access` in a name is the name of the case.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::catalog::{Root, Sources};
use crate::xacml::Algorithm;

#[derive(Default)]
pub struct Case {
    pub folder: PathBuf,
    /// Empty where the folder is the case.
    pub prefix: String,
    /// `Policy.xml`, or `Policy1.xml` and `Policy2.xml`.
    roots: Vec<PathBuf>,
    referenced: Vec<PathBuf>,
    pub tree: Option<PathBuf>,
    pub tables: Vec<PathBuf>,
    /// By what comes after the keyword, without the extension.
    exchanges: BTreeMap<String, (Vec<PathBuf>, Vec<PathBuf>)>,
}

/// A request and the response that it should get. A test with only one of them fails.
pub struct Exchange {
    pub name: String,
    pub request: Option<PathBuf>,
    pub response: Option<PathBuf>,
}

impl Case {
    pub fn brings_policies(&self) -> bool {
        !self.roots.is_empty() || !self.referenced.is_empty()
    }

    pub fn sources(&self) -> Sources {
        match &*self.roots {
            [] => Sources { locations: self.referenced.clone(), ..Sources::default() },
            [root] => {
                Sources { locations: self.referenced.clone(), root: Root::File(root.clone()), ..Sources::default() }
            }
            roots => Sources {
                locations: [roots, &self.referenced].concat(),
                root: Root::Combine(Algorithm::OnlyOneApplicable),
                ..Sources::default()
            },
        }
    }

    pub fn exchanges(&self) -> Vec<Exchange> {
        let mut exchanges = Vec::new();
        for (suffix, (requests, responses)) in &self.exchanges {
            let name = match format!("{}{suffix}", self.prefix).trim_start_matches(['-', '_']) {
                "" => self.folder.display().to_string(),
                name => self.folder.join(name).display().to_string(),
            };
            if requests.is_empty() {
                exchanges.push(Exchange { name: name.clone(), request: None, response: responses.first().cloned() });
            }
            for request in requests {
                let response =
                    responses.iter().find(|response| response.extension() == request.extension()).or(responses.first());
                let name = if requests.len() > 1 {
                    format!("{name}.{}", request.extension().unwrap_or_default().display())
                } else {
                    name.clone()
                };
                exchanges.push(Exchange { name, request: Some(request.clone()), response: response.cloned() });
            }
        }
        exchanges
    }

    fn add(&mut self, keyword: &str, suffix: &str, path: PathBuf) {
        match keyword {
            "request" => self.exchanges.entry(suffix.to_owned()).or_default().0.push(path),
            "response" => self.exchanges.entry(suffix.to_owned()).or_default().1.push(path),
            "policy" if suffix.bytes().all(|byte| byte.is_ascii_digit()) => self.roots.push(path),
            "tree" => self.tree = Some(path),
            "access" => self.tables.push(path),
            _ => self.referenced.push(path),
        }
    }
}

/// Every case in `folder` and below it. To find none is an error, since no test would then fail.
pub fn find(folder: &Path) -> Result<Vec<Case>, Error> {
    let mut cases = Vec::new();
    search(folder, &mut cases, &mut HashSet::new())?;
    if cases.is_empty() {
        Err(Error::about(folder, "there is no case here: no Request.xml, Request.json or Access.txt"))
    } else {
        Ok(cases)
    }
}

fn search(folder: &Path, found: &mut Vec<Case>, visited: &mut HashSet<PathBuf>) -> Result<(), Error> {
    let unreadable = |cause| Error::about(folder, cause);
    if !visited.insert(fs::canonicalize(folder).map_err(unreadable)?) {
        return Ok(());
    }
    let entries = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(unreadable)?;
    paths.retain(|path| !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"."));
    paths.sort();
    let mut cases = BTreeMap::<String, Case>::new();
    for path in &paths {
        if let Some((prefix, keyword, suffix)) = parts(path) {
            let case = cases.entry(prefix.to_owned()).or_insert_with(|| Case {
                folder: folder.into(),
                prefix: prefix.to_owned(),
                ..Case::default()
            });
            case.add(keyword, suffix, path.clone());
        }
    }
    cases.retain(|_, case| !case.exchanges.is_empty() || !case.tables.is_empty());
    let below: Vec<_> = paths
        .iter()
        .filter(|path| path.is_dir() && !cases.values().any(|case| case.referenced.contains(path)))
        .collect();
    found.extend(cases.into_values());
    below.into_iter().try_for_each(|folder| search(folder, found, visited))
}

/// What comes before the keyword in a name, the keyword, and what comes after it.
fn parts(path: &Path) -> Option<(&str, &'static str, &str)> {
    let stem = path.file_stem()?.to_str()?;
    let keywords: &[&str] =
        match path.extension().and_then(|extension| extension.to_str()).map(str::to_ascii_lowercase).as_deref() {
            None if path.is_dir() && stem.eq_ignore_ascii_case("policies") => &["policies"],
            Some("xml") => &["request", "response", "policy"],
            Some("json") => &["request", "response"],
            Some("ttl") => &["tree"],
            Some("txt") => &["access"],
            _ => &[],
        };
    let folded = stem.to_ascii_lowercase();
    let (start, keyword) = keywords.iter().filter_map(|keyword| Some((folded.find(keyword)?, *keyword))).min()?;
    Some((stem.get(..start)?, keyword, stem.get(start + keyword.len()..)?))
}
