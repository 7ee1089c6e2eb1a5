"""The LDAP finder against a real OpenLDAP."""

import base64
import socket
import subprocess
import threading
from contextlib import contextmanager, suppress

import pytest

from support.client import decision
from support.finders import (
    EXAMPLES,
    ODD_NAMES,
    configuration,
    denying,
    failure,
    run_example,
    showing,
    shown,
    survives_outages,
)
from support.server import ENVIRONMENT, PROJECT
from support.service import Service, certify, free_port
from support.waiting import wait_until
from support.xacml import SUBJECT_ID, attribute, attributes

pytestmark = pytest.mark.services

GROUP = "urn:oasis:names:tc:xacml:2.0:subject:group"
SUFFIX = "dc=example,dc=org"
PEOPLE, GROUPS, ADMIN = f"ou=people,{SUFFIX}", f"ou=groups,{SUFFIX}", f"cn=admin,{SUFFIX}"


def entry(dn, **values):
    def line(name, value):
        return f"{name}:: {base64.b64encode(value.encode()).decode()}\n"

    return "\n" + line("dn", dn) + "".join(line(name, value) for name, value in values.items())


def dn_of(common_name):
    return "cn=" + "".join(f"\\{byte:02X}" for byte in common_name.encode()) + f",{PEOPLE}"


def person(name, common_name=None):
    common_name = common_name or name
    return entry(dn_of(common_name), objectClass="inetOrgPerson", cn=common_name, sn="x", uid=name)


def group(name, member):
    return entry(f"cn={name},{GROUPS}", objectClass="groupOfNames", cn=name, member=dn_of(member))


ENTRIES = [
    (EXAMPLES / "people.ldif").read_text(),
    person("mallory") + group("banned", "mallory") + group("fedoraAdmin", "mallory"),
    person("twin", "one twin") + person("twin", "the other twin"),
    person("joiner") + "".join(group(f"club{number}", "joiner") for number in range(21)),
    person("newcomer") + person("edith") + group("editors", "edith"),
    *(person(name) + group(f"odd{number}", name) for number, name in enumerate(ODD_NAMES)),
    entry(f"cn=posix,{GROUPS}", objectClass="posixGroup", cn="posix", gidNumber="1", memberUid="*"),
    f"\ndn: ou=branch,{SUFFIX}\nobjectClass: referral\nobjectClass: extensibleObject\n"
    f"ou: branch\nref: ldap://127.0.0.1:1/ou=branch,{SUFFIX}\n",
]


def openldap(folder):
    (folder / "entries.ldif").write_text("".join(ENTRIES))
    certify(folder)
    port, tls_port = free_port(), free_port()
    launcher = PROJECT / "tests/services/openldap"
    service = Service(folder, port, launcher, port, "entries.ldif", ".", tls_port)
    service.url, service.tls_url = f"ldap://127.0.0.1:{port}", f"ldaps://127.0.0.1:{tls_port}"
    return service


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    with openldap(tmp_path_factory.mktemp("openldap")) as service:
        yield service.start()


def settings(url, keys="", *, base=GROUPS, members="(member={dn})"):
    return f"""[finders.ldap]
        url = "{url}"
        users = {{ base = "{PEOPLE}", filter = "(uid={{user}})" }}
        groups = {{ base = "{base}", filter = "{members}" }}
        {keys}"""


@pytest.fixture
def asking(serve, tmp_path):
    """Starts a server that shows an attribute, and returns a function that asks about a user."""

    def start(text, *attribute_key):
        client = serve(*configuration(tmp_path, text, showing(*attribute_key or [GROUP]))).client
        return lambda user, **fields: client.authorize("read", "/", user=user, **fields)

    return start


def test_the_example_gives_a_groups_role_to_its_member(directory):
    def verdict(arguments):
        return run_example("ldap.toml", {3890: directory.port}, arguments).split()[0]

    assert verdict("--user grace set_property /scans") == "allow"
    assert verdict("--user grace modify_access_control /scans") == "deny"
    assert verdict("--user newcomer set_property /scans") == "deny"
    assert verdict("--user newcomer --group staff set_property /scans") == "allow"
    assert verdict("--user ada modify_access_control /scans") == "allow"
    assert verdict("read /scans") == "allow"
    # This one is in a group named fedoraAdmin.
    assert verdict("--user mallory set_property /scans") == "deny"


