"""`upload`, `check` and the crawl, on a real Fedora."""

import threading

import pytest

from support import xacml
from support.waiting import wait_until

pytestmark = pytest.mark.services


@pytest.fixture
def folder(top, tmp_path):
    outer, inner = f"info:fedora{top}/p/outer", f"info:fedora{top}/p/the%20inner"
    (tmp_path / "a.xml").write_text(xacml.policy_set(outer, inner))
    (tmp_path / "b.xml").write_text(xacml.policy(inner, ""))
    return tmp_path


def test_upload_writes_what_is_referred_to_first_and_only_what_has_changed(fedora, top, folder):
    def upload(*flags):
        ran = fedora.trilby("upload", folder, *flags)
        assert ran.returncode == 0, ran.stdout + ran.stderr
        return ran.stdout.replace(f"{top}/p/", "").splitlines()

    assert upload("--dry-run") == ["would create the inner", "would create outer"]
    assert upload() == ["created the inner", "created outer"]
    assert fedora.request("GET", f"{top}/p/outer")[1] == (folder / "a.xml").read_text()
    fedora.replace(top, "authz:policy", f"<info:fedora{top}/p/outer>")
    assert fedora.trilby("authorize", "anything", top).returncode == 0
    (folder / "b.xml").write_text((folder / "b.xml").read_text().replace("Permit", "Deny"))
    assert upload() == ["replaced the inner", "unchanged outer"]
    assert fedora.trilby("authorize", "anything", top).returncode == 1


@pytest.mark.parametrize(
    ("third", "cause"),
    [
        (lambda top: xacml.policy(f"info:fedora{top}/c", "<Condition/>"), "c.xml:4"),
        (lambda _: xacml.policy("urn:example:c", ""), "names no path"),
        (lambda top: xacml.policy(f"info:fedora{top}/p/outer", ""), "the same path"),
        (lambda top: xacml.policy(f"info:fedora{top}", ""), "something that is no policy"),
        (lambda top: xacml.policy(f"info:fedora{top}/data", ""), "something that is no policy"),
        (lambda top: xacml.policy_set(f"info:fedora{top}/c", "info:fedora/no"), "no policy has"),
    ],
)
def test_one_bad_file_stops_the_whole_upload(fedora, top, folder, third, cause):
    fedora.binary(f"{top}/data", "<precious/>")
    (folder / "c.xml").write_text(third(top))
    ran = fedora.trilby("upload", folder)
    assert (ran.returncode, cause in ran.stdout) == (1, True), ran.stdout + ran.stderr
    assert fedora.request("GET", f"{top}/p/the inner")[0] == 404


def test_check_finds_a_stored_policy_that_nothing_links_to(fedora, top):
    fedora.binary(f"{top}/good", xacml.policy(f"info:fedora{top}/good", ""))
    fedora.binary(f"{top}/data", "<mods/>")
    ran = fedora.trilby("check")
    assert (ran.returncode, "1 stored policy checked" in ran.stdout) == (0, True), ran.stdout
    fedora.binary(f"{top}/moved", xacml.policy(f"info:fedora{top}/good", ""))
    fedora.binary(f"{top}/bad", xacml.policy(f"info:fedora{top}/bad", "<Condition/>"))
    ran = fedora.trilby("check")
    assert ran.returncode == 1
    assert f"info:fedora{top}/moved:1: error: its id is" in ran.stdout
    assert f"info:fedora{top}/bad:4: error" in ran.stdout


@pytest.mark.parametrize("fedora", [6], indirect=True)
def test_the_crawl_lists_an_acl_but_not_fedoras_own(fedora, top):
    fedora.container(f"{top}/a")
    fedora.container(f"{top}/a/fcr:acl", "<#x> a <http://www.w3.org/ns/auth/acl#Authorization> .")
    ran = fedora.trilby("crawl")
    assert ran.stdout.splitlines() == [f"{top}\troles", f"{top}/a\tacl"]
    assert "resources read, 0 could not be" in ran.stderr


def test_a_servers_crawl_is_kept_current_by_events(fedora, top, serve):
    def link(name, policy):
        fedora.replace(f"{top}/{name}", "authz:policy", policy and f"<info:fedora{top}/{policy}>")

    def may_create(name):
        return server.client.authorize("add_node", f"{top}/{name}", user="wanda").allowed

    fedora.assign(top, {"wanda": "writer"})
    fedora.container(f"{top}/a")
    link("a", "first")
    server = serve(*fedora.flags(), *fedora.events(), "--crawl", "--cache-ttl", "1h")
    wait_until(lambda: "crawl: complete, with 2 boundaries" in server.log(), "the crawl")
    # A writer must not supply the policy that a link is waiting for.
    assert (may_create("first"), may_create("second")) == (False, True)
    link("a", "second")
    wait_until(lambda: (may_create("first"), may_create("second")) == (True, False), "the new link")
    fedora.change("DELETE", f"{top}/a")
    wait_until(lambda: may_create("second"), "the link to be gone")


def test_a_crawl_that_hangs_delays_no_decision(fedora, top, relay, serve):
    released = threading.Event()
    fedora.container(f"{top}/slow")
    relay.tamper = lambda exchange: exchange.path.endswith("/slow") and released.wait()
    server = serve(*fedora.flags(relay.url), "--crawl", "--repository-timeout", "1h")
    try:
        wait_until(lambda: any(e.path.endswith("/slow") for e in relay.exchanges), "the crawl")
        assert server.client.authorize("read", top).allowed
        assert "crawl: complete" not in server.log()
    finally:
        released.set()
    wait_until(lambda: "crawl: complete" in server.log(), "the crawl to end")


def test_force_repairs_a_policy_that_is_too_damaged_to_be_told_for_one(fedora, top, folder):
    fedora.binary(f"{top}/p/outer", "<Policy")
    assert "--force" in fedora.trilby("upload", folder).stdout
    assert f"replaced {top}/p/outer" in fedora.trilby("upload", "--force", folder).stdout
