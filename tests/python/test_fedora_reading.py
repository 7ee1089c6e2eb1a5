"""What a real Fedora says that must not be believed, and the spellings that it reads oddly."""

import pytest

from support import xacml
from support.client import decision
from support.fedora import AUTHZ, LDP, assignments
from support.relay import HttpRelay
from support.waiting import wait_until

pytestmark = pytest.mark.services


@pytest.fixture
def closed(fedora, top):
    fedora.container(f"{top}/closed")
    fedora.assign(f"{top}/closed", {"ada": "admin"})
    return f"{top}/closed"


@pytest.fixture
def open_policy(fedora, top):
    fedora.binary(f"{top}/open.xml", xacml.policy(f"info:fedora{top}/open.xml", ""))
    return f"info:fedora{top}/open.xml"


def read(server, path):
    return decision(server.client.authorize("read", path))


def test_the_repositorys_own_url_names_a_resource(fedora, top, closed, serve):
    server = serve(*fedora.flags())
    assert read(server, f"{fedora.url}{top}") == "PERMIT"
    assert server.client.authorize("read", f"{fedora.url}{top}/%63losed/").blocking_path == closed
    scope = xacml.attribute("Resource", xacml.SCOPE, "Children")
    answer = server.client.decide(
        attributes=[*xacml.attributes("ada", "read", f"{fedora.url}{top}"), scope]
    )
    assert [one.resource_id for one in answer.results] == [fedora.url + top, fedora.url + closed]


def test_a_plus_in_a_url_is_refused_only_where_fedora_reads_it_as_a_space(fedora, top):
    ran = fedora.trilby("authorize", "read", f"{fedora.url}{top}/x+y")
    assert (ran.returncode, "%2B" in ran.stderr) == {4: (2, True), 6: (0, False)}[fedora.version]


@pytest.mark.parametrize(("name", "alias"), [("x", "x[1]"), ("x", "{}x"), ("x y", "x+y")])
def test_no_other_spelling_reaches_a_closed_resource(fedora, top, serve, name, alias):
    fedora.container(f"{top}/{name}")
    fedora.assign(f"{top}/{name}", {"ada": "admin"})
    is_alias = fedora.request("GET", f"{top}/{alias}")[0] == 200
    assert is_alias == (fedora.version == 4)
    expected = "PERMIT" if (alias, is_alias) == ("x+y", False) else "INDETERMINATE"
    assert read(serve(*fedora.flags()), f"{top}/{alias}") == expected


def test_a_link_written_as_a_url_is_followed(fedora, closed, open_policy, serve):
    url = open_policy.replace("info:fedora", fedora.url)
    fedora.replace(closed, "authz:policy", f"<{url}>")
    assert serve(*fedora.flags()).client.authorize("read", closed).policy_id == open_policy


def test_roles_in_a_resources_own_triples_count_for_nothing(fedora, closed, serve):
    fedora.container(f"{closed}/child", assignments("<>", {"EVERYONE": "admin"}))
    assert read(serve(*fedora.flags()), f"{closed}/child") == "NOT_APPLICABLE"


def test_the_bytes_of_a_binary_are_not_its_triples(fedora, closed, open_policy, serve):
    subject = f"<{fedora.url}{closed}/file>"
    forged = f"{subject} <{AUTHZ}policy> <{open_policy}> .\n"
    forged += f"{subject} <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{LDP}Container> .\n"
    fedora.binary(f"{closed}/file", forged, "application/n-triples")
    assert read(serve(*fedora.flags()), f"{closed}/file") == "NOT_APPLICABLE"


@pytest.mark.parametrize("fedora", [6], indirect=True)
def test_another_resource_cannot_link_this_one(fedora, top, closed, open_policy, serve):
    target = f"<{fedora.url}{closed}>"
    fedora.container(f"{top}/holder", f"{target} authz:policy <{open_policy}> .")
    membership = f"<> ldp:membershipResource {target} ; ldp:hasMemberRelation authz:policy ."
    fedora.container(f"{top}/direct", membership, {"Link": f'<{LDP}DirectContainer>; rel="type"'})
    fedora.binary(f"{top}/direct/open.xml", xacml.policy(f"info:fedora{top}/direct/open.xml", ""))
    assert "direct/open.xml" in fedora.request("GET", closed)[1]
    server = serve(*fedora.flags())
    assert read(server, closed) == "NOT_APPLICABLE"
    assert server.client.authorize("read", f"{top}/holder").policy_id != open_policy


