"""Samples, results and advice, in SQLite. docs/files.md gives the schema's version and rules."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from twin.errors import InputError
from twin.samples import Quality, Sample

FILE = "twin.sqlite"
_APPLICATION = 0x5457494E  # "TWIN"
_QUALITY = {Quality.GOOD: 0, Quality.UNCERTAIN: 1, Quality.BAD: 2}

_MIGRATIONS = (
    """
    CREATE TABLE about (key TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE series (id INTEGER PRIMARY KEY, set_id TEXT NOT NULL, signal TEXT NOT NULL, UNIQUE (set_id, signal));
    CREATE TABLE points (
        series INTEGER NOT NULL REFERENCES series,
        time_ms INTEGER NOT NULL,    -- since 1970, UTC
        value REAL,                  -- in the unit that the signal's name gives; NULL when bad
        sigma REAL,
        quality INTEGER NOT NULL,    -- 0 good, 1 uncertain, 2 bad
        source_time_ms INTEGER,      -- of a measurement, by the plant's server
        PRIMARY KEY (series, time_ms)
    ) WITHOUT ROWID;
    CREATE TABLE advice (
        set_id TEXT NOT NULL, time_ms INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (set_id, time_ms)
    ) WITHOUT ROWID;
    """,
)
"""The n-th script turns schema n - 1 into schema n. Once released, a script never changes."""


def _ms(time: float) -> int:
    return round(1000 * time)


class Store:
    """Write from one thread. Reads open a connection of their own, and may come from any."""

    def __init__(self, folder: Path, simulated: bool) -> None:
        self.path = folder / FILE
        self._series: dict[tuple[str, str], int] = {}
        self._lock = FileLock(folder / "twin.lock", thread_local=False)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._lock.acquire(blocking=False)
            self._database = sqlite3.connect(self.path, check_same_thread=False)
        except Timeout:
            raise InputError(f"{folder} is in use by another twin. Choose another folder with --data.") from None
        except (OSError, sqlite3.Error) as error:
            self._lock.release()
            raise InputError(f"{self.path} cannot be opened: {error}. Choose another folder with --data.") from None
        try:
            self._prepare("simulated" if simulated else "real")
        except (InputError, sqlite3.Error) as error:
            self.close()
            raise InputError(f"{self.path} cannot be used: {error}. Choose another folder with --data.") from None

    def _prepare(self, plant: str) -> None:
        run = self._database.execute
        version = run("PRAGMA user_version").fetchone()[0]
        if run("SELECT 1 FROM sqlite_master").fetchone() and run("PRAGMA application_id").fetchone()[0] != _APPLICATION:
            raise InputError("it is another program's database")
        if version > len(_MIGRATIONS):
            raise InputError(
                f"it has schema {version}, from a later plant-twin; this one knows up to {len(_MIGRATIONS)}"
            )
        run("PRAGMA journal_mode = WAL")
        run("PRAGMA synchronous = NORMAL")
        for number, script in enumerate(_MIGRATIONS[version:], version + 1):
            stamp = f"PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {number};"
            self._database.executescript(f"BEGIN; {script} {stamp} COMMIT;")
        with self._database:
            run("INSERT OR IGNORE INTO about VALUES ('plant', ?)", (plant,))
        if (held := run("SELECT value FROM about WHERE key = 'plant'").fetchone()[0]) != plant:
            raise InputError(
                f"it holds the data of a {held} plant, which must not be mixed with those of a {plant} one"
            )

    def close(self) -> None:
        self._database.close()
        self._lock.release()

    def add(self, sample: Sample) -> None:
        """What is already stored for a time stays as it is."""
        rows = [
            (
                self._series_id(sample.set_id, name),
                _ms(sample.time),
                v.value,
                v.sigma,
                _QUALITY[v.quality],
                v.source_time and _ms(v.source_time),
            )
            for name, v in sample.values.items()
        ]
        with self._database:
            self._database.executemany("INSERT OR IGNORE INTO points VALUES (?, ?, ?, ?, ?, ?)", rows)

    def add_advice(self, set_id: str, time: float, advice: Mapping[str, Any]) -> None:
        with self._database:
            self._database.execute(
                "INSERT OR IGNORE INTO advice VALUES (?, ?, ?)", (set_id, _ms(time), json.dumps(advice))
            )

    def _series_id(self, set_id: str, signal: str) -> int:
        if (key := (set_id, signal)) not in self._series:
            with self._database:
                self._database.execute("INSERT OR IGNORE INTO series (set_id, signal) VALUES (?, ?)", key)
            self._series[key] = self._database.execute(
                "SELECT id FROM series WHERE set_id = ? AND signal = ?", key
            ).fetchone()[0]
        return self._series[key]

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.path)) as database:
            yield database

    def last_time(self) -> float | None:
        with self._reading() as database:
            query = "SELECT max((SELECT max(time_ms) FROM points WHERE series = id)) FROM series"
            last = database.execute(query).fetchone()[0]
        return None if last is None else last / 1000

    def history(
        self, set_id: str, signal: str, start: float, end: float, most: int
    ) -> tuple[list[tuple[float, float | None]], float]:
        """Times and values, and the seconds that a point stands for if they were thinned, else zero.

        Thinning to about `most` points keeps each stretch's lowest and highest value, and its first bad one.
        """
        series = "SELECT id FROM series WHERE set_id = ? AND signal = ?"
        scope = f"FROM points WHERE series = ({series}) AND time_ms BETWEEN ? AND ?"
        given = set_id, signal, _ms(start), _ms(end)
        with self._reading() as database:
            count, first, last = database.execute(
                f"SELECT count(*), min(time_ms), max(time_ms) {scope}", given
            ).fetchone()
            width = 0 if count <= most else (last - first) // max(most // 3, 1) + 1
            if width:
                stretches = f"GROUP BY (time_ms - {first}) / {width}"
                queries = [
                    f"SELECT time_ms, {peak}(value) {scope} AND value IS NOT NULL {stretches}"
                    for peak in ("min", "max")
                ]
                queries.append(f"SELECT min(time_ms), NULL {scope} AND value IS NULL {stretches}")
            else:
                queries = [f"SELECT time_ms, value {scope}"]
            points = dict(row for query in queries for row in database.execute(query, given))
        return [(time / 1000, points[time]) for time in sorted(points)], width / 1000
