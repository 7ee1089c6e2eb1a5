"""What is too many or too slow is shed by the limit's name, and the rest is still served."""

import json
import queue
import re
import resource
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import repeat
from pathlib import Path
from queue import SimpleQueue

import grpc
import pytest

from support import web, xacml
from support.client import SERVICE, Client
from support.finders import configuration, showing
from support.server import PROJECT
from support.service import certify, free_port, security_flags
from support.waiting import DEADLINE_SECONDS, wait_until

READ = {"path": "/A", "actions": ["read"]}
QUESTION = json.dumps(
    {
        "subject": {"type": "user", "id": "johndoe"},
        "action": {"name": "read"},
        "resource": {"type": "path", "id": "/A"},
    }
).encode()
EVALUATION = "/access/v1/evaluation"
HTTP2_PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + b"\0\0\0\x04\0\0\0\0\0"
MAX_CONCURRENT_STREAMS = 3


def connect(address):
    host, port = address.split(":")
    return socket.create_connection((host, port), DEADLINE_SECONDS)


def head(length, route=EVALUATION):
    lines = [f"POST {route} HTTP/1.1", "Host: localhost", "Content-Type: application/json"]
    return "\r\n".join([*lines, f"Content-Length: {length}", "", ""]).encode()


def until_closed(connection):
    received = b""
    with suppress(ConnectionResetError):
        while chunk := connection.recv(1 << 16):
            received += chunk
    return received


def evaluate(server):
    return web.post(server, EVALUATION, QUESTION, "application/json")


def failure(call):
    with pytest.raises(grpc.RpcError) as raised:
        call()
    return raised.value.code().name, raised.value.details()


def shed(server, limit):
    metrics = web.call(server, "GET", "/metrics").text
    found = re.search(rf'^trilby_shed_total{{limit="{limit}"}} (\d+)', metrics, re.MULTILINE)
    return int(found[1]) if found else 0


class OpenStream:
    """An `AuthorizeStream` that the server is known to have taken."""

    def __init__(self, client):
        self._requests = queue.Queue()
        self.answers = client.stream("Authorize", iter(self._requests.get, None))
        assert self.ask().allowed

    def ask(self):
        self._requests.put(READ)
        return next(self.answers)

    def close(self):
        self._requests.put(None)
        assert list(self.answers) == []


def test_calls_beyond_the_bound_are_shed_but_health_checks_are_not(serve):
    server = serve("--demo", "--max-calls", 4)
    client, streams = server.client, []
    # Reflection's calls may still be ending.
    while len(streams) < 4:
        with suppress(grpc.RpcError):
            streams.append(OpenStream(client))

    code, details = failure(lambda: client.call("Authorize", READ))
    assert code == "RESOURCE_EXHAUSTED"
    assert "max-calls" in details
    refusal = evaluate(server)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "1")
    assert "limit of 4 (max-calls)" in refusal.text
    assert (client.health(), server.http_status("/readyz")) == ("SERVING", 200)
    assert shed(server, "max-calls") >= 2
    assert streams[0].ask().allowed

    for stream in streams:
        stream.close()
    wait_until(lambda: evaluate(server).status_code == 200, "the places to be free")


def test_connections_beyond_the_bound_are_told_so(serve):
    server = serve("--demo", "--max-connections", 2)
    with connect(server.address), connect(server.address):
        refusal = evaluate(server)
        assert (refusal.status_code, refusal.headers["Connection"]) == (503, "close")
        assert "max-connections" in refusal.text
        code, details = failure(lambda: Client(server.address))
        assert code == "RESOURCE_EXHAUSTED"
        assert "max-connections" in details
        assert server.http_status("/healthz") == 200
    wait_until(lambda: evaluate(server).status_code == 200, "the places to be free")


