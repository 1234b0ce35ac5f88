"""Writes the database. What cannot be written, as on a full disk, waits in memory until it can."""

import json
import logging
import math
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from twin.errors import InputError
from twin.samples import Sample
from twin.storage import schema, upkeep
from twin.storage.reader import Reader
from twin.storage.records import TIME, Layout, expand, pack
from twin.storage.upkeep import Retention
from twin.units import HOUR

_log = logging.getLogger(__name__)

_MOST_WAITING = 20_000
"""Samples and events that may wait for the disk: about 120 MB, or two hours of 24 sets at 10 s."""
_MOST_AT_ONCE = 500
_TIDY_EVERY = 30  # samples
_RETRY = 1.0  # seconds


class Store:
    """Any thread may write, inside `with store.writing()`. Read through `reader`."""

    def __init__(self, folder: Path, simulated: bool, retention: Retention | None = None) -> None:
        self.path, self._retention = folder / schema.FILE, retention or Retention()
        self.problem: str | None = None
        self.lost = self.repeated = 0
        """Samples and events that found no room to wait; samples of a time that was stored already."""
        self._waiting: deque[Callable[[], object]] = deque()
        self._states: dict[tuple[str, str], tuple[float | None, bytes]] = {}
        self._afterwards: deque[Callable[[], object]] = deque()
        self._unsealed: dict[str, None] = {}
        self._latest: dict[str, float] = {}
        """No stored sample of the set is later."""
        self._since_tidy: dict[str, tuple[int, object]] = {}
        self._writer, self._retry = threading.Lock(), 0.0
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
        self.reader = Reader(self.path)

    def _prepare(self, plant: str) -> None:
        run = self._database.execute
        schema.migrate(self._database)
        run("PRAGMA synchronous = FULL")  # what was served survives a power cut too
        run("PRAGMA journal_size_limit = 50000000")
        with self._database:
            run("INSERT OR IGNORE INTO about VALUES ('plant', ?)", (plant,))
        if (held := run("SELECT value FROM about WHERE key = 'plant'").fetchone()[0]) != plant:
            raise InputError(
                f"it holds the data of a {held} plant, which must not be mixed with those of a {plant} one"
            )

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def close(self) -> None:
        with self.writing():
            self._retry = 0.0
        if self._waiting:
            _log.error("%d samples and events could not be stored, and are lost.", len(self._waiting))
        self._database.close()
        self._lock.release()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """What is added inside is on the disk afterwards, all of it or none, unless `problem` says why not."""
        with self._writer:
            yield
            while (self._waiting or self._states) and self._attempt(self._write_some):
                for _ in range(min(len(self._waiting), _MOST_AT_ONCE)):
                    self._waiting.popleft()
                if not self._waiting:
                    self._states.clear()
            while self._afterwards:
                self._afterwards.popleft()()

    def afterwards(self, call: Callable[[], object]) -> None:
        """For the end of this `writing`, ahead of any other."""
        self._afterwards.append(call)

    def add(self, layout: Layout, readings: Sample, results: Sample) -> None:
        """What is already stored for a time stays as it is."""
        data = pack(readings.values[name] for name in layout.readings)
        data += pack(results.values[name] for name in layout.results)
        self._later(partial(self._insert, readings.set_id, readings.time, layout, data))

    def add_event(self, kind: str, set_id: str, at: float, content: Mapping[str, Any], who: str | None = None) -> float:
        """When it was logged."""
        row = kind, set_id, at, (logged := time.time()), who, json.dumps(content)
        self._later(partial(self._database.execute, "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)", row))
        return logged

    def put_state(self, kind: str, set_id: str, data: bytes, at: float | None = None) -> None:
        self._states[kind, set_id] = at, data

    def tidy(self) -> bool:
        """Does one short job of upkeep, or tries again to write what is waiting. True if there is more to do."""

        def job() -> None:
            if upkeep.seal(self._database, set_id):
                upkeep.expire(self._database, set_id, self._retention)
                self._unsealed[set_id] = None

        with self.writing():
            while self._unsealed and not self._waiting:
                set_id, changes = next(iter(self._unsealed)), self._database.total_changes
                del self._unsealed[set_id]
                if not self._attempt(job) or self._database.total_changes > changes:
                    break
            return bool(self._unsealed) and not self.problem

    def _later(self, write: Callable[[], object]) -> None:
        if len(self._waiting) < _MOST_WAITING:
            self._waiting.append(write)
        else:
            self.lost += 1

    def _attempt(self, job: Callable[[], None]) -> bool:
        if time.monotonic() < self._retry:
            return False
        try:
            with self._database:
                job()
        except sqlite3.Error as error:
            if self.problem is None:
                _log.error("%s cannot be written: %s. Results wait in memory.", self.path, error)
            self.problem, self._retry = f"results are not being stored: {error}", time.monotonic() + _RETRY
            return False
        if self.problem:
            _log.info("%s is being written again.", self.path)
        self.problem = None
        return True

    def _write_some(self) -> None:
        for write in islice(self._waiting, _MOST_AT_ONCE):
            write()
        if len(self._waiting) <= _MOST_AT_ONCE:
            rows = ((*key, *state) for key, state in self._states.items())
            self._database.executemany("INSERT OR REPLACE INTO states VALUES (?, ?, ?, ?)", rows)

    def _holds(self, set_id: str, at: float) -> bool:
        run = self._database.execute
        if set_id not in self._latest:
            (recent,) = run("SELECT max(time) FROM recent WHERE set_id = ?", (set_id,)).fetchone()
            (start,) = run("SELECT max(start) FROM chunks WHERE set_id = ?", (set_id,)).fetchone()
            self._latest[set_id] = max(
                -math.inf if recent is None else recent, -math.inf if start is None else start + HOUR
            )
        if at > self._latest[set_id]:
            self._latest[set_id] = at
            return False
        sealed = run(
            "SELECT times FROM chunks WHERE set_id = ? AND start BETWEEN ? AND ?", (set_id, at - at % HOUR, at)
        ).fetchall()
        recent = run("SELECT 1 FROM recent WHERE set_id = ? AND time = ?", (set_id, at)).fetchone()
        return bool(recent) or any(at in expand(times, TIME) for (times,) in sealed)

    def _insert(self, set_id: str, at: float, layout: Layout, data: bytes) -> None:
        run = self._database.execute
        run("INSERT OR IGNORE INTO sets VALUES (?, 0, NULL)", (set_id,))
        if not layout.late:
            run("UPDATE sets SET last_time = ? WHERE set_id = ?", (at, set_id))
        if self._holds(set_id, at):
            self.repeated += 1
            return
        run("INSERT OR IGNORE INTO layouts VALUES (?, ?)", (layout.id, layout.json))
        run("UPDATE sets SET samples = samples + 1 WHERE set_id = ?", (set_id,))
        run(
            "INSERT INTO recent SELECT set_id, samples, ?, ?, ? FROM sets WHERE set_id = ?",
            (at, layout.id, data, set_id),
        )
        count, last = self._since_tidy.get(set_id, (0, None))
        if last != (at // HOUR, layout.id) or count == _TIDY_EVERY:
            self._unsealed[set_id], count = None, 0
        self._since_tidy[set_id] = count + 1, (at // HOUR, layout.id)
