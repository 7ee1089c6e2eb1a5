#!/usr/bin/env python3
"""Times warm decisions over a Fedora 6 beside the same tree in memory.

It makes the container /bench in that Fedora, which must let fedoraAdmin in with that password.
"""

import argparse
import base64
import json
import os
import subprocess
import tempfile
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from random import Random

from generate import GROUP, PATH, USER, VERB, document, request_xml

LOGIN = "fedoraAdmin"
AUTHZ = "http://fedora.info/definitions/v4/authorization#"
COLLECTIONS, LEAVES, REQUESTS, ROUNDS = 10, 20, 2000, 5


def tree() -> Iterator[tuple[str, dict[str, str]]]:
    """Each path with its roles, parents first. The leaves are at depth 8."""
    yield "/bench", {}
    for collection in range(COLLECTIONS):
        path = f"/bench/collection{collection}"
        yield path, {f"user{collection}": "admin", "staff": "reader"}
        for name in ["series", "box", "folder", "item", "page"]:
            path += f"/{name}"
            yield path, {}
        yield from ((f"{path}/file{leaf}", {}) for leaf in range(LEAVES))


def assignments(subject: str, roles: dict[str, str]) -> str:
    return "".join(
        f'{subject} <{AUTHZ}assignment> [ <{AUTHZ}principal> "{name}"; <{AUTHZ}role> "{role}" ] .\n'
        for name, role in roles.items()
    )


def put(url: str, turtle: str) -> None:
    login = base64.b64encode(f"{LOGIN}:{LOGIN}".encode()).decode()
    headers = {"Authorization": f"Basic {login}", "Content-Type": "text/turtle"}
    urllib.request.urlopen(urllib.request.Request(url, turtle.encode(), headers, method="PUT")).close()


def requests(rng: Random) -> Iterator[str]:
    leaves = [path for path, _ in tree() if path.count("/") == 8]
    for _ in range(REQUESTS):
        user, group = f"user{rng.randrange(COLLECTIONS)}", rng.choice(["staff", "patrons"])
        verb = rng.choice(["read", "set_property"])
        yield document(request_xml({USER: [user], GROUP: [group], VERB: [verb], PATH: [rng.choice(leaves)]}))


def bench(trilby: Path, file: Path, *flags: str) -> tuple[float, str]:
    command = [str(trilby), "bench", "--json", "--seconds", "1", *flags, str(file)]
    figures = json.loads(subprocess.check_output(command, env=os.environ | {"TRILBY_REPOSITORY_PASSWORD": LOGIN}))
    return figures["eval_ns"], figures["decisions"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trilby", type=Path, help="a release build of the program")
    parser.add_argument("url", help="Fedora's base URL")
    arguments = parser.parse_args()
    for path, roles in tree():
        put(arguments.url + path, "")
        if roles:
            put(f"{arguments.url}{path}/fcr:acl", assignments("<>", roles))
    with tempfile.TemporaryDirectory() as scratch:
        turtle, file = Path(scratch, "tree.ttl"), Path(scratch, "requests.txt")
        subjects = ((f"<info:fedora{path}>", roles) for path, roles in tree())
        turtle.write_text("".join(f"{one} a <urn:x:Resource> .\n{assignments(one, roles)}" for one, roles in subjects))
        file.write_text("".join(requests(Random(1))))
        sides = [["--repository", str(turtle)], ["--repository", arguments.url, "--repository-user", LOGIN]]
        rounds = [[bench(arguments.trilby, file, "--cache-ttl", "60s", *side) for side in sides] for _ in range(ROUNDS)]
    decisions = {letters for turn in rounds for _, letters in turn}
    if len(decisions) != 1 or set(min(decisions)) != {"P", "N"}:
        raise SystemExit("the decisions differ, or some failed")
    memory, fedora = (min(nanoseconds for nanoseconds, _ in side) for side in zip(*rounds, strict=True))
    print(f"in memory {memory:.0f} ns, over Fedora {fedora:.0f} ns, ratio {fedora / memory:.2f}")


if __name__ == "__main__":
    main()
