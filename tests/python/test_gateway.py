"""Fedora's REST API through the gateway, before real Fedora 6 and 4."""

import hashlib
import itertools
import json
import random
import re
import subprocess

import pytest

from support.fedora import AUTHZ, LDP, PREFIXES
from support.fedora_client import ADMIN
from support.gateway import EX, LENIENT, Gateway, done
from support.server import PROJECT
from support.waiting import wait_until

pytestmark = pytest.mark.services

BUILT_IN = "info:fedora/policies"
BYPASS = f"<{BUILT_IN}/BypassPolicySet>"
OPEN = {"EVERYONE": ["reader"], "johndoe": ["admin"]}
RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
SECRET = "the closed bytes"
_numbers = itertools.count()


@pytest.fixture(scope="module", params=[6, 4], ids=["fedora6", "fedora4"])
def fedora(request, fedora_of_version):
    return fedora_of_version(request.param)


@pytest.fixture(scope="module")
def gateway(fedora, tmp_path_factory):
    """With no events and a long time limit, so only the gateway itself keeps the cache current."""
    flags = ["--cache-ttl", "1h", "--trusted-proxies", "127.0.0.1"]
    with Gateway(tmp_path_factory.mktemp("gateway"), fedora, *flags) as gateway:
        yield gateway


@pytest.fixture
def top(gateway, fedora):
    """ada is its admin, wanda a writer and rita a reader. Its child `closed` is ada's alone."""
    path = f"/gate{next(_numbers)}"
    done(gateway.put(ADMIN, path))
    done(gateway.assign(ADMIN, path, {"ada": ["admin"], "wanda": ["writer"], "rita": ["reader"]}))
    done(gateway.put(ADMIN, f"{path}/closed", f'<> dcterms:title "{SECRET}" .'))
    done(gateway.assign(ADMIN, f"{path}/closed", {"ada": ["admin"]}))
    done(gateway.upload(ADMIN, f"{path}/closed/1", SECRET))
    done(gateway.put(ADMIN, f"{path}/open"))
    yield path
    gateway(ADMIN, "DELETE", path)
    fedora.purge(path)


def policy_set(path, *references):
    algorithm = "urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides"
    inner = "".join(f"<PolicySetIdReference>{id}</PolicySetIdReference>" for id in references)
    return (
        '<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" Version="1" '
        f'PolicySetId="info:fedora{path}" PolicyCombiningAlgId="{algorithm}">'
        f"<Target/>{inner}</PolicySet>"
    )


def link(gateway, path, id):
    done(gateway.patch(ADMIN, path, f"INSERT DATA {{ <> authz:policy <{id}> }}"))


def test_the_documentations_examples(gateway, top):
    for path in ["A", "A/Q", "A/Q/R", "B", "B/T", "B/T/V"]:
        done(gateway.put(ADMIN, f"{top}/{path}"))
    done(gateway.upload(ADMIN, f"{top}/A/1", "one"))
    own = {"A/1": {"johndoe": ["admin"]}, "A/Q/R": {"janedee": ["admin"]}}
    for path, roles in ({"A": OPEN, "A/Q": OPEN, "B": OPEN} | own).items():
        done(gateway.assign(ADMIN, f"{top}/{path}", roles))

    assert gateway(None, "GET", f"{top}/A").status == 200
    challenge = gateway(None, "GET", f"{top}/A/1")
    assert (challenge.status, challenge.headers["WWW-Authenticate"][:12]) == (401, "Basic realm=")
    assert gateway(None, "DELETE", f"{top}/B").status == 401
    assert gateway("johndoe", "PUT", f"{top}/A/1", "two", "text/plain").status == 204
    assert gateway("johndoe", "GET", f"{top}/A/1").text == "two"
    assert gateway("janedee", "GET", f"{top}/A/1").status == 403
    assert gateway(None, "GET", f"{top}/B/T/V").status == 200
    assert gateway("johndoe", "GET", f"{top}/A/Q/R").status == 403
    assert gateway("johndoe", "GET", f"{top}/A", Authorization="Basic am9obmRvZTp4").status == 401

    assert gateway("johndoe", "DELETE", f"{top}/A").status == 403
    assert gateway("janedee", "DELETE", f"{top}/A/Q/R").status == 204
    assert gateway("johndoe", "DELETE", f"{top}/A").status == 204
    assert gateway(ADMIN, "GET", f"{top}/A/1").status == 410