def test_spare_connections_are_not_kept(serve):
    server = serve("--demo", "--max-connections", 1, "--send-timeout", "1h")
    with ExitStack() as held:
        first, *others = [held.enter_context(connect(server.address)) for _ in range(100)]
        assert [until_closed(other) for other in others] == [b""] * 99
        first.sendall(head(len(QUESTION)) + QUESTION)
        assert first.recv(100).startswith(b"HTTP/1.1 200")


def test_the_gateway_has_bounds_and_a_count_of_its_own(serve):
    gateway, absent = (f"127.0.0.1:{free_port()}" for _ in range(2))
    flags = ["--repository", f"http://{absent}/rest", "--gateway", gateway]
    server = serve(*flags, "--max-connections", 2)
    assert server.http_status("/openapi.json") == 200
    with connect(gateway), connect(gateway), connect(gateway) as third:
        third.sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert b"max-connections" in until_closed(third)
        assert server.http_status("/openapi.json") == 200


def test_http2_clients_are_told_how_many_streams_they_may_open(serve):
    with connect(serve("--max-streams", 7).address) as connection:
        connection.sendall(HTTP2_PREFACE)
        with connection.makefile("rb") as frames:
            settings = frames.read(int.from_bytes(frames.read(9)[:3]))
    pairs = [settings[start : start + 6] for start in range(0, len(settings), 6)]
    assert MAX_CONCURRENT_STREAMS.to_bytes(2) + (7).to_bytes(4) in pairs


@pytest.mark.parametrize(
    "opening",
    [b"", b"GET /healthz HTTP/1.1\r\nHost: loc", HTTP2_PREFACE[:10], HTTP2_PREFACE],
    ids=["nothing", "headers", "preface", "no call"],
)
def test_a_connection_that_brings_no_request_is_closed(serve, opening):
    server = serve("--send-timeout", "200ms")
    with connect(server.address) as connection:
        connection.sendall(opening)
        assert b"200 OK" not in until_closed(connection)
    assert shed(server, "send-timeout") >= 1


def test_a_handshake_that_stalls_is_closed(serve, tmp_path):
    certify(tmp_path)
    with connect(serve(*security_flags(tmp_path), "--send-timeout", "200ms").address) as stalled:
        stalled.sendall(b"\x16\x03\x01")
        assert until_closed(stalled) == b""


def test_a_body_that_trickles_is_refused(serve):
    with connect(serve("--demo", "--send-timeout", "1s").address) as connection:
        connection.sendall(head(100_000))
        connection.settimeout(0.05)

        def answer():
            with suppress(TimeoutError):
                return connection.recv(1000)
            connection.sendall(b" ")

        refusal = wait_until(answer, "the refusal")
    assert refusal.startswith(b"HTTP/1.1 408")
    assert b"send-timeout" in refusal


def test_a_grpc_message_that_never_comes_is_refused(serve):
    server, never = serve("--demo", "--send-timeout", "1s"), queue.Queue()
    call = server.client.channel.stream_unary(f"/{SERVICE}/Authorize")
    code, details = failure(lambda: call(iter(never.get, None)))
    never.put(None)
    assert code == "DEADLINE_EXCEEDED"
    assert "send-timeout" in details


def test_an_idle_connection_is_closed_and_one_with_an_open_stream_is_not(serve):
    server = serve("--demo", "--idle-timeout", "500ms", "--send-timeout", "1s")
    stream = OpenStream(server.client)
    with connect(server.address) as connection:
        connection.sendall(head(len(QUESTION)) + QUESTION)
        assert until_closed(connection).startswith(b"HTTP/1.1 200")
    with connect(server.address) as later:
        until_closed(later)
    assert stream.ask().allowed
    stream.close()


def test_large_requests_share_a_bound_on_their_size(serve):
    server = serve("--demo", "--max-held-bytes", 100_000)
    large = QUESTION.ljust(300_000)

    def attempt():
        with suppress(OSError):
            return web.post(server, EVALUATION, QUESTION.ljust(70_000), "application/json").text
        return ""

    def is_crowded_out():
        """If an attempt overtakes the large request, it is that which is shed."""
        with connect(server.address) as holding, suppress(ConnectionError):
            holding.sendall(head(len(large)) + large[:-1])
            is_shed = any("max-held-bytes" in attempt() for _ in range(10))
            assert evaluate(server).status_code == 200
            return is_shed

    assert web.post(server, EVALUATION, large, "application/json").status_code == 200
    wait_until(is_crowded_out, "the room to be taken")
    wait_until(lambda: "true" in attempt(), "the room to be free")


