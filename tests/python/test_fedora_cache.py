"""What is asked of Fedora, and how soon a change in it counts."""

import json
import statistics
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from support import xacml
from support.client import decision
from support.relay import TcpRelay
from support.server import PROJECT
from support.waiting import wait_until

pytestmark = pytest.mark.services

EMBARGO = "info:fedora/policies/examples/EmbargoPolicySet"
DEFAULT = "/policies/GlobalRolesPolicySet"
FOR_LONG = ["--cache-ttl", "1h", "--repository-timeout", "30s"]
FOLLOWING = "following the events"


@pytest.fixture
def deep(fedora, top):
    """A binary at depth 8, under a stored policy that refers to the default."""
    policy = (PROJECT / "policies/examples/MasterFilesPolicySet.xml").read_text()
    own_id = policy.replace("/policies/examples/MasterFilesPolicySet", f"{top}/policy")
    fedora.binary(f"{top}/policy", own_id)
    path = top
    for level in range(6):
        path += f"/{level}"
        fedora.container(path)
    fedora.replace(f"{top}/0", "authz:policy", f"<info:fedora{top}/policy>")
    fedora.binary(f"{path}/file", "bytes", "text/plain")
    return f"{path}/file"


def ready(server):
    wait_until(lambda: server.client.health() == "SERVING", "the server to be ready")
    return server


def following(server, times=1):
    wait_until(lambda: server.log().count(FOLLOWING) >= times, "the events to be followed")
    return ready(server)


def allows(server, path, action="read", **fields):
    return server.client.authorize(action, path, **fields).allowed


def seconds_until(servers, path, expected):
    began = time.monotonic()
    for server in servers:
        wait_until(lambda server=server: allows(server, path) == expected, f"{expected} on {path}")
    return time.monotonic() - began


@pytest.mark.parametrize("below", ["", "/not/there"])
def test_cold_takes_three_round_trips_and_warm_none(fedora, deep, relay, serve, below):
    server = ready(serve(*fedora.flags(relay.url), *FOR_LONG))
    relay.exchanges.clear()
    # Every answer comes at the next beat, so that a slow one is not taken for a round trip more.
    beat = time.monotonic()
    relay.tamper = lambda _: time.sleep(1.5 - (time.monotonic() - beat) % 1.5)
    assert allows(server, deep + below)
    gets = [exchange for exchange in relay.exchanges if exchange.method == "GET"]
    assert len(gets) > 16
    relay.exchanges[:] = gets
    assert relay.round_trips() == 3
    relay.exchanges.clear()
    assert all(allows(server, deep + below) for _ in range(50))
    assert relay.exchanges == []


def test_callers_on_one_cold_path_share_each_fetch(fedora, deep, relay, serve):
    server = ready(serve(*fedora.flags(relay.url), *FOR_LONG))
    relay.exchanges.clear()
    relay.tamper = lambda _: time.sleep(0.2)
    with ThreadPoolExecutor(100) as callers:
        assert all(callers.map(lambda _: allows(server, deep), range(100)))
    asked = Counter(exchange.path for exchange in relay.exchanges if exchange.method == "GET")
    assert set(asked.values()) == {1}, asked


def test_with_events_a_change_counts_within_a_second_on_two_servers(fedora, top, serve):
    servers = [following(serve(*fedora.flags(), *fedora.events(), *FOR_LONG)) for _ in range(2)]
    item, policy = f"{top}/é a/item", f"info:fedora{top}/policy"
    fedora.container(f"{top}/é a")
    fedora.binary(item, "bytes", "text/plain")
    described, denying = f"{item}/fcr:metadata", xacml.policy(policy, "").replace("Permit", "Deny")
    changes = {
        "link": (lambda: fedora.replace(f"{top}/é a", "authz:policy", f"<{EMBARGO}>"), False),
        "property": (lambda: fedora.replace(described, "dcterms:available", '"2001-01-01"'), True),
        "role above": (lambda: fedora.assign(f"{top}/é a", {"ada": "admin"}), False),
        "role": (lambda: fedora.assign(item, {"EVERYONE": "reader"}), True),
        "dangling link": (lambda: fedora.replace(described, "authz:policy", f"<{policy}>"), False),
        "new policy": (lambda: fedora.binary(f"{top}/policy", xacml.policy(policy, "")), True),
        "changed policy": (lambda: fedora.binary(f"{top}/policy", denying), False),
        "deletion": (lambda: fedora.change("DELETE", f"{top}/é a"), True),
    }
    seconds = {}
    for name, (change, expected) in changes.items():
        assert [allows(server, item) for server in servers] == [not expected] * 2, name
        change()
        seconds[name] = round(seconds_until(servers, item, expected), 3)
    print(json.dumps(seconds))
    assert statistics.median(seconds.values()) < 1, seconds


