"""Fedora 4.7.5 with the delegate of clients/java, and a Trilby that reads that Fedora in turn."""

from urllib.parse import quote

import pytest
from requests.adapters import HTTPAdapter

from support.fedora import PREFIXES, Fedora
from support.maven import maven
from support.server import PROJECT
from support.service import certify, free_port, security_flags
from support.waiting import DEADLINE_SECONDS, wait_until
from support.web import session

pytestmark = pytest.mark.services

OPEN = {"EVERYONE": "reader", "johndoe": "admin"}
TITLE = 'INSERT DATA { <> dcterms:title "A title" }'
LINK = "<> authz:policy <info:fedora/policies/AdminPermissionPolicySet>"


@pytest.fixture(scope="module")
def address():
    return f"127.0.0.1:{free_port()}"


@pytest.fixture(scope="module")
def secrets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secrets")
    certify(folder)
    (folder / "token").write_text("for-fedora\n")
    return folder


@pytest.fixture(scope="module")
def fedora(address, secrets):
    maven("clients/java", "package", "-DskipTests")
    files = {"token": "token", "ca": "ca.pem", "cert": "client.pem", "key": "client.key"}
    properties = {f"trilby.{name}.file": secrets / file for name, file in files.items()}
    with Fedora(4, "--trilby", f"https://{address}", properties=properties) as fedora:
        yield fedora.start()


@pytest.fixture
def tree(fedora):
    """The one in Fedora's documentation of access roles. It is made while Trilby is not running."""
    for path in ["/A", "/A/Q", "/A/Q/R", "/B", "/B/T", "/B/T/V", "/C"]:
        fedora.container(path)
    fedora.binary("/A/1", "closed", "text/plain")
    for path in ["/A", "/A/Q", "/B"]:
        fedora.assign(path, OPEN)
    fedora.assign("/A/1", {"johndoe": "admin"})
    fedora.assign("/A/Q/R", {"janedoe": "admin"})
    yield
    for path in ["/A", "/B", "/C", "/policies"]:
        fedora.purge(path)


@pytest.fixture
def status(fedora):
    def of(user, method, path, body="", headers=None, source="127.0.0.1"):
        media_type = "application/sparql-update" if method == "PATCH" else "text/turtle"
        options = {"auth": user and (user, user), "timeout": DEADLINE_SECONDS}
        options["headers"] = ({"Content-Type": media_type} if body else {}) | (headers or {})
        options["data"] = body if headers else body and PREFIXES + body
        with session() as client:
            adapter = HTTPAdapter()
            adapter.init_poolmanager(1, 1, source_address=(source, 0))
            client.mount("http://", adapter)
            return client.request(method, fedora.url + path, **options).status_code

    return of


@pytest.fixture
def start(serve, fedora, tree, address, secrets, status):
    def trilby():
        security = [*security_flags(secrets, mutual=True), "--token-file", secrets / "token"]
        server = serve(*fedora.flags(), *fedora.events(), *security, listen=address)
        wait_until(lambda: status(None, "GET", "/B") == 200, "Fedora to reach Trilby")
        return server

    return trilby


def test_the_four_examples(start, status):
    start()
    assert status(None, "GET", "/A") == 200
    assert status(None, "GET", "/A/1") == 403
    assert status(None, "DELETE", "/B") == 403
    assert status("johndoe", "PUT", "/A/1", "changed", {"Content-Type": "text/plain"}) == 204

    assert status("johndoe", "GET", "/A/1") == 200
    assert status("janedoe", "PUT", "/A/1", "changed", {"Content-Type": "text/plain"}) == 403
    assert status(None, "GET", "/B/T/V") == 200
    assert [status(user, "GET", "/C") for user in ["johndoe", "fedoraAdmin"]] == [403, 200]


def test_the_cascading_delete(start, status, fedora):
    # Fedora leaves a tombstone in the parent, so whoever deletes must be able to write there too.
    fedora.assign("/A/Q", OPEN | {"janedoe": "writer"})
    start()
    assert status("johndoe", "DELETE", "/A") == 403
    assert status("johndoe", "DELETE", "/A/Q") == 403
    assert status("fedoraAdmin", "GET", "/A/Q/R") == 200
    assert status("johndoe", "DELETE", "/B/T") == 204
    assert status("janedoe", "DELETE", "/A/Q/R") == 204
    wait_until(lambda: status("johndoe", "DELETE", "/A/Q") == 204, "Trilby to hear of the deletion")


