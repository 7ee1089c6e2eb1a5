"""Explanations over each transport, and that they agree with the decisions."""

import re
import subprocess

import pytest

from support.client import decision
from support.server import BINARY, ENVIRONMENT, PROJECT
from support.web import call

XACML = "urn:oasis:names:tc:xacml"
XSD = "http://www.w3.org/2001/XMLSchema#"
FUNCTION = f"{XACML}:1.0:function"


def one(category, id, type):
    return (
        f'<Apply FunctionId="{FUNCTION}:{type}-one-and-only"><AttributeDesignator '
        f'Category="{XACML}:3.0:attribute-category:{category}" AttributeId="{id}" '
        f'DataType="{XSD}{type}" MustBePresent="true"/></Apply>'
    )


EMBARGO = f"""<Policy xmlns="{XACML}:3.0:core:schema:wd-17" PolicyId="site" Version="1"
  RuleCombiningAlgId="{XACML}:3.0:rule-combining-algorithm:deny-overrides"><Target/>
<Rule RuleId="open" Effect="Permit"/>
<Rule RuleId="embargo" Effect="Deny"><Condition><Apply FunctionId="{FUNCTION}:date-less-than">
{one("environment", f"{XACML}:1.0:environment:current-date", "date")}
{one("resource", "http://purl.org/dc/terms/available", "date")}
</Apply></Condition></Rule></Policy>"""

TREE = """@prefix dc: <http://purl.org/dc/terms/> .
<info:fedora/new> dc:available "2999-01-01" . <info:fedora/old> dc:available "2001-01-01" .
<info:fedora/vague> dc:available "soon" ."""


@pytest.fixture
def site(tmp_path):
    (tmp_path / "embargo.xml").write_text(EMBARGO)
    (tmp_path / "tree.ttl").write_text(TREE)
    return ["--policy", tmp_path / "embargo.xml", "--repository", tmp_path / "tree.ttl"]


def test_the_first_sentence_names_the_rule_its_place_and_the_facts(serve, site):
    client, file = serve(*site).client, site[1]
    for path, summary in [
        ("/new", f"Denied by rule embargo ({file}:4): available is 2999-01-01, after today."),
        ("/old", f"Permitted by rule open ({file}:3): it always applies."),
        ("/vague", f"Could not be decided by rule embargo ({file}:4): the attribute "),
    ]:
        (explanation,) = client.authorize("read", path, explain=True).explanations
        assert explanation.summary.startswith(summary)
    assert (explanation.decided_by, explanation.file, explanation.line) == ("embargo", str(file), 4)
    assert "available: could not be had: " in explanation.text
    (explanation,) = client.authorize("read", "/old", explain=True).explanations
    assert ":4): available is 2001-01-01, not after today" in explanation.text
    assert not client.authorize("read", "/new").explanations


def test_every_way_of_asking_gives_the_same_text(serve, site):
    server = serve(*site)
    (explanation,) = server.client.authorize("read", "/new", explain=True).explanations
    question = {"actions": ["read"], "path": "/new"}
    texts = [call(server, "POST", "/explain", json=question, headers={"Accept": "text/plain"}).text]
    for flags in [site, ["--endpoint", server.address]]:
        command = [BINARY, "authorize", "--explain", *flags, "read", "/new"]
        ran = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
        assert (ran.returncode, ran.stdout[:5]) == (1, "deny\n")
        texts.append(ran.stdout[5:])
    assert texts == [explanation.text + "\n"] * 3

    answer = call(server, "POST", "/explain", json=question).json()
    (as_json,) = answer["explanations"]
    assert (answer["allowed"], as_json["summary"]) == (False, explanation.summary)
    assert [step["decision"] for step in as_json["steps"]] == ["Deny", "Permit", "Deny"]
    assert call(server, "POST", "/explain", json=question | {"group": ["x"]}).status_code == 400


def test_what_authorize_adds_is_explained_too(demo):
    def summaries(actions, path, **fields):
        request = {"actions": actions, "path": path, "explain": True, **fields}
        return [own.summary for own in demo.client.call("Authorize", request).explanations]

    (blocked,) = summaries(["remove"], "/A", user="johndoe")
    assert blocked.endswith("That is for `remove` on `/A/Q/R`.")
    assert "subject-role has no value" in blocked
    allowed = summaries(["read", "remove"], "/B", user="johndoe")
    assert [re.search(r"rule (\S+)", own)[1] for own in allowed] == [
        "fcrepo-xacml:read",
        "fcrepo-xacml:change-content",
    ]
    everything = ["The container role fedoraAdmin may do everything."]
    assert summaries(["remove"], "/A", container_roles=["fedoraAdmin"]) == everything


def test_each_result_of_a_document_is_explained(demo):
    document = (PROJECT / "examples/request.xml").read_text()
    for text in [document, document[:200]]:
        (plain,), (explained,) = (
            demo.client.decide(document=text, explain=explain).results for explain in [False, True]
        )
        assert decision(plain) == decision(explained)
        assert (plain.explanation.summary, explained.explanation.summary[-1]) == ("", ".")
    assert explained.explanation.summary.startswith("Could not be decided: ")


ACLS = """@prefix acl: <http://www.w3.org/ns/auth/acl#> .
<info:fedora/a/fcr:acl#all> a acl:Authorization ; acl:agent "ada" ; acl:mode acl:Read ;
    acl:accessTo <info:fedora/a> ; acl:default <info:fedora/a> .
<info:fedora/a/b/fcr:acl#own> a acl:Authorization ; acl:agent "bob" ; acl:mode acl:Read ;
    acl:accessTo <info:fedora/a/b> .
<info:fedora/a/b/c> a <urn:example:Thing> ."""


@pytest.mark.parametrize(("dialect", "owner"), [("documented", "/a/b"), ("fedora6", "/a")])
def test_the_acl_that_is_named_is_the_one_that_the_dialect_goes_by(serve, tmp_path, dialect, owner):
    (tmp_path / "tree.ttl").write_text(ACLS)
    flags = ["--repository", tmp_path / "tree.ttl", "--webac-dialect", dialect]
    client = serve(*flags, "--root", "info:fedora/policies/WebAcPolicySet").client
    answer = client.authorize("read", "/a/b/c", user="ada", explain=True)
    assert answer.allowed == (owner == "/a")
    assert f"ACL: from `{owner}`" in answer.explanations[0].text
