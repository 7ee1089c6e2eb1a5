"""SOAP 1.1 and 1.2 and the SAML profile, in messages written by hand."""

import pytest
from lxml import etree

from support import xacml
from support.server import PROJECT
from support.shared import shared
from support.web import call, post

V11, V12 = "http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"
MEDIA_TYPES = {V11: "text/xml", V12: "application/soap+xml"}
PICKETLINK = "urn:oasis:xacml:2.0:saml:protocol:schema:os"
STATEMENTS = {
    PICKETLINK: "urn:oasis:xacml:2.0:saml:assertion:schema:os",
    "urn:oasis:names:tc:xacml:2.0:profile:saml2.0:v2:schema:protocol": (
        "urn:oasis:names:tc:xacml:2.0:profile:saml2.0:v2:schema:assertion"
    ),
    "urn:oasis:names:tc:xacml:3.0:profile:saml2.0:v2:schema:protocol:wd-14": (
        "urn:oasis:names:tc:xacml:3.0:profile:saml2.0:v2:schema:assertion:wd-14"
    ),
}
LEGACY = (PROJECT / "examples/request.xml").read_text()
CURRENT = xacml.request("johndoe", "read", "/A/1")
STAMP = 'ID="q1" Version="2.0" IssueInstant="2026-01-31T12:00:00Z"'

both_versions = pytest.mark.parametrize("soap", [V11, V12], ids=["1.1", "1.2"])


def envelope(soap, body, header=""):
    header = header and f"<s:Header>{header}</s:Header>"
    return f'<s:Envelope xmlns:s="{soap}">{header}<s:Body>{body}</s:Body></s:Envelope>'


def query(content, attributes="", *, profile=PICKETLINK, stamp=STAMP):
    name = "q:XACMLAuthzDecisionQuery"
    return f'<{name} xmlns:q="{profile}" {stamp} {attributes}>{content}</{name}>'


def send(server, soap, message, status=200):
    """The one element in the body of the answer."""
    response = post(server, "/soap", message, MEDIA_TYPES[soap])
    assert response.status_code == status, response.text
    assert response.headers["Content-Type"] == f"{MEDIA_TYPES[soap]}; charset=utf-8"
    [content] = etree.fromstring(response.content).find(f"{{{soap}}}Body")
    return content


def ask(server, body):
    return send(server, V11, envelope(V11, body))


def decision(answer):
    return answer.findtext(".//{*}Decision")


def saml_status(answer):
    codes = answer.find("{*}Status").iter("{*}StatusCode")
    return [code.get("Value").removeprefix("urn:oasis:names:tc:SAML:2.0:status:") for code in codes]


def fault(soap, answer):
    """Its code, by the name that SOAP 1.2 has for it, and its reason."""
    code, reason = ("faultcode", "faultstring") if soap == V11 else ("*/{*}Value", "*/{*}Text")
    prefix, name = answer.findtext(code).split(":")
    assert (answer.tag, answer.nsmap[prefix]) == (f"{{{soap}}}Fault", soap)
    assert name != ("Sender" if soap == V11 else "Client")
    return name.replace("Client", "Sender"), answer.findtext(reason)


@both_versions
@pytest.mark.parametrize("request_", [LEGACY, CURRENT], ids=["2.0", "3.0"])
@pytest.mark.parametrize("profile", [None, *STATEMENTS])
def test_the_answer_is_in_the_callers_dialect(demo, soap, request_, profile):
    answer = send(
        demo, soap, envelope(soap, query(request_, profile=profile) if profile else request_)
    )
    if profile:
        assert (answer.get("InResponseTo"), saml_status(answer)) == ("q1", ["Success"])
        statement = answer.find("{*}Assertion/{*}Statement")
        prefix, name = statement.get("{http://www.w3.org/2001/XMLSchema-instance}type").split(":")
        assert statement.nsmap[prefix] == STATEMENTS[profile]
        assert name == "XACMLAuthzDecisionStatementType"
        [answer] = statement
    assert answer.tag == etree.fromstring(request_).tag.replace("Request", "Response")
    assert decision(answer) == "Permit"


def test_every_answer_has_ids_of_its_own(demo):
    ids = [id_ for _ in range(2) for id_ in ask(demo, query(LEGACY)).xpath(".//@ID")]
    assert len(set(ids)) == 4


