"""A real Fedora on loopback, and the calls that fill it."""

import base64
import http.client
import json
import os
import shutil
import subprocess
import time
from contextlib import suppress
from urllib.parse import quote

from support.server import BINARY, ENVIRONMENT, PROJECT
from support.service import free_port

USER = PASSWORD = "fedoraAdmin"
AUTHZ = "http://fedora.info/definitions/v4/authorization#"
LDP = "http://www.w3.org/ns/ldp#"
DCTERMS = "http://purl.org/dc/terms/"
PREFIXES = f"PREFIX authz: <{AUTHZ}> PREFIX ldp: <{LDP}> PREFIX dcterms: <{DCTERMS}> "

# The first start also downloads it.
START_SECONDS = 600


class Fedora:
    """`version` is 6 or 4. It starts empty, and keeps its resources when it is restarted."""

    def __init__(self, version, *options, properties=None):
        """`options` are the launcher's, and `properties` Java's."""
        self.version = version
        self._options = options
        self._properties = " ".join(f"-D{key}={text}" for key, text in (properties or {}).items())
        self.port, self.stomp_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self.port}/rest"
        self._folder = PROJECT / f"target/services/fedora{version}{''.join(options[:1])}"
        self._process = None
        shutil.rmtree(self._folder / "data", ignore_errors=True)
        self._folder.mkdir(parents=True, exist_ok=True)
        self.password_file = self._folder / "password"
        self.password_file.write_text(f"{PASSWORD}\n")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        ports = ["--port", str(self.port), "--stomp-port", str(self.stomp_port)]
        command = [PROJECT / "tests/services/fedora", str(self.version), *ports, *self._options]
        environment = os.environ | {"JDK_JAVA_OPTIONS": self._properties}
        log_file = self._folder / "fedora.log"
        with log_file.open("wb") as log:
            self._process = subprocess.Popen(
                [*command, self._folder], env=environment, stdout=log, stderr=log
            )
        deadline = time.monotonic() + START_SECONDS
        while True:
            with suppress(OSError):
                if self.request("GET", "/")[0] == 200:
                    return self
            assert self._process.poll() is None, log_file.read_text()[-4000:]
            assert time.monotonic() < deadline, log_file.read_text()[-4000:]
            time.sleep(0.2)

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()

    def flags(self, url=None):
        """Trilby's settings for this Fedora, or for a relay to it at `url`."""
        login = ["--repository-user", USER, "--repository-password-file", str(self.password_file)]
        return ["--repository", url or self.url, *login]

    def events(self, port=None):
        return ["--events", f"stomp://127.0.0.1:{port or self.stomp_port}"]

    def trilby(self, command, *words, url=None):
        line = [BINARY, command, *self.flags(url), *map(str, words)]
        return subprocess.run(line, env=ENVIRONMENT, capture_output=True, text=True, check=False)

    def request(self, method, path, body="", headers=None):
        login = base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
        headers = {"Authorization": f"Basic {login}"} | (headers or {})
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, f"/rest{quote(path, safe='/:')}", body.encode(), headers)
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def change(self, method, path, body="", headers=None):
        status, answer = self.request(method, path, body, headers)
        assert status in (200, 201, 204), f"{method} {path}: {status} {answer[:500]}"

    def container(self, path, turtle="", headers=None):
        headers = {"Content-Type": "text/turtle"} | (headers or {})
        self.change("PUT", path, PREFIXES + turtle, headers)

    def binary(self, path, text, mime="application/xml"):
        link = f'<{LDP}NonRDFSource>; rel="type"'
        attachment = 'attachment; filename="file"'
        headers = {"Content-Type": mime, "Link": link, "Content-Disposition": attachment}
        self.change("PUT", path, text, headers)

    def external_binary(self, path, url):
        """Fedora sends whoever asks for it on to `url`."""
        if self.version == 4:
            headers = {"Content-Type": f'message/external-body; access-type=URL; URL="{url}"'}
        else:
            relation = "http://fedora.info/definitions/fcrepo#ExternalContent"
            link = f'<{url}>; rel="{relation}"; handling="redirect"; type="application/xml"'
            headers = {"Link": link}
        self.change("PUT", path, "", headers)

    def update(self, path, sparql):
        self.change("PATCH", path, PREFIXES + sparql, {"Content-Type": "application/sparql-update"})

    def replace(self, path, predicate, value):
        """With `None` the property is removed."""
        self.update(path, f"DELETE {{ <> {predicate} ?old }} WHERE {{ <> {predicate} ?old }}")
        if value:
            self.update(path, f"INSERT DATA {{ <> {predicate} {value} }}")

    def assign(self, path, roles):
        """`roles` maps each principal to one role."""
        path = path.rstrip("/")
        if self.version == 4:
            body = json.dumps({principal: [role] for principal, role in roles.items()})
            self.change(
                "POST", f"{path}/fcr:accessroles", body, {"Content-Type": "application/json"}
            )
        else:
            self.container(f"{path}/fcr:acl", assignments("<>", roles))

    def purge(self, path):
        self.request("DELETE", path)
        self.request("DELETE", f"{path}/fcr:tombstone")


def assignments(subject, roles):
    return "".join(
        f'{subject} authz:assignment [ authz:principal "{principal}" ; authz:role "{role}" ] .\n'
        for principal, role in roles.items()
    )
