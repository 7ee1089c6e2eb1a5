use super::*;
use crate::xacml::{StatusCode, category};

fn request(value: &str) -> String {
    format!(
        r#"<Request xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"><Attributes Category="{}"><Attribute AttributeId="a"><AttributeValue DataType="http://www.w3.org/2001/XMLSchema#string">{value}</AttributeValue></Attribute></Attributes></Request>"#,
        category::SUBJECT
    )
}

fn value_in(document: &[u8]) -> Result<String, String> {
    let request = Request::parse(document).inspect_err(|status| assert_eq!(status.code(), StatusCode::SyntaxError));
    request
        .map(|request| request.values(category::SUBJECT, "a").map(ToString::to_string).collect())
        .map_err(|status| status.to_string())
}

#[test]
fn markup_inside_a_value_reads_as_the_plain_text() {
    for written in ["a&amp;é", "a&#38;&#xE9;", "<![CDATA[a&]]>é", "a<!-- note -->&amp;<?pi?>é"] {
        assert_eq!(value_in(request(written).as_bytes()).as_deref(), Ok("a&é"), "{written}");
    }
    assert_eq!(value_in(request(" a\r\nb\rc ").as_bytes()).as_deref(), Ok(" a\nb\nc "));
}

#[test]
fn a_declared_legacy_encoding_is_honoured_in_bytes_and_ignored_in_text() {
    for encoding in [encoding_rs::WINDOWS_1251, encoding_rs::SHIFT_JIS, encoding_rs::KOI8_R] {
        let text = format!("<?xml version='1.0' encoding='{}'?>{}", encoding.name(), request("Жук"));
        assert_eq!(value_in(&encoding.encode(&text).0).as_deref(), Ok("Жук"));
        let as_text = read_request_text(&text, &Limits::default()).1.unwrap();
        assert_eq!(as_text.values(category::SUBJECT, "a").next().unwrap().to_string(), "Жук");
    }
}

#[test]
fn what_is_not_well_formed_is_refused() {
    let sound = request("x");
    for document in [
        String::new(),
        sound.replace("</Request>", ""),
        sound.replace("</Request>", "</Attributes>"),
        sound.replace("</Request>", "</x:Request>"),
        sound.replace("</Request>", "</Request></Request>"),
        sound.replace("AttributeId", "Attribute\u{a0}Id"),
        format!("{sound}{sound}"),
        format!("{sound}text"),
        format!("<!DOCTYPE Request [<!ENTITY e 'x'>]>{}", request("&e;")),
        request("&undefined;"),
        request("&#0;"),
        request("\u{1}"),
        sound.replace("AttributeId=\"a\"", "AttributeId=\"a\" AttributeId=\"b\""),
        sound.replace("AttributeId=\"a\"", "AttributeId=\"<\""),
        sound.replace("AttributeId=\"a\"", "AttributeId=\"a\" unbound:x=\"\""),
    ] {
        assert!(value_in(document.as_bytes()).is_err(), "{document}");
    }
}

#[test]
fn undeclared_legacy_bytes_are_refused_with_their_place() {
    let text = format!("\n{}", request("é"));
    let refusal = value_in(&encoding_rs::WINDOWS_1252.encode(&text).0).unwrap_err();
    assert!(refusal.starts_with("line 2,") && refusal.contains("not UTF-8"), "{refusal}");
}

#[test]
fn a_refusal_is_in_the_dialect_that_the_request_resembles() {
    for (document, dialect) in [
        ("{\"Request\":", Dialect::Json),
        ("<Request xmlns='urn:oasis:names:tc:xacml:2.0:context:schema:os'>", Dialect::Xml(XacmlVersion::V2)),
        ("<Request xmlns='urn:oasis:names:tc:xacml:1.0:context'><x/></Request>", Dialect::Xml(XacmlVersion::V1)),
        ("nonsense", Dialect::Xml(XacmlVersion::V3)),
    ] {
        let (answered_in, read) = read_request(document.as_bytes(), &Limits::default());
        assert_eq!((answered_in, read.is_err()), (dialect, true), "{document}");
    }
}

#[test]
fn a_slip_that_would_hide_an_attribute_from_a_deny_is_refused() {
    let json = |category: &str, attribute: &str| {
        format!(r#"{{"Request": {{"Category": [{{"CategoryId": "{category}", "Attribute": [{{{attribute}}}]}}]}}}}"#)
    };
    let legacy = r#"<Request xmlns="urn:oasis:names:tc:xacml:2.0:context:schema:os"><Subject subjectCategory="urn:x"/></Request>"#;
    for (document, expected) in [
        (request("x").replace(category::SUBJECT, "AccessSubject"), category::SUBJECT),
        (request("john<b>x</b>doe"), "`b`"),
        (legacy.to_owned(), "`SubjectCategory`"),
        (json("Subject", r#""AttributeId": "a", "Value": "x""#), category::SUBJECT),
        (json("", r#""AttributeId": "a", "Value": "x""#), "empty"),
        (json("AccessSubject", r#""AttributeId": "", "Value": "x""#), "empty"),
        (json("AccessSubject", r#""AttributeId": "a", "Value": 99999999999999999999999"#), "out of range"),
        (json("AccessSubject", r#""AttributeId": "a", "Value": 1.10, "DataType": "string""#), "in quotes"),
    ] {
        let refusal = value_in(document.as_bytes()).unwrap_err();
        assert!(refusal.contains(expected), "{document}: {refusal}");
    }
}
