"""A change of roles shows in search results with no reindexing."""

import time

import pytest

from support.indexes import trilby
from support.relay import TcpRelay
from support.search import allowed, query
from support.server import PROJECT
from support.waiting import wait_until
from support.web import call

pytestmark = pytest.mark.services

ADA = {"user": "ada"}


def assign(server, path, roles):
    route = f"/rest{path}/fcr:accessroles"
    assert call(server, "POST", route, json=roles, auth=("root", "secret")).status_code == 201


@pytest.fixture
def users(tmp_path):
    (tmp_path / "users.properties").write_text("root: secret, fedoraAdmin\n")
    return ["--users", tmp_path / "users.properties"]


def unavailable(server):
    """Why there is no filter now, if there is none."""
    answer = call(server, "POST", "/filter", json={"actions": ["read"]})
    assert answer.status_code in (200, 503), answer.text
    return answer.text if answer.status_code == 503 else None


def test_a_role_revoked_in_the_embedded_store(serve, users, solr, triplestore, tmp_path):
    tree, store = PROJECT / "examples/search/tree.ttl", ["--data", tmp_path / "data"]
    policies = ["--policies", PROJECT / "policies"]
    trilby("import", *store, *policies, tree)
    solr.index(trilby("documents", *store))
    triplestore.load(trilby("export", *store))
    server = serve(*store, *policies, *users)

    def found():
        in_solr = solr.search(query(server, "SOLR", **ADA))
        in_fuseki = triplestore.select(query(server, "SPARQL", **ADA))
        assert {uri.removeprefix("info:fedora") for uri in in_fuseki} == in_solr
        return in_solr

    assert found() == {"/theses", "/theses/bees", "/theses/wasps"}
    assign(server, "/theses/bees", {"grace": ["admin"]})
    assert found() == {"/theses", "/theses/wasps"}
    assign(server, "/theses", {"grace": ["admin"]})
    assert found() == set()


def test_a_role_revoked_on_fedora(fedora, top, serve, users, solr, triplestore):
    paths = [top, f"{top}/a b,c", f"{top}/a b,c/d", f"{top}/é"]
    for path in paths[1:]:
        fedora.container(path)
    fedora.binary(f"{top}/file", "text", "text/plain")
    fedora.assign(paths[1], {"ada": "reader"})
    turtle = {"Accept": "application/n-triples"}
    described = [*paths, f"{top}/file/fcr:metadata"]
    triplestore.load("".join(fedora.request("GET", own, "", turtle)[1] for own in described))
    paths.append(f"{top}/file")
    solr.index(trilby("documents", *fedora.flags(), *paths))
    server = serve(*fedora.flags(), *fedora.events(), "--crawl", "--crawl-pause", "0s", *users)
    wait_until(lambda: not unavailable(server), "the crawl")

    def found():
        in_solr = solr.search(query(server, "SOLR", **ADA))
        assert triplestore.search(query(server, "SPARQL", **ADA), fedora.url) == in_solr
        return in_solr

    assert found() == allowed(server, "read", paths, **ADA) == set(paths)
    assign(server, paths[1], {"grace": ["reader"]})
    assert found() == {top, paths[3], paths[4]}

    def changed_in_fedora(path):
        before = query(server, "SOLR", **ADA)
        fedora.assign(path, {"grace": "reader"})
        changed = time.monotonic()
        wait_until(lambda: query(server, "SOLR", **ADA) != before, "the event")
        print(f"Fedora {fedora.version}: the filter changed in {time.monotonic() - changed:.3f} s")
        return found()

    assert changed_in_fedora(paths[3]) == {top, paths[4]}

    once = trilby("filter", *fedora.flags(), "--to", "solr", "--user", "ada", "read")
    assert solr.search(once) == {top, paths[4]}
    request = {"subject": {"type": "user", "id": "ada"}, "action": {"name": "read"}}
    listed = call(
        server, "POST", "/access/v1/search/resource", json=request | {"resource": {"type": "path"}}
    )
    assert [own["id"] for own in listed.json()["results"]] == [top, paths[4]]
    # Fedora 4 sends no event when roles are replaced.
    if fedora.version == 6:
        assert changed_in_fedora(top) == set()


def test_no_filter_is_made_without_a_crawl_or_while_events_may_be_missed(fedora_of_version, serve):
    fedora = fedora_of_version(6)
    assert "--crawl" in unavailable(serve(*fedora.flags()))
    with TcpRelay(fedora.stomp_port) as broker:
        server = serve(
            *fedora.flags(), *fedora.events(broker.port), "--crawl", "--crawl-pause", "0s"
        )
        wait_until(lambda: not unavailable(server), "the crawl")
    assert "broker" in wait_until(lambda: unavailable(server), "the loss to be noticed")
