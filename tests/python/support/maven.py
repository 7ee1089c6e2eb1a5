"""Builds the project's Java code."""

import subprocess

from support.server import PROJECT


def maven(folder, *goals):
    command = ["mvn", "--batch-mode", "--quiet", *goals]
    ran = subprocess.run(command, cwd=PROJECT / folder, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stdout[-4000:]