@pytest.mark.parametrize("name", [GROUP, "fcrepo-xacml:subject-group"])
def test_authorize_shows_the_directorys_groups_beside_the_callers(directory, asking, name):
    ask = asking(settings(directory.url), name)
    assert shown(ask("grace", groups=["guests", "staff"])) == ["EVERYONE", "guests", "staff"]
    assert shown(ask("grace")) == ["EVERYONE", "staff"]
    assert shown(ask("stranger")) == shown(ask("")) == ["EVERYONE"]


def test_decide_uses_groups_as_sent_but_roles_count_the_directorys_too(directory, serve, tmp_path):
    client = serve(*configuration(tmp_path, settings(directory.url), showing(GROUP))).client
    request = attributes("grace", "set_property", "/scans")
    with_group = [*request, attribute("AccessSubject", GROUP, "EVERYONE")]
    with_alias = [*request, attribute("AccessSubject", SUBJECT_ID, "edna")]
    assert shown(client.decide(attributes=request).results[0]) == ["staff"]
    assert shown(client.decide(attributes=with_group).results[0]) == ["EVERYONE"]
    assert "more than one user" in failure(client.decide(attributes=with_alias).results[0])

    tree = PROJECT / "examples/tree.ttl"
    client = serve("--config", tmp_path / "trilby.toml", "--repository", tree).client
    assert decision(client.decide(attributes=with_group).results[0]) == "PERMIT"


def test_the_groups_count_for_hydra(directory, serve, tmp_path):
    (tmp_path / "trilby.toml").write_text(settings(directory.url))
    tree = PROJECT / "conformance/examples/hydra/Tree.ttl"
    client = serve("--config", tmp_path / "trilby.toml", "--repository", tree).client
    assert client.authorize("set_property", "/named", user="edith").allowed
    assert not client.authorize("set_property", "/named", user="grace").allowed


def test_chosen_attributes_come_in_the_type_asked_for(directory, asking):
    def chosen(name, data_type):
        text = settings(directory.url, f'attributes."urn:a" = "{name}"')
        return asking(text, "urn:a", data_type)

    department = chosen("DEPARTMENTnumber", "integer")
    assert shown(department("grace")) == ["42"]
    assert shown(department("newcomer")) == shown(department("")) == []
    assert "`Grace`" in failure(chosen("cn", "integer")("grace"))
    assert "own name for an attribute is `sn`" in failure(chosen("surname", "string")("grace"))


def test_odd_names_find_their_own_groups_and_no_others(directory, asking):
    ask = asking(settings(directory.url))
    for number, name in enumerate(ODD_NAMES):
        assert shown(ask(name)) == ["EVERYONE", f"odd{number}"], name
    for name in ["g*", "*race", "grace)(cn=*", "\\67race", "grace\0"]:
        assert shown(ask(name)) == ["EVERYONE"], name

    ask = asking(settings(directory.url, members="(memberUid={user})"))
    assert shown(ask("*")) == ["EVERYONE", "posix"]
    assert shown(ask("\\2a")) == shown(ask("grace")) == ["EVERYONE"]


def test_a_doubtful_result_is_indeterminate(directory, asking):
    ask = asking(settings(directory.url))
    assert "2 entries match the user `twin`" in failure(ask("twin"))
    assert "sizeLimitExceeded" in failure(ask("joiner"))
    assert "noSuchObject" in failure(asking(settings(directory.url, base=f"o=x,{SUFFIX}"))("grace"))
    assert "ignore-referrals" in failure(asking(settings(directory.url, base=SUFFIX))("grace"))
    ignoring = asking(settings(directory.url, "ignore-referrals = true", base=SUFFIX))
    assert shown(ignoring("grace")) == ["EVERYONE", "staff"]


