"""The values of each tag in a file, whether tags are its columns (wide) or are named in a column (long)."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Protocol

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from twin import units
from twin.connectors.column_map import ColumnMap
from twin.connectors.history import Mask, one_set
from twin.connectors.records import quality
from twin.connectors.records.dates import plain
from twin.connectors.records.grid import Column, read_grid
from twin.connectors.records.numbers import Cells, decimal_marks, distinct, numbers
from twin.connectors.records.placing import placed
from twin.connectors.records.time_columns import TimeColumn, time_columns
from twin.connectors.records.times import Lines
from twin.errors import InputError, listing
from twin.maths import Vector

_TAG = re.compile(r"(var|tag|point|item|signal|sensor|variable|variavel|metric|parameter)[ _]?(name|id)?|name|nome|tag")
_VALUE = re.compile(r"(var|real|tag)?[ _]?(value|valor|wert|reading|val)")
_SET, _UNIT, _SERIES = re.compile(r"set([ _]?id)?"), re.compile(r"(eng)?units?|unidade|uom"), re.compile("series")
_QUALITY = re.compile(r"quality( ?code)?|qualidade")

Index = NDArray[np.intp]


@dataclass
class Series:
    """In the file's order."""

    times: Vector | None
    values: Vector
    lines: Lines
    uncertain: Mask
    unit: units.Unit | None
    notes: list[str]


class _Read(Protocol):
    def __call__(self, earlier: bool = False, sparse: bool = False) -> Series:
        """`earlier` adds the last record before the span. If `sparse`, an empty cell is no record."""


@dataclass
class Tag:
    """Its values are read only when asked for, so that a fault in a column that is not used does no harm."""

    name: str
    aliases: tuple[str, ...]
    read: _Read
    unit: units.Unit | None = None
    """From a row of units."""
    unit_text: str = ""
    """From a row or a column of units, known or not."""


