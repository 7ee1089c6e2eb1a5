"""`fcr:accessroles`, beside real Fedora 4.7.5, and under kills and races."""

import json
import random
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.client import HTTPException

import pytest

from support.fedora_client import ADMIN, Web, write_users
from support.gateway import MORE_PREFIXES, Gateway
from support.server import BINARY, ENVIRONMENT, Server

JSON = "application/json"
ODD = {'a"b\\u0022 } ; DROP ALL #': ["<r>", "é 😀"], "cn=a, o=b": ["reader"]}

# Each call is a method, a path below the top, a query, a body and its type.
SCRIPT = [
    ("GET", "", "", None, None),
    ("GET", "/child", "?effective", None, None),
    ("DELETE", "", "", None, None),
    ("POST", "", "", '{"johndoe": ["reader"], "freddoe": ["patron", "editor", "editor"]}', JSON),
    ("GET", "", "", None, None),
    ("HEAD", "", "", None, None),
    ("GET", "/child", "", None, None),
    ("GET", "/child", "?effective", None, None),
    ("GET", "/child", "?effective=false", None, None),
    ("GET", "/child/file", "?effective=true", None, None),
    ("POST", "/child", "", json.dumps(ODD), f"{JSON}; charset=utf-8"),
    ("GET", "/child", "?effective", None, None),
    ("POST", "/child", "", '{"janedoe": ["writer"]}', JSON),
    ("GET", "/child", "", None, None),
    *[
        ("POST", "/child", "", body, JSON)
        for body in ["{}", '{"a": []}', '{"a": [" "]}', '{" ": ["r"]}', '{"a": null}', "["]
    ],
    ("POST", "/child", "", '{"a": "r"}', JSON),
    ("POST", "/child", "", '{"a": ["r"]}', "text/plain"),
    ("PUT", "/child", "", '{"a": ["r"]}', JSON),
    ("GET", "/child", "", None, None),
    ("POST", "/child/file", "", '{"ada": ["admin"]}', JSON),
    ("GET", "/child/file/fcr:metadata", "", None, None),
    ("DELETE", "/child/file/fcr:metadata", "", None, None),
    ("GET", "/child/file/fcr:metadata", "", None, None),
    ("DELETE", "/child", "", None, None),
    ("GET", "/child", "", None, None),
    ("GET", "/child", "?effective", None, None),
    ("POST", "/child", "", '{"again": ["reader"]}', JSON),
    ("GET", "/child", "", None, None),
    ("GET", "/missing", "", None, None),
    ("GET", "/missing", "?effective", None, None),
    ("POST", "/missing", "", '{"a": ["r"]}', JSON),
    ("POST", "/missing", "", "{}", JSON),
    ("DELETE", "/missing", "", None, None),
]


def transcript(web, top):
    def call(method, path, query, body, content_type):
        route = f"{top}{path}/fcr:accessroles"
        reply = web(ADMIN, method, route + query, body or b"", content_type)
        if reply.status == 201:
            assert reply.headers["Location"] == web.url + route
        roles = reply.json if (reply.status, method) == (200, "GET") else None
        roles = roles and {principal: sorted(own) for principal, own in roles.items()}
        return method, path, query, body, reply.status, roles

    return [call(*one) for one in SCRIPT]


def plant(fedora, top):
    fedora.container(top)
    fedora.container(f"{top}/child")
    fedora.binary(f"{top}/child/file", "bytes", "text/plain")


@pytest.fixture(scope="module")
def fedora4s_transcript(fedora_of_version):
    fedora = fedora_of_version(4)
    plant(fedora, "/script")
    said = transcript(Web(f"127.0.0.1:{fedora.port}"), "/script")
    fedora.purge("/script")
    assert {status for *_, status, _ in said} == {200, 201, 204, 400, 404, 405, 415}
    return said


def store(folder, turtle):
    command = [BINARY, "import", "--data", folder / "data", "-"]
    subprocess.run(command, input=turtle.encode(), env=ENVIRONMENT, check=True, capture_output=True)
    return ["--data", folder / "data", "--users", write_users(folder)]


@pytest.mark.services
def test_the_embedded_store_answers_the_script_as_fedora_4_does(
    serve, tmp_path, fedora4s_transcript
):
    server = serve(*store(tmp_path, '<info:fedora/script/child/file> <urn:trilby:content> "x" .'))
    assert transcript(Web(server.address), "/script") == fedora4s_transcript


@pytest.mark.services
@pytest.mark.parametrize("door", ["server", "gateway"])
def test_over_fedora_the_script_is_answered_as_fedora_4_does(
    fedora, tmp_path, fedora4s_transcript, door
):
    plant(fedora, f"/{door}")
    try:
        with Gateway(tmp_path, fedora, crawled=False) as gateway:
            web = gateway if door == "gateway" else Web(gateway.server.address)
            assert transcript(web, f"/{door}") == fedora4s_transcript
    finally:
        fedora.purge(f"/{door}")


@pytest.fixture
def web(serve, tmp_path):
    flags = ["--demo", "--users", write_users(tmp_path), "--valid-roles", "reader,writer,admin"]
    server = serve(*flags)
    web = Web(server.address)
    web.client = server.client
    return web


