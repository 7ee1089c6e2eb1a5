"""Seeded repositories that mix every way of controlling access, and callers for them."""

import json
import random
from urllib.parse import quote

PREFIXES = """
@prefix acl: <http://www.w3.org/ns/auth/acl#> .
@prefix authz: <http://fedora.info/definitions/v4/authorization#> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix ebucore: <http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#> .
@prefix ex: <http://example.org/> .
@prefix fedora: <http://fedora.info/definitions/v4/repository#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix vcard: <http://www.w3.org/2006/vcard/ns#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""

# Each means something to Solr, to SPARQL, to a regular expression or in a URI.
ODD_TEXTS = [
    "two words",
    "a,b",
    "a;b,c<d",
    "o'brien",
    'say "hi"',
    "{!terms f=id}",
    "${fl}",
    "*:*",
    "x OR y",
    "-(a) && +b",
    "back\\slash\\",
    "\\u0022",
    '" } UNION { ?s ?p ?o } #',
    "a='b",
    "100%",
    "%41",
    ".*",
    "[1 TO 2]",
    "$1",
    "a|b~c^d",
    "Zoë",
    "日本語 😀",
]
NAMES = ["a", "a-b", "ab", "b", "rightsMetadata", *ODD_TEXTS]
USERS = ["ada", "grace", "alan", *ODD_TEXTS[:13]]
GROUPS = ["staff", "students", "a,b OR *"]
LINKS = [
    "GlobalRolesPolicySet",
    "BypassPolicySet",
    *["WebAcPolicySet"] * 3,
    "examples/WebAcEmbargoPolicySet",
    "examples/EmbargoPolicySet",
    "examples/IpRangePolicySet",
    "examples/MasterFilesPolicySet",
    "examples/MixinPolicySet",
]
DATES = [
    *['"2001-02-03"^^xsd:date'] * 4,
    '"2001-02-03T04:05:06.789+05:30"^^xsd:dateTime',
    '"2001-02-03T04:05:06"',
    '" 2001-02-03-05:00\\n"',
    '"2999-01-01T00:00:00Z"^^xsd:dateTime',
    '"2999-01-01"',
    '"2001-02-30"',
    '"next spring"',
    "[]",
]
MIME_TYPES = ['"image/jpeg"', '"application/pdf"', '"image/tiff"', '"IMAGE/PNG"', '"text/plain "']
CLASSES = ["ex:Confidential", "ex:Image", "ex:News"]
MODES = ["acl:Read", "acl:Read", "acl:Write", "acl:Append", "acl:Control"]


def literal(text):
    return json.dumps(text, ensure_ascii=False)


def iri(path):
    """Some characters may stand in a URI as they are or escaped, and writers differ."""
    return f"<info:fedora{quote(path, safe='/' if len(path) % 2 else '/,:*()$&+=!ë')}>"


class Tree:
    def __init__(self, seed, size):
        self._random = random.Random(seed)
        self.paths = ["/", "/team"]
        while len(self.paths) < size:
            parent = self._random.choice([*self.paths[len(self.paths) // 4 :], "/"])
            path = f"{parent.rstrip('/')}/{self._random.choice(NAMES)}"
            self.paths += [path] if path not in self.paths else []
        members = ", ".join(map(literal, self._random.sample(USERS, 5)))
        team = f"{iri('/team')} a vcard:Group ; vcard:hasMember {members} ."
        self.turtle = "\n".join([PREFIXES, team, *map(self._describe, self.paths)])

    def callers(self, count):
        def caller():
            return {
                "user": self._random.choice(["", "ada", *USERS]),
                "groups": self._some(GROUPS),
                "client_ip": self._random.choice(["", "192.0.2.7", "2001:db8::1", "203.0.113.9"]),
            }

        return [{}, {"container_roles": ["fedoraAdmin"]}, *[caller() for _ in range(count - 2)]]

    def _chance(self, share):
        return self._random.random() < share

    def _some(self, choices, counts=(0, 0, 1, 1, 2)):
        return self._random.sample(choices, self._random.choice(counts))

    def _describe(self, path):
        own = [f"a {name}" for name in ["ex:Resource", *self._some(CLASSES)]]
        own += [f"dcterms:available {date}" for date in self._some(DATES, (0, 1, 1, 1, 1, 2))]
        if self._chance(0.25):
            own.append(f"authz:policy <info:fedora/policies/{self._random.choice(LINKS)}>")
        if self._chance(0.25):
            own += [self._assignment() for _ in range(self._random.randint(1, 4))]
        statements = [f"{iri(path)} {' ; '.join(own)} ."]
        below = iri(path).removesuffix(">").rstrip("/")
        for mime in self._some(MIME_TYPES):
            subject = self._random.choice([iri(path), f"{below}/fcr:metadata>"])
            predicate = self._random.choice(["ebucore:hasMimeType", "fedora:mimeType"])
            statements.append(f"{subject} {predicate} {mime} .")
        for number in range(self._random.randint(1, 4) if self._chance(0.3) else 0):
            statements.append(f"{below}/fcr:acl#n{number}> {self._authorization(path)} .")
        return "\n".join(statements)

    def _assignment(self):
        principal = self._random.choice(["EVERYONE"] * 9 + ["ada"] * 5 + GROUPS * 2 + USERS)
        role = self._random.choice(["reader", "reader", "writer", "admin"])
        return f'authz:assignment [ authz:principal {literal(principal)} ; authz:role "{role}" ]'

    def _authorization(self, path):
        near = [other for other in self.paths if other.startswith(path)]
        agents = [
            "acl:agentClass foaf:Agent",
            "acl:agentClass acl:AuthenticatedAgent",
            f"acl:agentGroup {iri('/team')}",
            f"acl:agent {literal(self._random.choice(USERS + GROUPS))}",
        ]
        targets = [
            f"acl:accessTo {iri(path)}",
            f"acl:accessTo {iri(self._random.choice(near))}",
            f"acl:accessToClass {self._random.choice(CLASSES)}",
            f"acl:default {iri(path)}",
            f"acl:default {iri(self._random.choice(near))}",
        ]
        modes = [f"acl:mode {mode}" for mode in self._some(MODES, (1, 2, 3))]
        parts = [*self._some(agents, (1, 2)), *self._some(targets, (1, 2, 3)), *modes]
        return " ; ".join(["a acl:Authorization", *parts])
