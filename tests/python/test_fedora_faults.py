"""Whatever goes wrong with Fedora, nothing is allowed that it would have refused."""

import time

import pytest

from support import xacml
from support.client import decision
from support.load import Load
from support.relay import HttpRelay, TcpRelay
from support.waiting import wait_until

pytestmark = pytest.mark.services


def answer_with(status, body=b""):
    def tamper(exchange):
        exchange.status, exchange.body = status, body

    return tamper


def cut_off(exchange):
    """At the end of a line, so that what does arrive can be parsed."""
    exchange.declared_length = len(exchange.body) + 1
    exchange.body = exchange.body[: exchange.body.rfind(b"\n", 0, -1) + 1]


FAULTS = {
    "time-out": (lambda _: time.sleep(3), "repository-timeout"),
    "500": (answer_with(500), "500"),
    "503": (answer_with(503), "503"),
    "401": (answer_with(401), "--repository-user"),
    "400": (answer_with(400), "400"),
    "cut off": (cut_off, "cut off"),
    "unparsable": (answer_with(200, b"<html>Please log in</html>"), "cannot be parsed"),
}


@pytest.fixture
def closed(fedora, top):
    fedora.container(f"{top}/closed")
    fedora.assign(f"{top}/closed", {"bob": "admin"})
    return f"{top}/closed"


@pytest.mark.parametrize("part", ["resource", "roles"])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_indeterminate_with_its_cause(fedora, closed, relay, serve, fault, part):
    tamper, cause = FAULTS[fault]
    roles = "/fcr:acl" if fedora.version == 6 else "/fcr:accessroles"
    failing = f"/rest{closed}{roles if part == 'roles' else ''}"
    relay.tamper = lambda exchange: exchange.path == failing and tamper(exchange)
    timeout = "2s" if fault == "time-out" else "30s"
    server = serve(*fedora.flags(relay.url), "--repository-timeout", timeout)
    answer = server.client.authorize("read", closed)
    assert decision(answer) == "INDETERMINATE"
    assert cause in answer.status.message
    relay.tamper = lambda _: None
    assert decision(server.client.authorize("read", closed)) == "NOT_APPLICABLE"


@pytest.mark.parametrize(("failures", "expected"), [(2, "PERMIT"), (3, "INDETERMINATE")])
def test_a_read_that_gets_500_is_tried_twice_more(fedora, top, relay, serve, failures, expected):
    fedora.binary(f"{top}/file", "bytes")
    left = [answer_with(500)] * failures
    failing = f"/rest{top}/file"
    relay.tamper = lambda exchange: exchange.path == failing and left and left.pop()(exchange)
    server = serve(*fedora.flags(relay.url))
    assert (decision(server.client.authorize("read", f"{top}/file")), left) == (expected, [])


def test_a_built_in_policy_does_not_stand_in_for_one_that_cannot_be_read(fedora, top, relay, serve):
    failing = "/rest/policies/ReaderPermissionPolicySet"
    relay.tamper = lambda exchange: exchange.path == failing and answer_with(500)(exchange)
    server = serve(*fedora.flags(relay.url))
    assert not server.client.authorize("read", top).allowed
    relay.tamper = lambda _: None
    assert server.client.authorize("read", top).allowed


def test_a_container_without_fedora_does_not_make_resources_absent(
    fedora, top, closed, relay, serve
):
    server = serve(*fedora.flags(relay.url), "--cache-ttl", "1h")
    assert server.client.authorize("read", top).allowed
    relay.tamper = answer_with(404, b"<html>No context matches</html>")
    time.sleep(1.1)
    assert decision(server.client.authorize("read", closed)) == "INDETERMINATE"


