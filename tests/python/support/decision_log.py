"""Reads a decision log while the server writes it."""

import json

from support.waiting import wait_until


def lines(file, count):
    wait_until(lambda: file.exists() and file.read_text().count("\n") >= count, "the lines")
    return [json.loads(line) for line in file.read_text().split("\n")[:-1]]
