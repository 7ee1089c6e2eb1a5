#!/usr/bin/env python3
"""Measures the gateway: its memory while 1 GiB passes each way, and a warm GET beside a direct one.

It makes the container /gateway-bench in each Fedora 6. Both must have the users fedoraAdmin and johndoe,
with the name as the password, and the second must enforce WebAC.
"""

import argparse
import base64
import hashlib
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from http.client import HTTPConnection, HTTPResponse
from pathlib import Path
from random import Random
from urllib.parse import urlsplit

from processes import awaited, mebibytes, running

ADMIN, USER = "fedoraAdmin", "johndoe"
TOP = "/gateway-bench"
LEAF = f"{TOP}/series/box/item"
MIB, WARMING, ROUNDS = 1 << 20, 1000, 2000
ACL = f"""@prefix acl: <http://www.w3.org/ns/auth/acl#> .
<#a> a acl:Authorization ; acl:accessTo <..{TOP}> ; acl:default <..{TOP}> ; acl:agent "{USER}" ;
    acl:mode acl:Read, acl:Write ."""


class Client:
    def __init__(self, url: str, user: str) -> None:
        self._base = urlsplit(url).path
        self._connection = HTTPConnection(urlsplit(url).netloc)
        self._login = "Basic " + base64.b64encode(f"{user}:{user}".encode()).decode()

    def send(self, method: str, path: str, body: bytes | Iterable[bytes] | None = None, mime: str = "") -> HTTPResponse:
        headers = {"Authorization": self._login} | ({"Content-Type": mime} if mime else {})
        self._connection.request(method, self._base + path, body, headers)
        response = self._connection.getresponse()
        if response.status >= 300:
            raise SystemExit(f"{method} {path}: {response.status} {response.read()[:200]!r}")
        return response

    def seconds_to_get(self, path: str) -> float:
        began = time.perf_counter()
        self.send("GET", path).read()
        return time.perf_counter() - began


def plant(url: str) -> None:
    admin = Client(url, ADMIN)
    for path in [TOP, f"{TOP}/series", f"{TOP}/series/box", LEAF]:
        admin.send("PUT", path, b"", "text/turtle").read()
    admin.send("PUT", f"{TOP}/fcr:acl", ACL.encode(), "text/turtle").read()


@contextmanager
def gateway(trilby: Path, fedora: str, events: str) -> Iterator[tuple[subprocess.Popen[bytes], str]]:
    """Its process and its base URL, once its crawl is complete."""
    with tempfile.TemporaryDirectory() as scratch:
        users, log = Path(scratch, "users"), Path(scratch, "log")
        users.write_text(f"{USER}: {USER}, fedoraUser")
        command = [str(trilby), "serve", "--listen", "127.0.0.1:0", "--gateway", "127.0.0.1:0", "--users", str(users)]
        command += ["--repository", fedora, "--repository-user", ADMIN, "--events", events]
        command += ["--root", "info:fedora/policies/WebAcPolicySet"]
        with running(command, log, TRILBY_REPOSITORY_PASSWORD=ADMIN) as server:
            awaited(lambda: re.search("crawl: complete", log.read_text()), server, log)
            (address,) = re.findall(r"the gateway is at (\S+)", log.read_text())
            yield server, f"http://{address}{urlsplit(fedora).path}"


def pass_a_gibibyte(client: Client) -> None:
    sent, received, block = hashlib.sha1(), hashlib.sha1(), Random(1).randbytes(MIB)

    def blocks() -> Iterator[bytes]:
        for number in range(1024):
            numbered = number.to_bytes(8) + block[8:]
            sent.update(numbered)
            yield numbered

    client.send("PUT", f"{TOP}/large", blocks(), "application/octet-stream").read()
    response = client.send("GET", f"{TOP}/large")
    while piece := response.read(MIB):
        received.update(piece)
    if sent.digest() != received.digest():
        raise SystemExit("the binary came back changed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trilby", type=Path, help="a release build of the program")
    parser.add_argument("url", help="the base URL of a Fedora that enforces nothing")
    parser.add_argument("events", help="its broker, as stomp://HOST:PORT")
    parser.add_argument("webac_url", help="the base URL of one that enforces WebAC")
    arguments = parser.parse_args()
    plant(arguments.url)
    plant(arguments.webac_url)
    with gateway(arguments.trilby, arguments.url, arguments.events) as (server, url):
        ways = [Client(base, USER) for base in [arguments.url, url, arguments.webac_url]]
        # Each round takes all three ways, so that the machine's changes of speed fall on all alike.
        chance = Random(1)
        rounds = [{way: way.seconds_to_get(LEAF) for way in chance.sample(ways, 3)} for _ in range(WARMING + ROUNDS)]
        direct, through, webac = (statistics.median(turn[way] for turn in rounds[WARMING:]) * 1e3 for way in ways)
        print(f"GET: direct {direct:.2f} ms, through the gateway {through:.2f} ms, ratio {through / direct:.2f}")
        print(f"GET: under Fedora's own WebAC {webac:.2f} ms, ratio {webac / direct:.2f}")
        before = mebibytes(server, "VmRSS")
        pass_a_gibibyte(ways[1])
        print(f"1 GiB up and down: from {before:.1f} MiB to a peak of {mebibytes(server, 'VmHWM'):.1f} MiB")


if __name__ == "__main__":
    main()
