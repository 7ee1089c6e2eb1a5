"""`AdminService` from a stock client, and the commands that reach it."""

import subprocess

import grpc
import pytest

from support.client import Client
from support.fedora_client import ADMIN, Web, basic, write_users
from support.server import BINARY, ENVIRONMENT, PROJECT
from support.waiting import wait_until

POLICIES = "info:fedora/policies"
AVAILABLE = "http://purl.org/dc/terms/available"
ACL = "http://www.w3.org/ns/auth/acl#"


def referring(name, *others):
    references = "".join(f"<PolicySetIdReference>{id}</PolicySetIdReference>" for id in others)
    algorithm = "urn:oasis:names:tc:xacml:3.0:policy-combining-algorithm:deny-overrides"
    return (
        '<PolicySet xmlns="urn:oasis:names:tc:xacml:3.0:core:schema:wd-17" Version="1" '
        f'PolicySetId="{POLICIES}/{name}" PolicyCombiningAlgId="{algorithm}">'
        f"<Target/>{references}</PolicySet>"
    )


@pytest.fixture
def site(serve, tmp_path):
    """A server on a store that it has made itself."""
    flags = ["--data", tmp_path / "data", "--users", write_users(tmp_path)]
    server = serve(*flags)

    def trilby(*words, stdin="", password=ADMIN):
        command = [BINARY, *words, "--endpoint", server.address]
        environment = ENVIRONMENT | {"TRILBY_ADMIN_PASSWORD": password}
        ran = subprocess.run(command, input=stdin, env=environment, capture_output=True, text=True)
        assert (ran.returncode == 0) == (not ran.stderr), ran
        return ran.stdout + ran.stderr

    server.trilby, server.flags = trilby, flags
    tree = (PROJECT / "src/repository/demo.ttl").read_text()
    assert trilby("import", "-", stdin=tree).startswith("Imported ")
    return server


def test_every_call_is_for_a_fedora_admin_only(site):
    client = Client(site.address, "trilby.v1.AdminService")
    assert len(client.methods) == 9
    for login, code in [
        ([], "UNAUTHENTICATED"),
        ([("authorization", basic(ADMIN, "wrong"))], "UNAUTHENTICATED"),
        ([("authorization", basic("johndoe"))], "PERMISSION_DENIED"),
    ]:
        for method in client.methods:
            with pytest.raises(grpc.RpcError) as refusal:
                client.call(method, {}, metadata=login)
            assert refusal.value.code().name == code, method
    login = [("authorization", basic(ADMIN))]
    answer = client.call("GetAccessRoles", {"path": "/B/T", "effective": True}, metadata=login)
    assert [own.principal for own in answer.assignments] == ["EVERYONE", "johndoe"]


def test_roles_are_managed(site):
    assert site.trilby("admin", "set-roles", "/C", "cn=a,o=b=reader,writer", "ada=admin") == ""
    assert (
        site.trilby("admin", "roles", "/C") == '{"ada":["admin"],"cn=a,o=b":["reader","writer"]}\n'
    )
    assert site.client.authorize("remove", "/C", user="ada").allowed
    assert site.trilby("admin", "delete-roles", "/C") == ""
    assert not site.client.authorize("remove", "/C", user="ada").allowed
    assert "there is no resource at `/D`" in site.trilby("admin", "set-roles", "/D", "a=b")
    assert "password is wrong" in site.trilby("admin", "roles", "/C", password="x")


def test_links_properties_and_policies_are_in_force_at_once_and_after_a_kill(site, serve):
    own = referring("Own", f"{POLICIES}/examples/EmbargoPolicySet")
    assert site.trilby("admin", "put-policy", "-", stdin=own) == "stored /policies/Own\n"
    assert site.trilby("admin", "link", "/B", f"{POLICIES}/Own") == ""
    for date, allowed in [("2001-01-01", True), ("2999-01-01", False)]:
        assert site.trilby("admin", "set", "/B/T", AVAILABLE, date) == ""
        answer = site.client.authorize("read", "/B/T")
        assert (answer.allowed, answer.policy_id) == (allowed, f"{POLICIES}/Own")
    bypass = referring("Own", f"{POLICIES}/BypassPolicySet")
    site.trilby("admin", "put-policy", "-", stdin=bypass)
    assert site.client.authorize("remove", "/B/T", user="anyone").allowed

    exported = site.trilby("export")
    assert "2999-01-01" in exported
    assert "2001-01-01" not in exported
    site.process.kill()
    site.process.wait()
    assert serve(*site.flags).client.authorize("remove", "/B/T", user="anyone").allowed