def state(fedora, top):
    """All that can be seen of the closed container, and what the root holds."""
    accept = {"Accept": "application/n-triples"}
    closed = fedora.request("GET", f"{top}/closed", "", accept)
    root = [
        line for line in fedora.request("GET", "/", "", accept)[1].split("\n") if "#cont" in line
    ]
    return sorted(closed[1].splitlines()), fedora.request("GET", f"{top}/closed/1"), sorted(root)


def test_no_spelling_reaches_or_changes_a_closed_resource(gateway, fedora, top):
    done(gateway.upload(ADMIN, f"{top}/x%20y", SECRET))
    done(gateway.assign(ADMIN, f"{top}/x%20y", {"ada": ["admin"]}))
    before = state(fedora, top)
    names = ["closed/", "%63losed", "closed;x=1", "closed%20", "%20closed", "closed[1]", "{}closed"]
    names += ["open/../closed", "open/%2e%2e/closed", "./closed", "%2563losed", "closed%23x"]
    names += ["closed%3Fx", "closed%5B1%5D", "closed+", "closed%09", "closed%00", "open/..;/closed"]
    paths = [f"{top}/{name}{rest}" for name in names for rest in ["", "/1", "/new"]]
    tails = [
        "%2F1",
        "%252F1",
        ";x=1/1",
        "//1",
        "/./1",
        "\\1",
        "/1/fcr%3Ametadata",
        "/1/jcr:content",
    ]
    tails += ["/1/fcr:content", "/1/fcr:fixity", "/fcr:versions", "/authz:rbacl", "/fcr%253Aacl"]
    paths += [f"{top}/closed{tail}" for tail in tails]
    paths += [f"/{top}/closed", f";x{top}/closed", f"{top}/x+y", f"{top}/x%2By", f"{top}/x%20y/"]
    for path in paths:
        for method in ["GET", "PUT", "POST", "DELETE"]:
            reply = gateway("wanda", method, path, "" if method == "GET" else "x", "image/png")
            assert (SECRET in reply.text, reply.status >= 500) == (False, False), (method, path)
    assert state(fedora, top) == before
    assert fedora.request("GET", f"{top}/x y") == (200, SECRET)


def test_no_slug_makes_a_resource_in_a_closed_place(gateway, fedora, top):
    before = state(fedora, top)
    slugs = ["closed/W", "closed%2FW", "closed%252FW", "/closed/W", "%63losed/W", "closed[1]/W"]
    slugs += ["closed;x/W", "closed+/W", "{}closed/W", "../Y", "%2e%2e/Y", "open/../closed/W"]
    slugs += ["closed/fcr:acl", "closed#W", "open/../../Y", "closed//W", "tx:x/closed/W"]
    for slug in slugs:
        reply = gateway.post("wanda", top, Slug=slug)
        assert reply.status in (400, 403), (slug, reply.status, reply.text)
    assert "/closed" not in done(gateway.post("wanda", top, Slug="closed")).headers["Location"]
    assert state(fedora, top) == before
    for slug, made in [("open/W", "open/W"), ("a+b%C3%A9", "a%20b%C3%A9"), ("c d", "c%20d")]:
        location = done(gateway.post("wanda", top, Slug=slug)).headers["Location"]
        assert location == f"{gateway.url}{top}/{made}"


def test_a_resource_that_was_known_as_absent_is_not_governed_from_above(gateway, fedora, top):
    for name in ["late", "later"]:
        assert gateway("wanda", "GET", f"{top}/{name}").status == 404
        fedora.binary(f"{top}/{name}", SECRET, "text/plain")
        fedora.assign(f"{top}/{name}", {"ada": "admin"})
    assert gateway("wanda", "GET", f"{top}/late").status == 403
    assert gateway.upload("wanda", f"{top}/later", "x").status == 403


