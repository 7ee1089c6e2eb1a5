"""A client that zeep generates from the WSDL."""

from datetime import UTC, datetime

import pytest
import zeep

from support import xacml
from support.server import PROJECT
from support.web import session

CATEGORIES = [
    "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject",
    "urn:oasis:names:tc:xacml:3.0:attribute-category:action",
    "urn:oasis:names:tc:xacml:3.0:attribute-category:resource",
]
IDS = [xacml.SUBJECT_ID, xacml.ACTION_ID, xacml.RESOURCE_ID]


class Offline(zeep.Transport):
    """Loads the WSDL and nothing that it might name."""

    def load(self, url):
        assert url.endswith("/soap?wsdl")
        return super().load(url)


def service(server, port):
    wsdl = f"http://{server.address}/soap?wsdl"
    return zeep.Client(wsdl, transport=Offline(session=session())).bind("Trilby", port)


def current(*values):
    def group(category, name, value):
        typed = {"_value_1": value, "DataType": xacml.STRING}
        attribute = {"AttributeId": name, "IncludeInResult": True, "AttributeValue": [typed]}
        return {"Category": category, "Attribute": [attribute]}

    groups = list(map(group, CATEGORIES, IDS, values))
    return {"Attributes": groups, "ReturnPolicyIdList": True, "CombinedDecision": False}


def legacy(*values):
    subject, action, resource = (
        {"Attribute": [{"AttributeId": name, "DataType": xacml.STRING, "AttributeValue": [value]}]}
        for name, value in zip(IDS, values, strict=True)
    )
    return {"Subject": [subject], "Resource": [resource], "Action": action, "Environment": {}}


def result(client, operation, *values):
    request = (legacy if "2" in operation else current)(*values)
    if operation.startswith("Decide"):
        [only] = client[operation](**request)
        return only
    stamp = {"ID": "q1", "Version": "2.0", "IssueInstant": datetime.now(UTC)}
    answer = client[operation](Request=request, ReturnContext=True, **stamp)
    assert answer.InResponseTo == "q1"
    assert answer.Status.StatusCode.Value == "urn:oasis:names:tc:SAML:2.0:status:Success"
    assert answer.Assertion.Statement.Request is not None
    [only] = answer.Assertion.Statement.Response.Result
    return only


@pytest.mark.parametrize("port", ["Soap11", "Soap12"])
@pytest.mark.parametrize("operation", ["Decide", "Decide2", "Query", "Query2", "Query2Os"])
def test_each_operation_on_each_port(demo, serve, port, operation):
    client = service(demo, port)
    assert result(client, operation, "johndoe", "read", "/A/1").Decision == "Permit"
    refused = result(client, operation, xacml.MARKUP, "read", "/A/1")
    assert refused.Decision == "NotApplicable"
    if "2" not in operation:
        assert refused.Attributes[0].Attribute[0].AttributeValue[0]._value_1 == xacml.MARKUP

    client = service(serve("--policy", PROJECT / "examples/logged.xml"), port)
    [obligation] = result(client, operation, "ada", "read", "/").Obligations.Obligation
    assert obligation.ObligationId == "urn:example:log"


@pytest.mark.parametrize("port", ["Soap11", "Soap12"])
def test_a_fault_is_raised_as_one(serve, port):
    client = service(serve("--demo", "--max-request-bytes", 100), port)
    with pytest.raises(zeep.exceptions.Fault, match="max-request-bytes"):
        result(client, "Decide", "johndoe", "read", "/A")
