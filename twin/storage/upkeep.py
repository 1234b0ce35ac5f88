"""Turns recent samples into chunks and summaries, and deletes what is too old. Each call is a short job."""

import sqlite3
import time
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from twin.storage.records import POINT, TIME, Array, Layout, gap_starts, squeeze
from twin.units import HOUR

_MOST_SAMPLES = 360  # in a chunk
_DAY = 24 * HOUR


@dataclass(frozen=True)
class Retention:
    days: float = 60
    """For each sample, and advice."""
    summary_days: float = 1830
    """For summaries, alarms and decisions."""


def seal(database: sqlite3.Connection, set_id: str) -> bool:
    """Makes a chunk of the set's oldest recent samples, if a later sample has ended it."""
    run = database.execute
    rows = run(
        "SELECT number, time, layout FROM recent WHERE set_id = ? ORDER BY rowid LIMIT ?", (set_id, _MOST_SAMPLES + 1)
    ).fetchall()
    for count, ((_, before, layout_id), (_, after, next_layout)) in enumerate(pairwise(rows), 1):
        if count == _MOST_SAMPLES or next_layout != layout_id or after < before or after // HOUR != before // HOUR:
            break
    else:
        return False
    scope, given = "FROM recent WHERE set_id = ? AND number <= ?", (set_id, rows[count - 1][0])
    layout = Layout.parse(run("SELECT json FROM layouts WHERE id = ?", (layout_id,)).fetchone()[0])
    times = np.array([row[1] for row in rows[:count]], TIME)
    data = b"".join(row[0] for row in run(f"SELECT data {scope} ORDER BY time", given))
    columns = np.frombuffer(data, POINT).reshape(count, -1).T
    chunk = run("INSERT INTO chunks VALUES (NULL, ?, ?, ?, ?, ?)", (*given, times[0], layout_id, squeeze(times)))
    database.executemany(
        "INSERT INTO columns VALUES (?, ?, ?)",
        ((chunk.lastrowid, place, squeeze(column)) for place, column in enumerate(columns)),
    )
    summarise(database, set_id, layout, times, columns[len(layout.readings) :])
    run(f"DELETE {scope}", given)
    return True


def summarise(database: sqlite3.Connection, set_id: str, layout: Layout, times: Array, results: Array) -> None:
    """`results` has a row of points for each of the layout's results."""
    values = results["value"]
    known = np.isfinite(values)
    gap = gap_starts(times, times, np.full(len(times), layout.period_s)).max(initial=-np.inf)
    unknown = np.maximum(np.where(known, -np.inf, times).max(axis=1), gap)
    with np.errstate(invalid="ignore"):
        fields = [known.sum(axis=1), np.where(known, values, 0).sum(axis=1) / known.sum(axis=1)]
    for place in np.where(known, values, np.inf).argmin(axis=1), np.where(known, values, -np.inf).argmax(axis=1):
        peak = results[np.arange(len(results)), place]
        fields += [times[place], peak["value"], peak["sigma"], peak["quality"]]
    fields.append(np.where(np.isfinite(unknown), unknown, np.nan))  # SQLite stores NaN as NULL
    database.executemany(
        "INSERT OR IGNORE INTO series (set_id, signal) VALUES (?, ?)", ((set_id, name) for name in layout.results)
    )
    series = dict(database.execute("SELECT signal, id FROM series WHERE set_id = ?", (set_id,)))
    shared = times[0], times[-1], layout.period_s, len(times)
    database.executemany(
        f"INSERT OR IGNORE INTO summaries VALUES ({', '.join('?' * 16)})",
        (
            (series[name], *shared, *own)
            for name, *own in zip(layout.results, *(f.tolist() for f in fields), strict=True)
        ),
    )


def expire(database: sqlite3.Connection, set_id: str, retention: Retention) -> None:
    """Deletes a few of the set's oldest chunks. SQLite uses their space again."""
    run = database.execute
    (newest,) = run("SELECT max(time) FROM recent WHERE set_id = ?", (set_id,)).fetchone()
    # By both clocks, so that one of them jumping ahead deletes nothing.
    now = min(newest, time.time())
    exact, summarised = now - _DAY * retention.days, now - _DAY * max(retention.summary_days, retention.days)
    old = run("SELECT id FROM chunks WHERE set_id = ? AND start < ? ORDER BY start LIMIT 8", (set_id, exact - HOUR))
    for chunk in old.fetchall():
        run("DELETE FROM columns WHERE chunk = ?", chunk)
        run("DELETE FROM chunks WHERE id = ?", chunk)
    run(
        "DELETE FROM summaries WHERE series IN (SELECT id FROM series WHERE set_id = ?) AND start < ?",
        (set_id, summarised - HOUR),
    )
    for kind, before in ("advice", exact), ("decision", summarised), ("alarm", summarised):
        run("DELETE FROM events WHERE kind = ? AND time < ? AND set_id = ?", (kind, before, set_id))
