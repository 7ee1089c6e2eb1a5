"""Solr and Fuseki are started once, and each test replaces what they hold."""

import pytest

from support.indexes import Fuseki, Solr


@pytest.fixture(scope="session")
def solr(tmp_path_factory):
    with Solr(tmp_path_factory.mktemp("solr")) as service:
        yield service.start()


@pytest.fixture(scope="session")
def triplestore(tmp_path_factory):
    with Fuseki(tmp_path_factory.mktemp("triplestore")) as service:
        yield service.start()
