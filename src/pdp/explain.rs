//! Adds to the engine's account of a decision where its policy, its roles and its attributes came from.

use super::Call;
use crate::engine::Node;
use crate::finders::{Inquiry, names};
use crate::xacml::explanation::SeenAttribute;
use crate::xacml::{Explanation, Outcome, category};

impl Call<'_> {
    pub async fn complete(
        &self,
        outcome: &mut Outcome,
        policy: &Node,
        inquiry: &Inquiry<'_>,
        found: Vec<SeenAttribute>,
    ) {
        let Some(explanation) = outcome.details_mut().explanations.first_mut() else { return };
        let carried = inquiry.request.attributes().iter();
        let carried = carried.map(|attribute| SeenAttribute::new(&attribute.key, "request", Ok(&attribute.values)));
        explanation.attributes = carried.chain(found).collect();
        explanation.policy_id = Some(policy.id().to_owned());
        let Some(place) = inquiry.site.and_then(|site| site.place.as_deref()) else { return };
        let was_found = |ids: &[&str]| {
            let mut found = explanation.attributes.iter().filter(|own| own.source != "request");
            found.any(|own| own.category == category::SUBJECT && ids.contains(&own.id.as_str()))
        };
        let (has_roles, has_modes) = (was_found(&names::ROLE), was_found(&[names::WEBAC_MODE]));
        explanation.linked_from = place.linking.as_deref().map(|(path, _)| path.to_string());
        explanation.acl_from = place.acl_owners().next().filter(|_| has_modes).map(|owner| owner.path.to_string());
        if has_roles && !place.effective_assignments().is_empty() {
            explanation.roles_from = self.pdp.repository.holder_of_roles(place).await.map(|path| path.to_string());
        }
    }
}

impl Outcome {
    /// Something that failed before any policy was asked is explained by its status.
    pub(crate) fn explain_if_bare(&mut self) {
        if self.explanation().is_none() {
            let reason = match self.status() {
                Some(status) => format!("could not be decided: {status}"),
                None => format!(
                    "several decisions were combined into {}; ask for them apart to have each explained",
                    self.decision()
                ),
            };
            self.details_mut().explanations.push(Explanation::bare(reason));
        }
    }
}
