"""The console in headless Chromium, by keyboard alone. TRILBY_TEST_SCREENSHOTS names a folder."""

import html
import os
import re
import shutil

import pytest
from selenium.webdriver import ActionChains, Chrome, ChromeOptions, ChromeService, Keys
from selenium.webdriver.common.by import By

from support.fedora_client import ADMIN, write_users
from support.server import PROJECT
from support.waiting import wait_until
from support.web import call

MARKUP = "<img src=x onerror=alert(1)>"
PAGES = ["", "/policies", "/try", "/decisions", "/style.css"]
PROXY_HEADERS = ["Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP"]


@pytest.fixture(scope="module")
def browser():
    options = ChromeOptions()
    options.binary_location = shutil.which("chromium")
    quiet = ["background-networking", "component-update", "sync", "quic", "gpu"]
    flags = ["headless", "no-first-run", "no-proxy-server", "window-size=1200,900"]
    flags += [f"disable-{name}" for name in quiet] + ["no-sandbox"] * (os.geteuid() == 0)
    for flag in flags:
        options.add_argument(f"--{flag}")
    with Chrome(options, ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


class Keyboard:
    def __init__(self, browser):
        self.browser = browser

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def reach(self, label):
        for _ in range(80):
            self.press(Keys.TAB)
            if self.browser.switch_to.active_element.accessible_name.endswith(label):
                return
        pytest.fail(f"Tab does not reach {label}")

    def enter(self):
        before = self.browser.current_url
        self.press(Keys.ENTER)
        wait_until(lambda: self.browser.current_url != before, "the next page")

    def follow(self, label):
        self.reach(label)
        self.enter()

    def text(self, selector="main"):
        assert not self.browser.find_elements(By.CSS_SELECTOR, "img, script")
        return self.browser.find_element(By.CSS_SELECTOR, selector).text

    def photograph(self, name):
        if folder := os.environ.get("TRILBY_TEST_SCREENSHOTS"):
            self.browser.save_screenshot(f"{folder}/{name}.png")


@pytest.mark.services
def test_from_the_tree_to_an_explanation_and_the_rules_source(browser, serve):
    server, keyboard = serve("--repository", PROJECT / "examples/three-ways.ttl"), Keyboard(browser)
    browser.get(f"http://{server.address}/console")
    assert "ada: reader" in keyboard.text()
    keyboard.photograph("tree")
    keyboard.follow("Try a request on thesis")
    assert keyboard.text(".summary").startswith("Denied by rule")
    assert keyboard.text(".summary code") == "http://www.w3.org/ns/auth/acl#Read"
    assert "`" not in keyboard.text()
    keyboard.photograph("explanation")
    keyboard.reach("User")
    keyboard.press("grace")
    keyboard.enter()
    assert keyboard.text("h2") == "Allowed"
    keyboard.follow("fcrepo-xacml:webac-read")
    assert 'RuleId="fcrepo-xacml:webac-read"' in keyboard.text("li:target")
    keyboard.photograph("source")
    browser.get(f"http://{server.address}/console")
    keyboard.follow("Recent decisions")
    assert "grace read /webac/thesis Permit" in keyboard.text("tbody tr")
    keyboard.photograph("decisions")
    keyboard.follow("Policies")
    assert len(browser.find_elements(By.CSS_SELECTOR, "svg a")) == 10
    assert len(browser.find_elements(By.CSS_SELECTOR, "svg .edge")) == 9
    assert keyboard.text("tbody th").count("built") == 1
    keyboard.photograph("policies")
    loaded = browser.execute_script("return performance.getEntriesByType('resource')")
    assert {own["name"] for own in loaded} <= {
        f"http://{server.address}/{name}" for name in ["console/style.css", "favicon.ico"]
    }


@pytest.mark.services
def test_markup_in_names_stays_text_and_a_broken_file_is_shown(browser, serve, tmp_path):
    policies = shutil.copytree(PROJECT / "policies", tmp_path / "policies")
    escaped = MARKUP.replace("<", "%3C").replace(">", "%3E").replace(" ", "%20")
    authz = "http://fedora.info/definitions/v4/authorization#"
    assignment = f'[ <{authz}principal> "{MARKUP}" ; <{authz}role> "{MARKUP}" ]'
    (tmp_path / "tree.ttl").write_text(
        f"<info:fedora/{escaped}> <{authz}assignment> {assignment} ."
    )
    server = serve("--repository", tmp_path / "tree.ttl", "--policies", policies)
    keyboard = Keyboard(browser)
    browser.get(f"http://{server.address}/console")
    assert keyboard.text().count(MARKUP) == 3
    keyboard.follow(f"Try a request on {MARKUP}")
    keyboard.reach("User")
    keyboard.press(f'">{MARKUP}')
    keyboard.enter()
    assert f'">{MARKUP}' in keyboard.text()
    keyboard.follow("Recent decisions")
    assert f'">{MARKUP}' in keyboard.text()

    (policies / f"{MARKUP}.xml").write_text(f"<Policy>\n{MARKUP}")
    wait_until(lambda: "reload refused" in server.log(), "the refusal")
    keyboard.follow("Policies")
    assert MARKUP in keyboard.text("[role=alert]")
    keyboard.photograph("broken")
    keyboard.follow(f"{MARKUP}.xml")
    assert keyboard.text(".source") == f"<Policy>\n{MARKUP}"
    keyboard.photograph("broken-source")


def test_a_source_that_may_not_be_in_force_says_so(serve, tmp_path):
    policies = shutil.copytree(PROJECT / "policies", tmp_path / "policies")
    server = serve("--demo", "--policies", policies)
    route = f"/console/policy?name={policies / 'ReaderPermissionPolicySet.xml'}"
    assert "stay in force" not in call(server, "GET", route).text
    (policies / "broken.xml").write_text("<Policy>")
    wait_until(lambda: "reload refused" in server.log(), "the refusal")
    page = call(server, "GET", route).text
    assert "stay in force" in page
    assert "<code>Policy</code>" in page


def test_a_recent_decision_links_to_the_same_request_or_to_none(serve):
    server = serve("--demo")

    def explained(**fields):
        server.client.call("Authorize", {"actions": ["remove"], "path": "/A", **fields})
        latest = call(server, "GET", "/console/decisions").text.split("<tbody>")[1]
        link = re.search(r'href="([^"]*)">Explain', latest.split("</tr>")[0])
        return link and call(server, "GET", html.unescape(link[1])).text

    assert "may do everything" in explained(container_roles=["fedoraAdmin"])
    page = explained(groups=["a", "b"], fulfilled_obligations=["urn:x", "urn:y"], client_ip="::1")
    for name, value in [("groups", "a; b"), ("obligations", "urn:x; urn:y"), ("ip", "::1")]:
        assert f'name="{name}" value="{value}"' in page
    for unlike in [
        {"groups": ["x;johndoe"]},
        {"groups": [" johndoe"]},
        {"groups": [""]},
        {"groups": ["x" * 9000]},
        {"container_roles": ["x;fedoraAdmin"]},
        {"actions": ["read,remove"]},
        {"actions": []},
        {"user": "john\ndoe"},
        {"attributes": [{"category": "AccessSubject", "id": "urn:example:age", "values": ["1"]}]},
    ]:
        assert explained(**unlike) is None, unlike


def test_without_users_it_answers_only_to_localhost(demo):
    for page in PAGES:
        route = f"/console{page}"
        assert call(demo, "GET", route, headers={"Host": "localhost:8484"}).status_code == 200
        proxied = [{name: "192.0.2.1"} for name in PROXY_HEADERS]
        for headers in [{"Host": "localhost.example.org"}, *proxied]:
            assert call(demo, "GET", route, headers=headers).status_code == 403
    assert call(demo, "GET", "/console/policy?name=Cargo.toml").status_code == 404
    assert call(demo, "DELETE", "/console").status_code == 405


def test_with_users_it_is_for_a_fedora_admin(serve, tmp_path):
    server = serve("--demo", "--users", write_users(tmp_path))
    for page in PAGES:
        logins = [None, ("johndoe", "johndoe"), (ADMIN, ADMIN)]
        statuses = [call(server, "GET", f"/console{page}", auth=own).status_code for own in logins]
        assert statuses == [401, 403, 200]
