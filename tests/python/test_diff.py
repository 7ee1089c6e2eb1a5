"""`trilby diff` misses no change, and says what it could not try."""

import json
import shutil
import subprocess

import pytest

from support import xacml
from support.decision_log import lines
from support.server import BINARY, ENVIRONMENT, PROJECT
from support.web import call, post

REQUEST = (PROJECT / "examples/request.xml").read_text()
READ = '{"actions": ["read"], "path": "/A"}\n'
FUNCTION = "urn:oasis:names:tc:xacml:1.0:function:"
SUBJECT = "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
XSD = "http://www.w3.org/2001/XMLSchema#"


def diff(*words, given=""):
    command = [BINARY, "diff", "--demo", *words]
    return subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, input=given)


def changes(ran):
    return [json.loads(line) for line in ran.stdout.splitlines()]


def value(text, kind="string"):
    return f'<AttributeValue DataType="{XSD}{kind}">{text}</AttributeValue>'


def among(text, bag, kind="string"):
    """Permits if the bag has the value. `bag` is the start of a designator or a selector."""
    bag = f'<{bag} Category="{SUBJECT}" DataType="{XSD}{kind}" MustBePresent="false"/>'
    test = f'<Apply FunctionId="{FUNCTION}{kind}-is-in">{value(text, kind)}{bag}</Apply>'
    return f"<Condition>{test}</Condition>"


@pytest.fixture
def folders(tmp_path):
    """Two folders, each with a policy whose one Permit rule holds what is given."""

    def write(name, content):
        (tmp_path / name).mkdir()
        algorithm = "urn:oasis:names:tc:xacml:3.0:rule-combining-algorithm:deny-unless-permit"
        (tmp_path / name / "p.xml").write_text(
            f'<Policy xmlns="{xacml.NAMESPACE}" PolicyId="p" Version="1" '
            f'RuleCombiningAlgId="{algorithm}"><Target/>'
            f'<Rule RuleId="r" Effect="Permit">{content}</Rule></Policy>'
        )
        return tmp_path / name

    return lambda old, new: (write("old", old), write("new", new))


@pytest.fixture
def opening(folders):
    """The old policies allow nobody, and the new everybody."""
    return folders(among("x", 'AttributeDesignator AttributeId="absent"'), "")


def test_what_opens_is_listed_before_what_closes(serve, tmp_path):
    log, old, new = tmp_path / "log", tmp_path / "old", tmp_path / "new"
    for folder in [old, new]:
        shutil.copytree(PROJECT / "policies", folder)
    reader = new / "ReaderPermissionPolicySet.xml"
    reader.write_text(reader.read_text().replace(">read<", ">remove<"))
    server = serve("--demo", "--policies", old, "--decision-log", log)
    for action, path in [("read", "/A"), ("read", "/C"), ("read", "/A"), ("remove", "/B")]:
        server.client.authorize(action, path)
    server.client.decide(document=REQUEST)
    server.client.call("Filter", {"actions": ["read"]})
    lines(log, 6)

    ran = diff("--json", old, new, log)
    assert ran.returncode == 1
    assert [(own["line"], own["times"], own["new"]["allowed"]) for own in changes(ran)[:2]] == [
        (4, 1, True),
        (1, 2, False),
    ]
    same = diff(old, old, log)
    assert (same.returncode, same.stdout[:28], same.stderr) == (
        0,
        "5 replayed: 0 newly allowed,",
        "",
    )
    assert "first at line 1" in diff(new, new, log).stderr


def test_each_side_has_its_own_default_policy(opening, tmp_path):
    for folder in opening:
        assert "1 newly allowed" in diff(*opening, "--policy", folder / "p.xml", given=READ).stdout
    outside = shutil.copy(opening[0] / "p.xml", tmp_path)
    refused = diff(*opening, "--policy", outside, given=READ)
    assert (refused.returncode, "--root" in refused.stderr) == (2, True)


@pytest.mark.parametrize("kind", ["path", "record"])
def test_authzen_values_keep_their_freedom_of_type(serve, folders, tmp_path, kind):
    level = 'AttributeDesignator AttributeId="level"'
    old, new = folders(among(5, level, "integer"), among(3, level, "integer"))
    server = serve("--demo", "--policies", old, "--decision-log", tmp_path / "log")
    question = {
        "subject": {"type": "user", "id": "ada", "properties": {"level": 3}},
        "action": {"name": "read"},
        "resource": {"type": kind, "id": "/A"},
    }
    assert not call(server, "POST", "/access/v1/evaluation", json=question).json()["decision"]
    lines(tmp_path / "log", 1)
    ran = diff(old, new, tmp_path / "log")
    assert ("1 newly allowed" in ran.stdout, ran.stderr) == (True, "")


def test_an_obligation_that_stopped_an_authzen_caller_is_known(serve, folders, tmp_path):
    obligation = '<ObligationExpression ObligationId="o" FulfillOn="Permit"/>'
    old, new = folders(f"<ObligationExpressions>{obligation}</ObligationExpressions>", "")
    server = serve("--policies", old, "--decision-log", tmp_path / "log")
    entity = {"type": "record", "id": "1"}
    question = {"subject": entity, "action": {"name": "read"}, "resource": entity}
    assert not call(server, "POST", "/access/v1/evaluation", json=question).json()["decision"]
    [line] = lines(tmp_path / "log", 1)
    assert (line["decision"], line["allowed"]) == ("Permit", False)
    assert "1 newly allowed" in diff(old, new, tmp_path / "log").stdout


