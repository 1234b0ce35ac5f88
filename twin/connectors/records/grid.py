"""A file's table: where its headings are, and the columns below them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from twin import units
from twin.connectors.records import dialects
from twin.connectors.records.dates import is_clock, is_date, plain
from twin.connectors.records.numbers import NARROW, Cells, is_number
from twin.connectors.records.rows import MOST_BYTES, Row, Rows, text_rows, workbook_rows
from twin.connectors.records.times import Lines
from twin.errors import InputError

MOST_CELLS, MOST_COLUMNS = 40_000_000, 5000
TIME_HEADING = re.compile(
    r"_?(local |utc |source ?)?(date|data|fecha|datum|dia|time|tempo|hora|hour|horario|zeit|ts|epoch|unix|valid)"
    r"([ _/&-]*(e |and )?(time|hora|stamp|string|medicao|utc|gmt|local|m?s))*( ?[(\[].*[)\]])?"
)
_NO_RECORD = re.compile(r"#(?![A-Z/0-9]+[!?]?$)|```|(?i:total|sum|average|mean|média):?$")  # but #N/A is a value
_TOP, _BLOCK = 120, 50_000


@dataclass
class Column:
    heading: str
    cells: Cells
    aliases: tuple[str, ...] = ()
    """What stands in the other rows of headings."""
    unit: units.Unit | None = None
    unit_text: str = ""
    """Both from a row of units."""


@dataclass
class Grid:
    kind: str
    columns: list[Column]
    lines: Lines
    separator: str = ""


def read_grid(path: Path, sheet: str | None, notes: list[str]) -> Grid:
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_BYTES / 1e6:g} MB. Split it, or export fewer tags.")
    with path.open("rb") as file:
        magic = file.read(4)
    if magic == b"PAR1":
        return _parquet(path)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InputError("it is an old or a locked Excel workbook. Save it as xlsx or CSV, with no password.")
    rows = workbook_rows(path, sheet, notes) if magic == b"PK\3\4" else text_rows(path, notes)
    limit(int(rows.cells / 1.5), 1)
    return _grid(dialects.rewritten(rows, notes))


def limit(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"it exceeds the limit of {MOST_CELLS / 1e6:g} million values or {MOST_COLUMNS} columns. "
            "Split it, or export fewer tags."
        )


def _is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell) or is_clock(cell)


def _grid(source: Rows) -> Grid:
    top = [(line, [cell.strip() for cell in cells]) for line, cells in itertools.islice(source.rows, _TOP)]
    top = [row for row in top if any(row[1])]
    limit(0, max((len(cells) for _, cells in top), default=0))
    valued = [any(map(_is_value, cells)) for _, cells in top]
    at = _headings_row(top, valued)
    begin = valued.index(True, at + 1)
    above = itertools.takewhile(lambda row: not valued[row] and _width(top[row][1]) > 1, range(at - 1, -1, -1))
    headings, others = top[at][1], [top[row][1] for row in (*range(at + 1, begin), *above)]
    headings = headings + [""] * (max(map(_width, [headings, *others])) - len(headings))
    lines, cells = _columns(itertools.chain(top[begin:], source.rows), top[at][1], len(headings))
    columns, of_units = [], next((row for row in others if any(map(units.recognised, row))), [])
    for place, heading in enumerate(headings):
        texts = [row[place] for row in others if place < len(row) and row[place]]
        unit = next(filter(None, map(units.recognised, texts)), None)
        name = " ".join(heading.translate(NARROW).lstrip("#'").split())
        columns.append(Column(name, cells[place], tuple(texts), unit, "".join(of_units[place : place + 1])))
    return Grid(source.kind, columns, lines, source.separator)


def _width(cells: list[str]) -> int:
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def _headings_row(top: list[Row], valued: list[bool]) -> int:
    """The row that names most of the columns of values. Titles, remarks and rows of units do not."""
    body = [cells for (_, cells), has in zip(top, valued, strict=True) if has]
    body = body[len(body) // 2 :]
    used = {place for cells in body for place, cell in enumerate(cells) if cell}
    width = max(map(len, body), default=0)

    def merit(at: int) -> tuple[Any, ...]:
        cells = top[at][1]
        names = {cell for cell in cells if cell and not _is_value(cell) and not units.recognised(cell)}
        covers = sum(place < len(cells) and bool(cells[place]) for place in used) > len(used) / 2
        known = any(TIME_HEADING.fullmatch(plain(name)) or re.fullmatch(r"\w+\.\w+", name) for name in names)
        dated, annotation = any(map(is_date, cells)), cells[0].lower() in ("#group", "#datatype", "#default")
        usable = bool(names) and not dated and not annotation and (not valued[at] or (known and covers))
        return usable, covers, known, _width(cells) <= width, not valued[at], len(names), at

    last = max((at for at, has in enumerate(valued) if has), default=0)
    seen = [[cell.lower() for cell in cells] for _, cells in top]
    best = max((merit(at) for at in range(last) if seen[at] not in seen[:at]), default=(False,))
    if not best[0]:
        raise InputError("it has no row of headings with numbers below it.")
    return int(best[-1])


def _columns(rows: Iterator[Row], headings: list[str], width: int) -> tuple[Lines, list[Cells]]:
    """Leaves out comments, sums, and the headings where they are repeated."""
    lines, parts = list[int](), list[list[Cells]]()
    same = [cell.lower() for cell in headings if cell]
    key = headings.index(next(filter(None, headings)))
    while block := list(itertools.islice(rows, _BLOCK // width + 1)):
        kept = []
        for line, cells in block:
            if len(cells) != width:
                if "".join(cells[width:]).strip() and not cells[0].startswith("#"):
                    raise InputError(
                        f"line {line} has more cells than there are headings. Is the separator also the decimal mark?"
                    )
                cells = (cells + [""] * width)[:width]
            repeated = cells[key].strip().lower() == same[0] and same == [c.strip().lower() for c in cells if c.strip()]
            if not repeated and not _NO_RECORD.match(cells[0]):
                lines.append(line)
                kept.append(cells)
        limit(len(lines), width)
        if kept:
            parts.append([pc.utf8_trim_whitespace(pa.array(cells, pa.string())) for cells in zip(*kept, strict=True)])
    if not lines:
        raise InputError("it has no row of headings with numbers below it.")
    return np.array(lines), [pa.chunked_array(column) for column in zip(*parts, strict=True)]


def _parquet(path: Path) -> Grid:
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(path) as file:
            limit(file.metadata.num_rows, file.metadata.num_columns)
            table = file.read()
        columns = [
            Column("" if name.startswith("__index_level") else name, _typed(cells))
            for name, cells in zip(table.column_names, table.columns, strict=True)
            if not pa.types.is_nested(cells.type)
        ]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"it is not a sound Parquet file ({error}). Export it again.") from None
    if not table.num_rows:
        raise InputError("it has no rows.")
    return Grid("Parquet", columns, np.arange(1, table.num_rows + 1))


def _typed(cells: Cells) -> Cells:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type) or pa.types.is_decimal(cells.type):
        return cells
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp("us", cells.type.tz and "UTC"), safe=False)
    return pc.utf8_trim_whitespace(cells.cast(pa.string()).fill_null(""))
