"""What an operator relies on: discovery, health, a safe start and a clean stop."""

import itertools
import queue
import signal
import socket
import subprocess
import threading

import grpc
import pytest

from support.client import SERVICE
from support.waiting import wait_until

READ_A = {"path": "/A", "actions": ["read"]}


def test_reflection_lists_the_services(demo):
    assert {SERVICE, "grpc.health.v1.Health"} <= set(demo.client.reflection.get_services())


@pytest.mark.parametrize("service", ["", SERVICE])
def test_grpc_health_is_serving(demo, service):
    assert demo.client.health(service) == "SERVING"


@pytest.mark.parametrize(
    ("route", "status"),
    [("/healthz", 200), ("/readyz", 200), ("/nowhere", 404), ("/healthz/more", 404)],
)
def test_http_shares_the_port(demo, route, status):
    assert demo.http_status(route) == status


def test_a_grpc_route_is_no_success_for_plain_http(demo):
    assert demo.http_status(f"/{SERVICE}/Authorize") == 415


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_an_idle_stream_and_exits_cleanly(serve, stop):
    server = serve("--demo")
    requests = queue.SimpleQueue()
    answers = server.client.stream("Authorize", iter(requests.get, None))
    try:
        requests.put(READ_A)
        assert next(answers).allowed
        server.process.send_signal(stop)
        with pytest.raises(grpc.RpcError) as end:
            next(answers)
        assert end.value.code() == grpc.StatusCode.UNAVAILABLE
        assert server.exit_status() == 0
    finally:
        requests.put(None)


def test_a_drain_waits_for_a_call_in_flight(serve):
    server = serve("--demo")
    # The answer is more than HTTP/2 lets through unread, so the call stays open until it is read.
    long_id = "x" * 3_000_000
    sent = threading.Event()

    def requests():
        yield READ_A | {"id": long_id}
        sent.set()

    answers = server.client.stream("Authorize", requests())
    answers.initial_metadata()
    wait_until(sent.is_set, "the request to be sent")
    server.process.terminate()
    wait_until(lambda: "stopping" in server.log(), "the drain to begin")
    with pytest.raises(subprocess.TimeoutExpired):
        server.process.wait(1)
    assert [(answer.allowed, answer.id == long_id) for answer in answers] == [(True, True)]
    assert server.exit_status() == 0


def test_a_stream_that_never_pauses_cannot_hold_up_the_drain(serve):
    server = serve("--demo")
    answers = server.client.stream("Authorize", itertools.repeat(READ_A))
    assert next(answers).allowed
    server.process.terminate()
    with pytest.raises(grpc.RpcError) as end:
        assert all(answer.allowed for answer in answers)
    assert end.value.code() == grpc.StatusCode.UNAVAILABLE
    assert server.exit_status() == 0


def test_those_who_watch_the_health_hear_of_the_drain(serve):
    server = serve("--demo")
    reports = server.client.watch_health()
    assert next(reports) == "SERVING"
    server.process.terminate()
    assert list(reports)[-1:] == ["NOT_SERVING"]
    assert server.exit_status() == 0


def test_listening_beyond_loopback_is_refused(serve):
    # The port is taken, so even a server that failed to refuse could not be reached.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = serve("--demo", listen=f"0.0.0.0:{taken.getsockname()[1]}")
        assert server.exit_status() == 2
    assert "--allow-unauthenticated" in server.log()