def test_binaries_stream_with_ranges_and_links_point_at_the_gateway(gateway, fedora, top):
    content = random.Random(1).randbytes(6 << 20)
    pieces = (content[start : start + 70_000] for start in range(0, len(content), 70_000))
    digest = "sha1=" if fedora.version == 4 else "sha="
    digest += hashlib.sha1(content).hexdigest()
    made = done(gateway("wanda", "PUT", f"{top}/big", pieces, "video/mp4", Digest=digest))
    assert made.headers["Location"] == f"{gateway.url}{top}/big"
    whole = gateway("rita", "GET", f"{top}/big")
    assert (whole.body == content, whole.headers["Content-Length"]) == (True, str(len(content)))
    part = gateway("rita", "GET", f"{top}/big", Range="bytes=1000-1999")
    assert (part.status, part.body) == (206, content[1000:2000])
    assert gateway("rita", "HEAD", f"{top}/big").headers["Content-Length"] == str(len(content))
    assert gateway("rita", "GET", f"{top}/big", If_None_Match=whole.headers["ETag"]).status == 304
    assert gateway("rita", "PUT", f"{top}/big", content, "video/mp4").status == 403

    listing = gateway("rita", "GET", top, Accept="application/n-triples")
    everything = f"{whole.headers}{listing.headers}{listing.text}"
    assert f"<{gateway.url}{top}/big>" in listing.text
    assert f":{fedora.port}/" not in everything
    assert "Set-Cookie" not in everything
    secure = gateway.post("wanda", top, Slug="s", Host="Example.org:443", X_Forwarded_Proto="https")
    assert secure.headers["Location"] == f"https://example.org/rest{top}/s"


def test_an_address_rule_holds_for_the_client_behind_a_trusted_proxy(gateway, top):
    link(gateway, f"{top}/open", f"{BUILT_IN}/examples/IpRangePolicySet")
    for forwarded, status in [("192.0.2.7", 200), ("192.0.2.7, 203.0.113.9", 403), ("?", 400)]:
        assert gateway("rita", "GET", f"{top}/open", X_Forwarded_For=forwarded).status == status


def mixin_bodies(mixin):
    rdf = 'xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
    inner = f'<r:Description r:about=""><r:type r:resource="{mixin}"/></r:Description>'
    return [
        (f"<> a <{mixin}> .", "text/turtle"),
        (f"<> a <{mixin}> .", "TEXT/n3; charset=utf-8"),
        (
            f'<?xml version="1.0" encoding="ISO-8859-1"?><r:RDF {rdf}>{inner}</r:RDF>',
            "application/rdf+xml",
        ),
        (json.dumps({"@id": "", "@type": mixin}), "application/ld+json"),
    ]


def test_only_these_users_may_assign_this_mixin(gateway, top):
    path, confidential = f"{top}/open", f"{EX}Confidential"
    link(gateway, path, f"{BUILT_IN}/examples/MixinAssignmentPolicySet")
    for mixin, user, status in [
        (confidential, "wanda", 403),
        (confidential, "ada", 201),
        (f"{EX}Other", "wanda", 201),
    ]:
        for body, content_type in mixin_bodies(mixin):
            reply = gateway(user, "POST", path, body, content_type)
            assert reply.status == status, (user, body, reply.text)
            if status == 201:
                made = reply.headers["Location"]
                typed = f"<{made}> <{RDF_TYPE}> <{mixin}>"
                assert typed in gateway.triples(user, made.removeprefix(gateway.url))
    for update in [
        "INSERT DATA { <> a ex:Confidential }",
        f'INSERT {{ <> a ?t }} WHERE {{ BIND (IRI("{confidential}") AS ?t) }}',
        f"INSERT DATA {{ <> a <{EX}x/../Confidential> }}",
    ]:
        assert gateway.patch("wanda", path, update).status == 403, update

    done(gateway.put("ada", f"{path}/c", "<> a ex:Confidential ."))
    done(gateway.put("wanda", f"{path}/c", "<> a ex:Confidential ; dcterms:title 'kept' ."))
    done(gateway.patch("wanda", f"{path}/c", "DELETE WHERE { <> dcterms:title ?t }"))
    assert gateway.put("wanda", f"{path}/c", "<> dcterms:title 'dropped' .").status == 403
    assert gateway.patch("wanda", f"{path}/c", "DELETE WHERE { <> a ?t }").status == 403
    elsewhere = f"<https://{gateway.address}/rest{path}/c> a ex:Confidential ; ex:t 'a'@en-GB ."
    done(gateway.put("wanda", f"{path}/c", elsewhere))
    kept = gateway.triples("wanda", f"{path}/c")
    assert f"{gateway.url}{path}/c> <{RDF_TYPE}> <{confidential}>" in kept
    assert '"a"@en-GB' in kept
    inverse = "<> ldp:membershipResource ex:Confidential ; ldp:isMemberOfRelation"
    assert gateway.put("wanda", f"{path}/d", f"{inverse} <{RDF_TYPE}> .").status == 403


