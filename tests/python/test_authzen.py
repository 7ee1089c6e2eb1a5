"""AuthZEN 1.0: the working group's scenarios, and how a question becomes attributes."""

import json
import re

import pytest

from support import xacml
from support.openapi import assert_described
from support.server import PROJECT
from support.shared import shared
from support.web import call, post

EXAMPLES = PROJECT / "examples"
SUBJECT = "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
RESOURCE = "urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
ENVIRONMENT = "urn:oasis:names:tc:xacml:3.0:attribute-category:environment"
XSD = "http://www.w3.org/2001/XMLSchema#"


def ask(server, request, route="evaluation", **options):
    response = call(server, "POST", f"/access/v1/{route}", json=request, **options)
    assert_described(response)
    return response


def question(user="johndoe", action="read", resource="/A", kind="path", **properties):
    return {
        "subject": {"type": "user", "id": user, "properties": properties},
        "action": {"name": action},
        "resource": {"type": kind, "id": resource},
    }


def decisions(response):
    return [evaluation["decision"] for evaluation in response.json()["evaluations"]]


def test_the_todo_scenario(serve, tmp_path):
    scenario = shared("suites/authzen/todo-scenario.md").read_text()
    users = json.loads(re.search(r"from PIP\).*?```js\n(.*?)```", scenario, re.S)[1])
    turtle = "@prefix ex: <http://example.org/> .\n"
    for number, (user_id, user) in enumerate(users.items()):
        account, roles = f"<info:fedora/users/{number}>", json.dumps(user["roles"])[1:-1]
        turtle += f"<info:fedora/users> ex:user {account} .\n"
        turtle += f'{account} ex:id "{user_id}" ; ex:email "{user["email"]}" ; ex:role {roles} .\n'
    (tmp_path / "users.ttl").write_text(turtle)
    configuration = ["--config", EXAMPLES / "authzen/todo.toml"]
    server = serve(*configuration, "--repository", tmp_path / "users.ttl")

    suite = json.loads(shared("suites/authzen/todo-decisions.json").read_text())
    assert [len(cases) for cases in suite.values()] == [40, 3]
    for case in suite["evaluation"]:
        assert ask(server, case["request"]).json() == {"decision": case["expected"]}, case
    for case in suite["evaluations"]:
        answer = ask(server, case["request"], "evaluations").json()
        assert answer == {"evaluations": case["expected"]}, case


def certification_cases(chapter):
    """Each request of a chapter, its status, and its decisions; `None` stands for either."""
    text = shared("standards/authzen-1.0-certification.md").read_text()
    text = re.search(rf"{{#c-{chapter}}}(.*?)\n# ", text, re.S)[1]
    for case in re.split(r"\*\*Request.*?:\*\*", text)[1:]:
        request, expected = re.match(r"\s*~~~ json(.*?)~~~([^#]*)", case, re.S).groups()
        shown = re.search(r"~~~(.*?)~~~", expected, re.S)
        words = re.findall(r'"decision": (true|false|<)', shown[1] if shown else expected)
        status = int(re.search(r"HTTP (\d+)", expected)[1])
        yield json.loads(request), status, [{"true": True, "false": False}.get(w) for w in words]


@pytest.mark.parametrize(
    ("chapter", "route", "count"), [(2, "evaluation", 19), (3, "evaluations", 10)]
)
def test_the_certification_scenario(serve, chapter, route, count):
    server = serve("--policy", EXAMPLES / "authzen/records.xml")
    cases = list(certification_cases(chapter))
    assert len(cases) == count
    for number, (request, status, expected) in enumerate(cases * 2):
        response = ask(server, request, route, headers={"X-Request-ID": f"case {number}"})
        assert response.status_code == status, request
        assert response.headers["X-Request-ID"] == f"case {number}"
        if status == 200:
            assert response.headers["Content-Type"] == "application/json"
            many = request.get("evaluations")
            actual = decisions(response) if many else [response.json()["decision"]]
            for decision, wanted in zip(actual, expected, strict=True):
                assert isinstance(decision, bool)
                assert wanted in (decision, None), request


