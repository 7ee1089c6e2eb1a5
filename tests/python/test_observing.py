"""The decision log, `trilby diff`, metrics, and logs with traces."""

import json
import os
import shutil
import signal
import subprocess

import pytest
from prometheus_client.openmetrics.parser import text_string_to_metric_families

from support.server import BINARY, ENVIRONMENT, PROJECT
from support.waiting import wait_until
from support.web import call

TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
PARENT = f"00-{TRACE}-00f067aa0ba902b7-01"
REQUEST = (PROJECT / "examples/request.xml").read_text()
ODD = 'a"b\n\\ <é>'


def lines(file, count):
    wait_until(lambda: file.exists() and file.read_text().count("\n") >= count, "the lines")
    return [json.loads(line) for line in file.read_text().split("\n")[:-1]]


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
    assert (refused.allowed, refused.reason) == (False, "the decision log cannot take it")
    assert metric(server, "trilby_decision_log_failures_total") == 1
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


def test_diff_lists_what_opens_before_what_closes(serve, tmp_path):
    log, old, new = tmp_path / "log", tmp_path / "old", tmp_path / "new"
    for folder in [old, new]:
        shutil.copytree(PROJECT / "policies", folder)
    reader = new / "ReaderPermissionPolicySet.xml"
    reader.write_text(reader.read_text().replace(">read<", ">remove<"))
    server = serve("--demo", "--policies", old, "--decision-log", log)
    for action, path in [("read", "/A"), ("read", "/C"), ("read", "/A"), ("remove", "/B")]:
        server.client.authorize(action, path)
    server.client.decide(document=REQUEST)
    lines(log, 5)

    def diff(*words):
        command = [BINARY, "diff", "--demo", *words]
        return subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)

    ran = diff("--json", old, new, log)
    changes = [json.loads(line) for line in ran.stdout.splitlines()]
    assert ran.returncode == 1
    assert [(own["line"], own["times"], own["new"]["allowed"]) for own in changes[:2]] == [
        (4, 1, True),
        (1, 2, False),
    ]
    same = diff(old, old, log)
    assert (same.returncode, same.stdout[:28]) == (0, "5 replayed: 0 newly allowed,")
    assert "1 replayed" in diff(old, new, PROJECT / "examples/request.xml").stdout
    with log.open("a") as file:
        file.write('{"actions": ["read"], "paht": "/A"}\n')
    broken = diff(old, new, log)
    assert (broken.returncode, "log:6" in broken.stderr, "paht" in broken.stderr) == (2, True, True)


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
