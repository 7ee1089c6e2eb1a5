"""Each kind of test that a filter can make, on awkward values, in real Solr and Fuseki."""

import json
import os
import random
import string
from urllib.parse import quote
from xml.sax.saxutils import escape

import pytest

from support.indexes import trilby
from support.search import allowed, query
from support.trees import NAMES, ODD_TEXTS, PREFIXES, iri, literal
from support.xacml import NAMESPACE

pytestmark = pytest.mark.services

XACML = "urn:oasis:names:tc:xacml"
VALUE = "http://example.org/value"
PATH = f"{XACML}:1.0:resource:resource-id"
URI = "urn:fedora:xacml:2.0:resource:resource-uri"
LINEAGE = [f"{XACML}:2.0:resource:resource-{n}" for n in ["parent", "ancestor", "ancestor-or-self"]]
MIME = "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#hasMimeType"

TEXTS = [
    *ODD_TEXTS,
    *["", " a ", "a", "ab", "b", "a\n", "a\nb", "image/png", "image/", "http://example.org/a"],
    *["0", "1", "+01", "-7", " 42\n", "99999999999999999999", "true", "false"],
    *["2.5", "-0.0", "1E3", ".5", "INF", "-INF", "NaN", "inf"],
    *["2030-01-31", "2030-01-31+14:00", "2030-01-30T23:59:59.9999Z", "2030-01-31T00:00:00.0001"],
    *["2030-01-31T01:00:00+02:00", "2030-02-29", "2028-02-29", "0000-01-01", "1969-12-31"],
]
OBJECTS = [
    *[f"ex:value {literal(text)}" for text in TEXTS],
    *["ex:value ex:a", "ex:value []", 'ex:value "a"@en', "ex:value 1", 'ex:value "a", "b"'],
    *['ex:value "1", 1', 'ex:value "1", "a"', 'ex:value "a", []', 'ex:value 1, "NaN"'],
    *['ex:value "2030-01-31", "1969-12-31"', "ex:other 1"],
    *['fedora:mimeType "a"', 'fedora:mimeType "a" ; ebucore:hasMimeType "a"'],
    'fedora:mimeType "b" ; ebucore:hasMimeType "a"',
]
RESOURCES = {f"/v/{number}": own for number, own in enumerate(OBJECTS)} | dict.fromkeys(
    ["/", "/v", *[f"/{name}{below}" for name in NAMES for below in ["", "/a", "/a/2C"]]], ""
)


def function(name):
    version = "3.0" if name.endswith(("-with", "contains", "any-of", "all-of")) else "1.0"
    return f"{XACML}:{'2.0' if name == 'anyURI-regexp-match' else version}:function:{name}"


def apply(name, *arguments):
    return f'<Apply FunctionId="{function(name)}">{"".join(arguments)}</Apply>'


def constant(kind, text):
    text = escape(text).replace("\n", "&#10;")
    return f'<AttributeValue DataType="http://www.w3.org/2001/XMLSchema#{kind}">{text}</AttributeValue>'


def attribute(kind, name=VALUE):
    return f"""<AttributeDesignator Category="{XACML}:3.0:attribute-category:resource"
        AttributeId="{name}" DataType="http://www.w3.org/2001/XMLSchema#{kind}"
        MustBePresent="false"/>"""


def some(kind, name, text, of=VALUE, quantifier="any-of"):
    is_textual = name.endswith(("-with", "contains", "match"))
    operands = constant("string" if is_textual else kind, text), attribute(kind, of)
    return apply(quantifier, f'<Function FunctionId="{function(f"{kind}-{name}")}"/>', *operands)


def among(kind, texts, of=VALUE, name="at-least-one-member-of"):
    bag = apply(f"{kind}-bag", *[constant(kind, text) for text in texts])
    return apply(f"{kind}-{name}", attribute(kind, of), bag)


def only(kind, text, of=VALUE):
    value = apply(f"{kind}-one-and-only", attribute(kind, of))
    return apply(f"{kind}-equal", value, constant(kind, text))


