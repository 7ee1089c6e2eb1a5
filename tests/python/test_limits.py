"""Each limit admits what is within it, and names itself when it refuses."""

import json
import re

import grpc
import pytest

from support import web, xacml
from support.client import decision, status_code

XPATH = "urn:oasis:names:tc:xacml:3.0:data-type:xpathExpression"
REQUESTS = {
    "Authorize": {"path": "/A", "actions": ["read"]},
    "Decide": {"attributes": xacml.attributes("johndoe", "read", "/A")},
}


@pytest.mark.parametrize("method", REQUESTS)
def test_max_batch(serve, method):
    client = serve("--demo", "--max-batch", 3).client
    with pytest.raises(grpc.RpcError) as refusal:
        client.batch(method, [REQUESTS[method]] * 4)
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "max-batch" in refusal.value.details()
    assert len(client.batch(method, [REQUESTS[method]] * 3)) == 3
    assert len(list(client.stream(method, [REQUESTS[method]] * 4))) == 4


@pytest.mark.parametrize("method", REQUESTS)
def test_the_answers_to_a_batch_are_bounded_in_all(serve, method):
    client = serve("--demo", "--max-request-bytes", 1 << 20).client
    explained = [REQUESTS[method] | {"explain": True}] * 10_000
    with pytest.raises(grpc.RpcError) as refusal:
        client.batch(method, explained)
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "the size of the batch's answers exceeds the limit of 8388608" in refusal.value.details()
    assert len(client.batch(method, explained[:100])) == 100
    assert len(client.batch(method, [REQUESTS[method]] * 10_000)) == 10_000


def test_max_request_bytes_refuses_authorize(serve):
    client = serve("--demo", "--max-request-bytes", 2000).client
    with pytest.raises(grpc.RpcError) as refusal:
        client.authorize("read", "/A", user="x" * 2000)
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "max-request-bytes" in refusal.value.details()
    assert client.authorize("read", "/A", user="x" * 1500).allowed


def test_max_request_bytes_makes_decide_indeterminate(serve):
    client = serve("--demo", "--max-request-bytes", 2000).client
    [result] = client.decide(**REQUESTS["Decide"], id="x" * 2000).results
    assert (decision(result), status_code(result)) == ("INDETERMINATE", "SYNTAX_ERROR")
    assert "max-request-bytes" in result.status.message
    assert decision(*client.decide(**REQUESTS["Decide"], id="x" * 1500).results) == "PERMIT"


@pytest.mark.parametrize("form", ["batch", "stream"])
def test_max_request_bytes_fails_an_item_alone(serve, form):
    client = serve("--demo", "--max-request-bytes", 2000).client
    requests = [REQUESTS["Authorize"] | {"user": "x" * size} for size in [1500, 2000, 1500]]
    answers = getattr(client, form)("Authorize", requests)
    assert [answer.allowed for answer in answers] == [True, False, True]


def test_max_scope_refuses_a_removal_that_it_cannot_check_whole(serve):
    client = serve("--demo", "--max-scope", 2).client
    assert client.authorize("remove", "/B/T", user="johndoe").allowed
    answer = client.authorize("remove", "/B", user="johndoe")
    assert (answer.allowed, decision(answer)) == (False, "INDETERMINATE")
    assert "max-scope" in answer.status.message


def test_max_scope_gives_no_partial_results(serve):
    client = serve("--demo", "--max-scope", 2).client
    scope = xacml.attribute("Resource", xacml.SCOPE, "Descendants")
    [result] = client.decide(attributes=[*xacml.attributes("johndoe", "read", "/B"), scope]).results
    assert (decision(result), status_code(result)) == ("INDETERMINATE", "PROCESSING_ERROR")
    assert "max-scope" in result.status.message


def test_the_transport_takes_four_times_max_request_bytes(serve):
    limit = 2 << 20
    client = serve("--demo", "--max-request-bytes", limit).client
    with pytest.raises(grpc.RpcError) as too_large:
        client.authorize("read", "/A", user="x" * (4 * limit - 100))
    assert "max-request-bytes" in too_large.value.details()
    with pytest.raises(grpc.RpcError) as unread:
        client.authorize("read", "/A", user="x" * (4 * limit))
    assert unread.value.code() == grpc.StatusCode.OUT_OF_RANGE
    assert "max-request-bytes" in unread.value.details()
    assert client.authorize("read", "/A").allowed


def test_a_stream_is_answered_up_to_a_message_that_is_too_large(demo):
    requests = [REQUESTS["Authorize"] | {"user": "x" * size} for size in [1, 1, 16 << 20, 1]]
    answers = demo.client.stream("Authorize", requests)
    assert [next(answers).allowed, next(answers).allowed] == [True, True]
    with pytest.raises(grpc.RpcError) as unread:
        next(answers)
    assert unread.value.code() == grpc.StatusCode.OUT_OF_RANGE
    assert "max-request-bytes" in unread.value.details()


def test_a_health_check_may_not_be_large(demo):
    with pytest.raises(grpc.RpcError) as unread:
        demo.client.health("x" * (64 << 10))
    assert unread.value.code() == grpc.StatusCode.OUT_OF_RANGE


