"""Starts a program, waits for it, and reads its memory."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

PATIENCE_SECONDS = 600


@contextmanager
def running(command: Sequence[object], log: Path, **variables: str) -> Iterator[subprocess.Popen[bytes]]:
    arguments, environment = list(map(str, command)), os.environ | variables
    with log.open("wb") as file, subprocess.Popen(arguments, env=environment, stdout=file, stderr=file) as process:
        try:
            yield process
        finally:
            process.kill()


def awaited(condition: Callable[[], T | None], process: subprocess.Popen[bytes], log: Path) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (found := condition()) is None:
        if process.poll() is not None or time.monotonic() > deadline:
            raise SystemExit(f"it did not start:\n{log.read_text()[-2000:]}")
        time.sleep(0.1)
    return found


def mebibytes(process: subprocess.Popen[bytes], field: str) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) / 1024
