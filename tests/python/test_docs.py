"""Runs the `console` blocks of the manual, and compares what they print with what they show.

The blocks of one page run in order, in a scratch folder with a copy of the project's data files.

- A line that begins with `$ ` is a bash command, and the lines below it are its standard output and
  error. One that shows no output must succeed. `echo $?` gives the status of the one before.
- `...` stands for any text within a line or, alone on a line, for any number of lines.
- `trilby serve` stays running until the next one or the end of the page. It gets a free port,
  which stands in for 127.0.0.1:8484.
- The command after a `sleep` is repeated until it matches, so a slow machine fails nothing.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from support.server import BINARY, ENVIRONMENT, PROJECT, Server
from support.waiting import DEADLINE_SECONDS, wait_until

PAGES = ["README.md", "conformance/README.md"] + [
    f"docs/{page.name}" for page in sorted(PROJECT.glob("docs/*.md"))
]
FEDORA_PAGE = "docs/fedora.md"
SEARCH_PAGE = "docs/search.md"
ADDRESS = "127.0.0.1:8484"
PROGRAM = re.compile(r"^(cargo run --release --|target/release/trilby) ")


def commands_in(page):
    """Each command, with the output that is shown for it."""
    blocks = re.findall(r"^ *```console\n(.*?)^ *```$", (PROJECT / page).read_text(), re.M | re.S)
    for block in blocks:
        before, *entries = re.split(r"^\$ ", block, flags=re.M)
        assert not before, f"a block in {page} does not begin with a command"
        for entry in entries:
            command, _, shown = entry.partition("\n")
            yield PROGRAM.sub("trilby ", command), shown


def matches(shown, printed):
    def pattern(line):
        if line.strip() == "...":
            return r"(?:.*\n)*"
        return ".*".join(map(re.escape, line.split("..."))) + r"\n"

    return bool(re.fullmatch("".join(map(pattern, shown.splitlines())), printed))


class Terminal:
    def __init__(self, folder, servers, stand_ins):
        self._stand_ins = stand_ins
        self._folder = folder
        self._servers = servers
        self._server = None
        self.status = 0
        for name in ["conformance", "examples", "policies"]:
            shutil.copytree(PROJECT / name, folder / name)
        (folder / "bin").mkdir()
        (folder / "bin/trilby").symlink_to(BINARY)
        path = [str(folder / "bin"), str(Path(sys.executable).parent), ENVIRONMENT["PATH"]]
        self._environment = ENVIRONMENT | {"PATH": os.pathsep.join(path)}

    def run(self, command):
        for shown, real in self._stand_ins.items():
            command = command.replace(shown, real)
        if command.startswith("trilby serve"):
            return self._serve(shlex.split(command)[2:])
        if ADDRESS in command:
            assert self._server, f"no server is running for `{command}`"
            command = command.replace(ADDRESS, self._server.address)
        ran = subprocess.run(
            ["bash", "-o", "pipefail", "-c", f"(exit {self.status}); {command}"],
            cwd=self._folder,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=DEADLINE_SECONDS * 4,
        )
        self.status = ran.returncode
        return ran.stdout

    def _serve(self, flags):
        self._servers.close()
        self._server = self._servers.enter_context(Server(self._folder, *flags))
        address = self._server.address
        return self._server.log().replace(address, ADDRESS)

    def check(self, command, shown, *, patiently):
        if patiently:
            # If it never matches, the run below shows how.
            with suppress(AssertionError):
                wait_until(lambda: matches(shown, self.run(command)), command)
        printed = self.run(command)
        assert matches(shown, printed), f"$ {command}\nshown:\n{shown}printed:\n{printed}"
        assert shown or self.status == 0, f"`{command}` failed"


def check_page(page, folder, stand_ins):
    with ExitStack() as servers:
        terminal, previous = Terminal(folder, servers, stand_ins), ""
        for command, shown in commands_in(page):
            terminal.check(command, shown, patiently=previous.startswith("sleep "))
            previous = command


@pytest.mark.parametrize(
    "page", [p for p in PAGES if any(commands_in(p)) and p not in [FEDORA_PAGE, SEARCH_PAGE]]
)
def test_the_commands_print_what_is_shown(page, tmp_path):
    check_page(page, tmp_path, {})


@pytest.mark.services
def test_the_fedora_page_leads_to_a_first_decision(fedora_of_version, tmp_path):
    fedora = fedora_of_version(6)
    ports = {"127.0.0.1:8080": fedora.port, "127.0.0.1:61613": fedora.stomp_port}
    try:
        check_page(FEDORA_PAGE, tmp_path, {old: f"127.0.0.1:{new}" for old, new in ports.items()})
    finally:
        fedora.purge("/theses")
        fedora.purge("/policies")


@pytest.mark.services
def test_the_search_page_finds_what_it_shows(solr, triplestore, tmp_path):
    solr.index("[]")
    triplestore.load((PROJECT / "examples/search/tree.ttl").read_text())
    ports = {"127.0.0.1:8983": solr.port, "127.0.0.1:3030": triplestore.port}
    check_page(SEARCH_PAGE, tmp_path, {old: f"127.0.0.1:{new}" for old, new in ports.items()})


def test_the_readme_starts_with_a_server_an_allow_and_a_deny():
    (serve, _), (_, first), (_, second), *_ = commands_in("README.md")
    assert (serve, first.split()[0], second.split()[0]) == ("trilby serve --demo", "allow", "deny")


@pytest.mark.parametrize(
    ("shown", "printed", "expected"),
    [
        ("allow\n", "deny\n", False),
        ("allow\n", "allow\nwarning\n", False),
        ("", "warning\n", False),
        ("a.c\n", "abc\n", False),
        ("took ... ms\n", "took 3 ms\n", True),
        ("took ... ms\n", "took 3\n4 ms\n", False),
        ("...\nend\n", "one\ntwo\nend\n", True),
        ("...\nend\n", "one\nno end\n", False),
    ],
)
def test_only_what_is_elided_may_differ(shown, printed, expected):
    assert matches(shown, printed) == expected


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    def leads_somewhere(link):
        name, _, anchor = link.partition("#")
        target = (PROJECT / page).parent / name if name else PROJECT / page
        if not anchor or not target.is_file():
            return target.exists()
        headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
        return anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]

    links = re.findall(r"\]\((?!https?:)([^)\s]+)\)", (PROJECT / page).read_text())
    assert [link for link in links if not leads_somewhere(link)] == []
