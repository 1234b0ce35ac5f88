"""Copies the database as it is at one moment, while the twin goes on writing it."""

import sqlite3
from contextlib import closing
from pathlib import Path

from twin.cache import replacing
from twin.errors import InputError
from twin.storage.reader import Reader


def back_up(reader: Reader, target: Path) -> None:
    """The copy is one file, which appears only once it is whole."""
    if target.exists():
        raise InputError(f"{target} exists, and is left as it is. Name a new file.")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            replacing(target) as draft,
            closing(reader.connect()) as source,
            closing(sqlite3.connect(draft)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
            if (verdict := copy.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(f"the copy is damaged: {verdict}")
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"{reader.path} cannot be copied to {target}: {error}.") from None
