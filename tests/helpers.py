"""Helpers for all tests."""

import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parents[1]


def shared(relative):
    """Public data that lies beside the checkout and is no part of it."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path


def quick(examples):
    """For a property-based test: the same few examples at every run."""
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def system_program(name):
    path = shutil.which(name)
    if path is None:
        pytest.skip(f"{name} is not installed")
    return path


def twin_command(*arguments, **options):
    command = [sys.executable, "-m", "twin", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def edited(shipped, folder, *replacements):
    """A copy of a shipped file, with texts replaced."""
    text = (ROOT / shipped).read_text(encoding="utf-8").replace('"../', f'"{ROOT.as_posix()}/')
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    path = folder / Path(shipped).name
    path.write_text(text, encoding="utf-8")
    return path


def eventually(probe, seconds=120):
    """The first true result of the probe. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result
