"""Writes our own tables: a `time` column in ISO 8601, then a column for each signal."""

import csv
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from twin.cache import replacing
from twin.errors import InputError
from twin.samples import iso


@contextmanager
def table_writer(path: Path | None) -> Iterator[Callable[[float, Mapping[str, float]], None]]:
    """The file appears, or replaces an older one, only once it is whole. With no path, rows are dropped."""
    if path is None:
        yield lambda time, row: None
        return
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path} must end in .csv.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
            writer, headed = csv.writer(file), False

            def write(time: float, row: Mapping[str, float]) -> None:
                nonlocal headed
                if not headed:
                    headed = bool(writer.writerow(["time", *row]))
                writer.writerow([iso(time), *(f"{value:.9g}" for value in row.values())])

            yield write
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