def test_a_deleted_resource_is_governed_from_above(fedora, closed, serve):
    fedora.change("DELETE", closed)
    assert fedora.request("GET", closed)[0] == 410
    assert read(serve(*fedora.flags()), f"{closed}/below") == "PERMIT"


@pytest.mark.parametrize("fedora", [4], indirect=True)
def test_roles_on_a_pairtree_node_block_a_remove(fedora, top, serve):
    fedora.container(f"{top}/pair/child")
    fedora.assign(f"{top}/pair/child", {"ada": "admin"})
    fedora.assign(f"{top}/pair", {"bob": "admin"})
    answer = serve(*fedora.flags()).client.authorize("remove", top, user="ada")
    assert answer.blocking_path == f"{top}/pair"


def test_external_content_has_roles_and_is_never_fetched(fedora, top, closed, serve):
    with HttpRelay(fedora.port) as elsewhere:
        elsewhere.tamper = lambda exchange: setattr(exchange, "status", 200)
        fedora.external_binary(f"{top}/outside", f"{elsewhere.url}/file")
        fedora.assign(f"{top}/outside", {"bob": "reader"})
        fedora.replace(closed, "authz:policy", f"<info:fedora{top}/outside>")
        elsewhere.exchanges.clear()
        server = serve(*fedora.flags())
        for path in [f"{top}/outside", f"{top}/outside/inner/part.xml"]:
            assert read(server, path) == "NOT_APPLICABLE"
            assert server.client.authorize("read", path, user="bob").allowed
        assert "redirects are not followed" in server.client.authorize("read", closed).reason
        assert elsewhere.exchanges == []


def test_a_proxy_may_change_the_host(fedora, top, closed, serve):
    with HttpRelay(fedora.port, rewrites_host=True) as relay:
        server = serve(*fedora.flags(relay.url))
        assert (read(server, top), read(server, closed)) == ("PERMIT", "NOT_APPLICABLE")
        assert server.client.authorize("remove", top, user="ada").allowed


@pytest.mark.parametrize("fedora", [6], indirect=True)
def test_no_type_makes_a_container_pass_for_a_binary(fedora, top, closed, serve):
    fedora.update(top, f"INSERT DATA {{ <> a <http://example.org/{LDP}NonRDFSource> }}")
    assert serve(*fedora.flags()).client.authorize("remove", top, user="ada").allowed
    fedora.assign(closed, {"bob": "admin"})
    assert (
        serve(*fedora.flags()).client.authorize("remove", top, user="ada").blocking_path == closed
    )


@pytest.mark.parametrize("fedora", [6], indirect=True)
@pytest.mark.parametrize("names", [["authz:x"], ["jcr:content"], ["xA", "x%41"]])
def test_a_child_that_has_no_path_of_its_own_stops_a_remove(fedora, top, serve, names):
    for name in names:
        fedora.container(f"{top}/{name}")
    answer = serve(*fedora.flags()).client.authorize("remove", top, user="ada")
    assert "no path of its own" in answer.status.message


def test_a_name_that_jcr_cannot_hold_keeps_its_roles(fedora, top, serve):
    fedora.container(f"{top}/x*|")
    fedora.assign(f"{top}/x*|", {"bob": "admin"})
    server = serve(*fedora.flags())
    assert read(server, f"{top}/x*|") == "NOT_APPLICABLE"
    assert server.client.authorize("remove", top, user="ada").blocking_path == f"{top}/x*|"


@pytest.mark.parametrize("fedora", [4], indirect=True)
def test_another_spelling_that_was_absent_follows_the_event(fedora, top, serve):
    server = serve(*fedora.flags(), *fedora.events(), "--cache-ttl", "1h")
    wait_until(lambda: "following the events" in server.log(), "the events")
    aliases = [f"{top}/{name}" for name in ["x y[1]", "{}x y", " x y", "x+y"]]
    assert {read(server, alias) for alias in aliases} == {"PERMIT"}
    fedora.container(f"{top}/x y")
    wait_until(lambda: {read(server, alias) for alias in aliases} == {"INDETERMINATE"}, "refusals")


def test_a_writer_cannot_change_a_stored_policy_that_no_decision_has_used(
    fedora, top, open_policy, serve
):
    fedora.assign(top, {"wanda": "writer"})
    fedora.binary(f"{top}/mods.xml", "<mods/>")
    ask = serve(*fedora.flags()).client.authorize
    assert ask("set_property", f"{top}/mods.xml", user="wanda").allowed
    assert "modify_access_control" in ask("set_property", open_policy, user="wanda").reason
    assert ask("remove", top, user="wanda").blocking_path == f"{top}/open.xml"
