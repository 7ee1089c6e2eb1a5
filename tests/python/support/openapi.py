"""Holds an exchange against schemas/openapi.json."""

import json
import re

import jsonschema

from support.server import PROJECT

DOCUMENT = json.loads((PROJECT / "schemas/openapi.json").read_text())


def assert_described(response):
    """Its status and body are in the document and, if it succeeded, so is the request's body."""
    request = response.request
    route = re.sub(r"^/rest/.*/", "/rest/{path}/", request.path_url.split("?")[0])
    operation = DOCUMENT["paths"][route][request.method.lower()]
    described = operation["responses"][str(response.status_code)]
    if "json" in response.headers.get("Content-Type", ""):
        _validate(response.json(), described, response.headers)
    if response.ok and request.body:
        _validate(json.loads(request.body), operation["requestBody"], request.headers)


def _validate(body, described, headers):
    schema = described["content"][headers["Content-Type"]]["schema"]
    jsonschema.Draft202012Validator(schema | {"components": DOCUMENT["components"]}).validate(body)