@pytest.mark.parametrize("failing", ["", "/a", "/a/b"])
def test_a_walk_that_does_not_finish_never_permits(fedora, top, relay, serve, failing):
    fedora.container(f"{top}/a")
    fedora.container(f"{top}/a/b")

    def fail_the_list(exchange):
        prefer = exchange.request_headers.get("prefer", "")
        if exchange.path == f"/rest{top}{failing}" and "PreferContainment" not in prefer:
            cut_off(exchange)

    server = serve(*fedora.flags(relay.url))
    assert server.client.authorize("remove", top, user="ada").allowed
    relay.tamper = fail_the_list
    assert decision(server.client.authorize("remove", top, user="ada")) == "INDETERMINATE"
    scope = xacml.attribute("Resource", xacml.SCOPE, "Descendants")
    answer = server.client.decide(attributes=[*xacml.attributes("ada", "read", top), scope])
    assert [decision(result) for result in answer.results] == ["INDETERMINATE"]


def test_the_login_goes_nowhere_else_and_into_no_log(fedora, top, relay, serve):
    fedora.binary(f"{top}/file", "bytes")
    with HttpRelay(fedora.port) as elsewhere:

        def mislead(exchange):
            exchange.headers = [
                (name, value.replace(relay.url, elsewhere.url)) for name, value in exchange.headers
            ]
            if exchange.path.endswith("/moved"):
                exchange.status = 307
                exchange.headers.append(("Location", f"{elsewhere.url}{top}"))

        relay.tamper = mislead
        server = serve(*fedora.flags(relay.url), "--log", "debug")
        assert server.client.authorize("read", f"{top}/file").allowed
        assert decision(server.client.authorize("read", f"{top}/moved")) == "INDETERMINATE"
        assert elsewhere.exchanges == []
    login = relay.exchanges[0].request_headers["authorization"].split()[1]
    assert login not in server.log()


def test_a_wrong_password_is_told_by_readyz(fedora, top, serve, tmp_path):
    (tmp_path / "password").write_text("wrong")
    server = serve(*fedora.flags()[:-1], tmp_path / "password")
    assert server.http_status("/readyz") == 503
    assert "401" in server.client.authorize("read", top).reason


def test_cutting_the_broker_link_under_load_changes_no_answer(fedora, top, closed, serve):
    with TcpRelay(fedora.stomp_port) as link:
        server = serve(*fedora.flags(), *fedora.events(link.port), "--repository-timeout", "30s")
        ask = server.client.authorize
        with Load(lambda: (decision(ask("read", top)), decision(ask("read", closed)))) as load:
            for times in [1, 2, 3]:
                link.state = "open"
                wait_until(lambda n=times: server.log().count("following the") == n, "events")
                link.state = "cut"
                wait_until(lambda n=times: server.log().count("no events come") == n, "a loss")
    assert load.changes == [("PERMIT", "NOT_APPLICABLE")]


def test_fedora_is_killed_under_load_and_comes_back(fedora, top, closed, serve):
    # Fedora's own index is written out within a second.
    time.sleep(2)
    flags = [*fedora.flags(), *fedora.events()]
    server = serve(*flags)

    def ask():
        paths = [top, closed, f"{closed}/{time.monotonic_ns()}"]
        return tuple(server.client.authorize("read", path).allowed for path in paths)

    with Load(ask) as load:
        load.wait_for((True, False, False))
        fedora.kill()
        try:
            load.wait_for((False, False, False))
            late = serve(*flags)
            for one in [server, late]:
                assert (one.http_status("/healthz"), one.http_status("/readyz")) == (200, 503)
                wait_until(lambda one=one: one.client.health() == "NOT_SERVING", "gRPC's health")
        finally:
            fedora.start()
        load.wait_for((True, False, False))
    assert not any(is_allowed for _, *rest in load.changes for is_allowed in rest)
    wait_until(lambda: late.http_status("/readyz") == 200, "readiness")
    wait_until(lambda: late.client.authorize("read", top).allowed, "a Permit")
    wait_until(lambda: server.log().count("following the events") >= 2, "the events")
