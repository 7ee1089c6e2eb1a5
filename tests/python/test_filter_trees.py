"""On generated trees, a filtered search in real Solr and Fuseki finds what `Authorize` allows."""

import json
import os

import pytest

from support.indexes import trilby
from support.search import allowed, query
from support.server import PROJECT
from support.trees import PREFIXES, Tree

pytestmark = pytest.mark.services

FIRST_SEED = int(os.environ.get("TRILBY_TEST_SEED", "0"))
TREES = int(os.environ.get("TRILBY_TEST_TREES", "4"))
OTHER_ACTIONS = ["set_property", "remove", "read_access_control", "add_node"]


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + TREES))
def test_a_search_finds_exactly_what_is_allowed(seed, serve, solr, triplestore, tmp_path):
    tree, file = Tree(seed, 120), tmp_path / "tree.ttl"
    file.write_text(tree.turtle)
    solr.index(trilby("documents", "--repository", file))
    triplestore.load(tree.turtle)
    dialect = ["documented", "fedora6"][seed % 2]
    server = serve(
        "--repository", file, "--policies", PROJECT / "policies", "--webac-dialect", dialect
    )
    answers = set()
    for number, caller in enumerate(tree.callers(16)):
        for action in ["read", OTHER_ACTIONS[number % len(OTHER_ACTIONS)]]:
            expected = allowed(server, action, tree.paths, **caller)
            fq = query(server, "SOLR", action, **caller)
            operator = {"q.op": ["OR", "AND"][number % 2]}
            fq = ["", "{!cache=false}"][number % 3 == 0] + fq
            assert solr.search(fq, **operator) == expected, (action, caller)
            pattern = query(server, "SPARQL", action, **caller)
            assert triplestore.search(pattern) == expected, (action, caller)
            answers.add(frozenset(expected))
    assert len(answers) >= 10, "the callers are too much alike to show anything"


def test_ten_thousand_boundaries_stay_within_solrs_limit_on_clauses(serve, solr, tmp_path):
    """The answer changes at every one of them, under four policies and at three depths."""
    links = ["GlobalRolesPolicySet"] + [
        f"examples/{name}PolicySet" for name in ["Embargo", "MasterFiles", "Mixin"]
    ]
    lines, paths = [PREFIXES], []
    for number in range(2_500):
        path = ""
        for depth in range(5):
            path += f"/n{number}"
            paths.append(path)
            lines.append(f'<info:fedora{path}> dcterms:available "{2000 + number % 50}-01-01" .')
            if depth < 4:
                principal = "nobody" if depth % 2 else "ada"
                lines.append(
                    f"<info:fedora{path}> authz:policy <info:fedora/policies/{links[number % 4]}> ;"
                    f'authz:assignment [ authz:principal "{principal}" ; authz:role "reader" ] .'
                )
    file = tmp_path / "tree.ttl"
    file.write_text("\n".join(lines))
    solr.index(trilby("documents", "--repository", file))
    server = serve("--repository", file, "--policies", PROJECT / "policies", "--max-batch", 20_000)

    expected = allowed(server, "read", paths, user="ada")
    assert 4_000 < len(expected) < 5_000
    assert solr.search(query(server, "SOLR", user="ada")) == expected
    one_by_one = " OR ".join(f"(+id:{json.dumps(path)} -id:x)" for path in paths[:1_025])
    with pytest.raises(AssertionError, match="TooManyClauses"):
        solr.search(one_by_one)
