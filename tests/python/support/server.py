"""Runs `trilby serve` as a child process."""

import http.client
import os
import re
import subprocess
from functools import cached_property
from pathlib import Path

from support.client import Client
from support.waiting import DEADLINE_SECONDS, wait_until

PROJECT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("TRILBY_BINARY", PROJECT / "target/debug/trilby")).resolve()

# A developer's own settings must not reach the program under test, nor a proxy stand before it.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith("TRILBY_") and not name.lower().endswith("_proxy")
}


class Server:
    """Works in `folder`, which takes its log and any data that it writes."""

    def __init__(self, folder, *flags, listen="127.0.0.1:0", environment=None):
        self._log_file = folder / "server.log"
        with self._log_file.open("wb") as log:
            self.process = subprocess.Popen(
                [BINARY, "serve", "--listen", listen, *map(str, flags)],
                cwd=folder,
                env=ENVIRONMENT | (environment or {}),
                stderr=log,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if "client" in vars(self):
            self.client.channel.close()
        self.process.kill()
        self.process.wait()
        assert "panicked" not in self.log(), self.log()

    def log(self):
        return self._log_file.read_text(errors="replace")

    @cached_property
    def address(self):
        def announced():
            assert self.process.poll() is None, f"the server stopped:\n{self.log()}"
            return re.search(r"listening on (127\.0\.0\.1:\d+)\D", self.log())

        return wait_until(announced, "the server to listen")[1]

    @cached_property
    def client(self):
        return Client(self.address)

    def http_status(self, route):
        connection = http.client.HTTPConnection(self.address, timeout=DEADLINE_SECONDS)
        try:
            connection.request("GET", route)
            return connection.getresponse().status
        finally:
            connection.close()

    def exit_status(self):
        return self.process.wait(DEADLINE_SECONDS)
