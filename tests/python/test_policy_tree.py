"""The tree of policy sets in the documentation of Fedora's XACML Authorization Delegate.

The default set refers to B (anyone may read) and C (staff may do anything). Set A refers to the
default set and D (nothing for visitors). Set Z refers to Y (alice may do anything) and W (no
removal). /A links to set A, and /X/MyDocuments to set Z. Every policy is stored in the repository.
"""

import pytest

from support.client import decision
from support.server import PROJECT, Server

TREE = PROJECT / "conformance/effective-policy/tree-of-sets/Tree.ttl"
DEFAULT_SET = "info:fedora/policies/GlobalRolesPolicySet"
SET_A = "info:fedora/policies/A"
SET_Z = "info:fedora/X/Z"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("tree"), "--repository", TREE) as server:
        yield server.client


@pytest.mark.parametrize(
    ("user", "group", "action", "path", "expected", "policy"),
    [
        ("bob", "visitors", "read", "/B", "PERMIT", DEFAULT_SET),
        ("bob", "staff", "set_property", "/B", "PERMIT", DEFAULT_SET),
        ("bob", "visitors", "set_property", "/B", "NOT_APPLICABLE", DEFAULT_SET),
        ("bob", "students", "read", "/A", "PERMIT", SET_A),
        ("bob", "staff", "set_property", "/A/item", "PERMIT", SET_A),
        ("bob", "visitors", "read", "/A/item", "DENY", SET_A),
        ("bob", "visitors", "read", "/A/yet/to/be", "DENY", SET_A),
        ("alice", "students", "set_property", "/X/MyDocuments/draft", "PERMIT", SET_Z),
        ("alice", "students", "remove", "/X/MyDocuments/draft", "DENY", SET_Z),
        # A link replaces all above it.
        ("bob", "staff", "read", "/X/MyDocuments", "NOT_APPLICABLE", SET_Z),
        # Holding a policy is not linking to it.
        ("alice", "students", "set_property", "/X", "NOT_APPLICABLE", DEFAULT_SET),
    ],
)
def test_each_resource_is_under_the_nearest_linked_set(
    client, user, group, action, path, expected, policy
):
    answer = client.authorize(action, path, user=user, groups=[group])
    assert (decision(answer), answer.policy_id) == (expected, policy)
    assert answer.allowed == (expected == "PERMIT")


def test_a_removal_meets_the_set_of_each_descendant(client):
    assert client.authorize("remove", "/A", groups=["staff"]).allowed
    answer = client.authorize("remove", "/X", groups=["staff"])
    assert not answer.allowed
    assert (answer.blocking_path, answer.policy_id) == ("/X/MyDocuments", SET_Z)
