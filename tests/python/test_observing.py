"""The decision log, metrics, and logs with traces."""

import json
import os
import shutil
import signal
import threading
import time

import pytest
from prometheus_client.openmetrics.parser import text_string_to_metric_families

from support import xacml
from support.decision_log import lines
from support.server import PROJECT
from support.waiting import wait_until
from support.web import call

TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
PARENT = f"00-{TRACE}-00f067aa0ba902b7-01"
REQUEST = (PROJECT / "examples/request.xml").read_text()
SEARCH = {
    "subject": {"type": "user", "id": "ada"},
    "action": {"name": "read"},
    "resource": {"type": "path"},
}
NO_ROOM = "the decision log cannot take it"
ODD = 'a"b\n\\ <é>'


def metric(server, name, **labels):
    families = text_string_to_metric_families(call(server, "GET", "/metrics").text)
    samples = [own for family in families for own in family.samples if own.name == name]
    matching = [own for own in samples if labels.items() <= own.labels.items()]
    assert matching, name
    return sum(own.value for own in matching)


def test_a_line_says_who_what_which_rule_and_which_revision(serve, tmp_path):
    log = tmp_path / "decisions.jsonl"
    server = serve("--demo", "--decision-log", log)
    server.client.authorize("read", "/B/T", user=ODD, id="first")
    server.client.authorize("remove", "/A", user="johndoe")
    headers = {"Content-Type": "application/xml", "X-Request-ID": "third", "traceparent": PARENT}
    call(server, "POST", "/pdp", data=REQUEST, headers=headers)
    first, second, third = lines(log, 3)
    assert (first["id"], first["user"], first["allowed"]) == ("first", ODD, True)
    assert first["decided_by"]["id"] == "fcrepo-xacml:read"
    assert (second["blocking_path"], "decided_by" in second, len(second["id"])) == (
        "/A/Q/R",
        False,
        16,
    )
    assert (third["id"], third["trace_id"], third["call"]) == ("third", TRACE, "decide")
    assert metric(server, "trilby_policy_revision_info", revision=first["revision"]) == 1


def test_masked_values_are_nowhere_in_the_log(serve, tmp_path):
    log = tmp_path / "decisions.jsonl"
    server = serve("--demo", "--decision-log", log, "--decision-log-mask", "user,urn:ssn,client_ip")
    ssn = {"category": "AccessSubject", "id": "urn:ssn", "values": ["078-05-1120"]}
    server.client.authorize("read", "/A", user="johndoe", client_ip="192.0.2.7", attributes=[ssn])
    assert "johndoe" in REQUEST
    server.client.decide(document=REQUEST)
    assert [line["partial"] for line in lines(log, 2)] == [True, True]
    for text in [log.read_text(), call(server, "GET", "/console/decisions").text]:
        assert [value for value in ["johndoe", "078-05", "192.0.2.7"] if value in text] == []


def test_a_mask_covers_every_name_of_its_fact(serve, tmp_path):
    log, masks = tmp_path / "log", "groups,client_ip,path,home,fcrepo-xacml:subject-role"
    server = serve("--demo", "--decision-log", log, "--decision-log-mask", masks)
    properties = {"groups": ["SECRET"], "ip_address": "192.0.2.9", "home": {"street": "SECRET"}}
    for kind in ["path", "record"]:
        question = {
            "subject": {"type": "user", "id": "ada", "properties": properties},
            "action": {"name": "read"},
            "resource": {"type": kind, "id": "/SECRET"},
            "context": {"ip": "192.0.2.9"},
        }
        assert call(server, "POST", "/access/v1/evaluation", json=question).ok
    others = [
        "urn:oasis:names:tc:xacml:2.0:subject:role",
        "urn:oasis:names:tc:xacml:1.0:subject:authn-locality:ip-address",
        "urn:oasis:names:tc:xacml:2.0:resource:resource-ancestor",
        "urn:fedora:xacml:2.0:resource:resource-uri",
    ]
    server.client.decide(attributes=[xacml.attribute("Resource", id, "SECRET") for id in others])
    assert call(server, "GET", "/rest/SECRET/fcr:accessroles").status_code >= 400
    assert len(lines(log, 3)) >= 3
    for text in [log.read_text(), server.log()]:
        assert ("SECRET" in text, "192.0.2.9" in text) == (False, False)


