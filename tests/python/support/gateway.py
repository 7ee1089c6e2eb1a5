"""A gateway before a real Fedora, and the writes that tests send through it."""

import re

from support.fedora import LDP, PREFIXES
from support.fedora_client import Web, write_users
from support.server import Server
from support.waiting import wait_until

EX = "http://example.org/"
MORE_PREFIXES = (
    f"{PREFIXES} PREFIX ex: <{EX}> PREFIX acl: <http://www.w3.org/ns/auth/acl#> "
    "PREFIX vcard: <http://www.w3.org/2006/vcard/ns#> PREFIX foaf: <http://xmlns.com/foaf/0.1/> "
)
LENIENT = 'handling=lenient; received="minimal"'
BINARY = {
    "Link": f'<{LDP}NonRDFSource>; rel="type"',
    "Content_Disposition": 'attachment; filename="file"',
}


class Gateway(Web):
    def __init__(self, folder, fedora, *flags, url=None, crawled=True, users=()):
        own = ["--gateway", "127.0.0.1:0", "--users", write_users(folder, users)]
        own += [] if "--crawl-pause" in flags else ["--crawl-pause", "0s"]
        self.server = Server(folder, *fedora.flags(url), *own, *flags)
        assert self.server.address
        super().__init__(re.search(r"the gateway is at (\S+)", self.server.log())[1])
        if crawled:
            wait_until(lambda: "crawl: complete" in self.server.log(), "the crawl")

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.server.__exit__(*details)

    def put(self, user, path, turtle="", **headers):
        headers = {"Prefer": LENIENT} | headers
        return self(user, "PUT", path, MORE_PREFIXES + turtle, "text/turtle", **headers)

    def post(self, user, path, turtle="", **headers):
        return self(user, "POST", path, MORE_PREFIXES + turtle, "text/turtle", **headers)

    def patch(self, user, path, update, **headers):
        update = MORE_PREFIXES + update
        return self(user, "PATCH", path, update, "application/sparql-update", **headers)

    def upload(self, user, path, content, mime="text/plain", **headers):
        return self(user, "PUT", path, content, mime, **BINARY, **headers)

    def triples(self, user, path):
        return self(user, "GET", path, Accept="application/n-triples").text


def done(reply):
    assert reply.status in (200, 201, 204), f"{reply.status} {reply.text[:600]}"
    return reply