def test_touching_a_link_is_modify_access_control(gateway, top):
    path = f"{top}/open"
    for update in [
        f"INSERT DATA {{ <> authz:policy {BYPASS} }}",
        f"INSERT DATA {{ <> <{AUTHZ.replace('/v4/', '/v4/x/../')}policy> {BYPASS} }}",
        f"INSERT {{ <> ?p {BYPASS} }} WHERE {{ BIND (authz:policy AS ?p) }}",
        "DELETE { <> ?p ?o } WHERE { <> ?p ?o }",
        "DELETE WHERE { <> authz:policy ?o }",
        "CLEAR DEFAULT",
        "not SPARQL",
    ]:
        assert gateway.patch("wanda", path, update).status == 403, update
    assert gateway.patch("ada", path, "not SPARQL").status == 400
    turtle = f"{PREFIXES} <> authz:policy {BYPASS} ."
    for content_type in ["text/turtle", "text/plain", "application/trig", "image/png", None]:
        assert gateway("wanda", "PUT", path, turtle, content_type, Prefer=LENIENT).status == 403
    assert gateway.post("wanda", path, turtle).status == 403
    remote = json.dumps({"@context": "http://127.0.0.1:9/context", "@id": ""})
    assert gateway("wanda", "POST", path, remote, "application/ld+json").status == 403

    # Each version heeds only one of the two ways to say "binary", and the gateway knows which.
    ways = [{"Link": f'<{LDP}NonRDFSource>; rel="type"'}, {"Content_Disposition": "attachment"}]
    replies = [gateway("wanda", "PUT", f"{path}/b", turtle, "text/turtle", **way) for way in ways]
    assert 201 in [reply.status for reply in replies]
    assert gateway("wanda", "GET", f"{path}/b").text == turtle
    assert gateway("johndoe", "GET", f"{path}/b").status == 403

    done(gateway.patch("ada", path, f"INSERT DATA {{ <> authz:policy {BYPASS} }}"))
    assert gateway("johndoe", "GET", f"{path}/b").status == 200
    assert gateway(None, "GET", path).status == 401


def test_leaving_a_link_out_of_a_put_is_touching_it(gateway, top):
    path, policy = f"{top}/open", f"{BUILT_IN}/examples/MixinPolicySet"
    link(gateway, path, policy)
    assert gateway.put("wanda", path, "<> dcterms:title 'a' .").status == 403
    assert gateway.put("wanda", path, f"<#x> authz:policy <{policy}> .").status == 403
    for subject in ["", f"https://{gateway.address}/rest{path}", f"info:fedora{path}"]:
        done(gateway.put("wanda", path, f"<{subject}> authz:policy <{policy}> ."))
        assert gateway.server.client.authorize("read", path).policy_id == policy
    round_trip = gateway.triples("wanda", path) + f'<{gateway.url}{path}> <{EX}p> "new" .'
    done(gateway("wanda", "PUT", path, round_trip, "text/turtle", Prefer="handling=lenient"))
    assert gateway.server.client.authorize("read", path).policy_id == policy
    assert '"new"' in gateway.triples("wanda", path)

    done(gateway.upload("wanda", f"{path}/file", "x"))
    described = f"{path}/file/fcr:metadata"
    link(gateway, described, policy)
    done(gateway.upload("wanda", f"{path}/file", "y"))
    assert gateway.put("wanda", described, "<> dcterms:title 'a' .").status == 403


def test_policies_in_use_are_guarded_and_kept_whole(gateway, top):
    outer, inner, planned = (f"{top}/open/{name}" for name in ["outer", "inner", "planned/p"])
    roles = f"{BUILT_IN}/GlobalRolesPolicySet"
    assert gateway.upload("wanda", inner, policy_set(inner, roles), "image/png").status == 403
    done(gateway.upload("ada", inner, policy_set(inner, roles), "text/plain"))
    named = [f"info:fedora{inner}", f"info:fedora{planned}"]
    done(gateway.upload("ada", outer, policy_set(outer, *named), "application/xml"))
    link(gateway, f"{top}/closed", f"info:fedora{outer}")

    for path in [outer, inner, planned, f"{planned}/below"]:
        assert gateway.upload("wanda", path, "x").status == 403, path
    assert gateway("wanda", "POST", f"{top}/open", "x", "a/b", Slug="planned/p").status == 403
    assert (
        gateway.patch("wanda", f"{inner}/fcr:metadata", "INSERT DATA { <> ex:p 1 }").status == 403
    )
    for user in ["ada", ADMIN]:
        for path, cause in [
            (outer, "linked from"),
            (inner, "referenced by"),
            (f"{top}/open", "link"),
        ]:
            reply = gateway(user, "DELETE", path)
            assert (reply.status, cause in reply.text) == (409, True), reply.text
        for broken in ["x", policy_set(inner)[:-3], policy_set(inner, f"info:fedora{outer}")]:
            assert gateway.upload(user, inner, broken, "application/xml").status == 409, broken

    done(gateway.upload("ada", planned, policy_set(planned), "application/xml"))
    assert gateway("johndoe", "GET", f"{top}/closed").status == 403
    done(gateway.upload("ada", inner, policy_set(inner, BYPASS[1:-1]), "application/xml"))
    assert gateway("johndoe", "GET", f"{top}/closed").status == 200
    done(gateway.patch(ADMIN, f"{top}/closed", "DELETE WHERE { <> authz:policy ?p }"))
    done(gateway("ada", "DELETE", f"{top}/open"))


