"""Runs `trilby serve` and calls it, for the programs that put it under strain."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import grpc

T = TypeVar("T")

PROJECT = Path(__file__).resolve().parents[1]
SERVICE = "/trilby.v1.DecisionService"
PATIENCE_SECONDS = 600

sys.path.append(str(PROJECT / "proto"))
messages: Any = grpc.protos("trilby/v1/decision.proto")


class Server(NamedTuple):
    process: subprocess.Popen[bytes]
    address: str

    def channel(self) -> grpc.Channel:
        """Each has a connection of its own."""
        options = {"enable_http_proxy": 0, "use_local_subchannel_pool": 1, "max_receive_message_length": -1}
        return grpc.insecure_channel(self.address, [(f"grpc.{name}", setting) for name, setting in options.items()])

    def mebibytes(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition(f"{field}:")[2].split()[0]) / 1024


@contextmanager
def running(command: Sequence[object], log: Path) -> Iterator[subprocess.Popen[bytes]]:
    with log.open("wb") as file, subprocess.Popen(list(map(str, command)), stdout=file, stderr=file) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serving(trilby: Sequence[object], folder: Path, *flags: object) -> Iterator[Server]:
    """`trilby` is the program, with whatever runs it."""
    log = folder / "trilby.log"
    with running([*trilby, "serve", "--listen", "127.0.0.1:0", *flags], log) as process:
        found = awaited(lambda: re.search(r"listening on (\S+)\s", log.read_text()), process, log)
        yield Server(process, found[1])
        if process.poll() is not None or "panicked" in log.read_text():
            raise SystemExit(f"the server failed:\n{log.read_text()[-2000:]}")


def awaited(condition: Callable[[], T | None], process: subprocess.Popen[bytes], log: Path) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (found := condition()) is None:
        if process.poll() is not None or time.monotonic() > deadline:
            raise SystemExit(f"it did not start:\n{log.read_text()[-2000:]}")
        time.sleep(0.1)
    return found


def conclude(checks: dict[str, bool]) -> None:
    """Ends the program with status 1 unless all hold."""
    if failed := [claim for claim, holds in checks.items() if not holds]:
        raise SystemExit("not so: " + "; ".join(failed))