def test_the_password_comes_from_a_file_or_a_variable(directory, serve, tmp_path, monkeypatch):
    def answer(keys):
        text = settings(directory.url, f'bind-dn = "{ADMIN}"\n{keys}')
        server = serve(*configuration(tmp_path, text, showing(GROUP)), "--log", "debug")
        return server.client.authorize("read", "/", user="joiner"), server.log()

    (tmp_path / "password").write_text("admin\n")
    # Only the administrator is exempt from the size limit.
    assert len(shown(answer('password-file = "password"')[0])) == 22
    monkeypatch.setitem(ENVIRONMENT, "LDAP_PASSWORD", "hunter2")
    refusal, log = answer('password-env = "LDAP_PASSWORD"')
    assert "invalidCredentials" in failure(refusal)
    assert "hunter2" not in f"{refusal}{log}"


@pytest.mark.parametrize("way", ["ldaps", "start-tls"])
def test_tls_trusts_only_the_named_authority_and_host(directory, asking, tmp_path, way):
    url, keys = (directory.tls_url, "") if way == "ldaps" else (directory.url, "start-tls = true")
    trusting = f'{keys}\nca-file = "{directory.folder}/ca.pem"'
    assert shown(asking(settings(url, trusting))("grace")) == ["EVERYONE", "staff"]
    for text in [
        settings(url, f'{keys}\nca-file = "{certify(tmp_path)}"'),
        settings(url, keys),
        settings(url.replace("127.0.0.1", "localhost"), trusting),
    ]:
        assert "invalid peer certificate" in failure(asking(text)("grace"))


def test_a_change_shows_when_the_cache_lets_go(directory, asking):
    lasting, brief = (asking(settings(directory.url, f'cache-ttl = "{t}"')) for t in ["1h", "1s"])
    assert shown(lasting("newcomer")) == shown(brief("newcomer")) == ["EVERYONE"]
    add = ["ldapadd", "-x", "-H", directory.url, "-D", ADMIN, "-w", "admin"]
    subprocess.run(add, input=group("novices", "newcomer"), text=True, check=True)
    wait_until(lambda: "novices" in shown(brief("newcomer")), "the new group")
    assert shown(lasting("newcomer")) == ["EVERYONE"]


@contextmanager
def tampering(port, passes):
    """Passes on to the client what `passes(number, reply)` makes of each reply, until it is cut."""

    def converse(client, server):
        for number in range(2):
            server.sendall(client.recv(65536))
            reply = b""
            # A successful search ends with a result code of 0 and two empty strings.
            while not reply.endswith(b"\x65\x07\x0a\x01\x00\x04\x00\x04\x00"):
                reply += server.recv(65536)
            client.sendall(passed := passes(number, reply))
            if passed != reply:
                return

    def run():
        with suppress(OSError):
            while True:
                client, _ = listener.accept()
                with client, socket.create_connection(("127.0.0.1", port)) as server:
                    converse(client, server)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=run, daemon=True).start()
        yield f"ldap://127.0.0.1:{listener.getsockname()[1]}"
        listener.shutdown(socket.SHUT_RDWR)


def test_a_cut_off_list_of_groups_is_neither_used_nor_remembered(directory, asking):
    with tampering(directory.port, lambda number, reply: reply[:end] if number else reply) as url:
        ask = asking(settings(url, 'cache-ttl = "1h"'))
        # The last 14 bytes are the message that says that the search is done.
        for end in [0, 20, -14, -1]:
            assert "the search below" in failure(ask("mallory")), end
        end = None
        assert shown(ask("mallory")) == ["EVERYONE", "banned", "fedoraAdmin"]


def test_a_malformed_message_is_indeterminate(directory):
    def retag(_, reply):
        """The entry becomes a message of a kind that no search has."""
        return reply.replace(b"\x02\x01\x01\x64", b"\x02\x01\x01\x67")

    with tampering(directory.port, retag) as url:
        printed = run_example("ldap.toml", {3890: url.split(":")[-1]}, "--user grace read /scans")
    assert "deny\n" in printed
    assert "the answer is malformed" in printed


def test_an_outage_never_permits_and_needs_no_restart(serve, tmp_path):
    with openldap(tmp_path) as service:
        text = settings(service.url, 'cache-ttl = "0s"')
        server = serve(*configuration(tmp_path, text, denying(GROUP, "banned")))
        assert server.client.authorize("read", "/").allowed, (
            "an anonymous caller needs no directory"
        )
        survives_outages(server, service, allowed="grace", refused="mallory")
