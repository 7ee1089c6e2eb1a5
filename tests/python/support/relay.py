"""Stand between Trilby and a real service, to count what passes and to make it go wrong."""

import http.client
import socket
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

HOP_BY_HOP = {"connection", "content-length", "transfer-encoding"}


@dataclass
class Exchange:
    method: str
    path: str
    request_headers: dict
    began: float
    ended: float = 0
    status: int = 0
    headers: list = field(default_factory=list)
    body: bytes = b""
    declared_length: int | None = None


class _Listener(ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, *_):
        """Trilby hangs up on a late answer."""


class HttpRelay:
    """`tamper` gets each exchange once the service has answered, and may change or delay it."""

    def __init__(self, port, *, rewrites_host=False):
        self.exchanges = []
        self.tamper = lambda _: None
        relay = self

        class Handler(BaseHTTPRequestHandler):
            protocol_version = "HTTP/1.1"
            disable_nagle_algorithm = True

            def do_GET(self):
                exchange = Exchange(self.command, self.path, dict(self.headers), time.monotonic())
                relay.exchanges.append(exchange)
                if rewrites_host:
                    del exchange.request_headers["host"]
                _forward(exchange, port)
                relay.tamper(exchange)
                self.send_response_only(exchange.status)
                for name, value in exchange.headers:
                    self.send_header(name, value)
                self.send_header("Content-Length", exchange.declared_length or len(exchange.body))
                exchange.ended = time.monotonic()
                self.end_headers()
                if self.command == "GET":
                    self.wfile.write(exchange.body)
                self.close_connection = exchange.declared_length is not None

            do_HEAD = do_GET

        self._listener = _Listener(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._listener.server_port}/rest"

    def __enter__(self):
        threading.Thread(target=self._listener.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._listener.shutdown()
        self._listener.server_close()

    def round_trips(self):
        """The most exchanges that came one after another."""
        count, free = 0, 0
        for exchange in sorted(self.exchanges, key=lambda exchange: exchange.ended):
            if exchange.began >= free:
                count, free = count + 1, exchange.ended
        return count


def _forward(exchange, port):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    try:
        connection.request(exchange.method, exchange.path, headers=exchange.request_headers)
        response = connection.getresponse()
        exchange.status, exchange.body = response.status, response.read()
        exchange.headers = [h for h in response.getheaders() if h[0].lower() not in HOP_BY_HOP]
    finally:
        connection.close()


class TcpRelay:
    """Its `state` is "open", "cut" (connections are closed) or "silent" (bytes are lost)."""

    def __init__(self, port):
        self.state = "open"
        self._target = ("127.0.0.1", port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.state = "cut"
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far = socket.create_connection(self._target)
                for ends in [(near, far), (far, near)]:
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(65536)) and self.state != "cut":
                if self.state == "open":
                    sink.sendall(data)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
        source.close()
