"""Other projects' files, which are not part of Trilby."""

import os
from pathlib import Path

import pytest


def shared(name):
    folder = os.environ.get("TRILBY_TEST_SHARED")
    if not folder:
        pytest.skip(f"left out: TRILBY_TEST_SHARED names no folder with {name}")
    return Path(folder).resolve() / name
