"""A real Solr and a real Fuseki on loopback, and searches in them."""

import json
import subprocess
from urllib.error import HTTPError
from urllib.parse import unquote, urlencode
from urllib.request import ProxyHandler, Request, build_opener

from support.server import BINARY, ENVIRONMENT, PROJECT
from support.service import Service, free_port
from support.waiting import wait_until

LAUNCHERS = PROJECT / "tests/services"


def trilby(*words):
    line = [BINARY, *map(str, words)]
    ran = subprocess.run(line, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


def _send(url, body, media_type, method="POST"):
    headers = {"Content-Type": media_type, "Accept": "application/json"}
    request = Request(url, body.encode(), headers, method=method)
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
            return json.loads(response.read() or "null")
    except HTTPError as error:
        raise AssertionError(f"{error}: {error.read().decode()[:3000]}\n{body[:3000]}") from None


class Solr(Service):
    """It has the schema of the manual."""

    def __init__(self, folder, schema=PROJECT / "examples/search/schema.xml"):
        subprocess.run([LAUNCHERS / "solr", "--fetch"], check=True)
        port = free_port()
        super().__init__(folder, port, LAUNCHERS / "solr", port, schema, folder / "home")
        self.url = f"http://127.0.0.1:{port}/solr/fedora"

    def start(self):
        def answers():
            try:
                return self.search("*:*") == set()
            except AssertionError:
                return False

        super().start()
        wait_until(answers, "Solr's core")
        return self

    def index(self, documents):
        """Replaces all with a JSON array."""
        _send(f"{self.url}/update", '{"delete": {"query": "*:*"}}', "application/json")
        _send(f"{self.url}/update?commit=true", documents, "application/json")

    def search(self, fq, **parameters):
        form = urlencode({"q": "*:*", "fq": fq, "fl": "id", "rows": 1_000_000} | parameters)
        answer = _send(f"{self.url}/select", form, "application/x-www-form-urlencoded")
        return {document["id"] for document in answer["response"]["docs"]}


class Fuseki(Service):
    def __init__(self, folder):
        subprocess.run([LAUNCHERS / "fuseki", "--fetch"], check=True)
        port, empty = free_port(), folder / "empty.ttl"
        empty.touch()
        super().__init__(folder, port, LAUNCHERS / "fuseki", port, empty, "--update")
        self.url = f"http://127.0.0.1:{port}/fedora"

    def load(self, turtle):
        """Replaces all."""
        _send(f"{self.url}/data?default", turtle, "text/turtle", "PUT")

    def select(self, where):
        query = f"SELECT ?resource WHERE {where}"
        answer = _send(f"{self.url}/sparql", query, "application/sparql-query")
        return [row["resource"]["value"] for row in answer["results"]["bindings"]]

    def search(self, pattern, base="info:fedora"):
        """The paths of the resources with a type that `pattern` keeps."""
        typed = "{ SELECT DISTINCT ?resource WHERE { ?resource a ?type } }"
        found = self.select(f"{{ {typed} {pattern} }}")
        assert len(found) == len(set(found)), "the pattern repeats a resource"
        return {unquote(uri.removeprefix(base)) or "/" for uri in found}