class Standards(etree.Resolver):
    """Finds each schema that another imports among the local copies."""

    def resolve(self, url, _, context):
        name = url.split("/")[-1].removeprefix("sstc-")
        return self.resolve_filename(str(shared("standards") / name), context)


@pytest.mark.parametrize("sample", ["saml-xacml-request.xml", "saml-xacml-request-2.xml"])
def test_picketlinks_queries_get_answers_that_are_valid_by_the_oasis_schemas(demo, sample):
    sent = etree.parse(shared("suites/soap") / sample).getroot()
    answer = ask(demo, etree.tostring(sent).decode())
    assert (answer.get("InResponseTo"), decision(answer)) == (sent.get("ID"), "NotApplicable")
    returned, original = (root.find(".//{*}Request") for root in (answer, sent))
    assert list(returned.itertext()) == list(original.itertext())

    parser = etree.XMLParser()
    parser.resolvers.add(Standards())
    schema = shared("standards/access_control-xacml-2.0-saml-assertion-schema-os.xsd")
    validator = etree.XMLSchema(etree.parse(schema, parser))
    validator.assertValid(answer)
    validator.assertValid(ask(demo, query("")))


@pytest.mark.parametrize("name", ["InputContextOnly", "q:InputContextOnly"])
def test_input_context_only_keeps_the_finders_out(demo, name):
    assert decision(ask(demo, query(LEGACY, f'{name}="false"'))) == "Permit"
    assert decision(ask(demo, query(LEGACY, f'{name}="true"'))) == "NotApplicable"
    role = f"""<Attribute AttributeId="urn:oasis:names:tc:xacml:2.0:subject:role"
        DataType="{xacml.STRING}"><AttributeValue>reader</AttributeValue></Attribute>"""
    with_role = LEGACY.replace("</Subject>", f"{role}</Subject>")
    assert decision(ask(demo, query(with_role, f'{name}="1"'))) == "Permit"


def test_input_context_only_keeps_out_a_configured_finder_and_holds_for_a_scope(serve, demo):
    server = serve("--config", PROJECT / "examples/finders/sparql.toml")
    request = xacml.request("ada", "read", "/items/atlas")
    assert decision(ask(server, query(request))) == "Permit"
    assert decision(ask(server, query(request, 'InputContextOnly="true"'))) == "NotApplicable"

    scope = f"""<Attribute AttributeId="{xacml.SCOPE}" DataType="{xacml.STRING}">
        <AttributeValue>Children</AttributeValue></Attribute></Resource>"""
    request = LEGACY.replace("/A/1", "/B").replace("</Resource>", scope)
    for flag, expected in [("false", "Permit"), ("true", "NotApplicable")]:
        answer = ask(demo, query(request, f'InputContextOnly="{flag}"'))
        assert [each.text for each in answer.iter("{*}Decision")] == [expected] * 2


def test_markup_comes_back_as_text(demo):
    request = xacml.request(xacml.MARKUP, "read", "/C")
    stamp = STAMP.replace("q1", "&quot;&gt;&lt;a")
    answer = ask(demo, query(request, 'ReturnContext="true"', stamp=stamp))
    echoed, returned, *_ = answer.iter("{*}AttributeValue")
    assert (echoed.text, returned.text) == (xacml.MARKUP, xacml.MARKUP)
    assert [each.text for each in answer.iter("{*}Decision")] == ["NotApplicable"]
    assert answer.get("InResponseTo") == '"><a'


def test_the_returned_request_keeps_the_namespaces_of_its_ancestors(demo):
    content = '<Resource><ResourceContent><q:a s:b="c"/></ResourceContent>'
    answer = ask(demo, query(LEGACY.replace("<Resource>", content), 'ReturnContext="true"'))
    assert answer.find(f".//{{{PICKETLINK}}}a").get(f"{{{V11}}}b") == "c"


