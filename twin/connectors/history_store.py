"""History from where a live twin keeps it: its own store, or InfluxDB."""

import math
from array import array
from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np

from twin.connectors.history import History, one_set
from twin.connectors.records.grid import MOST_CELLS
from twin.errors import InputError, listing
from twin.samples import Quality, Sample


def holds_samples(path: Path) -> bool:
    """A twin's folder or database, or the settings of an InfluxDB."""
    if path.is_dir() or path.suffix.lower() == ".toml":
        return True
    try:
        with path.open("rb") as file:
            return file.read(15) == b"SQLite format 3"
    except OSError:
        return False


def read_samples(path: Path, set_id: str | None, signals: Collection[str] | None) -> History:
    raise NotImplementedError
