//! Goes through a whole repository for its links and its policies, so that they can be checked.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use futures_util::future::OptionFuture;

use super::{Document, Stored, built_in};
use crate::format::Diagnostic;
use crate::repository::{Address, Held, LINK_SAMPLE, Pace, Path, Progress, double_link, unreadable, uri_of};
use crate::xacml::policy::Position;
use crate::xacml::quoted;
use crate::{Error, Limits, Repository};

#[derive(Default)]
pub struct Survey {
    pub stored: Stored,
    /// What is wrong that linking will not show.
    pub problems: Vec<Diagnostic>,
}

impl Survey {
    /// `files` may refer to stored policies that nothing else leads to.
    pub async fn of(repository: &Repository, files: Vec<&Document>, limits: &Limits) -> Result<Self, Error> {
        let mut survey = Self::default();
        let mut links = BTreeMap::<String, Vec<Path>>::new();
        let (mut walk, mut progress) = (repository.everything(Pace::Brisk), Progress::start());
        while let Some(next) = walk.next().await.filter(|_| !repository.is_empty()) {
            let place = match next {
                Ok(place) => place,
                Err(cause) if progress.resources == 0 => return Err(Error::new(unreadable(&cause))),
                Err(cause) => {
                    survey.problems.push(Diagnostic::error(Position::default(), "unreadable", unreadable(&cause)));
                    continue;
                }
            };
            let (path, resource) = (&place.path, &place.resource);
            progress.count(path);
            survey.problems.extend((resource.links.len() > 1).then(|| double_link(path, &resource.links)));
            for id in &resource.links {
                let sources = links.entry(id.to_string()).or_default();
                sources.extend((sources.len() < LINK_SAMPLE).then(|| path.clone()));
            }
            let name = uri_of(path.as_str());
            let document = match OptionFuture::from(resource.may_be_xml().then(|| repository.held_at(path))).await {
                Some(Ok(Held::Binary(content))) => Document::from_content(&name, &content, limits),
                Some(Err(cause)) => Some(Document::unreadable(&name, &unreadable(&cause))),
                _ => None,
            };
            survey.stored.documents.extend(document.map(|document| (path.clone(), Arc::new(document))));
        }
        survey.stored.links = links.into_iter().collect();
        survey.add_named(repository, &files, limits).await;
        Ok(survey)
    }

    /// Only the policies that `files` lead to.
    pub async fn for_files(repository: &Repository, files: Vec<&Document>, limits: &Limits) -> Self {
        let mut survey = Self::default();
        survey.add_named(repository, &files, limits).await;
        survey
    }

    /// Whatever a link or a reference names is used as a policy, whatever its type.
    pub async fn add_named(&mut self, repository: &Repository, files: &[&Document], limits: &Limits) {
        let referenced =
            |document: &Document| document.references().iter().map(|one| one.id.to_string()).collect::<Vec<_>>();
        let documents = files.iter().copied().chain(self.stored.documents.values().map(Arc::as_ref));
        let mut waiting: Vec<_> = documents.flat_map(referenced).collect();
        waiting.extend(self.stored.links.iter().map(|(id, _)| id.clone()));
        waiting.extend(built_in::DOCUMENTS.iter().filter_map(Document::id).map(str::to_owned));
        let mut seen: BTreeSet<_> = files.iter().filter_map(|file| file.id()).map(str::to_owned).collect();
        while let Some(id) = waiting.pop() {
            let is_new = |path: &Path| !self.stored.documents.contains_key(path) && seen.insert(id.clone());
            let Some(path) = Address::of_id(&id).filter(is_new) else { continue };
            let name = uri_of(path.as_str());
            let document = match repository.held_at(&path).await {
                Ok(Held::Absent) => continue,
                Ok(Held::Binary(content)) => Document::named_as_policy(&name, &content, limits),
                Ok(Held::Unreadable(cause)) => Document::unreadable(&name, cause),
                Err(cause) => Document::unreadable(&name, &unreadable(&cause)),
            };
            waiting.extend(referenced(&document));
            self.stored.documents.insert(path, Arc::new(document));
        }
    }

    pub fn misplaced(&self) -> impl Iterator<Item = Diagnostic> {
        self.stored.documents.iter().filter_map(|(path, document)| {
            let id = document.id().filter(|id| Address::of_id(id).as_ref() != Some(path))?;
            let problem = Diagnostic::error(
                document.position(),
                "misplaced-policy",
                format!("its id is {}, not its path", quoted(id)),
            );
            Some(
                problem
                    .hint(format!("links and references reach it only as {}", document.name))
                    .in_file(&document.name),
            )
        })
    }
}