@pytest.mark.parametrize(
    ("body", "codes", "cause"),
    [
        (query(""), ["Requester"], "no `Request`"),
        (query(LEGACY, stamp='Version="2.0"'), ["Requester"], "no `ID`"),
        (query(LEGACY, stamp='ID="q" Version="1.1"'), ["VersionMismatch"], "`1.1`"),
        (query(LEGACY, 'InputContextOnly="yes"'), ["Requester"], "not a boolean"),
        (query(LEGACY * 2), ["Requester", "RequestUnsupported"], "one `Request`"),
        (query(CURRENT + xacml.policy("p", "")), ["Requester", "RequestUnsupported"], "`Policy`"),
    ],
    ids=lambda value: value[-14:] if isinstance(value, str) else "",
)
def test_a_bad_query_gets_a_saml_error_and_no_assertion(demo, body, codes, cause):
    answer = ask(demo, body)
    assert (saml_status(answer), answer.find("{*}Assertion")) == (codes, None)
    assert cause in answer.findtext(".//{*}StatusMessage")


def test_a_bad_request_is_indeterminate_and_names_its_line_in_the_message(demo):
    broken = LEGACY.replace("<Environment/>", "<Enviroment/>")
    assert saml_status(ask(demo, query(broken))) == ["Requester"]
    for answer in [ask(demo, "\n" + broken), ask(demo, "\n" + query(broken))]:
        assert decision(answer) == "Indeterminate"
        assert answer.findtext(".//{*}Result//{*}StatusMessage").startswith("line 18,")


@both_versions
@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ("", "no root"),
        ("<s:Envelope xmlns:s='SOAP'>", "cut short"),
        ("<s:Envelope xmlns:s='SOAP'/>", "one `Body`"),
        ("<s:Envelope xmlns:s='SOAP'><s:Body/><s:Header/></s:Envelope>", "one `Body`"),
        ("<!DOCTYPE a [<!ENTITY b 'c'>]>" + envelope("SOAP", LEGACY), "DOCTYPE"),
        (envelope("SOAP", ""), "one element"),
        (envelope("SOAP", LEGACY * 2), "one element"),
        (envelope("SOAP", "<Request xmlns='urn:&lt;b&gt;'/>"), "`urn:<b>`"),
        (envelope("SOAP", query(LEGACY, profile="urn:other")), "known profile"),
        (envelope("SOAP", LEGACY, "<h xmlns='urn:h' s:mustUnderstand='yes'/>"), "not a boolean"),
        (envelope("SOAP", "<a>" * 300), "max-nesting"),
    ],
    ids=lambda value: value[-14:],
)
def test_a_bad_envelope_is_the_senders_fault(demo, soap, message, cause):
    answer = send(demo, soap, message.replace("SOAP", soap), 500 if soap == V11 else 400)
    code, reason = fault(soap, answer)
    assert (code, cause in reason) == ("Sender", True), reason


@both_versions
def test_an_unknown_version_is_a_mismatch_that_names_the_known_ones(demo, soap):
    answer = send(demo, soap, envelope("urn:other", LEGACY), 500)
    assert fault(soap, answer)[0] == "VersionMismatch"
    supported = answer.getroottree().iter(f"{{{V12}}}SupportedEnvelope")
    assert [each.nsmap[each.get("qname").split(":")[0]] for each in supported] == [V12, V11]


@both_versions
def test_a_header_must_be_understood_only_if_it_says_so_and_is_meant_for_trilby(demo, soap):
    role, following = ("actor", "http://schemas.xmlsoap.org/soap/actor/next")
    if soap == V12:
        role, following = ("role", f"{V12}/role/next")

    def message(attributes):
        return envelope(soap, LEGACY, f'<h:Token xmlns:h="urn:h" {attributes}/>')

    for harmless in ["", 's:mustUnderstand="0"', f's:mustUnderstand="1" s:{role}="urn:other"']:
        assert decision(send(demo, soap, message(harmless))) == "Permit"
    for binding in ['s:mustUnderstand="1"', f's:mustUnderstand="true" s:{role}="{following}"']:
        answer = send(demo, soap, message(binding), 500)
        assert fault(soap, answer)[0] == "MustUnderstand"
        named = answer.getroottree().iter(f"{{{V12}}}NotUnderstood")
        assert [each.nsmap["named"] for each in named] == ["urn:h"] * (soap == V12)


def test_what_http_gets_wrong(demo):
    message = envelope(V11, LEGACY)
    assert "max-request-bytes" in fault(V11, send(demo, V11, message + " " * (5 << 20), 413))[1]
    assert post(demo, "/soap", message, "application/json").status_code == 415
    assert call(demo, "GET", "/soap").status_code == 405
