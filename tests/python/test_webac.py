"""WebAC through the gateway: beside Fedora 6's own, and as its documentation has it."""

import os
import random
import subprocess
from collections import Counter

import pytest

from support.fedora import Fedora
from support.fedora_client import ADMIN, Web
from support.gateway import LENIENT, MORE_PREFIXES, Gateway, done
from support.server import BINARY, ENVIRONMENT

pytestmark = pytest.mark.services

WEBAC = ["--root", "info:fedora/policies/WebAcPolicySet"]
USERS = [None, "johndoe", "janedoe", "freddoe"]
BASE = "http://example.org/agents/"
MODES = ["acl:Read", "acl:Write", "acl:Append", "acl:Control"]
TREES = int(os.environ.get("TRILBY_TEST_TREES", "5"))


@pytest.fixture(scope="module")
def enforcing():
    with Fedora(6, "--webac") as fedora:
        yield fedora.start()


def authorization(chance, name, owner, paths, top):
    def url(path):
        return f"</rest{path}>"

    below = [path for path in paths if path.startswith(f"{owner}/")] or [owner]
    about = chance.choice(
        [f"acl:accessTo {url(owner)}"] * 5
        + [f"acl:accessTo {url(chance.choice(below))}", f"acl:accessTo {url(top)}"]
        + [f"acl:accessToClass ex:{chance.choice('AB')}"] * 2
        + ["ex:note 'about nothing'"]
    )
    who = chance.choice(
        [f"acl:agent '{user}'" for user in USERS[1:]] * 2
        + ["acl:agentClass foaf:Agent", "acl:agentClass acl:AuthenticatedAgent"]
        + [
            f"acl:agentGroup {url(top)}".replace(">", f"-groups/{group}>")
            for group in ["one", "untyped", "one#part"]
        ]
        + [f"acl:agentClass {url(f'{top}-groups/one')}", f"acl:agent <{BASE}johndoe>"]
        + ["acl:agent 'EVERYONE'", "acl:agent foaf:Agent"]
    )
    typed = "a acl:Authorization" if chance.random() < 0.93 else "a ex:Untyped"
    default = chance.choice(
        [f"; acl:default {url(owner)}"] * 5 + [""] * 4 + [f"; acl:default {url(top)}"]
    )
    modes = ", ".join(chance.sample(MODES, chance.randint(1, 3)))
    return f"<#{name}> {typed} ; {about} ; {who} ; acl:mode {modes} {default} .\n"


def plant(fedora, chance, top):
    """Gives each resource's path, with whether it is a binary."""
    fedora.container(f"{top}-groups")
    part = "<#part> a vcard:Group ; vcard:hasMember 'freddoe' ."
    fedora.container(
        f"{top}-groups/one",
        f"{MORE_PREFIXES} <> a vcard:Group ; vcard:hasMember 'janedoe' . {part}",
    )
    fedora.container(f"{top}-groups/untyped", f"{MORE_PREFIXES} <> vcard:hasMember 'johndoe' .")
    tree = {}
    for number in range(9):
        parents = [path for path, is_binary in tree.items() if not is_binary]
        path = f"{chance.choice(parents)}/r{number}" if parents else top
        tree[path] = bool(parents) and chance.random() < 0.25
        if tree[path]:
            fedora.binary(path, "bytes", "text/plain")
        else:
            fedora.container(path)
        if chance.random() < 0.5:
            described = f"{path}/fcr:metadata" if tree[path] else path
            fedora.update(
                described, f"INSERT DATA {{ <> a <http://example.org/{chance.choice('AB')}> }}"
            )
    for owner in tree:
        if chance.random() < 0.5:
            names = "abcd"[: chance.randint(1, 4)]
            acl = "".join(authorization(chance, name, owner, tree, top) for name in names)
            print(f"ACL of {owner}:\n{acl}")
            fedora.container(f"{owner}/fcr:acl", MORE_PREFIXES + acl)
    return tree


def calls(path, is_binary):
    """A write that is let through fails its precondition, so the tree stays as it is."""
    stale = {"If_Match": '"stale"'}
    described = f"{path}/fcr:metadata" if is_binary else path
    update = "application/sparql-update"
    yield "GET", path, "", None, {}
    yield "HEAD", described, "", None, {}
    yield "GET", f"{path}/fcr:acl", "", None, {}
    yield "PATCH", described, "INSERT DATA { <> <urn:p> 1 }", update, stale
    yield "PATCH", described, "DELETE DATA { <> <urn:p> 1 }", update, stale
    yield (
        "PUT",
        path,
        "<> <urn:p> 2 .",
        "text/plain" if is_binary else "text/turtle",
        stale | {"Prefer": LENIENT},
    )
    yield "DELETE", path, "", None, stale
    if not is_binary:
        unsound = {"Digest": "sha=" + "0" * 40}
        yield "POST", path, "bytes", "image/png", unsound
        yield "PUT", f"{path}/new", "bytes", "image/png", unsound