ORDERED = {
    "string": ["ab"],
    "integer": ["1"],
    "double": ["0", "NaN"],
    "date": ["2030-01-31"],
    "dateTime": ["2030-01-31T00:00:00"],
}
PATTERNS = [
    "^a$",
    "b$",
    "^.$",
    r"^\d{1,2}$|/p",
    r'[\\"$^\]-]',
    "^(a|)(b|$)",
    "(?i)^TWO",
    "[^a-z]+/$",
]
ODD_PATHS = [f"/{text}" for text in ODD_TEXTS]
CONDITIONS = [
    *[some("string", "equal", text) for text in ODD_TEXTS],
    *[among("string", ODD_TEXTS, name=name) for name in ["at-least-one-member-of", "subset"]],
    *[
        some("string", name, text)
        for name in ["starts-with", "contains"]
        for text in ODD_TEXTS[3:13]
    ],
    *[some("string", "ends-with", text) for text in ["a", "\\", "\n", "/", "😀"]],
    some("string", "starts-with", "a", quantifier="all-of"),
    *[some("string", "regexp-match", pattern) for pattern in PATTERNS],
    among("anyURI", ["a", "http://example.org/a"]),
    among("string", ["a", "b"], name="set-equals"),
    *[only(*pair) for pair in [("string", "a"), ("boolean", "true"), ("integer", "1")]],
    *[only("string", "a", MIME), some("string", "equal", "b", MIME)],
    apply("integer-equal", apply("string-bag-size", attribute("string")), constant("integer", "0")),
    *[
        some(kind, name, text, quantifier=quantifier)
        for kind, texts in ORDERED.items()
        for text in texts
        for name in ["equal", "less-than", "greater-than-or-equal"]
        for quantifier in ["any-of", "all-of"]
    ],
    *[among("string", ["/", *ODD_PATHS[::2]], name) for name in [PATH, *LINEAGE[:1]]],
    *[among("string", ["/a", *ODD_PATHS[1:-2]], name) for name in LINEAGE],
    *[some("string", "equal", "/Zoë", name) for name in LINEAGE[1:]],
    *[
        among("anyURI", [f"info:fedora{quote(path, safe='/,:*')}" for path in ODD_PATHS], name)
        for name in [URI, *LINEAGE]
    ],
    *[some("string", name, "/a", PATH) for name in ["starts-with", "ends-with", "contains"]],
    some("anyURI", "regexp-match", "[,$].*%7B|a,b$", URI),
]


def policy(conditions):
    """Action `n+` is permitted where condition n is true, and `n-` where it is false."""

    def rule(action, condition):
        return f"""<Rule RuleId="{action}" Effect="Permit"><Target><AnyOf><AllOf>
            <Match MatchId="{function("string-equal")}">{constant("string", action)}
              <AttributeDesignator Category="{XACML}:3.0:attribute-category:action"
                AttributeId="{XACML}:1.0:action:action-id" MustBePresent="false"
                DataType="http://www.w3.org/2001/XMLSchema#string"/>
            </Match></AllOf></AnyOf></Target><Condition>{condition}</Condition></Rule>"""

    rules = [
        rule(f"{number}+", condition) + rule(f"{number}-", apply("not", condition))
        for number, condition in enumerate(conditions)
    ]
    return f"""<Policy xmlns="{NAMESPACE}" PolicyId="values" Version="1.0"
        RuleCombiningAlgId="{XACML}:3.0:rule-combining-algorithm:permit-overrides">
        <Target/>{"".join(rules)}</Policy>"""


@pytest.fixture
def searches(serve, solr, triplestore, tmp_path):
    """For each condition and its negation: what is allowed, and what each index finds."""

    def run(resources, conditions):
        lines = [f"{iri(path)} a ex:Resource ; {own} ." for path, own in resources.items()]
        (tmp_path / "tree.ttl").write_text(turtle := "\n".join([PREFIXES, *lines]))
        (tmp_path / "policy.xml").write_text(policy(conditions))
        repository = ["--repository", tmp_path / "tree.ttl"]
        solr.index(trilby("documents", *repository))
        triplestore.load(turtle)
        server = serve(*repository, "--policy", tmp_path / "policy.xml")
        for number, condition in enumerate(conditions):
            for action in [f"{number}+", f"{number}-"]:
                expected = allowed(server, action, list(resources))
                in_solr = solr.search(query(server, "SOLR", action))
                in_fuseki = triplestore.search(query(server, "SPARQL", action))
                yield f"{action} {condition}", expected, in_solr, in_fuseki

    return run


def test_every_kind_of_test_is_exact(searches):
    wrong, telling = [], 0
    for case, expected, *found in searches(RESOURCES, CONDITIONS):
        telling += bool(expected)
        for name, own in zip(["Solr", "Fuseki"], found, strict=True):
            if own != expected:
                differing = {path: RESOURCES[path] for path in own ^ expected}
                wrong.append(f"{name}, {len(own - expected)} too many: {differing} in {case}")
    assert not wrong, "\n".join(wrong)
    assert telling > 1.9 * len(CONDITIONS)