@pytest.mark.parametrize("method", ["AuthorizeBatch", "Decide"])
def test_a_message_of_countless_empty_parts_is_not_decoded(demo, method):
    call = demo.client.channel.unary_unary(f"/{SERVICE}/{method}")
    code, details = failure(lambda: call(b"\x0a\x00" * 500_001))
    assert code == "INVALID_ARGUMENT"
    assert "limit of 500000" in details


def test_a_message_of_countless_empty_values_is_not_decoded(demo):
    call = demo.client.channel.unary_unary(f"/{SERVICE}/Authorize")
    code, details = failure(lambda: call(b"\x22\x00" * 2_000_001))
    assert code == "INVALID_ARGUMENT"
    assert "limit of 2000000" in details


def test_an_open_stream_holds_as_much_as_its_longest_message(serve):
    client = serve("--demo", "--max-held-bytes", 100_000).client
    small = {"path": "/A", "actions": ["read"]}
    large, requests = small | {"user": "x" * 150_000}, SimpleQueue()
    answers = client.stream("Authorize", iter(requests.get, None))
    for request in [large, large, small]:
        requests.put(request)
        assert next(answers).allowed

    for call in [
        lambda: client.call("Authorize", large),
        lambda: next(client.stream("Authorize", [large])),
    ]:
        code, details = failure(call)
        assert code == "RESOURCE_EXHAUSTED"
        assert "max-held-bytes" in details
    assert client.call("Authorize", small).allowed

    def is_served():
        with suppress(grpc.RpcError):
            return client.call("Authorize", large).allowed

    requests.put(None)
    wait_until(is_served, "the room to be free")


def test_actions_times_values_are_bounded(demo):
    request = {"path": "/A", "actions": ["read"] * 10_000, "groups": ["staff"] * 1_001}
    code, details = failure(lambda: demo.client.call("Authorize", request))
    assert code == "INVALID_ARGUMENT"
    assert "limit of 10000000" in details


@pytest.fixture
def stuck(serve, tmp_path, monkeypatch):
    """A server whose finder never answers, and an event for when Trilby gives up on it."""
    monkeypatch.syspath_prepend(PROJECT / "proto")
    _, services = grpc.protos_and_services("trilby/v1/finder.proto")
    abandoned = threading.Event()

    class Servicer:
        def Find(self, request, context):
            if not context.add_callback(abandoned.set):
                abandoned.set()
            abandoned.wait(DEADLINE_SECONDS)

    finder = grpc.server(ThreadPoolExecutor())
    services.add_FinderServiceServicer_to_server(Servicer(), finder)
    url = f"http://127.0.0.1:{finder.add_insecure_port('127.0.0.1:0')}"
    finder.start()
    settings = f'[[finders.remote]]\nurl = "{url}"\nattributes = ["urn:example:*"]'
    flags = configuration(tmp_path, settings, showing("urn:example:clearance"))
    yield serve(*flags, "--finder-timeout", "1h"), abandoned
    finder.stop(None)


def test_a_stream_that_runs_ahead_of_its_answers_is_held_back_and_not_cut(stuck):
    server, _ = stuck
    requests = repeat(b"\x0a\x02/A\x12\x04read")
    call = server.client.channel.stream_stream(f"/{SERVICE}/AuthorizeStream")
    code, details = failure(lambda: next(call(requests, timeout=4)))
    assert code == "DEADLINE_EXCEEDED", details


def frame(kind, flags, payload):
    return len(payload).to_bytes(3) + bytes([kind, flags]) + (1).to_bytes(4) + payload


