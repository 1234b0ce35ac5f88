"""One signal over time, thinned so that peaks and gaps stay."""

import sqlite3
from dataclasses import dataclass
from functools import cache

import numpy as np

from twin.samples import Quality
from twin.storage.reader import Reader
from twin.storage.records import POINT, QUALITIES, TIME, Array, Layout, expand, gap_starts
from twin.units import HOUR

_MOST_EXPANDED = 400_000
"""Samples to read one by one. Longer trends come from the summaries."""

_SUMMARY = np.dtype(
    [
        *((name, float) for name in ("start", "end", "period", "samples", "known", "mean")),
        *((name, float, 4) for name in ("low", "high")),
        ("unknown_time", float),
    ]
)
_BAD = QUALITIES.index(Quality.BAD)


@dataclass(frozen=True)
class Trend:
    points: Array
    """Rows of time, value, sigma and quality. The value is NaN where it is bad, and at the start of a gap."""
    thinned: bool


def trend(reader: Reader, set_id: str, signal: str, start: float, end: float, most: int) -> Trend:
    """At most `most` points. Thinning keeps each stretch's lowest and highest value, and its last unknown one."""
    with reader.snapshot() as database:
        source = _Source(database, set_id, signal)
        summaries, exact = source.summaries(start, end), source.recent(start, end)
        count, reach = summaries["samples"].sum(), np.ptp(summaries["start"]) if len(summaries) else 0.0
        fine = count <= most or (count <= _MOST_EXPANDED and reach < HOUR * (most // 3))
        opened = np.zeros(len(summaries), bool)
        for index in np.flatnonzero(fine | (summaries["start"] < start) | (summaries["end"] > end)):
            if (chunk := source.chunk(summaries["start"][index])) is not None:
                opened[index] = True
                exact.append(chunk)
    samples, summaries = np.concatenate(exact), summaries[~opened]
    stretches = np.vstack([samples[:, [0, 0, 4]], np.column_stack([summaries[n] for n in ("start", "end", "period")])])
    unknown = np.append(gap_starts(*stretches[stretches[:, 0].argsort(kind="stable")].T), summaries["unknown_time"])
    peaks = np.vstack([summaries["low"], summaries["high"][summaries["high"][:, 0] != summaries["low"][:, 0]]])
    points = np.vstack([samples[:, :4], peaks[np.isfinite(peaks[:, 1])], _unknown(unknown)])
    points = points[(points[:, 0] >= start) & (points[:, 0] <= end)]
    points = points[np.unique(points[:, 0], return_index=True)[1]]
    return Trend(_thinned(points, most // 3), True) if len(points) > most else Trend(points, len(summaries) > 0)


def hourly_means(reader: Reader, set_id: str, signal: str, start: float, end: float) -> Trend:
    """For each hour of the clock that begins in the span. It has no sigma, and is uncertain if samples are unknown."""
    with reader.snapshot() as database:
        source = _Source(database, set_id, signal)
        summaries, recent = source.summaries(start, end + HOUR), np.concatenate(source.recent(start, end + HOUR))
    hours, which = np.unique(np.append(summaries["start"], recent[:, 0]) // HOUR * HOUR, return_inverse=True)
    seconds = np.append(summaries["known"] * summaries["period"], np.isfinite(recent[:, 1]) * recent[:, 4])
    covered = np.bincount(which, seconds)
    with np.errstate(invalid="ignore"):
        means = np.bincount(which, seconds * np.nan_to_num(np.append(summaries["mean"], recent[:, 1]))) / covered
    quality = np.select([covered == 0, covered < 0.9 * HOUR], [_BAD, QUALITIES.index(Quality.UNCERTAIN)])
    points = np.column_stack([hours, means, np.full(len(hours), np.nan), quality])
    points = np.vstack([points, _unknown(gap_starts(hours, hours, np.full(len(hours), HOUR)))])
    points = points[(points[:, 0] >= start) & (points[:, 0] <= end)]
    return Trend(points[points[:, 0].argsort()], True)


def _unknown(times: Array) -> Array:
    return np.column_stack([times, np.tile([np.nan, np.nan, _BAD], (len(times), 1))])


def _thinned(points: Array, stretches: int) -> Array:
    times, values = points[:, 0], points[:, 1]
    stretch = np.minimum((times - times[0]) / np.ptp(times) * stretches, stretches - 1).astype(int)
    kept = []
    for part in np.split(np.arange(len(times)), np.flatnonzero(np.diff(stretch)) + 1):
        unknown = np.isnan(values[part])
        kept += list(part[unknown][-1:])
        if len(known := part[~unknown]):
            kept += [known[values[known].argmin()], known[values[known].argmax()]]
    return points[sorted(set(kept))]


class _Source:
    """Samples are given as rows of time, value, sigma, quality and period."""

    def __init__(self, database: sqlite3.Connection, set_id: str, signal: str) -> None:
        self._run, self._set_id, self._signal = database.execute, set_id, signal
        self._layout = cache(self._read_layout)

    def summaries(self, start: float, end: float) -> Array:
        rows = self._run(
            """SELECT summaries.* FROM summaries JOIN series ON id = series
            WHERE set_id = ? AND signal = ? AND start BETWEEN ? AND ? AND end >= ?""",
            (self._set_id, self._signal, start - HOUR, end, start),
        ).fetchall()
        return np.array(rows, float).reshape(-1, 16)[:, 1:].copy().view(_SUMMARY).ravel()

    def chunk(self, start: float) -> Array | None:
        """None once it has been deleted."""
        query = "SELECT id, layout, times FROM chunks WHERE set_id = ? AND start = ?"
        if (found := self._run(query, (self._set_id, start)).fetchone()) is None:
            return None
        layout = self._layout(found[1])
        query = "SELECT data FROM columns WHERE chunk = ? AND place = ?"
        column = self._run(query, (found[0], layout.places.get(self._signal))).fetchone()
        return None if column is None else _rows(expand(found[2], TIME), expand(column[0], POINT), layout)

    def recent(self, start: float, end: float) -> list[Array]:
        scope, given = "FROM recent WHERE set_id = ? AND time BETWEEN ? AND ?", (self._set_id, start, end)
        found = [np.empty((0, 5))]
        for (layout_id,) in self._run(f"SELECT DISTINCT layout {scope}", given).fetchall():
            layout = self._layout(layout_id)
            if (place := layout.places.get(self._signal)) is not None:
                query = f"SELECT time, substr(data, ?, {POINT.itemsize}) {scope} AND layout = ?"
                times, data = zip(*self._run(query, (1 + place * POINT.itemsize, *given, layout_id)), strict=True)
                found.append(_rows(np.array(times), np.frombuffer(b"".join(data), POINT), layout))
        return found

    def _read_layout(self, layout_id: int) -> Layout:
        return Layout.parse(self._run("SELECT json FROM layouts WHERE id = ?", (layout_id,)).fetchone()[0])


def _rows(times: Array, points: Array, layout: Layout) -> Array:
    periods = np.full(len(times), layout.period_s)
    return np.column_stack([times, points["value"], points["sigma"], points["quality"], periods])
