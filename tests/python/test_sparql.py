"""The SPARQL finder against a real Fuseki, and against a stand-in for faults."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import pytest

from support.finders import (
    EXAMPLES,
    ODD_NAMES,
    configuration,
    denying,
    failure,
    run_example,
    showing,
    shown,
    survives_outages,
)
from support.server import PROJECT
from support.service import Service, free_port
from support.xacml import attributes

BASE = "http://127.0.0.1:8080/rest"
ODD_PATHS = {
    "/a b": "/a%20b",
    '/x> ?p "o" }': "/x%3E%20%3Fp%20%22o%22%20%7D",
    "/it's (*)": "/it's%20(*)",
    "/a{b}\\": "/a%7Bb%7D%5C",
    "/Zoë": "/Zo%C3%AB",
}
TRIPLES = [
    (EXAMPLES / "collections.ttl").read_text().replace("info:fedora", BASE),
    f'<{BASE}/> ex:ban [ ex:user "mallory" ; ex:says "banned" ] ; ex:size 3 .\n',
    *(f"[] ex:user {json.dumps(name)} ; ex:says {n} .\n" for n, name in enumerate(ODD_NAMES)),
    *(f"<{BASE}{iri}> ex:says {n} .\n" for n, iri in enumerate(ODD_PATHS.values())),
]


def fuseki(folder, *options):
    (folder / "triples.ttl").write_text("".join(TRIPLES))
    port = free_port()
    return Service(folder, port, PROJECT / "tests/services/fuseki", port, "triples.ttl", *options)


@pytest.fixture(scope="module")
def triplestore(tmp_path_factory):
    with fuseki(tmp_path_factory.mktemp("fuseki")) as service:
        yield service.start()


def settings(port, query, keys=""):
    return f"""[[finders.sparql]]
        endpoint = "http://127.0.0.1:{port}/fedora/sparql"
        resource-base = "{BASE}/"
        {keys}
        [[finders.sparql.attributes]]
        category = "AccessSubject"
        id = "urn:a"
        query = '''PREFIX ex: <http://example.org/> {query}'''"""


@pytest.fixture
def showing_client(serve, tmp_path):
    """Starts a server that shows a query's values. A cold Fuseki is given time."""

    def start(*arguments):
        flags = configuration(tmp_path, settings(*arguments), showing("urn:a"))
        return serve(*flags, "--finder-timeout", "20s").client

    return start


@pytest.mark.services
def test_the_example_asks_the_triplestore(triplestore):
    def printed(arguments):
        return run_example("triplestore.toml", {3030: triplestore.port}, arguments)

    assert printed("--user ada read /items/atlas").startswith("allow")
    assert printed("--user clara read /items/atlas").startswith("deny\nno rule")
    assert printed("read /items/atlas").startswith("deny\nno rule")


@pytest.mark.services
def test_odd_names_find_their_own_triples_and_no_others(triplestore, showing_client):
    client = showing_client(triplestore.port, "SELECT ?v { [] ex:user ?user ; ex:says ?v }")
    for number, name in enumerate(ODD_NAMES):
        assert shown(client.authorize("read", "/", user=name)) == [str(number)], name
    for name in ["", "?user", '" . ?s ?p ?o } #', "line\nbreak", "\\u006Dallory", "mallory\\"]:
        assert shown(client.authorize("read", "/", user=name)) == [], name


@pytest.mark.services
def test_odd_paths_find_their_own_triples_and_no_others(triplestore, showing_client):
    client = showing_client(triplestore.port, "SELECT ?v { ?resource ex:says ?v }")
    for number, path in enumerate(ODD_PATHS):
        assert shown(client.authorize("read", path)) == [str(number)], path
    assert shown(client.authorize("read", "/*")) == []
    assert shown(client.decide(attributes=attributes("ada", "read", "no path")).results[0]) == []


