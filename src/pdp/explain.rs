//! Adds to the engine's account of a decision where its policy, its roles and its attributes came from.

use super::Call;
use crate::engine::Node;
use crate::finders::{Basis, Inquiry, Provenance};
use crate::xacml::explanation::SeenAttribute;
use crate::xacml::{Explanation, Outcome, Slot};

impl Call<'_> {
    pub async fn complete(
        &self,
        outcome: &mut Outcome,
        policy: &Node,
        inquiry: &Inquiry<'_>,
        found: Vec<(Slot, SeenAttribute)>,
    ) {
        let Some(explanation) = outcome.details_mut().explanations.first_mut() else { return };
        let carried = inquiry.request.attributes().iter();
        let carried = carried.map(|attribute| SeenAttribute::new(&attribute.key, "request", Ok(&attribute.values)));
        explanation.attributes = carried.collect();
        explanation.policy_id = Some(policy.id().to_owned());
        let linking = inquiry.site.and_then(|site| site.place.as_ref()?.linking.as_deref());
        explanation.linked_from = linking.map(|(path, _)| path.to_string());
        for (slot, seen) in found {
            let Provenance { source, basis } =
                self.pdp.finders.provenance(slot, inquiry).unwrap_or(Provenance { source: seen.source, basis: None });
            explanation.attributes.push(SeenAttribute { source, ..seen });
            match basis {
                Some(Basis::Acl(owner)) => explanation.acl_from = Some(owner.to_string()),
                Some(Basis::Assignments(place)) if !place.effective_assignments().is_empty() => {
                    let holder = self.pdp.repository.holder_of_roles(place).await;
                    explanation.roles_from = holder.map(|path| path.to_string());
                }
                _ => {}
            }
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
