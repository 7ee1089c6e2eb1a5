//! Short ways to write the policies that tests need.

#![allow(dead_code, reason = "each test program uses a part")]

pub const XMLNS: &str = "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17";
pub const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
pub const FUNCTION: &str = "urn:oasis:names:tc:xacml:1.0:function:";
pub const AUTHZ: &str = "@prefix authz: <http://fedora.info/definitions/v4/authorization#> .\n";
pub const SUBJECT_ID: &str = "urn:oasis:names:tc:xacml:1.0:subject:subject-id";
pub const RESOURCE_ID: &str = "urn:oasis:names:tc:xacml:1.0:resource:resource-id";

/// The start tag is line 1, and `rules` begin on line 2.
pub fn policy(id: &str, algorithm: &str, rules: &str) -> String {
    let algorithm = format!("urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:{algorithm}");
    format!(
        "<Policy xmlns=\"{XMLNS}\" PolicyId=\"{id}\" Version=\"1.0\" RuleCombiningAlgId=\"{algorithm}\"><Target/>\n{rules}\n</Policy>"
    )
}

/// A policy that always has this effect.
pub fn always(id: &str, effect: &str) -> String {
    policy(id, "deny-overrides", &format!("<Rule RuleId=\"r\" Effect=\"{effect}\"/>"))
}

pub fn set(id: &str, algorithm: &str, members: &str) -> String {
    let algorithm = format!("urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:{algorithm}");
    format!(
        "<PolicySet xmlns=\"{XMLNS}\" PolicySetId=\"{id}\" Version=\"1.0\" PolicyCombiningAlgId=\"{algorithm}\"><Target/>\n{members}\n</PolicySet>"
    )
}

pub fn policy_reference(id: &str) -> String {
    format!("<PolicyIdReference>{id}</PolicyIdReference>")
}

pub fn set_reference(id: &str) -> String {
    format!("<PolicySetIdReference>{id}</PolicySetIdReference>")
}

pub fn rule(effect: &str, condition: &str) -> String {
    format!("<Rule RuleId=\"{effect}\" Effect=\"{effect}\"><Condition>{condition}</Condition></Rule>")
}

pub fn apply(function: &str, arguments: &[&str]) -> String {
    format!("<Apply FunctionId=\"{FUNCTION}{function}\">{}</Apply>", arguments.concat())
}

pub fn string(text: &str) -> String {
    format!("<AttributeValue DataType=\"{STRING}\">{text}</AttributeValue>")
}

/// A bag of strings about the subject.
pub fn subject(id: &str) -> String {
    format!(
        "<AttributeDesignator Category=\"{}\" AttributeId=\"{id}\" DataType=\"{STRING}\" MustBePresent=\"false\"/>",
        trilby::category::SUBJECT
    )
}

pub fn subject_has(id: &str, value: &str) -> String {
    apply("string-is-in", &[&string(value), &subject(id)])
}

pub fn xml_request(user: &str) -> String {
    let attribute =
        format!("<Attribute AttributeId=\"{SUBJECT_ID}\" IncludeInResult=\"false\">{}</Attribute>", string(user));
    let attributes = format!("<Attributes Category=\"{}\">\n{attribute}\n</Attributes>", trilby::category::SUBJECT);
    format!(
        "<Request xmlns=\"{XMLNS}\" ReturnPolicyIdList=\"false\" CombinedDecision=\"false\">\n{attributes}\n</Request>\n"
    )
}

/// Turtle for a policy stored at `path`.
pub fn stored(path: &str, xml: &str) -> String {
    format!("<info:fedora{path}> <urn:trilby:content> '''{xml}''' .\n")
}

/// A temporary folder with these files in it.
pub fn folder<T: AsRef<[u8]>>(files: &[(&str, T)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, content)| write(&folder, name, content));
    folder
}

pub fn write(folder: &tempfile::TempDir, name: &str, content: impl AsRef<[u8]>) {
    let file = folder.path().join(name);
    std::fs::create_dir_all(file.parent().unwrap()).unwrap();
    std::fs::write(file, content).unwrap();
}

#[track_caller]
pub fn assert_mentions(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