def test_a_mask_that_looks_like_a_slip_is_warned_of(serve):
    server = serve("--demo", "--decision-log-mask", "subject-id,username,urn:ssn")
    assert server.http_status("/healthz") == 200
    log = server.log()
    assert f"did you mean `{xacml.SUBJECT_ID}`?" in log
    assert ("`username`" in log, "urn:ssn" in log) == (True, False)


def scoped(scope, path="/A", *groups):
    attributes = [
        *xacml.attributes("johndoe", "read", path),
        xacml.attribute("Resource", xacml.SCOPE, scope),
        xacml.attribute("AccessSubject", "urn:example:note", *groups),
    ]
    return {"attributes": attributes}


@pytest.mark.parametrize(
    ("scope", "path", "decisions"),
    [
        ("Descendants", "/A", ["Permit", "Indeterminate"]),
        ("Siblings", "/A", ["Indeterminate"]),
        ("EntireHierarchy", "/B/T", ["Permit", "Permit", "Permit"]),
    ],
)
def test_what_the_caller_got_is_logged(serve, tmp_path, scope, path, decisions):
    log = tmp_path / "log"
    serve("--demo", "--decision-log", log, "--max-scope", 2).client.decide(**scoped(scope, path))
    *individual, overall = logged = lines(log, len(decisions))
    assert [line["decision"] for line in logged] == decisions
    assert (overall["overall"], any("overall" in line for line in individual)) == (True, False)
    assert len({line["id"] for line in logged}) == 1


def test_filters_searches_and_explanations_are_told_apart(serve, tmp_path):
    log = tmp_path / "log"
    server = serve("--demo", "--decision-log", log)
    server.client.call("Filter", {"actions": ["read"], "user": "ada"})
    assert call(server, "POST", "/access/v1/search/resource", json=SEARCH).ok
    server.client.authorize("read", "/A", user="ada", explain=True)
    assert [(own["call"], own["user"], "explained" in own) for own in lines(log, 3)] == [
        ("filter", "ada", False),
        ("search", "ada", False),
        ("authorize", "ada", True),
    ]


def test_a_torn_line_does_not_spoil_the_next(serve, tmp_path):
    log = tmp_path / "log"
    log.write_text('{"time":"20')
    serve("--demo", "--decision-log", log).client.authorize("read", "/A", id="next")
    wait_until(lambda: log.read_text().endswith("}\n"), "the line")
    torn, whole = log.read_text().splitlines()
    assert (torn, json.loads(whole)["id"]) == ('{"time":"20', "next")


@pytest.fixture
def wide(tmp_path):
    """The flags for a repository in which `/A` has 400 children."""
    tree = tmp_path / "tree.ttl"
    tree.write_text("".join(f"<info:fedora/A/{n}> a <urn:x> .\n" for n in range(400)))
    return ["--repository", tree]


def test_one_large_request_does_not_crowd_others_out_of_the_log(serve, tmp_path, wide):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    server = serve(*wide, "--decision-log", pipe)

    def read_slowly():
        with pipe.open("rb") as reader:
            while reader.read(1 << 20):
                time.sleep(0.1)

    threading.Thread(target=read_slowly, daemon=True).start()
    results = server.client.decide(**scoped("Children", "/A", "x" * 100_000)).results
    assert [result.status.message for result in results] == [""] * 401
    assert metric(server, "trilby_decision_log_failures_total") == 0


@pytest.fixture
def stalled(serve, tmp_path):
    """A server whose writer is stuck in a line that nobody reads."""
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    server = serve("--demo", "--decision-log", pipe)
    with pipe.open("rb") as reader:
        server.client.authorize("read", "/A", groups=["x" * (1 << 20)])
        reader.read(1)
        yield server
        server.process.kill()


