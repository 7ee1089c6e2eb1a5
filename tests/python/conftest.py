"""Fixtures that start servers. TRILBY_BINARY names the program to test."""

import os
from contextlib import ExitStack

import pytest

from support.server import Server

pytest_plugins = ["support.fedora_fixtures", "support.index_fixtures"]


def pytest_runtest_setup(item):
    if item.get_closest_marker("services") and os.environ.get("TRILBY_TEST_SERVICES") != "1":
        pytest.skip("it starts a real service; set TRILBY_TEST_SERVICES=1")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """One server with the example tree, for the tests that only ask."""
    with Server(tmp_path_factory.mktemp("demo"), "--demo") as server:
        yield server


@pytest.fixture
def serve(tmp_path_factory):
    """Starts a server with the given flags, and stops it after the test."""
    with ExitStack() as servers:
        yield lambda *flags, **options: servers.enter_context(
            Server(tmp_path_factory.mktemp("server"), *flags, **options)
        )
