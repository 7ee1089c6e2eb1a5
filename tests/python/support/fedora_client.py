"""An HTTP client that sends a path exactly as it is spelt."""

import base64
import http.client
import json
from dataclasses import dataclass

USERS = ["johndoe", "janedee", "janedoe", "freddoe", "ada", "wanda", "rita"]
ADMIN = "fedoraAdmin"


def write_users(folder, more=()):
    """A Jetty users file in which each password is the name."""
    file = folder / "jetty-users.properties"
    lines = [f"{name}: {name}, fedoraUser\n" for name in [*USERS, *more]]
    file.write_text(f"{ADMIN}: {ADMIN}, {ADMIN}\n" + "".join(lines))
    return file


def basic(user, password=None):
    return "Basic " + base64.b64encode(f"{user}:{password or user}".encode()).decode()


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode(errors="replace")

    @property
    def json(self):
        return json.loads(self.body)


class Web:
    def __init__(self, address):
        self.address = address
        self.url = f"http://{address}/rest"

    def __call__(self, user, method, path, body=b"", content_type=None, **headers):
        """`None` is the anonymous. An underscore in a header's name stands for a hyphen."""
        sent = {"Authorization": basic(user)} if user else {}
        sent |= {"Content-Type": content_type} if content_type else {}
        sent |= {name.replace("_", "-"): value for name, value in headers.items()}
        connection = http.client.HTTPConnection(self.address, timeout=120)
        try:
            body = body.encode() if isinstance(body, str) else body
            connection.request(method, f"/rest{path}", body or None, sent)
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def assign(self, user, path, roles):
        body = json.dumps(roles)
        return self(user, "POST", f"{path}/fcr:accessroles", body, "application/json")
