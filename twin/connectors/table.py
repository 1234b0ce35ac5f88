"""Writes our own tables, as CSV or Parquet: a `time` column, then a column for each signal."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from twin.cache import replacing
from twin.errors import InputError
from twin.maths import Vector
from twin.samples import iso

Cell = float | str | None
Write = Callable[[float | None, Mapping[str, Cell]], None]

_BLOCK = 8192
"""Rows that are held before they go into a Parquet file."""


@contextmanager
def table_writer(path: Path | None) -> Iterator[Write]:
    """The file appears, or replaces an older one, only once it is whole. With no path, rows are dropped.

    The first row fixes the columns. None, NaN and a name left out are empty cells. With no time there is no `time`.
    """
    if path is None:
        yield lambda time, row: None
        return
    with _opened(path) as file:
        names: list[str] = []

        def write(time: float | None, row: Mapping[str, Cell]) -> None:
            if not names:
                names.extend(row)
                file.begin(names, timed=time is not None)
            if list(row) == names:
                file.add(time, tuple(row.values()))
            elif late := row.keys() - names:
                raise KeyError(f"The first row of {path} has no {sorted(late)}")
            else:
                file.add(time, tuple(map(row.get, names)))

        yield write


@contextmanager
def block_writer(path: Path) -> Iterator[Callable[[Vector, Mapping[str, Vector]], None]]:
    """The same for many rows at a time: their times, and a column of numbers for each name of the first block."""
    with _opened(path) as file:
        names: list[str] = []

        def write(times: Vector, columns: Mapping[str, Vector]) -> None:
            if not names:
                names.extend(columns)
                file.begin(names, timed=True)
            rows = zip(*(columns[name].tolist() for name in names), strict=True)
            for time, cells in zip(times.tolist(), rows, strict=True):
                file.add(time, cells)

        yield write


@contextmanager
def _opened(path: Path) -> Iterator["_Csv | _Parquet"]:
    kinds: dict[str, type[_Csv | _Parquet]] = {".csv": _Csv, ".parquet": _Parquet}
    if path.suffix.lower() not in kinds:
        raise InputError(f"{path} must end in .csv or .parquet.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft, closing(kinds[path.suffix.lower()](draft)) as file:
            yield file
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


class _Csv:
    def __init__(self, path: Path) -> None:
        self._file, self._numbers = path.open("w", newline="", encoding="utf-8"), ""
        self.close = self._file.close

    def begin(self, names: list[str], timed: bool) -> None:
        self._numbers = ",".join(["%.9g"] * len(names))
        self._file.write(",".join(map(_text, ["time"] * timed + names)) + "\r\n")

    def add(self, time: float | None, cells: tuple[Cell, ...]) -> None:
        try:
            line = self._numbers % cells
        except TypeError:
            line = None
        if line is None or "n" in line:  # as in nan and inf
            line = ",".join(map(_text, cells))
        self._file.write(f"{line}\r\n" if time is None else f"{iso(time)},{line}\r\n")


def _text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.9g}" if cell is not None and math.isfinite(cell) else ""
    if cell.lstrip().startswith(("=", "+", "-", "@")):  # which a spreadsheet would run as a formula
        cell = f"'{cell}"
    return '"' + cell.replace('"', '""') + '"' if any(mark in cell for mark in ',;"\t\r\n') else cell


class _Parquet:
    """A column is of text if its first block holds any."""

    def __init__(self, path: Path) -> None:
        self._path, self._names, self._timed = path, list[str](), True
        self._times: list[int] = []
        self._rows: list[tuple[Cell, ...]] = []
        self._writer: Any = None

    def begin(self, names: list[str], timed: bool) -> None:
        self._names, self._timed = names, timed

    def add(self, time: float | None, cells: tuple[Cell, ...]) -> None:
        self._times.append(round(1e6 * (time or 0)))
        self._rows.append(cells)
        if len(self._rows) == _BLOCK:
            self._flush()

    def _flush(self) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        columns = {"time": self._times} if self._timed else {}
        columns |= zip(self._names, zip(*self._rows, strict=True), strict=True)  # type: ignore[arg-type]
        if self._writer is None:
            kinds = {
                name: pa.string() if any(isinstance(cell, str) for cell in cells) else pa.float64()
                for name, cells in columns.items()
            }
            schema = pa.schema(kinds | ({"time": pa.timestamp("us", "UTC")} if self._timed else {}))
            self._writer = pq.ParquetWriter(self._path, schema, use_dictionary=False)
        schema = self._writer.schema
        arrays = [pa.array(columns[item.name], item.type, from_pandas=True) for item in schema]
        self._writer.write_table(pa.Table.from_arrays(arrays, schema=schema))
        self._times, self._rows = [], []

    def close(self) -> None:
        if self._rows or self._writer is None:
            self._flush()
        self._writer.close()
