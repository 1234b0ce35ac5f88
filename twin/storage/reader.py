"""Reads the database, from any thread or process, also while a twin is writing it."""

import json
import math
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from twin.errors import InputError
from twin.samples import Sample
from twin.storage import schema
from twin.storage.records import POINT, TIME, Array, Layout, expand, unpack
from twin.units import HOUR

_CHUNKS = "SELECT chunks.id, last_number, times, json FROM chunks JOIN layouts ON layouts.id = layout WHERE set_id = ?"
_RECENT = "SELECT number, time, data, json FROM recent JOIN layouts ON layouts.id = layout WHERE set_id = ?"


@dataclass(frozen=True)
class Record:
    """One stored sample."""

    set_id: str
    number: int
    time: float
    layout: Layout
    points: Array

    def readings(self) -> Sample:
        names = self.layout.readings
        return Sample(self.set_id, self.time, unpack(names, self.points[: len(names)]))

    def results(self) -> Sample:
        return Sample(self.set_id, self.time, unpack(self.layout.results, self.points[len(self.layout.readings) :]))


@dataclass(frozen=True)
class Event:
    id: int
    kind: str
    set_id: str
    time: float
    logged: float
    who: str | None
    content: dict[str, Any]

    def flat(self) -> dict[str, Any]:
        about = {"id": self.id, "set": self.set_id, "time": self.time, "logged": self.logged, "who": self.who}
        return about | self.content


class Reader:
    def __init__(self, path: Path) -> None:
        """`path` is a twin's folder, its database, or a backup."""
        self.path = path / schema.FILE if path.is_dir() else path
        if not self.path.is_file():
            raise InputError(f"There is no {self.path}. Name the folder that the twin was given as --data.")
        with self.snapshot() as database:
            if (found := schema.version(database)) < len(schema.MIGRATIONS):
                raise InputError(f"it has schema {found}, which `twin serve` brings up to date when it starts")

    def connect(self) -> sqlite3.Connection:
        return sqlite3.connect(f"{self.path.absolute().as_uri()}?mode=ro", uri=True)

    @contextmanager
    def snapshot(self) -> Iterator[sqlite3.Connection]:
        """Keep it short: the write-ahead log grows meanwhile."""
        try:
            with closing(self.connect()) as database:
                database.execute("BEGIN")
                yield database
        except (InputError, sqlite3.Error, zlib.error) as error:
            raise InputError(f"{self.path} cannot be read: {error}.") from None

    def counts(self) -> dict[str, int]:
        """The number of each set's newest sample."""
        with self.snapshot() as database:
            return dict(database.execute("SELECT set_id, samples FROM sets ORDER BY rowid"))

    def sets(self) -> list[str]:
        return list(self.counts())

    def last_times(self) -> dict[str, float]:
        """Of the sample that each set's estimator had last."""
        with self.snapshot() as database:
            return dict(database.execute("SELECT set_id, last_time FROM sets WHERE last_time IS NOT NULL"))

    def span(self, set_id: str) -> tuple[float, float] | None:
        """From the first sample that is still kept to the one that the estimator had last."""
        first, last = self._first_from(set_id, -math.inf), self.last_times().get(set_id)
        return None if first is None or last is None else (first, last)

    def readings(
        self, set_id: str, start: float = -math.inf, end: float = math.inf, late: bool = False
    ) -> Iterator[Sample]:
        """Exactly what the estimator was given. `late` adds the samples that came too late for it."""
        return (record.readings() for record in self.records(set_id, start, end) if late or not record.layout.late)

    def results(self, set_id: str, start: float = -math.inf, end: float = math.inf) -> Iterator[Sample]:
        """Exactly what the twin served."""
        return map(Record.results, self.records(set_id, start, end))

    def records(self, set_id: str, start: float = -math.inf, end: float = math.inf) -> Iterator[Record]:
        """In order of time, an hour at once."""
        hour = start - start % HOUR if math.isfinite(start) else start
        while (first := self._first_from(set_id, hour)) is not None and first <= end:
            hour = first - first % HOUR + HOUR
            with self.snapshot() as database:
                found = _sealed(database, set_id, "AND start >= ? AND start < ?", first, hour)
                found += _recent(database, set_id, "AND time >= ? AND time < ?", first, hour)
            yield from (record for record in sorted(found, key=lambda r: r.time) if start <= record.time <= end)

    def after(self, set_id: str, number: int) -> list[Record]:
        """Some of the samples that arrived next after that one, in order of arrival."""
        with self.snapshot() as database:
            found = _sealed(database, set_id, "AND last_number > ? ORDER BY last_number LIMIT 1", number)
            found = found or _recent(database, set_id, "AND number > ? ORDER BY number LIMIT 500", number)
        return [record for record in found if record.number > number]

    def events(
        self, kind: str, set_id: str | None = None, start: float = -math.inf, end: float = math.inf, most: int = 1000
    ) -> list[Event]:
        """The newest first."""
        scope = "kind = ? AND time BETWEEN ? AND ? AND set_id = coalesce(?, set_id) ORDER BY time DESC, id DESC LIMIT ?"
        return self._events(scope, kind, start, end, set_id, most)

    def events_after(self, kind: str, number: int, most: int) -> list[Event]:
        """In order of arrival."""
        return self._events("id > ? AND +kind = ? ORDER BY id LIMIT ?", number, kind, most)

    def last_event(self) -> int:
        with self.snapshot() as database:
            return int(database.execute("SELECT coalesce(max(id), 0) FROM events").fetchone()[0])

    def state(self, kind: str, set_id: str = "") -> tuple[float | None, bytes] | None:
        with self.snapshot() as database:
            query = "SELECT time, data FROM states WHERE kind = ? AND set_id = ?"
            found: tuple[float | None, bytes] | None = database.execute(query, (kind, set_id)).fetchone()
        return found

    def _events(self, scope: str, *given: object) -> list[Event]:
        with self.snapshot() as database:
            rows = database.execute(f"SELECT * FROM events WHERE {scope}", given).fetchall()
        return [Event(*(*row[:-1], json.loads(row[-1]))) for row in rows]

    def _first_from(self, set_id: str, hour: float) -> float | None:
        query = """SELECT min(time) FROM (SELECT min(start) AS time FROM chunks WHERE set_id = ?1 AND start >= ?2
            UNION ALL SELECT min(time) FROM recent WHERE set_id = ?1 AND time >= ?2)"""
        with self.snapshot() as database:
            first: float | None = database.execute(query, (set_id, hour)).fetchone()[0]
        return first


def _recent(database: sqlite3.Connection, set_id: str, scope: str, *given: float) -> list[Record]:
    return [
        Record(set_id, number, time, Layout.parse(layout), np.frombuffer(data, POINT))
        for number, time, data, layout in database.execute(f"{_RECENT} {scope}", (set_id, *given))
    ]


def _sealed(database: sqlite3.Connection, set_id: str, scope: str, *given: float) -> list[Record]:
    records = []
    for chunk, last, data, text in database.execute(f"{_CHUNKS} {scope}", (set_id, *given)).fetchall():
        columns = database.execute("SELECT data FROM columns WHERE chunk = ? ORDER BY place", (chunk,))
        rows = np.stack([expand(column, POINT) for (column,) in columns], axis=1)
        layout, times = Layout.parse(text), expand(data, TIME).tolist()
        for number, (time, points) in enumerate(zip(times, rows, strict=True), last - len(times) + 1):
            records.append(Record(set_id, number, time, layout, points))
    return records
