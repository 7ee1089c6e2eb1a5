//! What can be tested without Fedora. `tests/python/test_fedora_*.py` test against the real one.

use oxttl::TurtleParser;

use super::client::Version;
use super::events::changed_by;
use super::representation::{Representation, Roles};
use super::stomp::read_frame;
use super::*;
use crate::repository::{Resource, text_of};

fn base() -> Base {
    "http://fedora/rest/".parse().unwrap()
}

fn triples(turtle: &str) -> Vec<oxrdf::Triple> {
    let prefixes = "@base <http://fedora/rest/> . @prefix ldp: <http://www.w3.org/ns/ldp#> .
        @prefix authz: <http://fedora.info/definitions/v4/authorization#> .";
    TurtleParser::new().for_slice(&format!("{prefixes}{turtle}")).map(Result::unwrap).collect()
}

fn read(path: &str, own: &str, acl: &str) -> Result<Resource, String> {
    let roles = Roles::Acl { triples: triples(acl), is_stored: true };
    Representation::of(&Path::new(path), triples(own), &base(), Version::Six)?.into_resource(roles, false)
}

#[test]
fn a_url_is_the_repositorys_however_its_origin_is_spelt() {
    for (url, rest) in [
        ("http://fedora/rest", Some("")),
        ("HTTP://Fedora:80/rest/a", Some("/a")),
        ("http://fedora/rest#x", Some("#x")),
        ("http://fedora/restricted/a", None),
        ("http://fedora:8080/rest/a", None),
        ("http://fedora@elsewhere/rest/a", None),
        ("/rest/a", None),
    ] {
        assert_eq!(base().rest_of(url), rest, "{url}");
    }
    assert_eq!(base().url_of(&Path::new("/é +;?#%41/a:b")), "http://fedora/rest/%C3%A9%20%2B%3B%3F%23%2541/a:b");
    assert!(!"http://user:secret@fedora/rest".parse::<Base>().unwrap_err().contains("secret"));
}

#[test]
fn a_resource_can_give_itself_no_roles_and_another_no_properties() {
    let own = r#"<a> a ldp:Container ; <urn:p> "own", <b%20c> ; authz:policy <policies/P> ;
            authz:assignment _:x . _:x authz:principal "forger" ; authz:role "admin" .
        <b> <urn:p> "other" ; authz:policy <policies/Q> . <a#f> authz:policy <policies/R> ."#;
    let acl = r#"<a/fcr:acl> authz:assignment _:x . _:x authz:principal "ada" ; authz:role "reader" .
        <b> authz:assignment [ authz:principal "bob" ; authz:role "reader" ] . <a> <urn:p> "from the ACL" ."#;
    let resource = read("/a", own, acl).unwrap();
    assert_eq!(resource.objects("urn:p").filter_map(text_of).collect::<Vec<_>>(), ["own", "info:fedora/b%20c"]);
    assert_eq!(resource.links, ["info:fedora/policies/P".into()]);
    assert_eq!(
        resource.assignments.iter().map(|one| (&*one.principal, &*one.role)).collect::<Vec<_>>(),
        [("ada", "reader")]
    );
}

#[test]
fn an_answer_about_another_resource_is_refused_but_one_under_another_base_is_read() {
    assert!(read("/a[1]", "<a> a ldp:Container .", "").unwrap_err().contains("answers for `http://fedora/rest/a`"));
    assert!(read("/a", "", "").unwrap_err().contains("says nothing"));
    let proxied = "<http://inner/fcrepo/a> a ldp:Container ; authz:policy <http://inner/fcrepo/P> .";
    assert_eq!(read("/a", proxied, "").unwrap().links, ["info:fedora/P".into()]);
    assert!(read("/a", &format!("{proxied} <http://other/a> a ldp:Container ."), "").is_err());
}

#[test]
fn a_child_without_a_path_ends_the_list() {
    let children = |objects: &str| {
        let turtle = format!("<a> a ldp:Container ; ldp:contains {objects} .");
        Representation::of(&Path::new("/a"), triples(&turtle), &base(), Version::Four).unwrap().children()
    };
    assert_eq!(children("<a/q/r>, <a/b;c>, <a/authz:rbacl>").unwrap(), [Path::new("/a/b;c"), Path::new("/a/q/r")]);
    for odd in
        ["<a/%2E%2E>", "<a/b%20>", "<a/authz:x>", "<a/xA>, <a/x%41>", "<ab>", "<a>", "<http://elsewhere/rest/a/b>"]
    {
        assert!(children(odd).unwrap_err().contains("no path of its own"), "{odd}");
    }
}

#[tokio::test]
async fn frames_are_read_whole_or_not_at_all() {
    let sent = b"\nMESSAGE\r\na\\cb:c\\\\c\\n\na\\cb:later\ncontent-length:3\n\n\0\n\0\0RECEIPT\n\nbody\0";
    let mut input = &sent[..];
    assert_eq!(read_frame(&mut input).await.unwrap(), None);
    assert_eq!(read_frame(&mut input).await.unwrap().unwrap().header("a:b"), Some("c\\c\n"));
    let last = input;
    assert_eq!(read_frame(&mut input).await.unwrap().unwrap().command, "RECEIPT");
    for length in 0..last.len() {
        assert!(read_frame(&last[..length]).await.is_err(), "{length}");
    }
}

#[tokio::test]
async fn an_event_names_the_resource_that_a_part_belongs_to() {
    for (headers, expected) in [
        ("identifier:", Some(&["/"][..])),
        (r"identifier:/B/fcr\cacl#x", Some(&["/B/fcr:acl#x", "/B"])),
        (r"identifier:/A/1/fcr\cmetadata", Some(&["/A/1"])),
        ("identifier:/é b;c", Some(&["/é b;c"])),
        ("identifier:/a/../b", None),
        ("identifier:/a\norg.fcrepo.jms.eventType:ResourceRelocation", None),
        ("other:/a", None),
    ] {
        let frame = read_frame(format!("MESSAGE\norg.fcrepo.jms.{headers}\n\n\0").as_bytes()).await.unwrap().unwrap();
        assert_eq!(
            changed_by(&frame),
            expected.map(|paths| paths.iter().map(|path| Path::new(*path)).collect()),
            "{headers}"
        );
    }
}
