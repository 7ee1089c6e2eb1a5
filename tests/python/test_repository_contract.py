"""One tree gives the same answers from the embedded store, Fedora 6 and Fedora 4."""

import subprocess
from urllib.parse import quote

import pytest

from support import xacml
from support.client import decision
from support.fedora import PREFIXES, assignments
from support.server import BINARY, ENVIRONMENT, Server

OPEN = "info:fedora/contract/open.xml"
OUTER = "info:fedora/contract/outer.xml"
DEFAULT = "info:fedora/policies/GlobalRolesPolicySet"
EXAMPLES = "info:fedora/policies/examples"
MIME_TYPE = "<http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType>"
PUBLIC = {"EVERYONE": "reader", "johndoe": "admin"}

# By path below /contract. A binary has a MIME type.
TREE = {
    "": {},
    "/open.xml": {"mime": "application/xml", "text": xacml.policy(OPEN, "")},
    "/outer.xml": {"mime": "text/plain", "text": xacml.policy_set(OUTER, OPEN)},
    "/broken.xml": {"mime": "application/xml", "text": xacml.policy(OPEN, "")[:-20]},
    "/A": {"roles": PUBLIC},
    "/A/1": {"mime": "text/plain", "roles": {"johndoe": "admin"}},
    "/A/Q": {"roles": PUBLIC},
    "/A/Q/R": {"roles": {"janedee": "admin"}},
    "/B": {"roles": PUBLIC},
    "/B/T": {},
    "/B/T/V": {"mime": "text/plain"},
    "/C": {},
    "/gaps": {"roles": PUBLIC},
    "/gaps/x/y/closed": {"roles": {"janedee": "admin"}},
    "/names": {"roles": PUBLIC},
    "/names/café 東京": {"roles": {"zoë": "admin"}},
    "/names/café 東京/it's (a) {b}": {},
    "/names/a;b": {"roles": {"zoë": "admin"}},
    "/names/100%": {"roles": {"zoë": "admin"}},
    "/linked": {"triples": f"authz:policy <{OUTER}>"},
    "/linked/child": {},
    "/linked/dangling": {"triples": "authz:policy <info:fedora/contract/nothing>"},
    "/linked/double": {"triples": f"authz:policy <{OPEN}>, <{OUTER}>"},
    "/linked/to-broken": {"triples": "authz:policy <info:fedora/contract/broken.xml>"},
    "/linked/to-container": {"triples": "authz:policy <info:fedora/contract/C>"},
    "/linked/back": {"triples": f"authz:policy <{DEFAULT}>"},
    "/masters": {"triples": f"authz:policy <{EXAMPLES}/MasterFilesPolicySet>", "roles": PUBLIC},
    "/masters/scan": {"mime": "image/tiff"},
    "/masters/copy": {"mime": "image/jpeg"},
    "/embargo": {"triples": f"authz:policy <{EXAMPLES}/EmbargoPolicySet>", "roles": PUBLIC},
    "/embargo/past": {"triples": 'dcterms:available "2001-01-01"'},
    "/embargo/future": {"triples": 'dcterms:available "2999-01-01"'},
    "/embargo/file": {"mime": "text/plain", "triples": 'dcterms:available "2001-01-01"'},
}


def turtle():
    yield PREFIXES
    for path, resource in TREE.items():
        subject = f"<info:fedora/contract{quote(path)}>"
        yield f"{subject} a ldp:Resource ; {resource.get('triples', '')} .\n"
        yield assignments(subject, resource.get("roles", {}))
        if "mime" in resource:
            yield f'{subject} {MIME_TYPE} "{resource["mime"]}" .\n'
            yield f"{subject} <urn:trilby:content> '''{resource.get('text', 'bytes')}''' .\n"


def fill(fedora):
    for path, resource in TREE.items():
        described = path = f"/contract{path}"
        if "mime" in resource:
            fedora.binary(path, resource.get("text", "bytes"), resource["mime"])
            described += "/fcr:metadata"
        else:
            fedora.container(path)
        if "triples" in resource:
            fedora.update(described, f"INSERT DATA {{ <> {resource['triples']} }}")
        if "roles" in resource:
            fedora.assign(path, resource["roles"])


@pytest.fixture(
    scope="module",
    params=[
        "embedded",
        pytest.param(6, id="fedora6", marks=pytest.mark.services),
        pytest.param(4, id="fedora4", marks=pytest.mark.services),
    ],
)
def flags(request, tmp_path_factory, fedora_of_version):
    if request.param == "embedded":
        file = tmp_path_factory.mktemp("contract") / "tree.ttl"
        file.write_text("".join(turtle()))
        yield ["--repository", str(file)]
    else:
        fedora = fedora_of_version(request.param)
        fill(fedora)
        yield fedora.flags()
        fedora.purge("/contract")


@pytest.fixture(scope="module")
def client(flags, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), *flags) as server:
        yield server.client