def test_generated_patterns_mean_the_same_everywhere(searches):
    """Three syntaxes differ in which punctuation needs an escape, in a class and outside one."""
    chance = random.Random(int(os.environ.get("TRILBY_TEST_SEED", "0")))
    characters = [*string.punctuation, *"ab0 é😀"]

    def spelt(character):
        return f"\\{character}" if character in r"\|.?*+(){}-[]^$" else character

    def atom():
        low, high = map(spelt, sorted(chance.sample(characters, 2)))
        return chance.choice([low, f"[{low}-{high}]", f"[^{low}{high}]", f"({low}|{high}?)", "."])

    def pattern():
        pieces = [atom() + chance.choice(["", "", "*", "+", "{1,2}"]) for _ in range(2)]
        return chance.choice(["", "^"]) + "".join(pieces) + chance.choice(["", "$"])

    texts = [*characters, *["".join(chance.choices(characters, k=2)) for _ in range(80)]]
    resources = {f"/{n}": f"ex:value {literal(text)}" for n, text in enumerate(texts)} | {"/": ""}
    patterns = [f"^[{spelt(own)}-é]$" for own in string.punctuation] + [
        pattern() for _ in range(40)
    ]
    conditions = [some("string", "regexp-match", own) for own in patterns]
    for case, expected, in_solr, in_fuseki in searches(resources, conditions):
        assert in_solr == expected == in_fuseki, case


def test_what_an_index_cannot_tell_is_left_out(searches):
    """Solr takes no long term, and SPARQL neither normalizes text nor reads every date."""
    texts = ["café", "cafe\u0301", "cafe\u0341", "\u212a", "K", "cafe", "c" * 40_000 + "é"]
    texts += ["2030-01-30T24:00:00", "12030-01-31", "-0001-01-01", "2030-01-31", "1" * 19]
    resources = {f"/{n}": f"ex:value {literal(text)}" for n, text in enumerate(texts)}
    resources |= dict.fromkeys(
        ["/", "/café", "/café/a", "/cafe\u0301", "/cafe\u0301/a", "/a b"], ""
    )
    conditions = [
        *[some("string", "equal", text) for text in ["café", "K", texts[6]]],
        *[some("string", "starts-with", "cafe"), some("string", "ends-with", "é")],
        *[some("string", "regexp-match", "^.{4}$"), some("string", "less-than", "cafz")],
        *[some("date", "less-than", "2030-01-30"), some("integer", "less-than", "5")],
        *[some("string", "equal", "/café", name) for name in [PATH, *LINEAGE]],
        *[some("string", "regexp-match", pattern, PATH) for pattern in ["^/cafe", "^/.{3,4}$"]],
    ]
    for case, expected, in_solr, in_fuseki in searches(resources, conditions):
        assert expected - {"/6"} <= in_solr <= expected, case
        assert expected & {"/5", "/10", "/a b"} <= in_fuseki <= expected, case


def test_a_document_without_the_fields_is_never_found(demo, solr):
    documents = json.loads(trilby("documents", "--demo", "/B", "/B/T", "/B/T/V", "/A"))
    for document, field in zip(
        documents, ["path_s", "ancestors_ss", "properties_ss"], strict=False
    ):
        del document[f"trilby_{field}"]
    solr.index(json.dumps([*documents, {"id": "bare"}]))
    assert solr.search(query(demo, "SOLR")) == {"/A"}


def test_the_pattern_keeps_only_resources_in_a_spelling_that_it_can_read(demo, triplestore):
    closed = ["A/%51/R", "A/Q%2FR", "A//Q/R", "A/./Q/R", "B/../C", "A/Q/R/", "A/Q/R#x", "A/Q/R;x"]
    others = ["B/fcr:acl", "B/fcr%3Aacl", "B/fcr:metadata", "B#x", "B/%c3%a9", "B/%"]
    subjects = [f"<info:fedora/{path}>" for path in [*closed, *others[:-1], "B/", "B/T"]]
    subjects += ["<info:fedoraB>", "<urn:x:info:fedora/B>", "[]"]
    triplestore.load("".join(f"{own} <urn:x:p> <info:fedora/B/gone> ." for own in subjects))
    found = triplestore.select(query(demo, "SPARQL"))
    assert sorted(found) == ["info:fedora/B/", "info:fedora/B/T"]