def test_hydra_rights_are_guarded_but_go_with_their_object(gateway, top):
    rights = f"{top}/open/rightsMetadata"
    assert gateway.upload("wanda", rights, "<rightsMetadata/>").status == 403
    assert gateway.put("wanda", f"{rights}/child").status == 403
    assert gateway.post("wanda", f"{top}/open", Slug="rightsMetadata").status == 403
    done(gateway.upload("ada", rights, "<rightsMetadata/>"))
    assert gateway("wanda", "DELETE", rights).status == 403
    done(gateway("wanda", "DELETE", f"{top}/open"))


def test_an_acl_and_the_groups_that_it_names_are_guarded(gateway, fedora, top):
    acl, group = f"{top}/open/fcr:acl", f"{top}/staff"
    grant = (
        f"<#a> a acl:Authorization ; acl:agentGroup <{gateway.url}{group}> ; acl:mode acl:Read ."
    )
    assert gateway.put("wanda", acl, grant).status == 403
    if fedora.version == 4:
        return
    done(gateway.put("ada", acl, grant))
    assert [gateway(user, "GET", acl).status for user in ["wanda", "ada"]] == [403, 200]
    members = "<> a vcard:Group ; vcard:hasMember 'wanda' ."
    assert gateway.put("wanda", group, members).status == 403
    done(gateway.put("ada", group, members))
    assert gateway.patch("wanda", group, "INSERT DATA { <> vcard:hasMember 'x' }").status == 403
    assert gateway("wanda", "DELETE", group).status == 403
    done(gateway.put("wanda", f"{top}/unnamed", members))


def test_roles_outlast_what_a_webac_client_does_to_the_acl(gateway, fedora, top):
    if fedora.version == 4:
        assert gateway("ada", "DELETE", f"{top}/closed/fcr:acl").status == 403
        return
    acl, roles = f"{top}/closed/fcr:acl", f"{top}/closed/fcr:accessroles"
    for user in ["ada", ADMIN]:
        done(gateway.put(user, acl, "<#a> a acl:Authorization ; acl:agent 'x' ."))
        assert "Authorization" in gateway.triples(user, acl)
        done(gateway(user, "DELETE", acl))
        assert "Authorization" not in gateway.triples(user, acl)
        assert gateway(ADMIN, "GET", roles).json == {"ada": ["admin"]}
    fedora.change("DELETE", acl)
    done(gateway.assign(ADMIN, f"{top}/closed", {"rita": ["admin"]}))
    assert gateway(ADMIN, "GET", roles).json == {"rita": ["admin"]}


def test_a_blank_node_belongs_to_its_resource(gateway, fedora, top):
    done(gateway.put("ada", f"{top}/closed/b", f"<> ex:secret [ ex:p '{SECRET}' ] ."))
    triples = gateway.triples("ada", f"{top}/closed/b")
    done(
        gateway("ada", "PUT", f"{top}/closed/b", triples, "text/turtle", Prefer="handling=lenient")
    )
    after = gateway.triples("ada", f"{top}/closed/b")
    assert SECRET in after
    # Only Fedora 4 gives it an address, by which others could ask for it.
    if fedora.version == 4:
        node = re.search(r"secret> <(.*?)>", after)[1]
        gateway.put("wanda", f"{top}/embedding", f"<> ex:r <{node}> .")
        assert SECRET not in gateway.triples("wanda", f"{top}/embedding")
        assert "fedoraAdmin only" in gateway("ada", "GET", node.removeprefix(gateway.url)).text


