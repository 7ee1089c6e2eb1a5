"""`Filter` over gRPC, HTTP and the command line, and AuthZEN's searches."""

import json
import subprocess
from urllib.parse import unquote

import grpc
import pytest

from support.indexes import trilby
from support.search import allowed, query
from support.server import BINARY, ENVIRONMENT, PROJECT
from support.trees import Tree
from support.web import call

HYDRA = ["--policies", PROJECT / "policies", "--repository", PROJECT / "examples/finders/hydra.ttl"]


def over_http(server, **request):
    return call(server, "POST", "/filter", json=request)


def search(server, kind, **request):
    return call(server, "POST", f"/access/v1/search/{kind}", json=request)


def reading(user, **more):
    subject = {"type": "user", "id": user}
    return {"subject": subject, "action": {"name": "read"}, "resource": {"type": "path"}} | more


def pages(server, kind, request, limit):
    page = {"limit": limit}
    while True:
        answer = search(server, kind, **request, page=page).json()
        assert answer["page"]["count"] == len(answer["results"]) <= limit
        yield answer["results"]
        if not (token := answer["page"]["next_token"]):
            return
        page = {"token": token}


@pytest.mark.parametrize("language", ["solr", "sparql"])
def test_every_way_of_asking_gives_the_same_filter(demo, language):
    expected = query(demo, language.upper(), user="janedee")
    answer = over_http(demo, format=language, actions=["read"], user="janedee")
    assert answer.json() == {"query": expected}
    for source in [["--demo"], ["--endpoint", demo.address]]:
        assert (
            trilby("filter", *source, "--to", language, "--user", "janedee", "read")
            == f"{expected}\n"
        )


def test_the_tree_names_only_the_places_where_the_answer_changes(demo):
    tree = {"all": [{"within": ["/A", "/B"]}, {"not": {"within": ["/A/1", "/A/Q/R"]}}]}
    assert over_http(demo, actions=["read"]).json() == {"condition": tree}
    assert json.loads(trilby("filter", "--demo", "--to", "tree", "read")) == tree
    within, without = demo.client.call("Filter", {"actions": ["read"]}).condition.all.conditions
    assert list(within.within.paths) == ["/A", "/B"]
    assert list(getattr(without, "not").within.paths) == ["/A/1", "/A/Q/R"]


def test_the_tree_says_what_is_left_of_a_condition(serve):
    tree = PROJECT / "examples/search/tree.ttl"
    server = serve("--policies", PROJECT / "policies", "--repository", tree)
    now = {
        "category": "Environment",
        "id": "urn:oasis:names:tc:xacml:1.0:environment:current-dateTime",
        "data_type": "dateTime",
        "values": ["2030-01-01T00:00:00Z"],
    }

    def available(operator, *values):
        kind = "http://www.w3.org/2001/XMLSchema#dateTime"
        own = {"attribute": "http://purl.org/dc/terms/available", "data_type": kind}
        return {"has": own | {"operator": operator, "values": list(values), "failing": False}}

    assert over_http(server, actions=["read"], attributes=[now]).json()["condition"]["all"] == [
        {"within": ["/theses"]},
        available("present"),
        {"not": available("malformed")},
        {"not": available("greater", "2030-01-01T00:00:00Z")},
    ]


def test_all_of_several_actions_must_be_allowed_and_the_administrator_is(demo):
    def tree(**request):
        return over_http(demo, **request).json()["condition"]

    assert tree(actions=["read", "set_property"]) == {"any": []}
    assert tree(actions=["remove"], container_roles=["fedoraAdmin"]) == {"all": []}
    assert tree(actions=["remove"], groups=["fedoraAdmin"]) == {"any": []}


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({}, "no action was named"),
        ({"container_roles": ["fedoraAdmin"]}, "no action was named"),
        ({"actions": ["read"], "group": ["staff"]}, "unknown field `group`"),
        ({"actions": ["read"], "format": "sql"}, "unknown variant `sql`"),
        ({"actions": ["read"], "client_ip": "here"}, "not an IPv4 or IPv6 address"),
    ],
)
def test_a_malformed_request_is_refused(demo, request_, cause):
    answer = over_http(demo, **request_)
    assert (answer.status_code, cause in answer.text) == (400, True), answer.text


