"""The OpenAPI document is valid, and true of the server."""

import json

import openapi_spec_validator

from support.openapi import DOCUMENT, assert_described
from support.server import PROJECT
from support.web import call

QUESTION = json.loads((PROJECT / "examples/evaluation.json").read_text())
REQUEST = json.loads((PROJECT / "examples/request.json").read_text())
ROLES = "/rest/A/fcr:accessroles"

# One call for each operation.
CALLS = [
    ("GET", "/", None),
    ("POST", "/pdp", REQUEST),
    ("POST", "/access/v1/evaluation", QUESTION),
    ("POST", "/access/v1/evaluations", QUESTION | {"evaluations": [{}]}),
    ("POST", "/access/v1/search/resource", QUESTION),
    ("POST", "/access/v1/search/action", QUESTION),
    ("POST", "/filter", {"actions": ["read"]}),
    ("POST", "/explain", {"actions": ["read"], "path": "/A"}),
    ("GET", "/.well-known/authzen-configuration", None),
    ("GET", ROLES, None),
    ("POST", ROLES, {"ada": ["reader"]}),
    ("DELETE", ROLES, None),
]


def test_the_served_document_is_valid(demo):
    served = call(demo, "GET", "/openapi.json").json()
    assert served == DOCUMENT
    openapi_spec_validator.validate(served)


def test_each_operation_answers_as_described(serve):
    operations = [name for path in DOCUMENT["paths"].values() for name in path]
    assert len(CALLS) == len(operations) - operations.count("parameters")
    server = serve("--demo", "--users", PROJECT / "tests/services/fedora.d/users.properties")
    options = {"auth": ("fedoraAdmin", "fedoraAdmin"), "headers": {"Accept": "application/json"}}
    for method, route, body in CALLS:
        response = call(server, method, route, json=body, **options)
        assert response.ok, (route, response.text)
        assert_described(response)
        if body:
            refused = call(server, method, route, json=[], **options)
            assert refused.status_code == 400
            assert_described(refused)
