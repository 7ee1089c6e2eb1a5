"""Waits for conditions, so that a slow machine makes a test slow and not wrong."""

import time

DEADLINE_SECONDS = 30


def wait_until(condition, what):
    """Returns the first true value of `condition()`."""
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.005)
    return value