def test_a_writer_cannot_make_a_binary_unreadable_or_external(gateway, top):
    def retype(insert):
        mime = "<http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType>"
        update = f"DELETE WHERE {{ <> {mime} ?o }} ; INSERT {{ <> {mime} {insert} }} WHERE {{}}"
        return gateway.patch("wanda", f"{top}/file/fcr:metadata", update).status

    done(gateway.upload("wanda", f"{top}/file", "x", None))
    assert (
        gateway("rita", "GET", f"{top}/file").headers["Content-Type"] == "application/octet-stream"
    )
    assert gateway.upload("wanda", f"{top}/file", "x", "xml").status == 400
    assert [retype(value) for value in ["'xml'", "?m", "'message/external-body'"]] == [
        400,
        403,
        403,
    ]
    assert retype("'text/plain; charset=utf-8'") == 204


def test_a_link_to_something_that_is_no_policy_does_not_hold_it_in_place(gateway, top):
    link(gateway, f"{top}/open", f"info:fedora{top}/closed/1")
    done(gateway.upload("ada", f"{top}/closed/1", "other bytes"))
    done(gateway("ada", "DELETE", f"{top}/closed/1"))


def test_a_containers_membership_resource_is_judged(gateway, fedora, top):
    def direct(user, path, target, relation="ex:member"):
        turtle = "<> a ldp:DirectContainer . " if fedora.version == 4 else ""
        turtle += f"<> ldp:membershipResource <{target}> ; ldp:hasMemberRelation {relation} ."
        return gateway.put(user, path, turtle, Link=f'<{LDP}DirectContainer>; rel="type"')

    assert direct("wanda", f"{top}/d", "closed").status == 403
    assert direct("wanda", f"{top}/d", "open", "authz:policy").status == 403
    done(direct("wanda", f"{top}/d", "open"))
    done(gateway.put("wanda", f"{top}/d/member"))
    assert f"{top}/d/member>" in gateway.triples("rita", f"{top}/open")
    for value in ["<closed>", "?x"]:
        update = f"INSERT {{ <> ldp:membershipResource {value} }} WHERE {{}}"
        assert gateway.patch("wanda", f"{top}/d", update).status == 403

    unread = 'INSERT DATA { <> ex:t "it\\u0027s" }'
    assert gateway.patch("ada", f"{top}/d", unread).status == 403
    assert gateway.patch("ada", top, unread).status == (403 if fedora.version == 4 else 204)

    done(direct("ada", f"{top}/open/e", f"{gateway.url}{top}/closed"))
    done(gateway.put("ada", f"{top}/open/e/member"))
    assert gateway.post("wanda", f"{top}/open/e").status == 403
    assert gateway.put("wanda", f"{top}/open/e/gap/new").status == 403
    for path in ["/open/e/member", "/open/e", "/open"]:
        assert gateway("wanda", "DELETE", top + path).status == 403, path


def test_versions_and_tombstones_belong_to_their_resource(gateway, fedora, top):
    def version(user, path):
        return gateway(
            user, "POST", f"{path}/fcr:versions", Slug="v1" if fedora.version == 4 else ""
        )

    assert [version("wanda", f"{top}/closed").status, version("rita", f"{top}/open").status] == [
        403,
        403,
    ]
    kept = done(version("ada", f"{top}/closed")).headers["Location"].removeprefix(gateway.url)
    assert SECRET in gateway("ada", "GET", kept).text
    for method in ["GET", "DELETE", "PATCH"]:
        assert gateway("wanda", method, kept).status == 403
    assert gateway("wanda", "GET", f"{kept}/1").status == 403

    done(gateway("ada", "DELETE", f"{top}/closed/1"))
    assert gateway("wanda", "DELETE", f"{top}/closed/1/fcr:tombstone").status == 403
    done(gateway("ada", "DELETE", f"{top}/closed/1/fcr:tombstone"))
    done(gateway("ada", "DELETE", f"{top}/closed"))
    assert SECRET not in gateway("wanda", "GET", kept).text


