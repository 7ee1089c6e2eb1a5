"""Runs another program on loopback, such as a directory, so that a test can kill and restart it."""

import socket
import subprocess

from support.server import ENVIRONMENT
from support.waiting import wait_until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Service:
    """`command` must listen on `port`. It works in `folder`, which takes its log."""

    def __init__(self, folder, port, *command, environment=None):
        self.folder = folder
        self.port = port
        self.process = None
        self._command = [str(word) for word in command]
        self._environment = ENVIRONMENT | (environment or {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with (self.folder / "service.log").open("ab") as log:
            self.process = subprocess.Popen(
                self._command, cwd=self.folder, env=self._environment, stdout=log, stderr=log
            )
        wait_until(self._listens, f"{self._command[0]} to listen")
        return self

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def _listens(self):
        assert self.process.poll() is None, (self.folder / "service.log").read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


def certify(folder):
    """Writes the authority `ca.pem`, and from it `server` and `client`, as `.pem` and `.key`."""

    def issue(name, *options):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-noenc"]
        files = ["-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.pem"]
        command = ["openssl", "req", "-x509", *key, *files, *options]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)

    issue("ca")
    issued = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    issue("server", *issued, "-addext", "subjectAltName=IP:127.0.0.1")
    issue("client", *issued)
    return folder / "ca.pem"


def security_flags(folder, *, mutual=False):
    """Those with which Trilby serves the certificate that `certify` wrote."""
    flags = ["--tls-cert", folder / "server.pem", "--tls-key", folder / "server.key"]
    return flags + ["--tls-client-ca", folder / "ca.pem"] * mutual
