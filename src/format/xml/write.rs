//! Writes a `Response` that is valid against the schema of its version.

use super::writer::Writer;
use crate::xacml::value::Typed;
use crate::xacml::{Directive, Echo, MissingAttribute, Outcome, Response, Status, StatusCode, Value, XacmlVersion};

pub fn write_response(response: &Response, version: XacmlVersion) -> String {
    Writer::document(version, |writer| writer.response(response))
}

impl Writer {
    pub(super) fn response(&mut self, response: &Response) {
        let namespace = self.version.context_namespace();
        self.start("Response").attribute("xmlns", namespace).children("Response", |writer| {
            response.outcomes().iter().for_each(|outcome| writer.result(outcome));
        });
    }

    fn result(&mut self, outcome: &Outcome) {
        let details = outcome.details();
        let is_current = self.version == XacmlVersion::V3;
        self.start("Result").optional("ResourceId", outcome.resource_id().filter(|_| !is_current)).children(
            "Result",
            |writer| {
                writer.start("Decision").text("Decision", outcome.decision().name());
                writer.status(outcome.status());
                if !is_current {
                    // Advice may be ignored, so it is left out where there is no way to say it.
                    return writer.legacy_obligations(outcome);
                }
                writer.directives(["Obligations", "Obligation", "ObligationId"], &details.obligations);
                writer.directives(["AssociatedAdvice", "Advice", "AdviceId"], &details.advice);
                details
                    .echoes
                    .chunk_by(|one, next| one.category == next.category)
                    .for_each(|echoes| writer.echoes(echoes));
                if let Some(policies) = &details.policies {
                    writer.start("PolicyIdentifierList").children("PolicyIdentifierList", |writer| {
                        for policy in policies {
                            let name = policy.kind.reference_name();
                            writer.start(name).attribute("Version", &policy.version).text(name, &policy.id);
                        }
                    });
                }
            },
        );
    }

    fn status(&mut self, status: Option<&Status>) {
        self.start("Status").children("Status", |writer| {
            writer
                .start("StatusCode")
                .attribute("Value", status.map_or(StatusCode::OK_URI, |status| status.code.uri()))
                .empty();
            let Some(status) = status else { return };
            writer.start("StatusMessage").text("StatusMessage", &status.message);
            if let Some(missing) = status.missing.as_ref().filter(|_| writer.version > XacmlVersion::V1) {
                writer.start("StatusDetail").children("StatusDetail", |writer| writer.missing(missing));
            }
        });
    }

    fn missing(&mut self, MissingAttribute { key, issuer }: &MissingAttribute) {
        let is_current = self.version == XacmlVersion::V3;
        let type_uri = key.data_type().legacy_uri().filter(|_| !is_current).unwrap_or(key.data_type().uri());
        self.start("MissingAttributeDetail").optional("Category", is_current.then(|| key.category()));
        self.attribute("AttributeId", key.id())
            .attribute("DataType", type_uri)
            .optional("Issuer", issuer.as_deref())
            .empty();
    }

    fn directives(&mut self, [list, item, id]: [&str; 3], directives: &[Directive]) {
        if !directives.is_empty() {
            self.start(list).children(list, |writer| {
                for directive in directives {
                    writer
                        .start(item)
                        .attribute(id, directive.id())
                        .children(item, |writer| writer.assignments(directive));
                }
            });
        }
    }

    fn legacy_obligations(&mut self, outcome: &Outcome) {
        if !outcome.obligations().is_empty() {
            let namespace = self.version.policy_namespace();
            self.start("Obligations").attribute("xmlns", namespace).children("Obligations", |writer| {
                for obligation in outcome.obligations() {
                    writer
                        .start("Obligation")
                        .attribute("ObligationId", obligation.id())
                        .attribute("FulfillOn", outcome.decision().name());
                    writer.children("Obligation", |writer| writer.assignments(obligation));
                }
            });
        }
    }

    fn assignments(&mut self, directive: &Directive) {
        for assignment in directive.assignments() {
            self.start("AttributeAssignment").attribute("AttributeId", assignment.id());
            if self.version == XacmlVersion::V3 {
                self.optional("Category", assignment.category()).optional("Issuer", assignment.issuer());
            }
            self.value("AttributeAssignment", assignment.value());
        }
    }

    fn echoes(&mut self, of_one_category: &[Echo]) {
        self.start("Attributes").optional("Category", of_one_category.first().map(|echo| &*echo.category)).children(
            "Attributes",
            |writer| {
                for echo in of_one_category {
                    writer
                        .start("Attribute")
                        .attribute("AttributeId", &echo.id)
                        .optional("Issuer", echo.issuer.as_deref());
                    writer.attribute("IncludeInResult", "true").children("Attribute", |writer| {
                        echo.values
                            .iter()
                            .for_each(|value| writer.start("AttributeValue").value("AttributeValue", value));
                    });
                }
            },
        );
    }

    fn value(&mut self, element: &str, value: &Value) {
        let legacy_uri = (self.version < XacmlVersion::V3).then(|| value.data_type().legacy_uri()).flatten();
        self.attribute("DataType", legacy_uri.unwrap_or(value.type_uri()));
        if let Typed::XPath(expression) = &value.0 {
            self.attribute("XPathCategory", &expression.category);
            let is_declarable = |(prefix, uri): &(&str, &str)| {
                prefix.starts_with(|c: char| c.is_alphabetic() || c == '_') && *prefix != "xmlns" && !uri.is_empty()
            };
            for (prefix, uri) in expression.path.namespaces().iter().filter(is_declarable) {
                self.attribute(&format!("xmlns:{prefix}"), uri);
            }
        }
        self.text(element, &value.written());
    }
}