class DataFile:
    def __init__(
        self, path: Path, settings: ColumnMap, set_id: str | None, span: tuple[float, float], surveying: bool = False
    ) -> None:
        """When `surveying`, the first set will do, and times that state no zone are taken as they are."""
        self.notes, self._settings, self._surveying, self.zoneless = list[str](), settings, surveying, False
        self._marks: dict[str, Column] = {}
        self._graded: dict[str, tuple[Mask, Mask]] = {}
        self.span, self._last_times = span, np.zeros(0)
        self._grid = grid = read_grid(path, settings.sheet, self.notes)
        self.clocks = time_columns(grid, settings)
        self.notes += dict.fromkeys(clock.clock.remark for clock in self.clocks if clock.clock.remark)
        self._rows = np.arange(len(grid.lines))
        self._spent = {at for clock in self.clocks for at in clock.places}
        self.sets: list[str] = []
        if (sets := self._find(_SET)) is not None and (groups := _groups(sets.cells, self._rows)).keys() - {""}:
            self.sets = [name for name in groups if name]
            chosen = set_id or (self.sets[0] if surveying else None)
            self._rows = np.union1d(groups[one_set(self.sets, chosen)], groups.get("", self._rows[:0]))
        tags, values = self._find(_TAG, settings.tag_column, False), self._find(_VALUE, settings.value_column, False)
        self.long = tags is not None and values is not None
        self.tags = self._long(tags, values) if tags and values else self._wide()
        self.kind = f"{grid.kind}; {'long' if self.long else 'wide'} form"

    def _find(self, pattern: re.Pattern[str], named: str | None = None, spend: bool = True) -> Column | None:
        for at, column in enumerate(self._grid.columns):
            if plain(column.heading) == plain(named) if named else pattern.fullmatch(plain(column.heading)):
                self._spent |= {at} if spend else set()
                return column
        if named:
            raise InputError(f"it has no column '{named}', but {listing(c.heading for c in self._grid.columns)}.")
        return None

    def _wide(self) -> list[Tag]:
        columns, tags = self._grid.columns, []
        marks = {plain(c.heading)[:-8]: c for c in columns if re.search(r"[._ ]quality$", plain(c.heading))}
        self._marks = marks
        if self.clocks and (bare := self._find(_QUALITY, spend=False)):
            self.notes.append(
                f"The column '{bare.heading}' names no tag, so no value is taken as bad by it. Head it TAG.quality."
            )
        for at, column in enumerate(columns):
            name = column.heading or next(iter(column.aliases), "")
            if name and at not in self._spent and all(column is not other for other in marks.values()):
                read = self._reader(name, column, self._rows, self._clock_of(at), marks.get(plain(name)), column.unit)
                tags.append(Tag(name, column.aliases, read, column.unit, column.unit_text))
        return tags

    def _clock_of(self, at: int) -> TimeColumn | None:
        """That of its own table, where empty columns part several. Times come first, unless they end the table."""
        gaps = [-1, *self._gaps, len(self._grid.columns)]
        left, right = max(gap for gap in gaps if gap < at), min(gap for gap in gaps if gap > at)
        own = [clock for clock in self.clocks if left < clock.places[0] < right] or self.clocks
        before, after = ([clock for clock in own if (clock.places[0] < at) == side] for side in (True, False))
        trailing = own and min(own[0].places) > left + 1 and max(own[-1].places) == right - 1
        return after[0] if after and (trailing or not before) else self._best(before) if before else None

    @cached_property
    def _gaps(self) -> list[int]:
        return [
            at
            for at, column in enumerate(self._grid.columns)
            if not (column.heading or column.aliases or at in self._spent)
        ]

    def _best(self, clocks: list[TimeColumn]) -> TimeColumn:
        """The last. Of several in a row, which tell the same times, the first that states its zone."""
        run = [clocks[-1]]
        for clock in clocks[-2::-1]:
            if max(clock.places) + 1 == min(run[0].places):
                run.insert(0, clock)
        if len(run) == 1:
            return run[0]
        return min(
            run, key=lambda c: (-len(np.unique(c.clock.shown)) // 2, not c.zone and np.isnan(c.clock.offsets).all())
        )

    def _long(self, names: Column, values: Column) -> list[Tag]:
        marks, stated, series = self._find(quality.HEADING), self._find(_UNIT), self._find(_SERIES)
        clock, tags = self._best(self.clocks[:2]) if self.clocks else None, []
        for name, rows in _groups(names.cells, self._rows, any_case=True).items():
            parts = _groups(series.cells, rows) if series else {"": rows}
            for part, own in parts.items() if name and not name.startswith("$RT_") else ():  # WinCC's own events
                spelt = [text for text in _groups(stated.cells, own) if text] if stated else []
                if len(spelt) > 1:
                    raise InputError(f"the tag {name} is in {listing(spelt)}. Export it in one unit.")
                text, full = "".join(spelt), f"{name} {part}".strip()
                read = self._reader(name, values, own, clock, marks, units.recognised(text))
                tags.append(Tag(full if len(parts) > 1 else name, (full,), read, unit_text=text))
        return tags

    def _reader(
        self,
        name: str,
        column: Column,
        rows: Index,
        clock: TimeColumn | None,
        marks: Column | None,
        unit: units.Unit | None,
    ) -> _Read:
        def read(earlier: bool = False, sparse: bool = False) -> Series:
            whole = len(rows) == len(self._grid.lines)
            cells, lines = (
                (column.cells, self._grid.lines) if whole else (column.cells.take(rows), self._grid.lines[rows])
            )
            found = numbers(cells, lambda row: self._decimal(cells, lines, row), self._settings.missing)
            notes, uncertain = [], np.zeros(len(rows), dtype=bool)
            recorded = ~np.isnan(found.values) | (not sparse)
            recorded[found.refused.astype(int)] = True
            if len(found.refused):
                first = int(found.refused[0])
                notes.append(
                    f"{name}: {len(found.refused)} error texts or sentinels are taken as missing, "
                    f"such as '{str(cells[first])[:40]}' in line {lines[first]}."
                )
            if marks:
                uncertain, bad = (part[rows] for part in self._qualities(marks))
                notes += [f"{name}: {bad.sum()} values are marked as bad in '{marks.heading}'."] * bool(bad.any())
                found.values[bad], recorded[bad] = np.nan, True
            series = Series(None, found.values, lines, uncertain, found.unit or unit, notes)
            if clock is None:
                return series
            zone = clock.zone or self._settings.time_zone
            self.zoneless |= zone is None and bool((np.isnan(clock.clock.offsets) & ~np.isnan(clock.clock.shown)).any())
            zone = zone or ("UTC" if self._surveying else None)
            moments = placed(clock, rows, lines, ~np.isnan(found.values), zone, notes)
            if np.array_equal(moments, self._last_times):
                moments = self._last_times  # one copy for all the columns of a wide table
            self._last_times = moments
            begin, end = self.span
            if earlier and (before := moments[recorded & (moments <= begin)]).size:
                begin = before.max()
            inside = recorded & (begin <= moments) & (moments <= end)
            kept = slice(None) if inside.all() else inside
            return replace(
                series, times=moments[kept], values=found.values[kept], lines=lines[kept], uncertain=uncertain[kept]
            )

        return read

    def _qualities(self, marks: Column) -> tuple[Mask, Mask]:
        if marks.heading not in self._graded:
            self._graded[marks.heading] = quality.qualities(marks, self._settings.good, self._marks.values())
        return self._graded[marks.heading]

    def _decimal(self, cells: Cells, lines: Lines, row: int | None) -> str:
        if self._settings.decimal:
            return self._settings.decimal
        if self._grid.separator == "," and not self._has_commas:
            return "point"
        if row is None:
            return ""
        if len(marks := decimal_marks([cells]) or self.decimal_marks) != 1:
            raise InputError(
                f"line {lines[row]} has '{cells[row]}', whose mark may be the decimal one or may group thousands. "
                "Say which is the decimal mark, with --decimal point or --decimal comma."
            )
        return next(iter(marks))

    @cached_property
    def _has_commas(self) -> bool:
        texts = (column.cells for column in self._grid.columns if pa.types.is_string(column.cells.type))
        return any(b"," in bytes(part.buffers()[2] or b"") for cells in texts for part in cells.chunks)

    @cached_property
    def decimal_marks(self) -> set[str]:
        return decimal_marks([column.cells for at, column in enumerate(self._grid.columns) if at not in self._spent])


def _groups(cells: Cells, rows: Index, any_case: bool = False) -> dict[str, Index]:
    """The rows of each text, in the order of first appearance."""
    texts, which = distinct(cells.take(rows))
    parts = np.split(rows[np.argsort(which, kind="stable")], np.cumsum(np.bincount(which))[:-1])
    groups, spellings = dict[str, Index](), dict[str, str]()
    for text, part in zip(texts, parts, strict=False):
        name = spellings.setdefault(unicodedata.normalize("NFKC", text).casefold() if any_case else text, text)
        groups[name] = np.union1d(groups[name], part) if name in groups else part
    return groups
