"""HTTP calls to a server, with the library `requests`."""

import requests

from support.waiting import DEADLINE_SECONDS


def session():
    """It takes no proxy, login or authority from the environment."""
    fresh = requests.Session()
    fresh.trust_env = False
    return fresh


def call(server, method, route, *, scheme="http", **options):
    with session() as once:
        url = f"{scheme}://{server.address}{route}"
        return once.request(method, url, timeout=DEADLINE_SECONDS, **options)


def post(server, route, body, media_type, **headers):
    body = body.encode() if isinstance(body, str) else body
    return call(server, "POST", route, data=body, headers={"Content-Type": media_type, **headers})
