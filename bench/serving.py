"""Runs `trilby serve` and calls it, for the programs that put it under strain."""

import re
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import grpc
from processes import awaited, mebibytes, running

PROJECT = Path(__file__).resolve().parents[1]
SERVICE = "/trilby.v1.DecisionService"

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
        return mebibytes(self.process, field)


@contextmanager
def serving(trilby: Sequence[object], folder: Path, *flags: object) -> Iterator[Server]:
    """`trilby` is the program, with whatever runs it."""
    log = folder / "trilby.log"
    with running([*trilby, "serve", "--listen", "127.0.0.1:0", *flags], log) as process:
        found = awaited(lambda: re.search(r"listening on (\S+)\s", log.read_text()), process, log)
        yield Server(process, found[1])
        if process.poll() is not None or "panicked" in log.read_text():
            raise SystemExit(f"the server failed:\n{log.read_text()[-2000:]}")


def conclude(checks: dict[str, bool]) -> None:
    """Ends the program with status 1 unless all hold."""
    if failed := [claim for claim, holds in checks.items() if not holds]:
        raise SystemExit("not so: " + "; ".join(failed))