def test_links_and_references_stay_whole(site):
    site.trilby("admin", "put-policy", "-", stdin=referring("Inner"))
    site.trilby("admin", "put-policy", "-", stdin=referring("Outer", f"{POLICIES}/Inner"))
    site.trilby("admin", "link", "/C", f"{POLICIES}/Outer")
    before = site.trilby("export")
    link = "http://fedora.info/definitions/v4/authorization#policy"
    for words, stdin, expected in [
        (["link", "/B", f"{POLICIES}/Missing"], "", "no policy has the id"),
        (["set", "/B", link, f"<{POLICIES}/Inner>", f"<{POLICIES}/Outer>"], "", "one policy only"),
        (["remove", "/policies/Outer"], "", "it is linked from `/C`"),
        (["remove", "/policies/Inner"], "", f"it is referenced by {POLICIES}/Outer"),
        (["remove", "/policies"], "", "cannot be removed"),
        (["remove", "/"], "", "the root cannot be removed"),
        (["put-policy", "-"], referring("Inner", f"{POLICIES}/Outer"), "cycle"),
        (["put-policy", "-"], referring("Inner")[:-5], "error"),
        (["set", "/policies/Inner", "urn:trilby:content"], "", "cannot be removed"),
    ]:
        assert expected in site.trilby("admin", *words, stdin=stdin), words
    assert site.trilby("export") == before

    assert site.trilby("admin", "unlink", "/C") == ""
    assert site.trilby("admin", "remove", "/policies") == ""
    assert "policies" not in site.trilby("export")


def test_removing_a_tree_leaves_nothing_of_it(site):
    site.trilby("admin", "link", "/A/Q/R", f"{POLICIES}/BypassPolicySet")
    assert site.trilby("admin", "remove", "/A/Q") == ""
    assert "/A/Q" not in site.trilby("export")
    assert site.client.authorize("remove", "/A", user="johndoe").allowed
    assert not site.client.authorize("remove", "/A/Q/R", user="anyone").allowed


def test_a_group_is_guarded_for_as_long_as_an_acl_names_it(site):
    def may_write():
        return site.client.authorize("set_property", "/B/T", user="wanda").allowed

    site.trilby("admin", "set-roles", "/B", "wanda=writer")
    assert may_write()
    acl = f"<info:fedora/C/fcr:acl#g> a <{ACL}Authorization>; <{ACL}agentGroup> <info:fedora/B/T> ."
    site.trilby("import", "-", stdin=acl)
    assert not may_write()
    assert site.trilby("admin", "remove", "/C/fcr:acl") == ""
    assert may_write()


def test_a_tomcat_file_is_reloaded_and_says_who_is_let_in(serve, tmp_path):
    file = tmp_path / "tomcat-users.xml"

    def write(users):
        file.write_text(
            f'<tomcat-users xmlns="http://tomcat.apache.org/xml">{users}</tomcat-users>'
        )

    def status(user):
        return web(user, "GET", "/C/fcr:accessroles").status

    write(
        '<group groupname="staff" roles="fedoraAdmin"/>'
        '<user name="ada" password="ada" groups="staff"/>'
        '<user username="rita" password="rita" roles="manager-gui"/>'
    )
    server = serve("--demo", "--users", file)
    web = Web(server.address)
    assert [status(user) for user in ["ada", "rita", "nobody"]] == [204, 403, 401]
    assert web("rita", "GET", "/A/fcr:accessroles").status == 403
    assert web("nobody", "GET", "/A/fcr:accessroles").status == 401

    write('<user name="rita" password="rita" roles="x, fedoraAdmin"/>')
    wait_until(lambda: [status("ada"), status("rita")] == [401, 204], "the new users")
    write("<user")
    wait_until(lambda: status("rita") == 401, "a broken file to let nobody in")
    assert "tomcat-users.xml:1" in server.log()


@pytest.mark.parametrize(
    ("proxies", "status"), [('["10.0.0.0/8", "127.0.0.1"]', 200), ('"::1"', 401)]
)
def test_headers_count_only_from_a_trusted_proxy(serve, tmp_path, proxies, status):
    config = tmp_path / "trilby.toml"
    config.write_text(
        f'trusted-proxies = {proxies}\nuser-header = "eppn"\ngroups-header = "memberOf"'
    )
    web = Web(serve("--demo", "--config", config).address)
    assert web(None, "GET", "/A/1/fcr:accessroles", eppn="johndoe").status == status
    assert web(None, "GET", "/A/1/fcr:accessroles", memberOf="a;johndoe").status == status
    assert web(None, "GET", "/C/fcr:accessroles", eppn=ADMIN, memberOf=ADMIN).status in (401, 403)
