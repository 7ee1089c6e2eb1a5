//! However an editor saved a file, it reads as the clean one does.

use crate::run;
use crate::support::*;

const USER: &str = "Zoë";

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("clean", text.into()),
        ("a byte order mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("a blank first line", format!("\n{text}").into()),
        ("no last line end", text.trim_end().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
    ]
}

#[test]
fn policies_requests_trees_and_configurations() {
    let declared = |xml: String| format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{xml}");
    let json = |user| {
        format!(
            "{{\"Request\":\n{{\"AccessSubject\": [{{\"Attribute\": [{{\"AttributeId\": \"{SUBJECT_ID}\", \"Value\": \"{user}\"}}]}}]}}}}\n"
        )
    };
    let files = [
        (
            "p/p.xml",
            declared(policy("é", "deny-unless-permit", &rule("Permit", &subject_has(SUBJECT_ID, USER)))),
            "decide --policies p request.xml",
        ),
        ("request.xml", declared(xml_request(USER)), "decide --policies p request.xml"),
        ("request.json", json(USER), "decide --policies p request.json"),
        ("t.toml", "# settings\npolicies = 'p'\nroot = 'é'\n".to_owned(), "decide --config t.toml request.xml"),
        (
            "t.ttl",
            format!(
                "{AUTHZ}# roles\n<info:fedora/é> authz:assignment [ authz:principal '{USER}' ; authz:role 'reader' ] .\n"
            ),
            "authorize --repository t.ttl --user Zoë read /é",
        ),
    ];
    let site = folder(&files.each_ref().map(|(name, text, _)| (*name, text)));
    for (name, text, command) in &files {
        for (way, bytes) in ways_to_save(text) {
            write(&site, name, bytes);
            let ran = run(&site, command);
            assert!(ran.out.contains("Permit") || ran.out.starts_with("allow"), "{name} with {way}: {ran:?}");
        }
    }
}

#[test]
fn a_legacy_encoding_is_read_if_it_is_declared_and_refused_if_not() {
    let xml = policy("p", "deny-unless-permit", &rule("Permit", &subject_has(SUBJECT_ID, USER)));
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect::<Vec<_>>();
    let site = folder(&[
        ("declared.xml", latin1(&format!("<?xml version='1.0' encoding='ISO-8859-1'?>{xml}"))),
        ("undeclared.xml", latin1(&xml)),
    ]);
    run(&site, "authorize --policy declared.xml --user Zoë read /").gives(0, &["allow"]);
    run(&site, "authorize --policy undeclared.xml --user Zoë read /").gives(2, &["undeclared.xml:2", "not UTF-8"]);
}