def test_copy_and_move_cover_every_descendant_and_the_destination(gateway, fedora, top):
    def send(user, method, source, destination):
        return gateway(user, method, top + source, Destination=f"{gateway.url}{top}{destination}")

    if fedora.version == 6:
        assert send("ada", "MOVE", "/open", "/new").status == 405
        return
    done(gateway.put("wanda", f"{top}/open/child"))
    assert send("wanda", "COPY", "/closed/1", "/new").status == 403
    for spelling in ["/closed/new", "/open/../closed/new", "/closed%2Fnew", "/closed+/new"]:
        assert send("wanda", "COPY", "/open", spelling).status in (400, 403), spelling
    assert send("wanda", "COPY", "/open", "/x/rightsMetadata").status == 403
    assert send("rita", "COPY", "/open", "/new").status == 403
    done(send("wanda", "COPY", "/open", "/copy"))
    done(send("wanda", "MOVE", "/copy", "/moved"))
    assert gateway("rita", "GET", f"{top}/moved/child").status == 200

    for role in ["none", "reader", "admin"]:
        done(gateway.assign("ada", f"{top}/open/child", {"ada": ["admin"], "wanda": [role]}))
        # Her own roles would come along, into a place where she may not assign any.
        assert send("wanda", "COPY", "/open", "/new").status == 403
        assert send("wanda", "MOVE", "/open", "/new").status == 403
    done(gateway.assign("ada", f"{top}/open/child", {"wanda": ["admin"]}))
    assert send("ada", "COPY", "/open", "/new").status == 403
    done(gateway.assign("wanda", f"{top}/open/child", {"ada": ["reader"]}))
    assert send("ada", "MOVE", "/open", "/new").status == 403
    done(send("ada", "COPY", "/open", "/new"))
    assert gateway("rita", "GET", f"{top}/new/child").status == 403


def test_a_transaction_is_its_owners_and_counts_once_it_is_committed(gateway, fedora, top):
    assert gateway(None, "POST", "/fcr:tx").status == 401
    url = done(gateway("ada", "POST", "/fcr:tx")).headers["Location"]
    own = url.removeprefix(gateway.url)
    prefix, header = (own, {}) if fedora.version == 4 else ("", {"Atomic_ID": url})
    commit = ("POST", f"{own}/fcr:tx/fcr:commit") if fedora.version == 4 else ("PUT", own)

    done(gateway.put("ada", f"{prefix}{top}/new", f"<> authz:policy {BYPASS} .", **header))
    done(gateway.patch("ada", f"{prefix}{top}/new", "INSERT DATA { <> ex:p 1 }", **header))
    assert gateway("ada", "GET", f"{prefix}{top}/new", **header).status == 200
    assert gateway("rita", "GET", f"{top}/new").status == 404
    assert gateway("wanda", "GET", f"{prefix}{top}/new", **header).status == 403
    assert gateway("wanda", *commit).status == 403
    done(gateway("ada", *commit))
    assert gateway("johndoe", "GET", f"{top}/new").status == 200

    url = done(gateway("wanda", "POST", "/fcr:tx")).headers["Location"]
    own = url.removeprefix(gateway.url)
    prefix, header = (own, {}) if fedora.version == 4 else ("", {"Atomic_ID": url})
    for path in [f"{top}/closed", f"{top}{own}/closed", f"{top}/closed{own[1:]}"]:
        assert gateway("wanda", "GET", prefix + path, **header).status in (400, 403), path
    # Nobody else can see yet that this is a container, which would read the bytes as RDF.
    done(gateway.put("wanda", f"{prefix}{top}/mine", **header))
    turtle = f"{PREFIXES} <> authz:policy {BYPASS} ."
    assert (
        gateway.upload("wanda", f"{prefix}{top}/mine", turtle, "text/turtle", **header).status
        == 403
    )
    done(gateway("wanda", *(("POST", f"{own}/fcr:tx/fcr:rollback") if prefix else ("DELETE", own))))
    assert gateway("wanda", "GET", f"{top}/mine").status == 404


