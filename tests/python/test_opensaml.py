"""OpenSAML builds the query and reads the response."""

import os
import subprocess

import pytest

from support import xacml
from support.maven import maven
from support.server import PROJECT

pytestmark = pytest.mark.services

SUCCESS = "urn:oasis:names:tc:SAML:2.0:status:Success"


@pytest.fixture(scope="module")
def ask():
    maven("tests/opensaml", "compile", "dependency:build-classpath", "-Dmdep.outputFile=target/cp")
    target = PROJECT / "tests/opensaml/target"
    classpath = os.pathsep.join([str(target / "classes"), (target / "cp").read_text()])

    def run(server, *words):
        command = ["java", "-cp", classpath, "Ask", f"http://{server.address}/soap", *words]
        environment = os.environ | {"LC_ALL": "C.UTF-8"}
        ran = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert ran.returncode == 0, ran.stderr
        return ran.stdout.splitlines()

    return run


@pytest.mark.parametrize(
    ("user", "decision"), [("johndoe", "Permit"), (xacml.MARKUP, "NotApplicable")]
)
def test_it_reads_the_decision_and_its_own_request(ask, demo, user, decision):
    assert ask(demo, user, "read", "/A/1") == ["query-1", SUCCESS, decision, user]


def test_it_reads_an_obligation(ask, serve):
    server = serve("--policy", PROJECT / "examples/logged.xml")
    assert ask(server, "ada", "read", "/")[2:] == ["Permit", "ada", "urn:example:log"]
