"""Secrets that no settings file names."""

import os
from pathlib import Path

from twin import files
from twin.errors import InputError


def from_environment(name: str) -> str | None:
    """The variable itself, or the content of the file that NAME_FILE names."""
    if not (path := os.environ.get(f"{name}_FILE")):
        return os.environ.get(name) or None
    if os.environ.get(name):
        raise InputError(f"Both {name} and {name}_FILE are set. Remove one.")
    if not (text := files.read_text(Path(path)).rstrip("\n")):
        raise InputError(f"{path}, which {name}_FILE names, is empty.")
    return text
