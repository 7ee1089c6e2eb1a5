//! The paths that rules of access are read from. A write to one needs `modify_access_control`.

use std::io;

use super::Call;
use crate::catalog::is_policy;
use crate::filter::{Attribute, Condition, Fact, Position, Source, ValueTest};
use crate::finders::{Site, source_of};
use crate::repository::vocabulary::{MIME_TYPES, XML_MARKS};
use crate::repository::{Held, Path};
use crate::xacml::{DataType, Value};

impl Call<'_> {
    /// A property, a binary's bytes included, is a path below its resource that does not exist. And making
    /// a resource makes the missing ones above it. So every step from the nearest resource down counts.
    pub async fn is_guarded(&self, site: &Site) -> io::Result<bool> {
        let (path, nearest) = (&site.address.path, site.place.as_ref().map(|nearest| &nearest.path));
        let above = nearest.filter(|nearest| *nearest != path);
        let between = |above| path.ancestors().take_while(move |step| step.is_below(above));
        let holds_rights = |step: &Path| self.pdp.finders.is_hydra_child(step) || self.is_named(step);
        Ok(holds_rights(path)
            || above.is_some_and(|above| holds_rights(above) || between(above).any(|step| holds_rights(&step)))
            || self.holds_a_policy(site).await?)
    }

    /// For a resource that goes with its parent. Hydra's rights then go with their object, as an ACL does.
    pub async fn is_guarded_descendant(&self, site: &Site) -> io::Result<bool> {
        Ok(self.is_named(&site.address.path) || self.holds_a_policy(site).await?)
    }

    /// [`Self::is_guarded`] for the resources that exist. An index has no bytes, so all that may be a policy counts.
    pub fn guarded(&self) -> Condition {
        let (finders, repository) = (&self.pdp.finders, &self.pdp.repository);
        let named = [self.snapshot.policy_paths(), finders.webac.groups(), repository.named_paths()].concat();
        let has =
            |source, data_type, test| Fact::Value { attribute: Attribute { source, data_type }, test, passes: true };
        let child = Value::from(format!("/{}", finders.hydra_child())).text().unwrap_or_default().to_owned();
        let is_rights = has(Source::Path, DataType::String, ValueTest::EndsWith(child));
        let [mime_type, _] = MIME_TYPES;
        let marks = XML_MARKS.into_iter().filter(|_| repository.as_fedora().is_some());
        let is_xml = marks.map(|mark| has(source_of(mime_type), DataType::AnyUri, ValueTest::Contains(mark.into())));
        let is_named = Condition::located(Position::At, named.iter().map(Path::as_str));
        Condition::any(is_xml.chain([is_rights]).map(Condition::from).chain([is_named]))
    }

    fn is_named(&self, path: &Path) -> bool {
        self.snapshot.is_policy_path(path) || self.pdp.finders.webac.is_group(path)
    }

    /// Fedora cannot list its policies, so one that no decision has needed yet is known only by its bytes.
    async fn holds_a_policy(&self, site: &Site) -> io::Result<bool> {
        let repository = &self.pdp.repository;
        match site.place.as_ref().filter(|own| repository.as_fedora().is_some() && own.resource.may_be_xml()) {
            Some(nearest) => {
                let held = Box::pin(repository.held_at(&nearest.path)).await?;
                Ok(matches!(held, Held::Binary(content) if is_policy(&content)))
            }
            None => Ok(false),
        }
    }
}
