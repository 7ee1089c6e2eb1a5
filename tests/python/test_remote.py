"""The remote finder against the example plug-in, and against plug-ins that the tests steer."""

import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from support.finders import (
    EXAMPLES,
    SCHEMA,
    SUBJECT,
    configuration,
    denying,
    failure,
    run_example,
    showing,
    shown,
    survives_outages,
)
from support.server import PROJECT
from support.service import Service, certify, free_port
from support.web import call
from support.xacml import SUBJECT_ID

CLEARANCE = "urn:example:clearance"


def settings(url, keys=""):
    return f'[[finders.remote]]\nurl = "{url}"\nattributes = ["urn:example:*"]\n{keys}'


@pytest.fixture
def example(tmp_path):
    port = free_port()
    command = [sys.executable, EXAMPLES / "clearance.py", f"127.0.0.1:{port}"]
    environment = {"PYTHONPATH": str(PROJECT / "proto")}
    with Service(tmp_path, port, *command, environment=environment) as service:
        service.url = f"http://127.0.0.1:{port}"
        yield service


@pytest.fixture
def plug_in(monkeypatch):
    """Starts a plug-in whose values are `find(request, context)`, and returns its port."""
    monkeypatch.syspath_prepend(PROJECT / "proto")
    messages, services = grpc.protos_and_services("trilby/v1/finder.proto")
    server = grpc.server(ThreadPoolExecutor())

    def start(find, credentials=None):
        class Servicer:
            def Find(self, request, context):
                return messages.FindResponse(values=find(request, context))

        services.add_FinderServiceServicer_to_server(Servicer(), server)
        if credentials:
            port = server.add_secure_port("127.0.0.1:0", credentials)
        else:
            port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        return port

    yield start
    server.stop(None)


def test_the_example_decides_by_clearance(example):
    def printed(arguments):
        return run_example("remote.toml", {8485: example.port}, arguments)

    assert "Connection refused" in printed("--user ada read /")
    example.start()
    assert printed("--user ada read /").startswith("allow")
    assert printed("--user grace read /").startswith("deny\nno rule")
    assert printed("read /").startswith("deny\nno rule")


def test_a_prefix_sends_the_plug_in_its_own_attributes_only(example, serve, tmp_path):
    def answer(*key):
        flags = configuration(tmp_path, settings(example.url), showing(*key))
        return serve(*flags).client.authorize("read", "/", user="ada")

    example.start()
    assert shown(answer(CLEARANCE, "integer")) == ["3"]
    assert "`3`" in failure(answer(CLEARANCE, "date"))
    assert "(NotFound): this plug-in knows only" in failure(answer("urn:example:clearence"))
    assert shown(answer("urn:other:clearance")) == []


def test_the_plug_in_is_told_the_attribute_and_the_request(plug_in, serve, tmp_path):
    asked = []
    port = plug_in(lambda request, _: asked.append(request) or ["a", "b"])
    flags = configuration(tmp_path, settings(f"http://127.0.0.1:{port}"), showing(CLEARANCE))
    user = '"} *)\\'
    answer = serve(*flags).client.authorize("read", "info:fedora/a%20b/fcr:metadata", user=user)
    assert shown(answer) == ["a", "b"]
    [request] = asked
    assert (request.category, request.id) == (SUBJECT, CLEARANCE)
    assert (request.data_type, request.user, request.path) == (f"{SCHEMA}string", user, "/a b")
    assert [own.values for own in request.attributes if own.id == SUBJECT_ID] == [[user]]


def test_tls_and_a_token(plug_in, serve, tmp_path):
    def answer(keys):
        text = settings(f"https://127.0.0.1:{port}", f'token-file = "token"\n{keys}')
        return serve(*configuration(tmp_path, text, showing(CLEARANCE))).client.authorize(
            "read", "/"
        )

    certify(tmp_path)
    (tmp_path / "token").write_text("sesame\n")
    pair = [(tmp_path / name).read_bytes() for name in ["server.key", "server.pem"]]
    port = plug_in(
        lambda _, context: [dict(context.invocation_metadata())["authorization"]],
        grpc.ssl_server_credentials([pair]),
    )
    assert shown(answer('ca-file = "ca.pem"')) == ["Bearer sesame"]
    assert "invalid peer certificate" in failure(answer(""))


def test_an_outage_never_permits_and_needs_no_restart(example, serve, tmp_path):
    server = serve(*configuration(tmp_path, settings(example.url), denying(CLEARANCE, "1")))
    survives_outages(server, example, allowed="ada", refused="grace")


@pytest.mark.parametrize(
    ("kind", "entities"),
    [
        ("resource", {"action": {"name": "read"}, "resource": {"type": "path"}}),
        ("action", {"resource": {"type": "path", "id": "/"}}),
    ],
)
def test_a_search_tells_a_failure_from_a_refusal(plug_in, serve, tmp_path, kind, entities):
    def find(request, context):
        if request.user == "lost":
            context.abort(grpc.StatusCode.INTERNAL, "no record")
        return [request.user]

    def search(user):
        request = {"subject": {"type": "user", "id": user}, **entities}
        return call(server, "POST", f"/access/v1/search/{kind}", json=request).json()

    url = f"http://127.0.0.1:{plug_in(find)}"
    server = serve("--demo", *configuration(tmp_path, settings(url), denying(CLEARANCE, "banned")))
    allowed, refused, undecided = map(search, ["ada", "banned", "lost"])
    assert allowed["results"] != refused["results"] == undecided["results"] == []
    assert "context" not in allowed | refused
    assert "no record" in undecided["context"]["error"]["message"]
