"""Authorize, AuthorizeBatch and AuthorizeStream."""

import grpc
import pytest

from support import xacml
from support.client import decision, status_code
from support.xacml import attribute

READ_A = {"path": "/A", "actions": ["read"]}
READ_C = {"path": "/C", "actions": ["read"]}
UNREADABLE = {
    "no path": {"path": ""},
    "dot segment": {"path": "/C/../A"},
    "address out of range": {"client_ip": "192.0.2.256"},
    "address with a port": {"client_ip": "192.0.2.1:80"},
    "unknown category": {"attributes": [attribute("Subjekt", "urn:example:age", "1")]},
    "malformed value": {
        "attributes": [attribute("AccessSubject", "urn:example:age", "old", data_type="integer")]
    },
    "second action-id": {"attributes": [attribute("Action", xacml.ACTION_ID, "remove")]},
    "second resource-id": {"attributes": [attribute("Resource", xacml.RESOURCE_ID, "/C")]},
    "scope": {"attributes": [attribute("Resource", xacml.SCOPE, "Children")]},
}


def test_an_allowed_answer_names_the_policy(demo):
    answer = demo.client.authorize("read", "/A", id="first")
    assert (answer.allowed, decision(answer), answer.id) == (True, "PERMIT", "first")
    assert answer.policy_id == "info:fedora/policies/GlobalRolesPolicySet"
    assert not answer.blocking_path
    assert not answer.HasField("status")


def test_a_refusal_says_where_and_why(demo):
    answer = demo.client.authorize("read", "info:fedora/A/1/fcr:metadata")
    assert (answer.allowed, decision(answer)) == (False, "NOT_APPLICABLE")
    assert answer.blocking_path == "/A/1"
    assert answer.reason


@pytest.mark.parametrize("container_roles", [[], ["fedoraAdmin"]])
def test_no_action_is_not_allowed(demo, container_roles):
    request = {"path": "/A", "user": "johndoe", "container_roles": container_roles}
    assert not demo.client.call("Authorize", request).allowed


def test_further_attributes_reach_the_policies(demo):
    role = attribute("AccessSubject", "fcrepo-xacml:subject-role", "reader")
    assert demo.client.authorize("read", "/C", attributes=[role]).allowed


def test_a_permit_counts_only_if_its_obligation_is_fulfilled(serve, tmp_path):
    obligation = """<ObligationExpressions>
      <ObligationExpression ObligationId="urn:example:log" FulfillOn="Permit">
        <AttributeAssignmentExpression AttributeId="urn:example:days">
          <AttributeValue DataType="http://www.w3.org/2001/XMLSchema#integer">30</AttributeValue>
        </AttributeAssignmentExpression>
      </ObligationExpression>
    </ObligationExpressions>"""
    (tmp_path / "logged.xml").write_text(xacml.policy("urn:example:logged", obligation))
    client = serve("--policies", tmp_path).client

    refused = client.authorize("read", "/A")
    assert (refused.allowed, decision(refused)) == (False, "PERMIT")
    assert "urn:example:log" in refused.reason

    allowed = client.authorize("read", "/A", fulfilled_obligations=["urn:example:log"])
    assert allowed.allowed
    [log] = allowed.obligations
    assert log.id == "urn:example:log"
    assert [(a.id, a.value) for a in log.assignments] == [("urn:example:days", "30")]


@pytest.mark.parametrize("fault", UNREADABLE)
def test_an_unreadable_request_is_an_invalid_argument(demo, fault):
    with pytest.raises(grpc.RpcError) as refusal:
        demo.client.call("Authorize", READ_A | UNREADABLE[fault])
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT


@pytest.mark.parametrize("form", ["batch", "stream"])
@pytest.mark.parametrize("fault", UNREADABLE)
def test_an_unreadable_item_fails_alone(demo, form, fault):
    requests = [READ_A, READ_A | UNREADABLE[fault] | {"id": "bad"}, READ_A]
    before, bad, after = getattr(demo.client, form)("Authorize", requests)
    assert (before.allowed, bad.allowed, after.allowed) == (True, False, True)
    assert (decision(bad), status_code(bad), bad.id) == ("INDETERMINATE", "SYNTAX_ERROR", "bad")


@pytest.mark.parametrize("form", ["batch", "stream"])
@pytest.mark.parametrize("count", [0, 1000])
def test_answers_come_in_the_order_asked(demo, form, count):
    requests = [(READ_C if n % 3 else READ_A) | {"id": str(n)} for n in range(count)]
    answers = getattr(demo.client, form)("Authorize", requests)
    assert [(a.id, a.allowed) for a in answers] == [(str(n), n % 3 == 0) for n in range(count)]


def test_calls_that_come_together_each_get_their_own_answer(demo):
    users = ["", "x" * 10_000, "", "", "x" * 100_000]
    requests = [
        (READ_C if n % 3 else READ_A) | {"id": str(n), "user": users[n % 5]} for n in range(500)
    ]
    answers = demo.client.all_at_once("Authorize", requests)
    assert [(a.id, a.allowed) for a in answers] == [(str(n), n % 3 == 0) for n in range(500)]