def test_a_rule_that_cannot_be_translated_is_named(serve):
    server = serve(*HYDRA)
    with pytest.raises(grpc.RpcError) as refusal:
        query(server, "SOLR")
    assert refusal.value.code() == grpc.StatusCode.FAILED_PRECONDITION
    assert "HydraRightsPolicySet.xml:" in refusal.value.details()
    assert "`fcrepo-xacml:hydra-editors`" in refusal.value.details()
    assert over_http(server, actions=["read"]).status_code == 422
    line = [BINARY, "filter", *HYDRA, "--to", "solr", "read"]
    ran = subprocess.run(line, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stdout) == (2, "")
    assert refusal.value.details() in ran.stderr


def test_the_names_of_the_fields_and_the_base_are_settings(serve):
    names = [
        "--solr-path-field",
        "id",
        "--solr-ancestors-field",
        "up",
        "--solr-properties-field",
        "own",
    ]
    server = serve("--demo", *names, "--sparql-base", "https://example.org/rest/")
    fq = query(server, "SOLR")
    assert "f=up " in fq
    assert "trilby_" not in fq
    assert list(json.loads(trilby("documents", "--demo", *names, "/A"))[0]) == ["id", "up", "own"]
    assert '"https://example.org/rest"' in query(server, "SPARQL")


@pytest.mark.parametrize("limit", [1, 7, 1000])
def test_resource_search_lists_each_allowed_path_once(serve, tmp_path, limit):
    tree, file = Tree(limit, 80), tmp_path / "tree.ttl"
    file.write_text(tree.turtle)
    server = serve("--repository", file, "--policies", PROJECT / "policies", "--max-scope", 40)
    for user in ["ada", "grace"]:
        ids = [
            own["id"] for page in pages(server, "resource", reading(user), limit) for own in page
        ]
        paths = [unquote(own.removeprefix("info:fedora")) if own[0] == "i" else own for own in ids]
        expected = allowed(server, "read", tree.paths, user=user)
        assert paths == sorted(expected, key=lambda path: path.split("/"))
        assert len(paths) > 7


def test_resource_search_works_where_no_filter_can_be_made(serve):
    server = serve(*HYDRA)
    paths = [own["id"] for own in json.loads(trilby("documents", *HYDRA[2:]))]
    found = {own["id"] for own in search(server, "resource", **reading("ada")).json()["results"]}
    assert found == allowed(server, "read", paths, user="ada") != set()


def test_a_token_serves_only_its_own_search(demo):
    token = search(demo, "resource", **reading("a", page={"limit": 1})).json()["page"]["next_token"]
    for user, page, status in [
        ("a", {"token": token, "limit": 1}, 200),
        ("a", {"token": token, "limit": 2}, 400),
        ("b", {"token": token}, 400),
        ("a", {"token": "x"}, 400),
        ("a", {"limit": -1}, 400),
    ]:
        assert search(demo, "resource", **reading(user, page=page)).status_code == status, page


def test_a_search_needs_its_other_entities_and_finds_nothing_of_an_unknown_type(demo):
    assert (
        search(demo, "resource", **reading("a", resource={"type": "ship"})).json()["results"] == []
    )
    assert search(demo, "resource", **reading("a", subject={"type": "user"})).status_code == 400
    assert search(demo, "resource", action={"name": "read"}).status_code == 400
    assert search(demo, "action", **reading("a")).status_code == 400
    assert search(demo, "action", resource={"type": "ship", "id": "1"}).status_code == 400


def test_action_search_lists_what_may_be_done_here(demo, serve):
    def actions(server, user, kind, resource):
        request = {
            "subject": {"type": "user", "id": user},
            "resource": {"type": kind, "id": resource},
        }
        return [own["name"] for page in pages(server, "action", request, 2) for own in page]

    assert actions(demo, "someone", "path", "/A") == ["read"]
    assert actions(demo, "someone", "path", "/C") == []
    # /A/Q/R is someone else's.
    assert set(actions(demo, "johndoe", "path", "/B")) - set(
        actions(demo, "johndoe", "path", "/A")
    ) == {"remove"}
    records = serve("--policy", PROJECT / "examples/authzen/records.xml")
    assert actions(records, "alice", "record", "record-1") == ["read", "write"]
