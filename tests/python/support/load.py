"""Keeps a server busy, and remembers what it answered."""

import threading
from concurrent.futures import ThreadPoolExecutor

from support.waiting import wait_until


class Load:
    """Calls `ask` without pause. A call that raises fails the test."""

    def __init__(self, ask):
        self.changes = []
        """Each answer that differed from the one before it."""
        self._ask = ask
        self._stop = threading.Event()
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self):
        self._calls = self._thread.submit(self._run)
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.shutdown()
        self._calls.result()

    def wait_for(self, answer):
        wait_until(lambda: self._calls.done() or self.changes[-1:] == [answer], answer)
        if self._calls.done():
            self._calls.result()

    def _run(self):
        while not self._stop.is_set():
            answer = self._ask()
            if self.changes[-1:] != [answer]:
                self.changes.append(answer)
