"""The one reader of recorded data. docs/data.md says what it accepts."""

import functools
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from twin import units
from twin.connectors import history_store
from twin.connectors.column_map import ColumnMap, Entry, settings_of, span_of
from twin.connectors.history import History, blamed
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.connectors.records import naming
from twin.connectors.records.grid import limit
from twin.connectors.records.naming import Match
from twin.connectors.records.series import DataFile, Series
from twin.errors import InputError, listing
from twin.samples import iso

_CLASHES = 0.02
"""Where a greater share of a tag's times stand twice with other values, the file holds two things under one name."""


def read_history(
    path: Path, reading: Reading = AS_IT_SAYS, signals: Collection[str] | None = None, timed: bool = True
) -> History:
    """With `signals`, only those are returned. Unless `timed`, a table of steady points will do too."""
    settings = settings_of(reading)
    span = span_of(reading, settings)
    if history_store.holds_samples(path):
        return history_store.read_samples(path, reading.set_id, signals, span)
    with blamed(path):
        file = DataFile(path, settings, reading.set_id, span)
        if timed and not file.clocks:
            raise InputError("it has no column of dates. Give it a column `time`, as 2024-01-31T15:00:00-03:00.")
        found = (
            every_tag(file, settings, reading.set_id)
            if signals is None
            else naming.matches(file.tags, settings, signals, reading.set_id)
        )
        if not found:
            raise InputError(
                f"none of its tags ({listing(tag.name for tag in file.tags)}) is a signal that is needed here, such as "
                f"{listing(signals or (), 3)}. `twin check` drafts a column map for it, to give with --columns."
            )
        history = joined(path.name, file, found)
        used = {match.tag.name for match in found.values()}
        history.unused = [tag.name for tag in file.tags if tag.name not in used]
        absent = [name for name in signals or () if name not in found and not name.endswith(".sigma")]
        for name in (*history.unused, *(name for name in settings.columns if name not in found)):
            for close in get_close_matches(name, absent, 1, 0.9) if not name.endswith(".sigma") else ():
                history.notes.append(
                    f"{name} is not a signal that is used here, and is left out. Did you mean {close}?"
                )
        return history


def every_tag(file: DataFile, settings: ColumnMap, set_id: str | None) -> dict[str, Match]:
    """Under the map's names, or else their own."""
    found = naming.matches(file.tags, settings, settings.columns, set_id)
    mapped = [match.tag for match in found.values()]
    for tag in (tag for tag in file.tags if not any(tag is other for other in mapped)):
        if tag.name in found:
            raise InputError(f"it has more than one column '{tag.name}'. Remove all but one.")
        unit = units.of_name(tag.name.removesuffix(".sigma"))[1]
        found[tag.name] = Match(tag, Entry(tag=tag.name, unit=unit.key, hold=False), None)
    return found


def joined(label: str, file: DataFile, found: Mapping[str, Match]) -> History:
    """The tags side by side, at all the times that any of them has."""
    notes, parts = list(file.notes), dict[str, Series]()
    for name, match in found.items():
        series = match.tag.read(earlier=_may_hold(name, match.entry), sparse=bool(match.entry.hold))
        notes += series.notes
        series.values = naming.converted(name, match, series, notes)
        parts[name] = once_each(match.tag.name, series, notes)
    times = None
    if file.clocks:
        each = (series.times for series in parts.values() if series.times is not None)
        times = functools.reduce(lambda a, b: a if np.array_equal(a, b) else np.union1d(a, b), each)
        times = times[times >= file.span[0]]
        limit(len(times), len(parts))
    elif len({len(series.values) for series in parts.values()}) > 1:
        raise InputError("it has no times, and its tags have different numbers of values. Give each a column.")
    history = History(label, times, {}, list(dict.fromkeys(notes)))
    first = next(iter(parts.values())).lines
    if (times is None or len(first) == len(times)) and all(np.array_equal(first, s.lines) for s in parts.values()):
        history.lines = first
    for name, series in parts.items():
        column, uncertain = series.values, series.uncertain
        if times is not None and series.times is not None and not np.array_equal(series.times, times):
            last = np.searchsorted(series.times, times, "right") - 1
            absent = last < 0 if _holds(name, found[name].entry, series) else ~np.isin(times, series.times)
            column, uncertain = np.append(column, np.nan)[last], np.append(uncertain, False)[last] & ~absent
            column[absent], history.absent[name] = np.nan, absent
        history.columns[name] = column
        if uncertain.any():
            history.uncertain[name] = uncertain
    if not history.rows:
        raise InputError("it has no values, or none between --from and --to.")
    return history


def _may_hold(name: str, entry: Entry) -> bool:
    """Historians record switches and setpoints only when they change."""
    return "setpoint" in name or not units.of_name(name)[1].key if entry.hold is None else entry.hold


def _holds(name: str, entry: Entry, series: Series) -> bool:
    switch = bool(np.isin(series.values[~np.isnan(series.values)], (0, 1)).all())
    return _may_hold(name, entry) and (switch or "setpoint" in name or bool(entry.hold))


def once_each(tag: str, series: Series, notes: list[str]) -> Series:
    """In order of time. A time that stands twice with different values has none."""
    if series.times is None or (np.diff(series.times) > 0).all():
        return series
    order = np.lexsort((np.isnan(series.values), series.times))
    times, first, which = np.unique(series.times[order], return_index=True, return_inverse=True)
    values, lines = series.values[order], series.lines[order]
    clashes = np.flatnonzero((values != values[first][which]) & ~np.isnan(values))
    kept = Series(times, values[first], lines[first], series.uncertain[order][first], series.unit, series.notes)
    if len(clashes):
        row, count = clashes[0], len(np.unique(which[clashes]))
        where = f"line {lines[row]} repeats the time of line {kept.lines[which[row]]}, {iso(times[which[row]])}"
        if count > _CLASHES * len(times):
            raise InputError(
                f"{where}, with another value of {tag}. Remove one. If the clocks went back then, name their place, "
                "as in --time-zone America/Sao_Paulo."
            )
        notes.append(f"{tag} has two values at {count} times, which are taken as missing: {where}.")
        kept.values[which[clashes]] = np.nan
    return kept