def test_generated_trees_get_the_answers_of_fedora_6(enforcing, tmp_path):
    trees = [plant(enforcing, random.Random(seed), f"/tree{seed}") for seed in range(TREES)]
    direct, seen, differences = Web(f"127.0.0.1:{enforcing.port}"), Counter(), []
    with Gateway(
        tmp_path, enforcing, *WEBAC, "--webac-dialect", "fedora6", "--cache-ttl", "1h"
    ) as gateway:
        for path, is_binary in (item for tree in trees for item in tree.items()):
            for method, target, body, content_type, headers in calls(path, is_binary):
                for user in USERS:
                    theirs, ours = (
                        web(user, method, target, body, content_type, **headers).status
                        for web in (direct, gateway)
                    )
                    assert theirs < 500, (method, target)
                    assert method in ("GET", "HEAD") or theirs >= 400, (method, target)
                    seen[method, theirs == 403] += 1
                    if ours != (401 if (theirs, user) == (403, None) else theirs):
                        differences.append((user, method, target, body, theirs, ours))
    print(f"{seen.total()} compared: {dict(seen)}")
    assert not differences, "\n".join(map(str, differences))
    assert seen.total() >= 1000
    assert len(seen) == 12
    assert min(seen.values()) >= 10


@pytest.fixture
def doc(tmp_path):
    """Fedora 6.1 cannot make a resource with an ACL again once it is purged."""
    return f"/{tmp_path.name}"


@pytest.fixture
def documented(fedora_of_version, doc, tmp_path):
    fedora, users = fedora_of_version(6), ["userA", "userB", "editor1", "editor2"]
    with Gateway(tmp_path, fedora, *WEBAC, "--webac-agent-base", BASE, users=users) as gateway:
        done(gateway.put(ADMIN, doc))
        done(gateway.put(ADMIN, f"{doc}/foo"))
        yield gateway
    fedora.purge(doc)


@pytest.mark.parametrize(("agent", "user"), [('"userA"', "userA"), (f"<{BASE}userB>", "userB")])
def test_the_documentations_user_can_read_foo(documented, doc, agent, user):
    assert documented(user, "GET", f"{doc}/foo").status == 403
    grant = f"<#auth1> a acl:Authorization ; acl:accessTo </rest{doc}/foo> ;"
    grant += f"acl:mode acl:Read ; acl:agent {agent} ."
    done(documented.put(ADMIN, f"{doc}/foo/fcr:acl", grant))
    assert [documented(who, "GET", f"{doc}/foo").status for who in [user, "editor1", None]] == [
        200,
        403,
        401,
    ]
    assert documented(user, "DELETE", f"{doc}/foo").status == 403


def test_the_documentations_news_editors_can_write_news(documented, doc):
    done(
        documented.put(
            ADMIN, f"{doc}/NewsEditors", '<> a vcard:Group ; vcard:hasMember "editor1", "editor2" .'
        )
    )
    done(documented.put(ADMIN, f"{doc}/news", "<> a ex:News ."))
    grant = (
        "<#auth2> a acl:Authorization ; acl:accessToClass ex:News ; acl:mode acl:Read, acl:Write ;"
    )
    done(
        documented.put(
            ADMIN, f"{doc}/fcr:acl", grant + f"acl:agentClass </rest{doc}/NewsEditors> ."
        )
    )
    for user, path, status in [
        ("editor1", f"{doc}/news", 204),
        ("editor2", f"{doc}/news", 204),
        ("editor1", f"{doc}/foo", 403),
        ("userA", f"{doc}/news", 403),
        (None, f"{doc}/news", 401),
    ]:
        assert documented.patch(user, path, "INSERT DATA { <> dcterms:title 'x' }").status == status
    done(
        documented.patch(
            ADMIN, f"{doc}/NewsEditors", "DELETE DATA { <> vcard:hasMember 'editor2' }"
        )
    )
    assert documented("editor2", "GET", f"{doc}/news").status == 403


def test_append_stays_distinct_from_write(documented, doc):
    grant = f"<#a> a acl:Authorization ; acl:accessTo </rest{doc}> ; acl:default </rest{doc}> ;"
    done(
        documented.put(ADMIN, f"{doc}/fcr:acl", grant + "acl:agent 'userA' ; acl:mode acl:Append .")
    )
    done(documented.upload("userA", f"{doc}/file", "x"))
    done(documented.post("userA", doc, "<> dcterms:title 'x' ."))
    done(documented.patch("userA", f"{doc}/foo", "INSERT { <> dcterms:title 'x' } WHERE {}"))
    done(documented("userA", "POST", f"{doc}/foo/fcr:versions"))
    for refused in [
        documented.upload("userA", f"{doc}/file", "y"),
        documented.put("userA", f"{doc}/foo", "<> dcterms:title 'x', 'y' ."),
        documented.patch("userA", f"{doc}/foo", "DELETE DATA { <> dcterms:title 'x' }"),
        documented.patch(
            "userA", f"{doc}/foo", "INSERT DATA { <> ex:p 1 } ; DELETE WHERE { <> ex:q ?o }"
        ),
        documented("userA", "DELETE", f"{doc}/foo"),
        documented("userA", "GET", f"{doc}/foo"),
    ]:
        assert refused.status == 403


def test_a_fallback_acl_from_a_file_holds_on_either_fedora(fedora, tmp_path):
    file = tmp_path / "fallback.ttl"
    grant = "<#a> a acl:Authorization ; acl:default <info:fedora/> ;"
    grant += "acl:agent 'rita' ; acl:mode acl:Read ."
    file.write_text(MORE_PREFIXES + grant)
    for flags, user, status in [
        ([], "rita", 1),
        (["--webac-fallback", file], "rita", 0),
        (["--webac-fallback", file], "ada", 1),
    ]:
        fedora.request("PUT", "/fallen")
        command = [
            BINARY,
            "authorize",
            *fedora.flags(),
            *WEBAC,
            *flags,
            "--user",
            user,
            "read",
            "/fallen",
        ]
        assert subprocess.run(command, env=ENVIRONMENT, capture_output=True).returncode == status
    fedora.purge("/fallen")
