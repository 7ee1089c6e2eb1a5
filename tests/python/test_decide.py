"""Decide, DecideBatch and DecideStream."""

import json
from xml.etree import ElementTree

import pytest

from support import xacml
from support.client import decision, status_code
from support.xacml import attribute, attributes

CONTEXT_2_0 = "urn:oasis:names:tc:xacml:2.0:context:schema:os"
STRING = "http://www.w3.org/2001/XMLSchema#string"
PERMITTED = attributes("johndoe", "read", "/A")
NOT_PERMITTED = attributes("johndoe", "read", "/C")


def json_request(request):
    categories = {
        a["category"]: [{"Attribute": [{"AttributeId": a["id"], "Value": a["values"]}]}]
        for a in request
    }
    return json.dumps({"Request": categories})


def xml_2_0_request(request):
    subject, action, resource = (
        f'<Attribute AttributeId="{a["id"]}" DataType="{STRING}">'
        f"<AttributeValue>{a['values'][0]}</AttributeValue></Attribute>"
        for a in request
    )
    return f"""<Request xmlns="{CONTEXT_2_0}">
      <Subject>{subject}</Subject><Resource>{resource}</Resource><Action>{action}</Action>
      <Environment/>
    </Request>"""


UNREADABLE = {
    "truncated XML": {"document": xml_2_0_request(PERMITTED)[:-5]},
    "truncated JSON": {"document": json_request(PERMITTED)[:-1]},
    "plain text": {"document": "may I?"},
    "both forms": {"document": json_request(PERMITTED), "attributes": PERMITTED},
    "malformed value": {
        "attributes": [*PERMITTED, attribute("Resource", "urn:example:on", "x", data_type="date")]
    },
}


def test_attributes_are_answered_without_a_document(demo):
    answer = demo.client.decide(attributes=PERMITTED, id="first")
    [result] = answer.results
    assert (decision(result), answer.id, answer.document) == ("PERMIT", "first", "")
    assert not result.policies


def test_xml_is_answered_in_its_own_version(demo):
    answer = demo.client.decide(document=xml_2_0_request(PERMITTED))
    response = ElementTree.fromstring(answer.document)
    assert response.findtext("Result/Decision", namespaces={"": CONTEXT_2_0}) == "Permit"
    assert [decision(result) for result in answer.results] == ["PERMIT"]


def test_json_is_answered_in_json(demo):
    answer = demo.client.decide(document=json_request(NOT_PERMITTED))
    assert json.loads(answer.document)["Response"][0]["Decision"] == "NotApplicable"
    assert [decision(result) for result in answer.results] == ["NOT_APPLICABLE"]


def test_attributes_and_policy_ids_come_back_when_asked_for(demo):
    ticket = attribute("Environment", "urn:example:ticket", "7", include_in_result=True)
    [result] = demo.client.decide(attributes=[*PERMITTED, ticket], return_policy_ids=True).results
    assert [(a.id, list(a.values)) for a in result.attributes] == [("urn:example:ticket", ["7"])]
    sets = {policy.id for policy in result.policies if policy.is_policy_set}
    assert "info:fedora/policies/AdminRolePolicySet" in sets


def test_a_scope_gives_one_result_for_each_resource(demo):
    scope = attribute("Resource", xacml.SCOPE, "Descendants")
    results = demo.client.decide(attributes=[*PERMITTED, scope]).results
    assert sorted((result.resource_id, decision(result)) for result in results) == [
        ("/A", "PERMIT"),
        ("/A/1", "PERMIT"),
        ("/A/Q", "PERMIT"),
        ("/A/Q/R", "NOT_APPLICABLE"),
    ]


@pytest.mark.parametrize("fault", UNREADABLE)
def test_an_unreadable_request_is_answered_with_a_syntax_error(demo, fault):
    [result] = demo.client.decide(**UNREADABLE[fault]).results
    assert (decision(result), status_code(result)) == ("INDETERMINATE", "SYNTAX_ERROR")
    assert result.status.message


@pytest.mark.parametrize("form", ["batch", "stream"])
@pytest.mark.parametrize("fault", UNREADABLE)
def test_an_unreadable_item_fails_alone(demo, form, fault):
    requests = [
        {"id": "before", "attributes": PERMITTED},
        {"id": "bad", **UNREADABLE[fault]},
        {"id": "after", "document": json_request(NOT_PERMITTED)},
    ]
    answers = getattr(demo.client, form)("Decide", requests)
    assert [(answer.id, decision(*answer.results)) for answer in answers] == [
        ("before", "PERMIT"),
        ("bad", "INDETERMINATE"),
        ("after", "NOT_APPLICABLE"),
    ]