def test_without_trilby_only_the_administrator_gets_in(start, status):
    server = start()
    server.process.kill()
    server.process.wait()
    assert [status(user, "GET", "/A") for user in [None, "johndoe"]] == [403, 403]
    assert status("johndoe", "PATCH", "/A", TITLE) == 403
    assert status("fedoraAdmin", "GET", "/A") == 200
    assert status("fedoraAdmin", "PATCH", "/A", TITLE) == 204
    start()
    assert status("johndoe", "GET", "/A/1") == 200


def test_a_writer_changes_content_but_not_the_rules(start, status, fedora):
    fedora.assign("/C", {"freddoe": "writer", "johndoe": "admin"})
    fedora.binary("/C/file", "text", "text/plain")
    start()
    roles = ('{"freddoe": ["admin"]}', {"Content-Type": "application/json"})
    assert status("freddoe", "PATCH", "/C", TITLE) == 204
    assert (
        status("freddoe", "PUT", "/C/new", '<> dcterms:title "New" . <#x> dcterms:title "x" .')
        == 201
    )
    assert status("freddoe", "POST", "/C", '<> dcterms:title "New" .') == 201
    assert status("freddoe", "POST", "/C/fcr:accessroles", *roles) == 403
    assert status("freddoe", "POST", "/C/new/fcr:accessroles", *roles) == 403
    assert status("freddoe", "DELETE", "/C/fcr:accessroles") == 403
    assert status("freddoe", "PATCH", "/C", f"INSERT DATA {{ {LINK} }}") == 403
    assert status("freddoe", "PATCH", "/C/file/fcr:metadata", f"INSERT DATA {{ {LINK} }}") == 403
    assert status("freddoe", "PUT", "/C/linked", f"{LINK} .") == 403
    assert status("freddoe", "POST", "/C", f"{LINK} .") == 403
    lenient = {"Content-Type": "text/turtle", "Prefer": 'handling=lenient; received="minimal"'}
    assert status("freddoe", "PUT", "/C/new", f"{PREFIXES}{LINK} .", lenient) == 403

    assert status("johndoe", "POST", "/C/file/fcr:accessroles", *roles) == 201
    assert status("johndoe", "PATCH", "/C/new", f"INSERT DATA {{ {LINK} }}") == 204


def test_a_writer_does_not_take_a_link_away(start, status, fedora):
    link = "<> authz:policy <info:fedora/policies/GlobalRolesPolicySet>"
    fedora.assign("/C", {"freddoe": "writer"})
    fedora.update("/C", f"INSERT DATA {{ {link} }}")
    start()
    assert status("freddoe", "PATCH", "/C", TITLE) == 204
    # Fedora reports a refusal in the middle of an update as 400.
    assert status("freddoe", "PATCH", "/C", f"DELETE DATA {{ {link} }}") == 400
    assert "GlobalRolesPolicySet" in fedora.request("GET", "/C")[1]


@pytest.mark.parametrize("name", ["dc:one", "caf\u00e9", "a b", "a;b", "50%"])
def test_an_unusual_name_keeps_its_own_roles(start, status, fedora, name):
    fedora.container(f"/B/{name}")
    fedora.assign(f"/B/{name}", {"janedoe": "reader"})
    start()
    path = quote(f"/B/{name}", safe="/:")
    assert [status(user, "GET", path) for user in [None, "johndoe", "janedoe"]] == [403, 403, 200]


def test_a_version_has_the_rules_of_its_original(start, status, fedora):
    fedora.change("POST", "/A/fcr:versions", headers={"Slug": "first"})
    start()
    assert status(None, "GET", "/A/fcr:versions/first") == 200
    # Fedora takes the refusal for a bad path.
    assert status(None, "GET", "/A/fcr:versions/first/Q/R") == 400
    assert status("janedoe", "GET", "/A/fcr:versions/first/Q/R") == 200


def test_a_policy_in_fedora_sees_the_address_of_an_anonymous_caller_too(start, status, fedora):
    policy = (PROJECT / "policies/examples/IpRangePolicySet.xml").read_text()
    stored = "/policies/examples/IpRangePolicySet"
    fedora.binary(stored, policy.replace("192.0.2.0/24", "127.0.0.2/32"))
    fedora.update("/A", f"INSERT DATA {{ <> authz:policy <info:fedora{stored}> }}")
    start()
    for user in [None, "johndoe"]:
        assert status(user, "GET", "/A") == 403
        assert status(user, "GET", "/A", source="127.0.0.2") == 200
