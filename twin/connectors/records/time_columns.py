"""Which columns of a grid hold its times. Tables that stand side by side each have their own."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from twin.connectors.column_map import ColumnMap
from twin.connectors.records import times
from twin.connectors.records.dates import is_clock, is_date, plain
from twin.connectors.records.grid import TIME_HEADING, Column, Grid
from twin.connectors.records.numbers import Cells, is_number, numbers
from twin.errors import InputError, listing

_PARTS = ("year|ano|yyyy|yr", "month|mes|mm|mo", "day|dia|dd|dy", "hour|hora|hh|hr", "minute|minuto|min")
_HOUR = re.compile(r"(hora|hour|time|hr|horario)[ _]?(utc|gmt|local|medicao|of.day|[(\[].*)?")
_PACKED = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d([0-5]\d){0,2})?")
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?:( ?[+-] ?\d\d?(?::?\d\d)?)h?(?![.,:]?\d)|(?! ?[+-]? ?\d))(?![a-z])")
"""With a number after it that is not a plain offset, it says nothing."""
_INMET_DATABASE = "data medicao hora medicao"
"""Its times are in UTC, which it does not say."""
_NOT_THE_TIME = {"_start", "_stop"}


@dataclass
class TimeColumn:
    places: list[int]
    """Of the columns that it is made of."""
    heading: str
    cells: Cells
    clock: times.Clock
    zone: str | None
    """As the heading states it."""


def time_columns(grid: Grid, settings: ColumnMap) -> list[TimeColumn]:
    headings = [plain(column.heading) for column in grid.columns]
    if settings.time_column and plain(settings.time_column) not in headings:
        raise InputError(f"it has no column '{settings.time_column}', but {listing(filter(None, headings))}.")
    dated = [at for at, column in enumerate(grid.columns) if _mostly(column.cells, is_date)]
    dated = [at for at in dated if headings[at] not in _NOT_THE_TIME]
    if settings.time_column:
        dated = [headings.index(plain(settings.time_column))]
    elif not dated:
        parts = [
            next((at for at, text in enumerate(headings) if re.fullmatch(rf"({p})( ?\(.*\))?", text)), -1)
            for p in _PARTS
        ]
        if min(parts[:3]) >= 0:
            return [_from_parts(grid, [at for at in parts if at >= 0], settings)]
        named = [at for at, text in enumerate(headings) if TIME_HEADING.fullmatch(text) and text != "valid"]
        dated = named[:1]
    return [_time_column(grid, at, settings) for at in dated]


def _text(cells: Cells) -> Cells:
    return cells if pa.types.is_string(cells.type) else cells.cast(pa.string()).fill_null("")


def _mostly(cells: Cells, test: Callable[[str], bool], share: float = 0.5) -> bool:
    if not pa.types.is_string(cells.type):
        return False
    sample = [text for text in cells[:3000].to_pylist() if text][:30]
    return sum(map(test, sample)) >= share * len(sample) > 0


def _time_column(grid: Grid, at: int, settings: ColumnMap) -> TimeColumn:
    places, cells, clock = [at], _text(grid.columns[at].cells), None
    midnights = not pc.any(pc.match_substring_regex(cells, r"[1-9][0-9]?[:h][0-9]|:[0-9]?[1-9]")).as_py()
    others = [other for other in (at + 1, at - 1, *range(len(grid.columns))) if other != at and midnights]
    partner = next(filter(None, (_time_of_day(grid, other) for other in others)), None)
    if _mostly(cells, is_number) and not _mostly(cells, lambda text: bool(_PACKED.fullmatch(text)), share=1):
        values = numbers(grid.columns[at].cells, lambda row: "point").values
        if (clock := times.from_numbers(values)) is None:
            raise InputError(
                f"its column '{grid.columns[at].heading}' has numbers such as {cells[0]}, which are not dates. "
                "Write the times as 2024-01-31T15:00:00-03:00."
            )
        if partner:
            days = np.nan_to_num(clock.shown).astype("datetime64[s]").astype("datetime64[D]").astype(str)
            cells, clock = pa.array(np.where(np.isnan(clock.shown), "", days), pa.string()), None
    if partner:
        places.append(partner[0])
        days = pc.replace_substring_regex(cells, r"[ T]0?0:00(:00(\.0+)?)?$", "")
        cells = pc.utf8_trim_whitespace(pc.binary_join_element_wise(days, partner[1], " "))
        cells = pc.if_else(pc.equal(partner[1], ""), pc.replace_substring_regex(days, "(.)$", r"\1 ?"), cells)
    return _finished(grid, places, cells, clock, settings)


def _time_of_day(grid: Grid, at: int) -> tuple[int, Cells] | None:
    """As 15:00, whether the column has that, 15, 1500, 1500 UTC or a spreadsheet's share of a day."""
    if not 0 <= at < len(grid.columns):
        return None
    column = grid.columns[at]
    if _mostly(column.cells, is_clock):
        return at, column.cells
    if not _HOUR.fullmatch(plain(column.heading)) or _mostly(column.cells, is_date):
        return None
    digits = pc.replace_substring_regex(_text(column.cells), r"(?i)\s*(utc|h)$", "")
    values = numbers(digits, lambda row: "point").values
    if np.isnan(values).all():
        return None
    if np.nanmax(values) > 24 or _mostly(digits, lambda text: len(text) == 4 and text.isdigit()):
        values = np.where(values % 100 < 60, values // 100 + values % 100 / 60, np.nan)
    elif np.nanmax(values) < 1:
        values = 24 * values
    zone = " UTC" * _mostly(column.cells, lambda text: text.lower().endswith("utc"))
    seconds = np.round(3600 * values)
    return at, pa.array(
        [f"{s // 3600:.0f}:{s // 60 % 60:02.0f}:{s % 60:02.0f}{zone}" if s >= 0 else "" for s in seconds], pa.string()
    )


def _from_parts(grid: Grid, places: list[int], settings: ColumnMap) -> TimeColumn:
    parts = [_text(grid.columns[at].cells) for at in places]
    cells = pc.binary_join_element_wise(*parts[:3], "-")
    if len(parts) == 5:
        cells = pc.binary_join_element_wise(cells, " ", parts[3], ":", pc.utf8_lpad(parts[4], 2, "0"), "")
    elif len(parts) == 4:
        hours = Grid("", [Column("hour", parts[3])], grid.lines)
        cells = pc.binary_join_element_wise(cells, (_time_of_day(hours, 0) or (0, parts[3]))[1], " ")
    return _finished(grid, places, cells, None, settings.model_copy(update={"date_order": "ymd"}))


def _finished(
    grid: Grid, places: list[int], cells: Cells, clock: times.Clock | None, settings: ColumnMap
) -> TimeColumn:
    columns = [grid.columns[at] for at in places]
    heading = " ".join(column.heading for column in columns)
    if clock is None:
        # WinCC repeats each time as a spreadsheet's day, in millionths.
        witness = next((column for column in grid.columns if plain(column.heading) == "time_ms"), None)
        second = times.from_numbers(numbers(witness.cells, lambda row: "point").values / 1e6) if witness else None
        usual = "dmy" if re.fullmatch(r"data hora \(?utc\)?", plain(heading)) else None
        clock = times.from_text(cells, grid.lines, settings.date_order, usual, second.shown if second else None)
    words = plain(" ".join([heading, *(alias for column in columns for alias in column.aliases)]))
    stated = _ZONE.search(words)
    zone = f"UTC{stated[1] or ''}".replace(" ", "") if stated else "UTC" if words == _INMET_DATABASE else None
    return TimeColumn(places, heading, cells, clock, zone)
