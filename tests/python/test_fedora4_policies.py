"""The policies that Fedora 4 ships run unchanged, and decide as their text says."""

import pytest

from support import xacml
from support.client import decision
from support.server import Server
from support.shared import shared

TREE = """
@prefix authz: <http://fedora.info/definitions/v4/authorization#> .
@prefix ebucore: <http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#> .
@prefix mixins: <http://example.com/mixins#> .
@prefix policies: <info:fedora/policies/> .

<info:fedora/> authz:assignment [ authz:principal "rita" ; authz:role "reader" ] ,
    [ authz:principal "walt" ; authz:role "writer" ] ,
    [ authz:principal "ada" ; authz:role "admin" ] .
<info:fedora/roles> a authz:Rbacl .
<info:fedora/group> authz:policy policies:ReaderGroupPolicySet .
<info:fedora/local> authz:policy policies:ReadOnlyExceptToLocalPolicySet .
<info:fedora/scans> authz:policy policies:PreventReadingMasterFilesPolicySet .
<info:fedora/scans/master-tiff> a mixins:master ; ebucore:hasMimeType "image/tiff" .
<info:fedora/scans/master-jpeg> a mixins:master ; ebucore:hasMimeType "image/jpeg" .
<info:fedora/scans/plain-tiff> ebucore:hasMimeType "image/tiff" .
"""

# GlobalPermissionPolicySet gives remove_child_nodes to anyone, and denies what no role permits.
ANYONE = {"remove_child_nodes"}
READER = ANYONE | {"read"}
WRITER = READER | {"add_node", "set_property", "remove"}
ADMIN = WRITER | {"read_access_control", "modify_access_control", "unlock_any"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    policies = shared("suites/wild/fedora4/policies")
    folder = tmp_path_factory.mktemp("fedora4")
    (folder / "tree.ttl").write_text(TREE)
    with Server(folder, "--policies", policies, "--repository", "tree.ttl") as server:
        yield server.client


@pytest.mark.parametrize(
    ("user", "permitted"), [("", ANYONE), ("rita", READER), ("walt", WRITER), ("ada", ADMIN)]
)
def test_each_role_has_its_actions(client, user, permitted):
    decisions = {action: decision(client.authorize(action, "/item", user=user)) for action in ADMIN}
    assert decisions == {action: "PERMIT" if action in permitted else "DENY" for action in ADMIN}


def test_a_writer_may_read_but_not_change_a_node_of_roles(client):
    assert client.authorize("read", "/roles", user="walt").allowed
    assert not client.authorize("set_property", "/roles", user="walt").allowed
    assert client.authorize("set_property", "/roles", user="ada").allowed


@pytest.mark.parametrize(
    ("namespace", "expected"),
    [
        ("http://fedora.info/definitions/v4/authorization#", "DENY"),
        ("http://example.org/", "PERMIT"),
    ],
)
def test_the_pattern_on_modeshape_paths_guards_the_policy_link(client, namespace, expected):
    request = xacml.attributes("walt", "set_property", "/{}item/{" + namespace + "}policy")
    assert decision(*client.decide(attributes=request).results) == expected


def test_the_group_set_lets_its_group_read(client):
    assert client.authorize("read", "/group", groups=["other"]).allowed
    assert not client.authorize("set_property", "/group", groups=["other"]).allowed
    assert not client.authorize("read", "/group", user="ada").allowed


@pytest.mark.parametrize(
    ("address", "may_write"),
    [
        ("127.0.0.1", True),
        ("192.168.4.20", True),
        ("10.0.0.9", True),
        # The policy's patterns are not anchored.
        ("110.0.0.9", True),
        ("10.0.1.9", False),
        ("203.0.113.5", False),
        ("", False),
    ],
)
def test_the_ip_set_is_read_only_from_afar(client, address, may_write):
    assert client.authorize("read", "/local/item", client_ip=address).allowed
    assert client.authorize("set_property", "/local/item", client_ip=address).allowed == may_write


@pytest.mark.parametrize(
    ("name", "expected"),
    [("master-tiff", "DENY"), ("master-jpeg", "PERMIT"), ("plain-tiff", "PERMIT")],
)
def test_the_master_file_set_needs_both_the_type_and_the_mixin(client, name, expected):
    assert decision(client.authorize("read", f"/scans/{name}")) == expected
