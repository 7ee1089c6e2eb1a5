//! `Target` (§5.6 to §5.9), and its four sections before 3.0 (2.0 §5.5 to §5.17).

use super::reader::Reader;
use crate::xacml::XacmlVersion;
use crate::xacml::content::Node;
use crate::xacml::policy::{AllOf, AnyOf, Match, Target};

/// What `AnyOf`, `AllOf`, `Match` and `AttributeDesignator` are called, and what matches anything.
type Names = [&'static str; 5];

const CURRENT: Names = ["AnyOf", "AllOf", "Match", "AttributeDesignator", ""];
const SECTIONS: [Names; 4] = [
    ["Subjects", "Subject", "SubjectMatch", "SubjectAttributeDesignator", "AnySubject"],
    ["Resources", "Resource", "ResourceMatch", "ResourceAttributeDesignator", "AnyResource"],
    ["Actions", "Action", "ActionMatch", "ActionAttributeDesignator", "AnyAction"],
    ["Environments", "Environment", "EnvironmentMatch", "EnvironmentAttributeDesignator", "AnyEnvironment"],
];

impl<'t> Reader<'t, '_> {
    pub(super) fn target(&mut self, element: Node<'t>) -> Target<'t> {
        let sections = match self.version {
            XacmlVersion::V3 => self.sequence(element, &[&["AnyOf"]], &[&["AnyOf"]]),
            _ => self.sequence(element, &[&["Subjects"], &["Resources"], &["Actions"], &["Environments"]], &[]),
        };
        let names =
            |section: Node<'_>| SECTIONS.into_iter().find(|[name, ..]| *name == section.name()).unwrap_or(CURRENT);
        sections.into_iter().filter_map(|section| self.any_of(section, names(section))).collect()
    }

    /// `None` if it matches everything.
    fn any_of(&mut self, element: Node<'t>, names @ [_, all_of, _, _, anything]: Names) -> Option<AnyOf<'t>> {
        let mut children = element.elements();
        if let (Some(only), None) = (children.next(), children.next())
            && only.name() == anything
        {
            self.sequence(element, &[&[anything]], &[]);
            self.sequence(only, &[], &[]);
            if self.version > XacmlVersion::V1 {
                self.warn(
                    only,
                    "obsolete",
                    format!("`{anything}` is from XACML 1.x; it matches everything"),
                    format!("leave `{}` out", element.name()),
                );
            }
            return None;
        }
        Some(self.one_or_more(element, all_of).into_iter().map(|child| self.all_of(child, names)).collect())
    }

    fn all_of(&mut self, element: Node<'t>, [_, _, name, designator, _]: Names) -> AllOf<'t> {
        self.one_or_more(element, name).into_iter().filter_map(|child| self.one_match(child, designator)).collect()
    }

    /// An empty list could be meant to match everything or nothing.
    fn one_or_more(&mut self, element: Node<'t>, name: &str) -> Vec<Node<'t>> {
        if element.elements().all(|child| child.name() == "Description") {
            self.error(
                element,
                "missing-element",
                format!("`{}` has no `{name}`", element.name()),
                "to match everything, leave it out",
            );
        }
        self.sequence(element, &[&[name]], &[&[name]])
    }

    fn one_match(&mut self, element: Node<'t>, designator: &str) -> Option<Match<'t>> {
        self.check_attributes(element, &["MatchId"]);
        let function = self.function_name(element, "MatchId");
        let (mut value, mut attribute) = (None, None);
        for child in self.sequence(element, &[&["AttributeValue"], &[designator, "AttributeSelector"]], &[]) {
            *(if child.name() == "AttributeValue" { &mut value } else { &mut attribute }) =
                Some(self.expression(child));
        }
        if value.is_none() || attribute.is_none() {
            let missing = if value.is_none() { "AttributeValue" } else { designator };
            let hint = format!("it takes an `AttributeValue`, then `{designator}` or `AttributeSelector`");
            self.error(element, "missing-element", format!("`{}` has no `{missing}`", element.name()), hint);
        }
        Some(Match { position: self.position(element), function: function?, value: value?, attribute: attribute? })
    }
}
