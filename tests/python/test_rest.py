"""The REST profile of XACML."""

import pytest
from lxml import etree

from support import xacml
from support.openapi import assert_described
from support.server import PROJECT
from support.shared import shared
from support.web import call, post

RELATION = "http://docs.oasis-open.org/ns/xacml/relation/pdp"
LEGACY = (PROJECT / "examples/request.xml").read_text()
JSON = (PROJECT / "examples/request.json").read_text()
CURRENT = xacml.request("johndoe", "read", "/A/1")


def result(response):
    """The decision and the last part of the status code."""
    if "json" in response.headers["Content-Type"]:
        [only] = response.json()["Response"]
        return only["Decision"], only["Status"]["StatusCode"]["Value"].split(":")[-1]
    root = etree.fromstring(response.content)
    code = root.find(".//{*}StatusCode").get("Value")
    return root.findtext(".//{*}Decision"), code.split(":")[-1]


@pytest.mark.parametrize("route", ["/", "/pdp"])
def test_the_entry_point_links_to_the_decision_resource(demo, route):
    home = etree.fromstring(call(demo, "GET", route).content)
    assert (
        home.find(f"*[@rel='{RELATION}']/{{http://www.w3.org/2005/Atom}}link").get("href") == "/pdp"
    )
    response = call(demo, "GET", route, headers={"Accept": "application/json-home"})
    assert response.headers["Content-Type"] == "application/json-home"
    assert response.json()["resources"][RELATION]["href"] == "/pdp"
    assert call(demo, "GET", route, headers={"Accept": "image/png"}).status_code == 406


@pytest.mark.parametrize(
    ("body", "sent", "accept", "answered"),
    [
        (CURRENT, "application/xacml+xml; version=3.0", "*/*", "application/xacml+xml;...3.0"),
        (LEGACY, "application/xacml+xml", "*/*", "application/xacml+xml;...2.0"),
        (LEGACY, 'Application/XML ; charset="UTF-8";', "", "application/xml..."),
        (LEGACY, "text/xml", "text/html, image/gif, *; q=.2, */*; q=.2", "text/xml..."),
        (JSON, "application/xacml+json", "application/*", "application/xacml+json..."),
        (JSON, "application/json", "*/*", "application/json..."),
        (JSON, "application/json", "application/xacml+xml", "application/xacml+xml;...3.0"),
        (CURRENT, "application/xml", "*/*;q=0.1, application/json", "application/json..."),
    ],
    ids=lambda value: value[:25],
)
def test_media_types(demo, body, sent, accept, answered):
    response = post(demo, "/pdp", body, sent, Accept=accept)
    start, end = answered.split("...")
    assert response.headers["Content-Type"].startswith(start)
    assert response.headers["Content-Type"].endswith(end)
    assert (response.status_code, result(response)) == (200, ("Permit", "ok"))


def test_what_cannot_be_read_or_written_is_refused(demo):
    assert post(demo, "/pdp", LEGACY, "text/plain").status_code == 415
    assert post(demo, "/pdp", LEGACY, "text/xml", Accept="application/json").status_code == 406
    assert post(demo, "/pdp", JSON, "application/json", Accept="*/*;q=0").status_code == 406
    assert call(demo, "PUT", "/pdp").status_code == 405


@pytest.mark.parametrize(
    ("body", "media_type"),
    [
        ("", "application/xml"),
        ("", "application/json"),
        (CURRENT[:-5], "application/xml"),
        ("<!DOCTYPE a [<!ENTITY b 'c'>]>" + CURRENT, "application/xml"),
        (CURRENT, "application/xml; charset=martian"),
        (CURRENT, "application/json"),
        (JSON, "application/xml"),
        ('{"Request": {"Acton": []}}', "application/json"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_request_is_400_with_an_xacml_response(demo, body, media_type):
    response = post(demo, "/pdp", body, media_type)
    assert (response.status_code, result(response)) == (400, ("Indeterminate", "syntax-error"))
    assert response.headers["Content-Type"].startswith(media_type.split(";")[0])


def test_a_request_beyond_the_limit_is_413(demo):
    response = post(demo, "/pdp", CURRENT + " " * (5 << 20), "application/xml")
    assert (response.status_code, result(response)) == (413, ("Indeterminate", "syntax-error"))
    assert "max-request-bytes" in response.text


@pytest.mark.parametrize("charset", ["utf-8", "iso-8859-1", "utf-16"])
def test_markup_in_a_value_comes_back_as_text(demo, charset):
    request = xacml.request(xacml.MARKUP, "read", "/C").encode(charset)
    sent = f"application/xml; charset={charset}"
    root = etree.fromstring(post(demo, "/pdp", request, sent).content)
    assert root.findtext(".//{*}AttributeValue") == xacml.MARKUP
    assert [decision.text for decision in root.iter("{*}Decision")] == ["NotApplicable"]
    [only] = post(demo, "/pdp", request, sent, Accept="application/json").json()["Response"]
    assert only["Category"][0]["Attribute"][0]["Value"] == xacml.MARKUP


def test_every_valid_json_request_gets_a_valid_response(demo):
    files = sorted(shared("suites/json-requests").glob("*.json"))
    assert files
    for file in files:
        response = post(demo, "/pdp", file.read_bytes(), "application/xacml+json")
        assert (response.status_code, result(response)) == (200, ("NotApplicable", "ok")), file
        assert_described(response)
