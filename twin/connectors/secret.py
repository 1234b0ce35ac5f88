"""A password or token. A file that users edit only says where it is."""

import os
from pathlib import Path
from typing import Any

from pydantic import model_validator

from twin import files
from twin.errors import InputError


class Secret(files.Table):
    env: str | None = None
    file: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _one_place(cls, given: Any) -> Any:
        if not isinstance(given, dict) or len(given) != 1:
            raise ValueError('a secret does not stand in this file. Write { env = "VARIABLE" } or { file = "PATH" }')
        return given

    def read(self, beside: Path, key: str) -> str:
        """`beside` is the file that names it, under `key`."""
        if self.file is None:
            if text := os.environ.get(self.env or ""):
                return text
            raise InputError(f"{beside}: {key} is to come from the environment variable {self.env}. Set it.")
        path = located(self.file, beside)
        try:
            text = files.read_text(path).rstrip("\n")
        except InputError as error:
            raise InputError(f"{beside}: {key}: {error}") from None
        if not text:
            raise InputError(f"{beside}: {key}: {path} is empty. Put the secret in it.")
        return text


def located(name: str, beside: Path) -> Path:
    """A path from the folder of the file that names it. It may hold variables, as $CREDENTIALS_DIRECTORY of systemd."""
    return beside.parent / os.path.expandvars(name)