def test_the_default_policy_can_be_stored_and_changed(fedora, top, serve):
    server = following(serve(*fedora.flags(), *fedora.events(), *FOR_LONG))
    assert not allows(server, top, "anything")
    try:
        fedora.binary(DEFAULT, xacml.policy(f"info:fedora{DEFAULT}", ""))
        wait_until(lambda: allows(server, top, "anything"), "the stored default")
        assert "shadows built-in" in server.log()
        fedora.binary(DEFAULT, "<Policy")
        wait_until(lambda: decision(server.client.authorize("read", top)) == "INDETERMINATE", "it")
    finally:
        fedora.purge(DEFAULT)
    wait_until(lambda: allows(server, top), "the built-in default")


def test_a_stored_default_comes_before_the_only_file_and_is_chosen_once(
    fedora, top, serve, tmp_path
):
    (tmp_path / "open.xml").write_text(xacml.policy("urn:example:open", ""))
    flags = [*fedora.flags(), *fedora.events(), "--policies", tmp_path]
    assert serve(*flags).client.authorize("read", top).policy_id == "urn:example:open"
    try:
        fedora.binary(DEFAULT, xacml.policy(f"info:fedora{DEFAULT}", ""))
        server = following(serve(*flags))
        assert server.client.authorize("read", top).policy_id == f"info:fedora{DEFAULT}"
    finally:
        fedora.purge(DEFAULT)
    wait_until(lambda: "is gone" in server.client.authorize("read", top).reason, "a refusal")


def test_a_new_closed_child_blocks_a_remove_that_was_allowed(fedora, top, relay, serve):
    told = following(serve(*fedora.flags(relay.url), *fedora.events(), *FOR_LONG))
    untold = serve(*fedora.flags(), *FOR_LONG)
    assert allows(untold, top, "remove", user="ada")

    def is_warm():
        relay.exchanges.clear()
        return allows(told, top, "remove", user="ada") and not relay.exchanges

    wait_until(is_warm, "a remove that asks nothing")
    fedora.container(f"{top}/gap/new")
    fedora.assign(f"{top}/gap/new", {"bob": "admin"})
    assert not allows(untold, top, "remove", user="ada")
    wait_until(lambda: not allows(told, top, "remove", user="ada"), "a refusal")


@pytest.mark.parametrize("has_events", [False, True])
def test_replaced_roles_follow_within_the_time_limit(fedora, top, serve, has_events):
    flags = [*fedora.flags(), "--cache-ttl", "2s"]
    server = following(serve(*flags, *fedora.events())) if has_events else serve(*flags)
    assert allows(server, top)
    fedora.assign(top, {"ada": "admin"})
    time.sleep(2)
    assert decision(server.client.authorize("read", top)) == "NOT_APPLICABLE"


def test_an_answer_that_an_event_overtakes_is_not_kept(fedora, top, relay, serve):
    server = following(serve(*fedora.flags(relay.url), *fedora.events(), *FOR_LONG))
    witness = following(serve(*fedora.flags(), *fedora.events(), *FOR_LONG))
    fedora.container(f"{top}/item")
    assert allows(witness, f"{top}/item")
    fetched, released = threading.Event(), threading.Event()

    def hold(exchange):
        if exchange.path.endswith("/item"):
            fetched.set()
            released.wait()

    relay.tamper = hold
    with ThreadPoolExecutor(1) as caller:
        overtaken = caller.submit(allows, server, f"{top}/item")
        assert fetched.wait(30)
        fedora.replace(f"{top}/item", "authz:policy", "<info:fedora/nothing>")
        seconds_until([witness], f"{top}/item", False)
        released.set()
        assert overtaken.result()
    seconds_until([server], f"{top}/item", False)


@pytest.mark.parametrize("fault", ["cut", "silent"])
def test_while_the_broker_is_away_the_shorter_time_limit_holds(fedora, top, serve, fault):
    with TcpRelay(fedora.stomp_port) as link:
        server = following(serve(*fedora.flags(), *fedora.events(link.port), *FOR_LONG))
        assert allows(server, top)
        link.state = fault
        fedora.replace(top, "authz:policy", "<info:fedora/nothing>")
        wait_until(lambda: "no events come" in server.log(), "the loss to be noticed")
        assert not allows(server, top)
        fedora.replace(top, "authz:policy", None)
        time.sleep(1)
        assert allows(server, top)
        link.state = "open"
        following(server, times=2)
        assert allows(server, top)
        fedora.replace(top, "authz:policy", "<info:fedora/nothing>")
        seconds_until([server], top, False)