@pytest.mark.parametrize("method", ["Authorize", "AuthorizeStream"])
def test_the_server_itself_ends_a_call_at_its_deadline(stuck, method):
    """It speaks HTTP/2 by hand, since a stock client would give up at the same moment."""
    server, abandoned = stuck
    headers = {":method": "POST", ":scheme": "http", ":path": f"/{SERVICE}/{method}"}
    headers |= {"content-type": "application/grpc", "grpc-timeout": "2S"}
    block = "".join(f"\0{len(name):c}{name}{len(text):c}{text}" for name, text in headers.items())
    message = b"\x0a\x02/A\x12\x04read"
    data = b"\0" + len(message).to_bytes(4) + message
    with connect(server.address) as connection:
        connection.sendall(HTTP2_PREFACE + frame(1, 4, block.encode()) + frame(0, 1, data))
        assert abandoned.wait(DEADLINE_SECONDS)
        assert shed(server, "grpc-timeout") == 1


def address_space(server):
    pages = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[0])
    return pages * resource.getpagesize()


def test_long_calls_are_answered_where_no_thread_can_be_started(serve):
    server = serve("--demo")
    assert server.client.authorize("read", "/A").allowed
    cap = address_space(server) + (8 << 20)
    resource.prlimit(server.process.pid, resource.RLIMIT_AS, (cap, cap))
    for _ in range(2):
        assert server.client.authorize("read", "/A", user="x" * 200_000).allowed
    assert "long calls get no threads of their own" in server.log()


def test_many_threads_leave_room_under_a_cap_of_2_gib_on_address_space(serve):
    server = serve("--demo", environment={"TOKIO_WORKER_THREADS": "12"})
    assert server.client.authorize("read", "/A").allowed
    assert address_space(server) < 1800 << 20


def ticks_aside(server):
    """The processor time of the threads that take long calls."""
    threads = Path(f"/proc/{server.process.pid}/task").glob("*/stat")
    lines = [line.split() for line in map(Path.read_text, threads) if "(trilby-aside)" in line]
    return sum(int(fields[13]) + int(fields[14]) for fields in lines)


def long_calls():
    """Each would take minutes."""
    removals = {"path": "/tree", "actions": ["remove"] * 10_000, "user": "ada"}
    scope = xacml.attribute("Resource", xacml.SCOPE, "EntireHierarchy")
    whole = {"attributes": [*xacml.attributes("ada", "read", "/tree"), scope]}
    return {
        "actions": lambda client: client.call("Authorize", removals),
        "batch": lambda client: client.batch("Decide", [whole] * 5_000),
        "stream": lambda client: list(client.stream("Authorize", [removals])),
    }


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="it reads Linux's /proc")
@pytest.mark.parametrize("kind", long_calls())
def test_long_calls_leave_others_served_and_stop_when_their_caller_goes(serve, tmp_path, kind):
    authz = "http://fedora.info/definitions/v4/authorization#"
    role = f'<{authz}assignment> [ <{authz}principal> "ada" ; <{authz}role> "admin" ]'
    leaves = "".join(f"<info:fedora/tree/{number}> a <urn:x:Leaf> .\n" for number in range(5_000))
    (tmp_path / "tree.ttl").write_text(f"<info:fedora/tree> {role} .\n{leaves}")
    one_worker = {"TOKIO_WORKER_THREADS": "1"}
    server = serve("--repository", tmp_path / "tree.ttl", environment=one_worker)
    greedy = Client(server.address)
    with ThreadPoolExecutor() as threads:
        call = threads.submit(long_calls()[kind], greedy)
        wait_until(lambda: ticks_aside(server) > 5, "the call to go aside")
        for _ in range(20):
            assert server.client.authorize("read", "/tree/1", user="ada").allowed
        assert not call.done()
        greedy.channel.close()

    def is_at_rest():
        before = ticks_aside(server)
        threading.Event().wait(0.5)
        return ticks_aside(server) == before

    wait_until(is_at_rest, "the work to stop")