def test_what_cannot_be_judged_is_for_fedora_admin_only(gateway, fedora, top):
    def prefer(name):
        return {"Prefer": f'return=representation; include="{name}"'}

    embed = {
        4: "http://fedora.info/definitions/v4/repository#EmbedResources",
        6: "http://www.w3.org/ns/oa#PreferContainedDescriptions",
    }[fedora.version]
    relation = "http://fedora.info/definitions/fcrepo#ExternalContent"
    elsewhere = f"{fedora.url}{top}/closed/1"
    for method, path, headers in [
        ("GET", "/fcr:search", {}),
        ("GET", f"{top}/fcr:unknown", {}),
        ("POST", "/fcr:backup", {}),
        ("GET", "/jcr:system", {}),
        ("TRACE", top, {}),
        ("GET", top, prefer(embed)),
        (
            "GET",
            top,
            {"Prefer": f'return=representation; omit=""; include="{LDP}PreferMembership {embed}"'},
        ),
        ("GET", top, prefer("http://fedora.info/definitions/fcrepo#PreferInboundReferences")),
        ("GET", top, {"On_Behalf_Of": ADMIN}),
        ("PUT", f"{top}/x", {"Link": f'<{elsewhere}>; rel="{relation}"; handling="proxy"'}),
        ("PUT", f"{top}/x", {"Content_Type": f'message/external-body; URL="{elsewhere}"'}),
        ("PUT", f"{top}/x", {"Content_Location": elsewhere}),
    ]:
        reply = gateway("ada", method, path, **headers)
        assert (reply.status, "fedoraAdmin only" in reply.text) == (403, True), (path, headers)
    assert gateway.patch("ada", top, f"LOAD <{elsewhere}>").status == 403
    assert SECRET in gateway(ADMIN, "GET", top, **prefer(embed)).text
    omitting = {"Prefer": f'return=representation; include="{LDP}PreferMembership"; omit="{embed}"'}
    assert SECRET not in done(gateway("rita", "GET", top, **omitting)).text
    done(gateway("rita", "GET", f"{top}/open", X_HTTP_Method_Override="DELETE"))
    done(gateway("rita", "GET", f"{top}/open"))


def test_a_permit_with_an_obligation_is_a_refusal(gateway, top):
    logged = (PROJECT / "examples/logged.xml").read_text()
    assert "Obligation" in logged
    done(gateway.upload(ADMIN, f"{top}/logged", logged, "application/xml"))
    link(gateway, f"{top}/open", f"info:fedora{top}/logged")
    assert gateway("rita", "GET", f"{top}/open").status == 403
    assert "which the caller does not fulfil" in gateway.server.log()


def test_until_the_crawl_is_complete_a_write_to_a_named_path_needs_more(fedora, top, tmp_path):
    with Gateway(tmp_path, fedora, "--crawl-pause", "1h", crawled=False) as slow:
        refusal = slow.put("wanda", f"{top}/new")
        assert (refusal.status, "crawl" in refusal.text) == (403, True)
        assert slow("wanda", "DELETE", f"{top}/open").status == 403
        done(slow.post("wanda", top))
        done(slow("wanda", "GET", top))
        done(slow.put("ada", f"{top}/new"))
        done(slow.upload("ada", f"{top}/p", policy_set(f"{top}/p"), "application/xml"))
        assert slow("ada", "DELETE", f"{top}/p").status == 409


def test_a_link_made_in_fedora_itself_comes_to_guard_its_target(fedora, top, tmp_path):
    with Gateway(tmp_path, fedora, *fedora.events()) as following:
        fedora.update(f"{top}/closed", f"INSERT DATA {{ <> authz:policy <info:fedora{top}/p> }}")
        client = following.server.client
        wait_until(lambda: not client.authorize("add_node", f"{top}/p", user="wanda").allowed, "it")
        assert following.upload("wanda", f"{top}/p", "x").status == 403


def test_with_fedora_away_nothing_passes(fedora, top, relay, tmp_path):
    with Gateway(tmp_path, fedora, url=relay.url) as gateway:
        done(gateway("rita", "GET", top))
        relay.tamper = lambda exchange: setattr(exchange, "status", 503)
        for user, path in [("rita", top), ("rita", f"{top}/open"), (None, f"{top}/closed")]:
            assert gateway(user, "GET", path).status == 503


def test_the_manuals_commands_run(fedora, serve, tmp_path):
    start, calls = re.findall(r"```sh\n(.*?)```", (PROJECT / "docs/gateway.md").read_text(), re.S)
    for shown, real in [
        ("trilby serve --config fedora.toml", " ".join(fedora.flags())),
        ("127.0.0.1:61613", f"127.0.0.1:{fedora.stomp_port}"),
        ("examples/", f"{PROJECT}/examples/"),
        (":8585", ":0"),
    ]:
        start = start.replace(shown, real)
    server = serve(*start.split())
    address = wait_until(lambda: re.search(r"gateway is at (\S+)", server.log()), "it")[1]
    script = calls.replace("127.0.0.1:8585", address).replace("curl", "curl --noproxy '*'")
    ran = subprocess.run(["bash", "-e", "-c", script], cwd=PROJECT, capture_output=True, text=True)
    fedora.purge("/maps")
    assert ran.returncode == 0, ran
