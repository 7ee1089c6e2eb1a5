"""The two enforcement points in examples/."""

import subprocess
import sys

import pytest

from support.server import BINARY, ENVIRONMENT, PROJECT

LOGGED = PROJECT / "examples/logged.xml"


@pytest.fixture(params=["pep.py", "pep.rs"])
def pep(request):
    program = [sys.executable, PROJECT / "examples/pep.py"]
    if request.param == "pep.rs":
        built = BINARY.parent / "examples/pep"
        assert built.exists(), "run `cargo build --bins --examples` first"
        program = [built]

    def run(server, *words):
        command = [*program, f"http://{server.address}", *words]
        ran = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, check=False)
        lines = [line.split(":")[0] for line in ran.stdout.splitlines()]
        assert ran.returncode == (lines[-1] != "allow"), ran.stderr
        return lines

    return run


def test_only_a_permit_allows(pep, demo):
    assert pep(demo, "johndoe", "read", "/A/1") == ["allow"]
    assert pep(demo, "janedee", "read", "/A/1") == ["deny"]
    assert pep(demo, "johndoe", "read", "/C/../A") == ["deny"]


def test_an_obligation_is_carried_out_or_refuses(pep, serve, tmp_path):
    assert pep(serve("--policy", LOGGED), "ada", "read", "/A") == ["log", "allow"]
    (tmp_path / "other.xml").write_text(LOGGED.read_text().replace('example:log"', 'example:pay"'))
    assert pep(serve("--policy", tmp_path / "other.xml"), "ada", "read", "/A") == ["deny"]


def test_no_answer_refuses(pep, serve):
    server = serve("--demo")
    assert pep(server, "johndoe", "read", "/A") == ["allow"]
    server.process.kill()
    server.process.wait()
    assert pep(server, "johndoe", "read", "/A") == ["deny"]