def test_several_scopes_are_counted_together_before_any_is_decided(serve):
    def ask(server):
        scope = {"AttributeId": xacml.SCOPE, "Value": "Children"}
        ids = [{"AttributeId": xacml.RESOURCE_ID, "Value": path} for path in ["/A", "/B"]]
        request = {"Request": {"Resource": [{"Attribute": [own, scope]} for own in ids]}}
        return server.client.decide(document=json.dumps(request)).results

    assert len(ask(serve("--demo", "--max-scope", 5))) == 5
    server = serve("--demo", "--max-scope", 4)
    [result] = ask(server)
    assert "max-scope" in result.status.message
    metrics = web.call(server, "GET", "/metrics").text
    counted = re.findall(r'^trilby_decisions_total.*decision="(\w+)".* [1-9]', metrics, re.M)
    assert counted == ["Indeterminate"]


@pytest.mark.parametrize("route", ["/pdp", "/access/v1/evaluation", "/explain"])
def test_the_nesting_of_json(demo, route):
    def ask(depth):
        document = '{"Request":' + "[" * (depth - 1) + "]" * (depth - 1) + "}"
        return web.post(demo, route, document, "application/json").text

    assert "limit" not in ask(100)
    assert "the nesting exceeds the limit of 100 levels" in ask(101)


def test_max_nesting(demo):
    def ask(depth):
        content = "<a>" * (depth - 3) + "</a>" * (depth - 3)
        document = f"""<Request xmlns="{xacml.NAMESPACE}"
            CombinedDecision="false" ReturnPolicyIdList="false">
          <Attributes Category="urn:example:category"><Content>{content}</Content></Attributes>
        </Request>"""
        [result] = demo.client.decide(document=document).results
        return result

    assert decision(ask(256)) == "NOT_APPLICABLE"
    assert decision(ask(257)) == "INDETERMINATE"
    assert "max-nesting" in ask(257).status.message


def test_max_policy_bytes(serve, tmp_path):
    size = (tmp_path / "policy.xml").write_text(xacml.policy("urn:example:all", ""))
    within = serve("--policies", tmp_path, "--max-policy-bytes", size)
    assert within.client.authorize("read", "/A").allowed
    beyond = serve("--policies", tmp_path, "--max-policy-bytes", size - 1)
    assert beyond.exit_status() == 2
    assert "max-policy-bytes" in beyond.log()


def in_json(attribute, category="urn:example:category", decisions=1):
    group = {"CategoryId": category, "Attribute": [{"AttributeId": "a", "Value": "x"} | attribute]}
    return json.dumps({"Request": {"Category": [group], "Action": [{}] * decisions}})


def in_xml(category="urn:example:category", id="a", issuer="i", data_type=xacml.STRING, more=""):
    return f"""<Request xmlns="{xacml.NAMESPACE}"
        CombinedDecision="false" ReturnPolicyIdList="false"><Attributes Category="{category}">
      <Attribute AttributeId="{id}" Issuer="{issuer}" IncludeInResult="true">
        <AttributeValue DataType="{data_type}" {more}>p:x/q:x/r:x/s:x</AttributeValue>
      </Attribute></Attributes></Request>"""


@pytest.mark.parametrize(
    ("field", "member"),
    [("category", None), ("id", "AttributeId"), ("issuer", "Issuer"), ("data_type", "DataType")],
)
def test_the_length_of_a_name_in_each_form(demo, field, member):
    def messages(length):
        name = "urn:".ljust(length, "x")
        typed = {"category": "Resource", "id": "a", "values": ["x"], field: name}
        requests = [
            {"attributes": [typed]},
            {"document": in_xml(**{field: name})},
            {"document": in_json({member: name}) if member else in_json({}, name)},
        ]
        return [demo.client.decide(**own).results[0].status.message for own in requests]

    assert messages(1024) == [""] * 3
    assert all("exceeds the limit of 1024 bytes" in message for message in messages(1025))


def test_an_xpath_keeps_only_so_much_of_its_surroundings(demo):
    def answer(category_length, namespace_length):
        category, namespace = (
            "urn:c".ljust(category_length, "x"),
            "urn:n".ljust(namespace_length, "x"),
        )
        more = "".join(f' xmlns:{prefix}="{namespace}"' for prefix in "pqrs")
        document = in_xml(data_type=XPATH, more=f'XPathCategory="{category}"{more}')
        return demo.client.decide(document=document).document

    assert 'xmlns:s="urn:n' in answer(1024, 1023)
    assert "urn:n" not in answer(1024, 1024)
    assert "limit of 1024 bytes" in answer(1025, 10)
    assert "limit of 1024 bytes" in answer(10, 1025)


@pytest.mark.parametrize(
    "attribute",
    [
        {"AttributeId": xacml.RESOURCE_ID, "Value": "urn:" + "x" * 100_000},
        {"IncludeInResult": True, "Value": [""] * 1_000},
        {"IncludeInResult": True, "Value": ">" * 10_000},
    ],
    ids=["the resource's id", "empty values", "what must be escaped"],
)
def test_all_that_results_repeat_is_counted(serve, attribute):
    client = serve("--demo", "--max-request-bytes", 1 << 20).client
    assert len(client.decide(document=in_json(attribute, "Resource", 10)).results) == 10
    [result] = client.decide(document=in_json(attribute, "Resource", 1_000)).results
    assert "the size of the results exceeds the limit of 33554432" in result.status.message