@pytest.mark.parametrize(
    ("user", "action", "path", "expected"),
    [
        ("", "read", "/A", "PERMIT"),
        ("", "read", "/A/1", "NOT_APPLICABLE"),
        ("", "read", "/A/1/fcr:metadata", "NOT_APPLICABLE"),
        ("johndoe", "set_property", "/A/1", "PERMIT"),
        ("johndoe", "read", "/A/Q/R", "NOT_APPLICABLE"),
        ("", "read", "/B/T/V", "PERMIT"),
        ("johndoe", "remove", "/B", "PERMIT"),
        ("johndoe", "read", "/C", "NOT_APPLICABLE"),
        # What is not there is governed from the nearest resource that is.
        ("", "read", "/B/T/projected/deep/file.txt", "PERMIT"),
        ("", "read", "/A/1/projected", "NOT_APPLICABLE"),
        ("johndoe", "add_node", "/B/zz:new", "PERMIT"),
        ("", "read", "/gaps/x/y", "PERMIT"),
        ("", "read", "/gaps/x/y/closed", "NOT_APPLICABLE"),
        ("", "read", "/gaps/x/y/closed/below", "NOT_APPLICABLE"),
        ("", "read", "/names/café 東京/it's (a) {b}", "NOT_APPLICABLE"),
        ("zoë", "remove", "/names/café 東京", "PERMIT"),
        ("", "read", "/names/100%", "NOT_APPLICABLE"),
        ("", "read", "/linked/child", "PERMIT"),
        ("", "read", "/linked/back", "NOT_APPLICABLE"),
        ("", "read", "/linked/dangling", "INDETERMINATE"),
        ("", "read", "/linked/double", "INDETERMINATE"),
        ("", "read", "/linked/to-broken", "INDETERMINATE"),
        ("", "read", "/linked/to-container", "INDETERMINATE"),
        ("", "read", "/masters/copy", "PERMIT"),
        ("", "read", "/masters/scan", "DENY"),
        ("", "read", "/masters/scan/fcr:metadata", "PERMIT"),
        ("", "read", "/embargo/past", "PERMIT"),
        ("", "read", "/embargo/future", "DENY"),
        ("", "read", "/embargo/file", "PERMIT"),
    ],
)
def test_decisions(client, user, action, path, expected):
    answer = client.authorize(action, f"/contract{path}", user=user)
    assert (decision(answer), answer.allowed) == (expected, expected == "PERMIT"), answer.reason


@pytest.mark.parametrize(
    ("path", "blocker"),
    [("/A", "/A/Q/R"), ("/gaps", "/gaps/x/y/closed"), ("/names", "/names/100%")],
)
def test_a_closed_descendant_blocks_a_remove(client, path, blocker):
    answer = client.authorize("remove", f"/contract{path}", user="johndoe")
    assert (decision(answer), answer.blocking_path) == ("NOT_APPLICABLE", f"/contract{blocker}")


def test_a_link_names_the_effective_policy(client):
    assert client.authorize("read", "/contract/linked/child").policy_id == OUTER


@pytest.mark.parametrize(
    ("top", "scope", "expected"),
    [
        ("/A", "Children", {"/A": "PERMIT", "/A/1": "PERMIT", "/A/Q": "PERMIT"}),
        ("/A/Q", "Descendants", {"/A/Q": "PERMIT", "/A/Q/R": "NOT_APPLICABLE"}),
        ("/A/1", "Descendants", {"/A/1": "PERMIT"}),
        ("/A/nothing", "Descendants", {"/A/nothing": "PERMIT"}),
    ],
)
def test_scopes(client, top, scope, expected):
    attributes = xacml.attributes("johndoe", "read", f"/contract{top}")
    answer = client.decide(
        attributes=[*attributes, xacml.attribute("Resource", xacml.SCOPE, scope)]
    )
    assert {
        r.resource_id.removeprefix("/contract"): decision(r) for r in answer.results
    } == expected


def run(*words):
    line = [BINARY, *words]
    return subprocess.run(line, env=ENVIRONMENT, capture_output=True, text=True, check=False)


def test_the_crawl_lists_what_has_a_link_or_roles(flags):
    ran = run("crawl", "--crawl-pause", "0s", *flags)
    listed = dict(line.split("\t") for line in ran.stdout.splitlines())
    own = [p for p, r in TREE.items() if "roles" in r or "authz:policy" in r.get("triples", "")]
    assert (ran.returncode, sorted(listed)) == (0, sorted(f"/contract{path}" for path in own))
    assert listed["/contract/masters"] == f"roles policy={EXAMPLES}/MasterFilesPolicySet"


def test_check_reports_each_broken_link_and_policy(flags):
    ran = run("check", *flags)
    errors = [line for line in ran.stdout.splitlines() if "error: " in line]
    expected = ["/linked/dangling", "/linked/double", "broken.xml", "info:fedora/contract/C"]
    assert ran.returncode == 1
    assert len(errors) == len(expected), ran.stdout
    assert all(any(part in error for error in errors) for part in expected), ran.stdout
