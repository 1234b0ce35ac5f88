"""The rows of a text file or a workbook, as text."""

import codecs
import csv
import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from twin.connectors.records.dates import is_date
from twin.connectors.records.numbers import exact, is_number
from twin.errors import InputError, listing

Row = tuple[int, list[str]]
"""A line's number and its cells."""

MOST_BYTES = 500e6
MOST_WORKBOOK_BYTES = 150e6
"""Unpacked."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = {";": "semicolons", "\t": "tabs", "|": "bars", ",": "commas", " ": "spaces"}
_SAMPLE = 1 << 18


_LEGACY = "else-windows-1252"
codecs.register_error(
    _LEGACY,
    lambda error: (error.object[error.start : error.end].decode("cp1252", "replace"), error.end),  # type: ignore[union-attr]
)


@dataclass
class Rows:
    kind: str
    """For `twin check` to show."""
    rows: Iterator[Row]
    separator: str = ""
    cells: float = 0
    """About how many there are, judging by the beginning."""


def text_rows(path: Path, notes: list[str]) -> Rows:
    encoding = _encoding(path)
    with path.open(encoding=encoding, errors=_LEGACY) as file:
        sample = file.read(_SAMPLE)
    if "\0" in sample.rstrip("\0"):
        raise InputError("it is not text, xlsx or Parquet. Unpack it, or save it as CSV.")
    lines = sample.split("\n")[:200]
    separator = max(_SEPARATORS, key=lambda mark: _fitness(lines, mark))
    cells = (
        (sample.count(separator) * (separator != " ") + sample.count("\n"))
        * path.stat().st_size
        / max(len(sample.encode(encoding)), 1)
    )
    return Rows(f"text with {_SEPARATORS[separator]}", _read(path, encoding, separator, notes), separator, cells)


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(400)
        if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
            return marked
        for name, zeros, letters in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
            if zeros.count(0) > len(head) / 3 and not letters.count(0):
                return name
    return "utf-8-sig"


def _fitness(lines: list[str], separator: str) -> float:
    """The right separator leaves whole numbers and dates, and no other separator, in the cells."""
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return -1e9
    cells = [cell.strip() for row in rows for cell in row[:50]]
    values = sum(is_number(cell) or is_date(cell) for cell in cells)
    mixed = sum(len(re.findall(r"[;\t|]", cell)) for cell in cells)
    if separator == " ":  # only where no other is in sight
        return -1e9 if any(re.search(r"[;,\t|]", line) for line in lines[-20:]) else values - 0.5
    return values - mixed


def _read(path: Path, encoding: str, separator: str, notes: list[str]) -> Iterator[Row]:
    with path.open(encoding=encoding, errors=_LEGACY) as file:
        ended, width, begins = True, 0, 1

        def lines() -> Iterator[str]:
            nonlocal ended
            for line in file:
                ended = line.endswith("\n")
                yield line.lstrip("\ufeff").rstrip("\0\x1a")

        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                if reader.line_num > begins + 5:
                    raise csv.Error
                if not ended and 1 < len(cells) < width and any(cells):
                    notes.append(f"Line {begins}, the last, is cut short, and is left out.")
                elif any(cells):
                    width = len(cells)
                    yield begins, cells
                begins = reader.line_num + 1
        except csv.Error:
            raise InputError(f"line {begins} has a quotation mark that is not closed, or an endless cell.") from None


def workbook_rows(path: Path, sheet: str | None, notes: list[str]) -> Rows:
    return Rows("Excel workbook", _sheet(path, sheet, notes))


def _sheet(path: Path, name: str | None, notes: list[str]) -> Iterator[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(item.file_size for item in archive.infolist()) > MOST_WORKBOOK_BYTES:
                raise InputError(f"it unpacks to over {MOST_WORKBOOK_BYTES / 1e6:g} MB. Save it as CSV, or split it.")
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            sheets = {item.title: item for item in openpyxl.load_workbook(file, True, data_only=True).worksheets}
            if name is not None and name not in sheets:
                raise InputError(f"it has no sheet '{name}', but {listing(sheets)}.")
            for item in sheets.values():
                item.reset_dimensions()
            numbers = {
                title: sum(type(cell) in (int, float) or is_number(str(cell)) for row in top for cell in row)
                for title, item in sheets.items()
                for top in [item.iter_rows(max_row=60, values_only=True)]
            }
            chosen = name or next(title for title in sheets if numbers[title] >= max(numbers.values()) / 5)
            if name is None and (others := [title for title in sheets if title != chosen and numbers[title]]):
                notes.append(f"Sheet '{chosen}' is read, not {listing(others)}. A column map's `sheet` names another.")
            for number, cells in enumerate(sheets[chosen].iter_rows(values_only=True), 1):
                if any(cell is not None for cell in cells):
                    yield number, [_text(cell) for cell in cells]
    except InputError:
        raise
    except Exception as error:  # the library lets through whatever its parsers raise
        raise InputError(f"it is not a sound xlsx workbook ({error}). Unpack it, or save it as CSV.") from None


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return exact(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if cell is None else str(cell)
