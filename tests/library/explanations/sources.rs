use trilby::{Answer, AttributeKey, Finder, Inquiry, Pdp, PdpBuilder, Repository, Request, category};

use crate::outcome;
use crate::support::*;

const ROLE: &str = "fcrepo-xacml:subject-role";

/// It takes the place of the built-in finder, name and all.
struct OwnRoles;

impl Finder for OwnRoles {
    fn name(&self) -> &'static str {
        "roles"
    }

    fn provides(&self, key: &AttributeKey) -> bool {
        key.id() == ROLE
    }

    fn find(&self, _: &AttributeKey, _: &Inquiry<'_>) -> Answer {
        Answer::values(["admin"])
    }
}

fn explained(builder: PdpBuilder, request: Request) -> String {
    let tree = format!("{AUTHZ}<info:fedora/a> authz:assignment [ authz:principal 'ada' ; authz:role 'reader' ] .");
    let pdp = builder.repository(Repository::from_turtle(tree).unwrap()).build().unwrap();
    let request = request.with(category::RESOURCE, RESOURCE_ID, "/a/b").with(category::SUBJECT, SUBJECT_ID, "ada");
    outcome(&pdp, &request.explain()).explanation().unwrap().to_string()
}

#[test]
fn roles_are_said_to_be_from_a_resource_only_if_they_are() {
    assert_mentions(explained(Pdp::builder(), Request::new()), &["Roles: from `/a`", "`reader` (roles)"]);
    let sent = Request::new().with(category::SUBJECT, "urn:oasis:names:tc:xacml:2.0:subject:role", "admin");
    for (text, source) in [
        (explained(Pdp::builder(), sent), "alias"),
        (explained(Pdp::builder().finder(OwnRoles), Request::new()), "roles"),
    ] {
        assert!(text.contains(&format!("{ROLE}: `admin` ({source})")) && !text.contains("Roles:"), "{text}");
    }
}