def test_the_policy_says_who_may_read_and_change_roles(web):
    anonymous = web(None, "GET", "/A/1/fcr:accessroles")
    assert (anonymous.status, anonymous.headers["WWW-Authenticate"][:5]) == (401, "Basic")
    assert web("janedee", "GET", "/A/1/fcr:accessroles").status == 403
    assert web(None, "GET", "/A/fcr:accessroles").json["johndoe"] == ["admin"]
    assert web.assign(None, "/B", {"x": ["admin"]}).status == 401
    assert web.assign("janedee", "/B", {"x": ["admin"]}).status == 403
    assert web("janedee", "DELETE", "/B/fcr:accessroles").status == 403
    assert web("janedee", "GET", "/C/missing/fcr:accessroles").status == 403


def test_a_change_is_in_force_on_the_next_call(web):
    assert web.client.authorize("read", "/B/T/V").allowed
    assert web.assign("johndoe", "/B/T", {"janedee": ["admin"]}).status == 201
    assert not web.client.authorize("read", "/B/T/V").allowed
    assert web("johndoe", "DELETE", "/B/T/fcr:accessroles").status == 403
    assert web("janedee", "DELETE", "/B/T/fcr:accessroles").status == 204
    assert web.client.authorize("read", "/B/T/V").allowed


def test_what_fedora_4_would_crash_on_or_cannot_do(web):
    for body in ["", "null", '{"a": [null]}', '{"a": [1]}', '{"a\\n": ["reader"]}']:
        assert web(ADMIN, "POST", "/C/fcr:accessroles", body, JSON).status == 400, body
    refusal = web.assign(ADMIN, "/C", {"a": ["raeder"]})
    assert (refusal.status, "`raeder` is not a valid role" in refusal.text) == (400, True)
    assert web.assign(ADMIN, "", {"rita": ["reader"]}).status == 201
    assert web("rita", "GET", "/C/fcr:accessroles?effective").json == {"rita": ["reader"]}
    for path in ["/A/../C", "/A%2F1", "/A/fcr:versions", "/A/fcr:acl"]:
        assert web(ADMIN, "GET", f"{path}/fcr:accessroles").status == 400, path
    assert web(ADMIN, "GET", "/A").status == 404


@pytest.mark.services
def test_roles_in_an_acl_leave_its_authorizations_alone(fedora_of_version, serve, tmp_path):
    fedora = fedora_of_version(6)
    fedora.container("/both")
    grant = '<#a> a acl:Authorization ; acl:agent "rita" ; acl:mode acl:Read ; acl:accessTo <.> .'
    fedora.container("/both/fcr:acl", MORE_PREFIXES + grant)

    def acl():
        text = fedora.request("GET", "/both/fcr:acl", "", {"Accept": "application/n-triples"})[1]
        return {line for line in text.splitlines() if "/repository#" not in line}

    try:
        before, web = acl(), Web(serve(*fedora.flags(), "--users", write_users(tmp_path)).address)
        for roles in [{"a": ["r"]}, {"b": ["r", "s"]}]:
            assert web.assign(ADMIN, "/both", roles).status == 201
            assert acl() > before
        assert web(ADMIN, "DELETE", "/both/fcr:accessroles").status == 204
        assert acl() == before
    finally:
        fedora.purge("/both")


def test_fifty_kills_lose_no_acknowledged_change(tmp_path):
    paths = [f"/r{number}" for number in range(4)]
    flags = store(tmp_path, "".join(f"<info:fedora{path}> a <urn:r> ." for path in paths))
    chance, acknowledged = random.Random(7), dict.fromkeys(paths, 0)

    def roles_for(number):
        # Every third is large enough for sled to keep it in a file of its own.
        return {f"user{n}": [str(number)] for n in range(400 if number % 3 == 0 else 2)}

    def keep_changing(web, path, enough):
        with suppress(OSError, HTTPException):
            while web.assign(ADMIN, path, roles_for(acknowledged[path] + 1)).status == 201:
                acknowledged[path] += 1
                enough.release()

    for round_number in range(51):
        with Server(tmp_path, *flags) as server, ThreadPoolExecutor(len(paths)) as pool:
            web, enough = Web(server.address), threading.Semaphore(0)
            for path, last in acknowledged.items():
                kept = web(ADMIN, "GET", f"{path}/fcr:accessroles?effective").json
                assert kept in (roles_for(last) if last else {}, roles_for(last + 1)), round_number
            for path in paths:
                pool.submit(keep_changing, web, path, enough)
            progress = [enough.acquire(timeout=30) for _ in range(chance.randint(1, 8))]
            server.process.kill()
            assert all(progress)
    assert sum(acknowledged.values()) > 100


def race(webs, path):
    rivals = [{f"{side}{number}": [side] for number in range(5)} for side in "ab"]
    with ThreadPoolExecutor(2) as pool:
        for _ in range(10):
            replies = pool.map(lambda web, roles: web.assign(ADMIN, path, roles), webs, rivals)
            assert [reply.status for reply in replies] == [201, 201]
            assert webs[0](ADMIN, "GET", f"{path}/fcr:accessroles").json in rivals


def test_of_two_changes_at_once_one_is_left_whole(serve, tmp_path):
    web = Web(serve(*store(tmp_path, "<info:fedora/r> a <urn:r> .")).address)
    race([web, web], "/r")


@pytest.mark.services
def test_of_two_changes_at_once_in_fedora_one_is_left_whole(fedora, top, serve, tmp_path):
    # Only Fedora 6 has a conditional write, which holds between servers too.
    flags = [*fedora.flags(), "--users", write_users(tmp_path)]
    first = Web(serve(*flags).address)
    race([first, Web(serve(*flags).address) if fedora.version == 6 else first], top)
