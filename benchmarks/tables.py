"""CPU time and memory of writing and reading a year of minutes in 35 columns, against pandas on the same table.

Run: python benchmarks/tables.py [ROWS]
"""

import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from twin.connectors.history_file import read_history
from twin.connectors.table import table_writer

NAMES = [f"part.signal{number}_kW" for number in range(35)]
DAY = 100 * np.random.default_rng(0).random((1440, len(NAMES)))
START = 1.7e9


def write(path, rows):
    day = [dict(zip(NAMES, row, strict=True)) for row in DAY.tolist()]
    with table_writer(path) as add:
        for row in range(rows):
            add(START + 60 * row, day[row % len(day)])


def write_by_pandas(path, rows):
    times = pd.to_datetime(START + 60 * np.arange(rows), unit="s", utc=True)
    frame = pd.DataFrame(np.resize(DAY, (rows, len(NAMES))), times, NAMES)
    frame.to_csv(path, float_format="%.9g") if path.suffix == ".csv" else frame.to_parquet(path)


def read(path, rows):
    assert read_history(path, signals=NAMES).rows == rows


def read_by_pandas(path, rows):
    assert len(pd.read_csv(path, parse_dates=["time"]) if path.suffix == ".csv" else pd.read_parquet(path)) == rows


def cost(job, *arguments):
    begin = time.process_time()
    job(*arguments)
    return time.process_time() - begin, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 525_600
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for suffix in (".csv", ".parquet"):
            for ours, theirs in ((write, write_by_pandas), (read, read_by_pandas)):
                peer, own = (
                    pool.submit(cost, job, Path(folder, f"a{suffix}"), count).result() for job in (theirs, ours)
                )
                print(f"{ours.__name__} {suffix}: {own[0]:.1f} s, {own[0] / peer[0]:.2f} times pandas; {own[1]:.0f} MB")
