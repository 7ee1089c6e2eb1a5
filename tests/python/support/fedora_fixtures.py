"""Each version of Fedora is started once, and each test works below a path of its own."""

import itertools
from contextlib import ExitStack
from functools import cache

import pytest

from support.fedora import Fedora
from support.relay import HttpRelay

_numbers = itertools.count()


@pytest.fixture(scope="session")
def fedora_of_version():
    with ExitStack() as running:
        yield cache(lambda version: running.enter_context(Fedora(version)).start())


@pytest.fixture(params=[6, 4], ids=["fedora6", "fedora4"])
def fedora(request, fedora_of_version):
    return fedora_of_version(request.param)


@pytest.fixture
def top(fedora):
    """A new container that everyone may read and ada may administer."""
    path = f"/test{next(_numbers)}"
    fedora.container(path)
    fedora.assign(path, {"EVERYONE": "reader", "ada": "admin"})
    yield path
    fedora.purge(path)


@pytest.fixture
def relay(fedora):
    with HttpRelay(fedora.port) as relay:
        yield relay
