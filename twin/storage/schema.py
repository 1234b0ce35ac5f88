"""The database's tables and their versions. Times are seconds since 1970, UTC, by the plant's clock."""

import sqlite3

from twin.errors import InputError

FILE = "twin.sqlite"
_APPLICATION = 0x5457494E  # "TWIN"

MIGRATIONS = [
    """
    CREATE TABLE about (key TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE layouts (id INTEGER PRIMARY KEY, json TEXT NOT NULL);  -- see records.Layout
    CREATE TABLE sets (
        set_id TEXT PRIMARY KEY,
        samples INTEGER NOT NULL,  -- how many it has ever had
        last_time REAL             -- of the one that the estimator had last
    );

    -- A sample arrives as one row, which is quick to write.
    CREATE TABLE recent (
        set_id TEXT NOT NULL,
        number INTEGER NOT NULL,  -- within its set, from 1, in order of arrival
        time REAL NOT NULL,
        layout INTEGER NOT NULL REFERENCES layouts,
        data BLOB NOT NULL,       -- a records.POINT for each place of the layout
        UNIQUE (set_id, time)
    );

    -- Consecutive samples are then turned into one compressed column for each signal, which is quick to read.
    -- A chunk lies within one hour of the clock.
    CREATE TABLE chunks (
        id INTEGER PRIMARY KEY,
        set_id TEXT NOT NULL,
        last_number INTEGER NOT NULL,
        start REAL NOT NULL,
        layout INTEGER NOT NULL REFERENCES layouts,
        times BLOB NOT NULL,
        UNIQUE (set_id, start),
        UNIQUE (set_id, last_number)
    );
    CREATE TABLE columns (
        chunk INTEGER NOT NULL REFERENCES chunks, place INTEGER NOT NULL, data BLOB NOT NULL, UNIQUE (chunk, place)
    );

    -- What long trends are drawn from, and what outlives the chunk: a row for each of its results.
    CREATE TABLE series (id INTEGER PRIMARY KEY, set_id TEXT NOT NULL, signal TEXT NOT NULL, UNIQUE (set_id, signal));
    CREATE TABLE summaries (
        series INTEGER NOT NULL REFERENCES series,
        start REAL NOT NULL, end REAL NOT NULL, period REAL NOT NULL,
        samples INTEGER NOT NULL, known INTEGER NOT NULL, mean REAL,
        low_time REAL, low REAL, low_sigma REAL, low_quality INTEGER,
        high_time REAL, high REAL, high_sigma REAL, high_quality INTEGER,
        unknown_time REAL,        -- of the last bad value or missing sample
        PRIMARY KEY (series, start)
    ) WITHOUT ROWID;

    CREATE TABLE events (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        kind TEXT NOT NULL,       -- advice, decision or alarm
        set_id TEXT NOT NULL,
        time REAL NOT NULL,
        logged REAL NOT NULL,     -- by the twin's own clock
        who TEXT,                 -- NULL for the twin
        json TEXT NOT NULL
    );
    CREATE INDEX events_by_time ON events (kind, time);

    -- The newest state of whatever goes on after a restart: the estimator, the alarms, a feed's position.
    CREATE TABLE states (
        kind TEXT NOT NULL, set_id TEXT NOT NULL, time REAL, data BLOB NOT NULL, UNIQUE (kind, set_id)
    );
    """,
]
"""The n-th script turns schema n - 1 into schema n. Once released, a script never changes."""


def version(database: sqlite3.Connection) -> int:
    """Zero for an empty database. One that this version cannot use is refused."""
    run = database.execute
    if run("SELECT 1 FROM sqlite_master").fetchone() and run("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError("it is another program's database")
    found: int = run("PRAGMA user_version").fetchone()[0]
    if found > len(MIGRATIONS):
        raise InputError(f"it has schema {found}, from a later plant-twin; this one knows up to {len(MIGRATIONS)}")
    return found


def migrate(database: sqlite3.Connection) -> None:
    """Each step is one transaction, so a step that is cut short leaves the schema before it."""
    found = version(database)
    database.execute("PRAGMA journal_mode = WAL")
    for number, script in enumerate(MIGRATIONS[found:], found + 1):
        stamp = f"PRAGMA application_id = {_APPLICATION}; PRAGMA user_version = {number};"
        database.executescript(f"BEGIN; {script}\n{stamp} COMMIT;")