@pytest.mark.parametrize("route", ["evaluation", "evaluations"])
@pytest.mark.parametrize(
    ("body", "media_type", "cause"),
    [
        (json.dumps(question()), "text/plain", "Content-Type"),
        ("", "application/json", "malformed JSON"),
        ('{"subject": ', "application/json", "line 1"),
        ("[]", "application/json", "an object is due"),
        ('{"action": {"name": "a", "name": "b"}}', "application/json", "twice"),
        ("[" * 1000, "application/json", "100 levels"),
        (json.dumps(question(resource="/A/../B")), "application/json", "`..`"),
        (json.dumps(question(ip_address="near")), "application/json", "`near`"),
        (json.dumps(question(groups=[{"id": "x"}])), "application/json", "`groups`"),
        (json.dumps(question(**{xacml.SUBJECT_ID: "x"})), "application/json", "cannot be a"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_request_is_400_with_the_cause(demo, route, body, media_type, cause):
    response = post(demo, f"/access/v1/{route}", body, media_type)
    assert response.status_code == 400
    assert cause in response.text


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        (question("nobody"), True),
        (question("nobody", resource="/A/1"), False),
        (question("nobody", resource="/A/1", groups=["staff", "johndoe"]), True),
        (question(resource="/A/1"), True),
        (question(resource="/A/1") | {"subject": {"type": "anonymous", "id": "johndoe"}}, False),
        (question(action="remove"), False),
        (question(action="remove", resource="/B"), True),
        (question(resource="/C", container_roles=["fedoraAdmin"]), True),
        (question(resource="/C", groups=["fedoraAdmin"]), False),
        (question(resource="/C", kind="record", container_roles=["fedoraAdmin"]), False),
    ],
)
def test_a_path_is_decided_as_by_authorize(demo, asked, expected):
    assert ask(demo, asked).json() == {"decision": expected}


@pytest.mark.parametrize(
    ("semantic", "paths", "expected"),
    [
        ("execute_all", ["/A", "/C", "//", "/B"], [True, False, False, True]),
        ("deny_on_first_deny", ["/A", "/C", "/B"], [True, False]),
        ("deny_on_first_deny", ["/A", "//", "/B"], [True, False]),
        ("deny_on_first_deny", ["/A", "/B"], [True, True]),
        ("permit_on_first_permit", ["/C", "//", "/A", "/B"], [False, False, True]),
    ],
)
def test_the_three_semantics(demo, semantic, paths, expected):
    request = question() | {
        "evaluations": [{"resource": {"type": "path", "id": path}} for path in paths],
        "options": {"evaluations_semantic": semantic},
    }
    assert decisions(ask(demo, request, "evaluations")) == expected


def test_an_unknown_semantic_is_refused(demo):
    request = question() | {"evaluations": [{}], "options": {"evaluations_semantic": "any"}}
    assert ask(demo, request, "evaluations").status_code == 400


def reporting(serve, folder, *designators):
    """A server that permits, with advice that shows these attributes."""
    assignments = "".join(
        f"""<AttributeAssignmentExpression AttributeId="{name}">
          <AttributeDesignator Category="{category}" AttributeId="{name}"
              DataType="{XSD}{data_type}" MustBePresent="false"/>
        </AttributeAssignmentExpression>"""
        for category, name, data_type in designators
    )
    advice = (
        f'<AdviceExpression AdviceId="seen" AppliesTo="Permit">{assignments}</AdviceExpression>'
    )
    policy = xacml.policy("report", f"<AdviceExpressions>{advice}</AdviceExpressions>")
    (folder / "policy.xml").write_text(policy)
    return serve("--policy", folder / "policy.xml")


@pytest.mark.parametrize("kind", ["path", "record"])
def test_properties_become_attributes_of_the_type_that_is_asked_for(serve, tmp_path, kind):
    expected = {
        (SUBJECT, xacml.SUBJECT_ID, "string"): ['<b>"&'],
        (SUBJECT, "urn:trilby:subject:type", "string"): ["user"],
        (RESOURCE, "urn:trilby:resource:type", "string"): [kind],
        (SUBJECT, "level", "integer"): [5],
        (SUBJECT, "score", "double"): [7.0, 0.5],
        (SUBJECT, "home.rooms.lit", "boolean"): [True, False],
        (SUBJECT, "nothing", "string"): [],
        (ENVIRONMENT, "day", "date"): ["2030-01-31"],
        (ENVIRONMENT, "urn:fedora:xacml:2.0:environment:original-ip-address", "string"): ["::1"],
    }
    home = {"rooms": [{"lit": True}, {"lit": False}]}
    asked = question('<b>"&', kind=kind, level=5.0, score=[7, 0.5], home=home, nothing=None)
    asked["context"] = {"day": "2030-01-31", "ip": "::1"}
    [advice] = ask(reporting(serve, tmp_path, *expected), asked).json()["context"]["advice"]
    assert [(seen["id"], seen["value"]) for seen in advice["assignments"]] == [
        (name, value) for (_, name, _), values in expected.items() for value in values
    ]


@pytest.mark.parametrize("kind", ["path", "record"])
def test_a_property_that_does_not_convert_is_an_error_and_no_empty_bag(serve, tmp_path, kind):
    server = reporting(serve, tmp_path, (SUBJECT, "level", "integer"))
    answer = ask(server, question(kind=kind, level=5.5)).json()
    assert answer["decision"] is False
    assert "5.5" in answer["context"]["error"]["message"]


@pytest.mark.parametrize("kind", ["path", "record"])
def test_a_permit_with_an_obligation_is_false(serve, kind):
    answer = ask(serve("--policy", EXAMPLES / "logged.xml"), question(kind=kind)).json()
    assert answer["decision"] is False
    assert "urn:example:log" in answer["context"]["reason"]


@pytest.mark.parametrize("kind", ["path", "record"])
def test_an_obligation_that_callers_fulfil_travels_in_the_context(serve, kind):
    policy = ["--policy", EXAMPLES / "logged.xml"]
    server = serve(*policy, "--authzen-obligations", "urn:example:other,urn:example:log")
    obligations = [{"id": "urn:example:log", "assignments": []}]
    expected = {"decision": True, "context": {"obligations": obligations}}
    assert ask(server, question(kind=kind)).json() == expected
    server = serve(*policy, "--authzen-obligations", "urn:example:other")
    assert ask(server, question(kind=kind)).json()["decision"] is False


def test_the_limits_hold(serve):
    server = serve("--demo", "--max-batch", 100, "--max-request-bytes", 2000)
    for request, status, limit in [
        (question("x" * 2000), 413, "max-request-bytes"),
        (question(**{"x" * 500: [1] * 100}), 400, "max-request-bytes"),
        (question() | {"evaluations": [{}] * 101}, 400, "max-batch"),
        (question("x" * 1000) | {"evaluations": [{}] * 100}, 400, "max-request-bytes"),
    ]:
        response = ask(server, request, "evaluations")
        assert (response.status_code, limit in response.text) == (status, True)
    assert (
        len(decisions(ask(server, question() | {"evaluations": [{}] * 100}, "evaluations"))) == 100
    )


def test_the_metadata_names_the_server_as_the_caller_does(demo):
    headers = {"Host": "pdp.example.org", "X-Forwarded-Proto": "https"}
    metadata = call(demo, "GET", "/.well-known/authzen-configuration", headers=headers).json()
    assert metadata["policy_decision_point"] == "https://pdp.example.org"

    metadata = call(demo, "GET", "/.well-known/authzen-configuration").json()
    for name in ["access_evaluation_endpoint", "access_evaluations_endpoint"]:
        route = metadata[name].removeprefix(f"http://{demo.address}")
        assert call(demo, "POST", route, json=question()).json() == {"decision": True}