def test_one_long_line_does_not_fill_the_backlog(stalled):
    assert stalled.client.authorize("read", "/A", groups=["\x01" * (3 << 20)]).allowed
    assert stalled.client.authorize("read", "/A").allowed


def test_a_batch_leaves_room_in_the_backlog_for_other_callers(stalled):
    request = {"actions": ["read"], "path": "/A", "groups": ["\x01" * 5_000], "id": "mine"}
    first, *_, last = stalled.client.batch("Authorize", [request] * 1_000)
    assert (first.allowed, last.allowed, last.id, last.reason) == (True, False, "mine", NO_ROOM)
    [decided] = stalled.client.batch("Decide", [{"document": REQUEST}])
    assert NO_ROOM in decided.document
    question = SEARCH | {"resource": {"type": "path", "id": "/A"}, "evaluations": [{}]}
    [verdict] = call(stalled, "POST", "/access/v1/evaluations", json=question).json()["evaluations"]
    assert verdict["context"]["error"] == {"status": 500, "message": NO_ROOM}
    assert stalled.client.authorize("read", "/A").allowed
    assert (stalled.http_status("/readyz"), stalled.log().count("has been stuck")) == (503, 1)


def test_what_one_request_repeats_is_bounded(serve, wide):
    client = serve(*wide, "--decision-log", os.devnull, "--max-request-bytes", 1 << 20).client
    large = "x" * 200_000
    [logged] = client.decide(**scoped("Children", "/A", large)).results
    assert "logged attributes exceeds the limit" in logged.status.message
    [explained] = client.decide(**scoped("Children", "/A", large), explain=True).results
    assert "explanations exceeds the limit" in explained.status.message


def test_the_explanations_of_many_actions_are_bounded(demo):
    request = {"path": "/A", "actions": ["read"] * 400, "groups": ["x" * 200_000]}
    assert demo.client.call("Authorize", request).allowed
    explained = demo.client.call("Authorize", request | {"explain": True})
    assert (explained.allowed, "max-request-bytes" in explained.status.message) == (False, True)


def test_rotation_and_a_stop_lose_no_line(serve, tmp_path):
    log = tmp_path / "decisions.jsonl"
    server = serve("--demo", "--decision-log", log)
    for turn in range(4):
        requests = [{"actions": ["read"], "path": "/A", "id": f"{turn}-{n}"} for n in range(500)]
        server.client.batch("Authorize", requests)
        log.rename(tmp_path / f"decisions.{turn}")
        server.process.send_signal(signal.SIGHUP)
        wait_until(log.exists, "a new file")
    server.client.authorize("read", "/A", id="last")
    server.process.terminate()
    assert server.exit_status() == 0
    ids = [line["id"] for file in tmp_path.glob("decisions.*") for line in lines(file, 0)]
    assert (len(ids), len(set(ids))) == (2001, 2001)


def test_with_a_full_disk_nothing_is_allowed_until_it_is_mended(serve, tmp_path):
    log = tmp_path / "decisions.jsonl"
    log.symlink_to("/dev/full")
    server = serve("--demo", "--decision-log", log)
    assert server.client.authorize("read", "/A", id="taken").allowed
    wait_until(lambda: server.http_status("/readyz") == 503, "the failure")
    refused = server.client.authorize("read", "/A", container_roles=["fedoraAdmin"])
    assert (refused.allowed, refused.reason) == (False, NO_ROOM)
    assert metric(server, "trilby_decision_log_failures_total") == 1
    assert call(server, "POST", "/access/v1/search/resource", json=SEARCH).status_code == 503
    [hierarchy] = server.client.decide(**scoped("EntireHierarchy")).results
    assert hierarchy.status.message == NO_ROOM
    assert "No space left" in server.log()
    log.unlink()
    wait_until(lambda: server.client.authorize("read", "/A", id="later").allowed, "a decision")
    assert [line["id"] for line in lines(log, 2)] == ["taken", "later"]