def test_a_query_that_kept_the_finders_out_is_replayed_without_them(serve, folders, tmp_path):
    role = 'AttributeDesignator AttributeId="urn:oasis:names:tc:xacml:2.0:subject:role"'
    old, new = folders(among("admin", role), "")
    server = serve("--demo", "--policies", old, "--decision-log", tmp_path / "log")
    for flag in ["false", "true"]:
        query = f"""<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>
          <XACMLAuthzDecisionQuery xmlns="urn:oasis:xacml:2.0:saml:protocol:schema:os" ID="q"
              Version="2.0" IssueInstant="2026-01-31T12:00:00Z" InputContextOnly="{flag}">
            {xacml.request("johndoe", "read", "/A")}
          </XACMLAuthzDecisionQuery></Body></Envelope>"""
        post(server, "/soap", query, "text/xml")
    assert [line["decision"] for line in lines(tmp_path / "log", 2)] == ["Permit", "Deny"]
    ran = diff("--json", old, new, tmp_path / "log")
    assert ([own["line"] for own in changes(ran)], ran.stderr) == ([2], "")


def test_a_change_says_which_of_several_results_it_is(folders):
    name = 'AttributeDesignator AttributeId="name"'
    subjects = [{"Attribute": [{"AttributeId": "name", "Value": own}]} for own in "abc"]
    request = json.dumps({"Request": {"AccessSubject": subjects}})
    [change] = changes(diff("--json", *folders(among("z", name), among("b", name)), given=request))
    assert change["request"].endswith("result 2 of 3")


def test_requests_that_differ_only_in_content_are_kept_apart(folders):
    def request(text):
        return (
            f'<Request xmlns="{xacml.NAMESPACE}" CombinedDecision="false" '
            f'ReturnPolicyIdList="false"><Attributes Category="{SUBJECT}">'
            f"<Content><a>{text}</a></Content></Attributes></Request>\n"
        )

    selector = 'AttributeSelector Path="//text()"'
    ran = diff(*folders(among(1, selector), among(2, selector)), given=request(1) + request(2))
    assert "1 newly allowed, 1 newly refused" in ran.stdout


@pytest.mark.parametrize(("kind", "when"), [("Obligation", "FulfillOn"), ("Advice", "AppliesTo")])
def test_a_change_at_the_end_of_a_long_argument_is_seen(folders, kind, when):
    def directive(last):
        return (
            f'<{kind}Expressions><{kind}Expression {kind}Id="o" {when}="Permit">'
            f'<AttributeAssignmentExpression AttributeId="a">{value("x" * 500 + last)}'
            f"</AttributeAssignmentExpression></{kind}Expression></{kind}Expressions>"
        )

    assert (
        "1 otherwise changed" in diff(*folders(directive("1"), directive("2")), given=READ).stdout
    )


def test_whatever_trilby_logs_can_be_replayed(serve, opening, tmp_path):
    server = serve("--demo", "--policies", opening[0], "--decision-log", tmp_path / "log")
    xpath = "urn:oasis:names:tc:xacml:3.0:data-type:xpathExpression"
    document = (
        f'<Request xmlns="{xacml.NAMESPACE}" CombinedDecision="false" ReturnPolicyIdList="false">'
        '<Attributes Category="plain"><Attribute AttributeId="a" IncludeInResult="false">'
        f'{value("v")}<AttributeValue DataType="urn:example:odd">v</AttributeValue>'
        f'<AttributeValue DataType="{xpath}" XPathCategory="plain">/a</AttributeValue>'
        "</Attribute></Attributes></Request>"
    )
    server.client.decide(document=document)
    lines(tmp_path / "log", 1)
    ran = diff(*opening, tmp_path / "log")
    assert (ran.returncode, "1 newly allowed" in ran.stdout) == (1, True)


def test_what_was_not_fully_tried_is_counted(opening):
    logged = '{"call": "authorize", "actions": ["read"], "partial": true, "decision": "Deny", %s}\n'
    given = logged % '"user": "***", "path": "/A"' + logged % '"path": "***"' + '{"dropped": 5000}'
    ran = diff(opening[0], opening[0], given=given)
    assert ran.returncode == 0
    assert [line.rsplit(" ", 1)[1] for line in ran.stderr.splitlines()] == ["5001", "1"]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (b'{"time":"20', "malformed JSON"),
        (b'{"actions": ["read"], "paht": "/A"}', "paht"),
        (b'{"actions": ["read"], "path": "/A/../B"}', "`..`"),
        (b'{"user":"\xc3', "UTF-8"),
    ],
)
def test_a_bad_line_is_named_and_the_rest_are_replayed(opening, tmp_path, bad, cause):
    (tmp_path / "log").write_bytes(READ.encode() + bad + b"\r\n" + READ.encode())
    ran = diff(*opening, tmp_path / "log")
    assert (ran.returncode, "2 newly allowed" in ran.stdout) == (2, True)
    assert ("log:2" in ran.stderr, cause in ran.stderr) == (True, True)


def test_one_request_may_take_several_lines(opening):
    for request in [REQUEST, json.dumps(json.loads(READ), indent=2)]:
        assert "1 replayed: 1 newly allowed" in diff(*opening, given=request).stdout
    mistyped = diff(*opening, given=REQUEST.replace("#string", "#integer"))
    assert (mistyped.returncode, "integer" in mistyped.stderr) == (2, True)


def test_with_nothing_to_replay_nothing_is_vouched_for(opening):
    ran = diff(*opening)
    assert (ran.returncode, "no request" in ran.stderr) == (2, True)