@pytest.mark.services
@pytest.mark.parametrize(
    ("query", "values"),
    [
        ("SELECT ((?size + 1) * 2 AS ?v) { ?resource ex:size ?size }", ["8"]),
        ("SELECT (10 - ?size - 1 AS ?v) { ?resource ex:size ?size }", ["6"]),
        ("SELECT ?v { { ?resource ex:size ?v FILTER(!BOUND(?b)) } ?resource ex:ban ?b }", ["3"]),
        ("SELECT (COUNT(*) AS ?v) { ?s ex:curator ?c FILTER(?c != ?user) }", ["2"]),
        ("SELECT ?v { ?s ex:curator ?v } ORDER BY DESC(?v) LIMIT 1", ["mercator"]),
        ("SELECT ?v { ?resource ex:size [] OPTIONAL { ?resource ex:none ?v } }", []),
        ("ASK { FILTER NOT EXISTS { ?resource ex:ban/ex:user ?user } }", ["true"]),
    ],
)
def test_fuseki_reads_a_query_as_it_was_written(triplestore, showing_client, query, values):
    client = showing_client(triplestore.port, query)
    assert shown(client.authorize("read", "/", user="ada")) == values


@pytest.mark.services
def test_the_endpoint_may_need_a_login(showing_client, tmp_path):
    (tmp_path / "users").write_text("trilby: hunter2\n")
    (tmp_path / "password").write_text("hunter2\n")
    with fuseki(tmp_path, "--passwd=users", "--auth=basic") as service:
        login = 'user = "trilby"\npassword-file = "password"'
        port = service.start().port
        assert shown(showing_client(port, "ASK {}", login).authorize("read", "/")) == ["true"]
        assert "401" in failure(showing_client(port, "ASK {}").authorize("read", "/"))


@pytest.mark.services
def test_an_outage_never_permits_and_needs_no_restart(serve, tmp_path):
    with fuseki(tmp_path) as service:
        text = settings(service.port, "SELECT ?v { ?resource ex:ban [ex:user ?user; ex:says ?v] }")
        server = serve(*configuration(tmp_path, text, denying("urn:a", "banned")))
        survives_outages(server, service, allowed="grace", refused="mallory")


@contextmanager
def stand_in(reply):
    """Answers every request with these bytes, and hangs up."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.wfile.write(reply)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server.server_port
        finally:
            server.shutdown()


OK = b"HTTP/1.1 200 OK\r\n"
NO_ROWS = b'{"head": {"vars": ["v"]}, "results": {"bindings": []}}'
FAULTS = {
    "503": b"HTTP/1.1 503 Service Unavailable\r\n\r\n" + NO_ROWS,
    "206": b"HTTP/1.1 206 Partial Content\r\n\r\n" + NO_ROWS,
    "307": b"HTTP/1.1 307 Temporary Redirect\r\nLocation: /elsewhere\r\n\r\n",
    "cut off": OK + b"Content-Length: 999\r\n\r\n" + NO_ROWS,
    "EOF while parsing": OK + b"\r\n" + NO_ROWS[:-2],
    "no SPARQL result": OK + b"\r\n<html>Please log in</html>",
    "exceeds": OK + b"\r\n" + NO_ROWS + b" " * (4 << 20),
    "connection closed": b"",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_never_an_empty_bag(showing_client, cause):
    with stand_in(FAULTS[cause]) as port:
        client = showing_client(port, "SELECT ?v { ?resource ex:says ?v }")
        assert cause in failure(client.authorize("read", "/"))


@pytest.mark.services
def test_a_triplestore_filled_from_fedora_is_asked_in_fedoras_spelling(
    fedora, top, serve, tmp_path
):
    names, triples = ["a;b", "it's (a)", 'é "x" {y}'], ""
    for number, name in enumerate(names):
        fedora.container(f"{top}/{name}", f'<> dcterms:title "{number}" .')
        accepting = {"Accept": "application/n-triples"}
        triples += fedora.request("GET", f"{top}/{name}", headers=accepting)[1]
    (tmp_path / "triples.ttl").write_text(triples)
    port = free_port()
    with Service(tmp_path, port, PROJECT / "tests/services/fuseki", port, "triples.ttl") as store:
        store.start()
        query = "SELECT ?title { ?resource <http://purl.org/dc/terms/title> ?title }"
        text = settings(port, query).replace(BASE, fedora.url)
        flags = configuration(tmp_path, text, showing("urn:a"))
        client = serve(*flags, *fedora.flags(), "--finder-timeout", "20s").client
        for number, name in enumerate(names):
            assert shown(client.authorize("read", f"info:fedora{quote(f'{top}/{name}')}")) == [
                str(number)
            ]