def test_a_slow_disk_may_drop_lines_but_says_how_many(serve, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    server = serve("--demo", "--decision-log", pipe, "--decision-log-when-full", "drop")
    with pipe.open() as reader:
        large = {"groups": ["g" * (1 << 20)]}
        assert all(server.client.authorize("read", "/A", **large).allowed for _ in range(40))
        dropped = metric(server, "trilby_decision_log_failures_total", action="dropped")
        server.process.terminate()
        written = [json.loads(line) for line in reader]
    assert sum(line.get("dropped", 0) for line in written) == dropped > 0
    assert sum("call" in line for line in written) == 40 - dropped


def test_metrics_count_decisions_finders_caches_and_reloads(serve, tmp_path):
    policies = shutil.copytree(PROJECT / "policies", tmp_path / "policies")
    server = serve("--demo", "--policies", policies)
    for path in ["/A", "/A", "/C"]:
        server.client.authorize("read", path)
    assert metric(server, "trilby_decisions_total", call="authorize", decision="Permit") == 2
    assert metric(server, "trilby_call_duration_seconds_count", call="authorize") == 3
    assert metric(server, "trilby_finder_calls_total", finder="roles") == 3
    assert metric(server, "trilby_cache_lookups_total", cache="places", result="hit") == 1

    def revision():
        return call(server, "GET", "/metrics").text.split('revision="')[1][:16]

    before, file = revision(), policies / "ReaderRolePolicySet.xml"
    sound = file.read_text()
    file.write_text(sound[:-20])
    wait_until(lambda: metric(server, "trilby_policies_stale") == 1, "the refusal")
    assert (revision(), metric(server, "trilby_policy_reloads_total", result="refused") > 0) == (
        before,
        True,
    )
    file.write_text(sound + "\n")
    wait_until(lambda: revision() != before, "a new revision")
    assert metric(server, "trilby_policies_stale") == 0


def test_a_finder_that_fails_is_counted(serve, tmp_path):
    tree = tmp_path / "tree.ttl"
    tree.write_text('<info:fedora/a> <http://purl.org/dc/terms/available> "soon" .')
    server = serve("--repository", tree, "--root", "info:fedora/policies/examples/EmbargoPolicySet")
    assert not server.client.authorize("read", "/a").allowed
    assert metric(server, "trilby_finder_errors_total", finder="triple") == 1


def test_the_log_can_be_json_with_the_trace_id(serve):
    server = serve("--demo", "--log-format", "json")
    call(server, "GET", "/rest/C/fcr:accessroles", headers={"traceparent": PARENT})
    entries = [json.loads(line) for line in server.log().splitlines()]
    (refusal,) = [entry for entry in entries if entry["message"].startswith("refused")]
    assert (refusal["level"], refusal["span"]["trace_id"]) == ("INFO", TRACE)


def test_in_json_a_fatal_error_is_json_too(serve, tmp_path):
    server = serve("--log-format", "json", "--policies", tmp_path / "absent")
    assert server.exit_status() == 2
    last = [json.loads(line) for line in server.log().splitlines()][-1]
    assert (last["level"], "absent" in last["message"]) == ("ERROR", True)


@pytest.mark.services
def test_traceparent_reaches_fedora(fedora, top, relay, serve):
    client = serve(*fedora.flags(relay.url)).client
    for method, name, parent in [
        ("Authorize", "one", PARENT),
        ("AuthorizeBatch", "two", PARENT),
        ("Authorize", "three", "00-nonsense"),
        ("AuthorizeStream", "four", PARENT),
    ]:
        request = {"actions": ["read"], "path": f"{top}/{name}"}
        request = {"requests": [request]} if method.endswith("Batch") else request
        if method.endswith("Stream"):
            list(client.stream("Authorize", [request], metadata=[("traceparent", parent)]))
        else:
            client.call(method, request, metadata=[("traceparent", parent)])
        sent = {
            own.request_headers.get("traceparent") for own in relay.exchanges if name in own.path
        }
        assert sent == {PARENT if parent == PARENT else None}
