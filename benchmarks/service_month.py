"""The live twin's memory and disk over a simulated month, and the time for a year's trend. Needs Linux.

Run: python -m benchmarks.service_month [--days 30] [--minutes 5]
One set gets a sample each so many minutes, as fast as it can take them, from a recorded day of the simulated plant that
repeats. Advice and alarms are on, and the API is asked each six plant hours. OPC UA is left out.
"""

import argparse
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

import httpx
import numpy as np
import psutil

from tests.helpers import eventually, twin_command
from tests.service.rig import Rig
from twin.connectors.history_file import read_history
from twin.estimation.estimator import MARGIN
from twin.samples import Sample
from twin.storage.records import POINT, Layout
from twin.storage.upkeep import summarise

ROUTES = ("/api/overview", "/api/stream?set=1", f"/api/sets/1/history?signal={MARGIN}&points=900", "/metrics")


def recorded(folder: Path, hours: float) -> list[Sample]:
    twin_command("simulate-plant", "linhares", "--hours", hours, "--record", folder / "day.csv").check_returncode()
    return list(read_history(folder / "day.csv").samples())


def disk(folder: Path) -> None:
    """What an hour of 10 s samples takes. The recorded minutes stand in for them."""
    with Rig(folder, period=10.0, time=1_699_999_190.0) as rig:
        for sample in recorded(folder, 6):
            rig.sample(sample.values)
        with closing(rig.twin.store.reader.connect()) as database:
            pages = "SELECT sum(pgsize) FROM dbstat WHERE name LIKE '%columns%'"
            eventually(lambda: database.execute("SELECT 1 FROM chunks").fetchall())
            size = database.execute(pages).fetchone()[0] / 360
        print(f"A sample of {len(rig.twin.origins)} results and its readings: {size:.0f} bytes", flush=True)


def month(rig: Rig, api: httpx.Client, days: int, step: int) -> None:
    minutes = recorded(rig.folder, 24)
    for day in range(1, days + 1):
        for first in range(0, 1440, 360):
            *samples, last = minutes[first : first + 360 : step]
            for sample in samples:
                rig.send(sample.values)
            rig.sample(last.values)
            for route in ROUTES:
                api.get(route).raise_for_status()
        if day % 5 == 0 or day in (1, days):
            memory = [round(p.memory_info().rss / 1e6) for p in (psutil.Process(), *psutil.Process().children())]
            print(f"Day {day}: {sum(memory)} MB, by process {memory}", flush=True)
    print(api.get("/healthz").json())


def year(rig: Rig, api: httpx.Client) -> None:
    """A year of 10 s samples ahead of the month, of which only the summaries are left."""
    layout, begin = Layout([], list(rig.twin.origins), 10.0, {}), rig.twin.store.reader.span("1")[0] // 3600 - 8760
    points = np.zeros((len(layout.results), 360), POINT)
    points["value"], points["sigma"] = np.random.default_rng(0).normal(20, 1, (2, *points.shape))
    before = rig.twin.store.path.stat().st_size
    with rig.twin.store.writing(), closing(sqlite3.connect(rig.twin.store.path)) as database, database:
        for hour in range(8760):
            summarise(database, "1", layout, 3600 * (begin + hour) + 10.0 * np.arange(360), points)
    print(f"A year's summaries: {(rig.twin.store.path.stat().st_size - before) / 1e6:.0f} MB a set")
    for points in (1500, 20_000):
        began = time.monotonic()
        found = api.get("/api/sets/1/history", params={"signal": MARGIN, "points": points}).json()
        print(f"A trend from {found['time'][0]} to {found['time'][-1]}: ", end="")
        print(f"{len(found['time'])} points in {time.monotonic() - began:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=30)
    parser.add_argument("--minutes", type=int, default=5, choices=[1, 2, 5, 10])
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        disk(Path(folder))
    with (
        tempfile.TemporaryDirectory() as folder,
        Rig(Path(folder), advice=True, period=60.0 * given.minutes) as rig,
        rig.serving() as api,
    ):
        month(rig, api, given.days, given.minutes)
        year(rig, api)


if __name__ == "__main__":
    main()
