"""Prints the figures of docs/replay.md on speed and memory. Linux only.

Run: python benchmarks/replay.py [--weather FILE...] [--years 1 10]
Each length is one `twin replay` that writes its CSV file, with the weather files end to end, again and again, and
the FMUs already compiled.
"""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from twin.cli.options import weather_or_generated
from twin.connectors.table import table_writer
from twin.connectors.weather import NAMES, Weather
from twin.units import HOUR

TWIN = [sys.executable, "-m", "twin"]


def replay(weathers: list[Weather], years: int, folder: Path) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    hours, start = 8760 * years, weathers[0].times[0]
    with table_writer(folder / "weather.csv") as write:
        for weather in itertools.cycle(weathers):
            for moment, row in zip(weather.times - weather.times[0] + start, weather.columns.T, strict=True):
                write(moment, dict(zip(NAMES, row, strict=True)))
            start += weather.times[-1] - weather.times[0] + HOUR
            if start - weathers[0].times[0] >= hours * HOUR:
                break
    command = [*TWIN, "replay", "linhares", "--weather", "weather.csv", f"--hours={hours}", "-o", "out.csv", "--json"]
    begin = time.monotonic()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        assert process.stdout
        found = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    print(
        f"{found['totals']['replay.counted_h']:.0f} h in {found['coupling']['steps']} steps, "
        f"{found['coupling']['rollbacks']} done again: {cpu:.1f} s of CPU "
        f"({time.monotonic() - begin:.1f} s on the clock), {megabytes:.0f} MB, "
        f"and a file of {(folder / 'out.csv').stat().st_size / 1e6:.0f} MB",
        flush=True,
    )
    return cpu, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, nargs="+", default=[None])
    parser.add_argument("--years", type=int, nargs="+", default=[1, 10])
    given = parser.parse_args()
    weathers = [weather_or_generated(path) for path in given.weather]
    subprocess.run([*TWIN, "replay", "linhares", "--hours", "1"], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        runs = [replay(weathers, years, Path(folder)) for years in given.years]
    for years, (cpu, megabytes) in zip(given.years[1:], runs[1:], strict=True):
        print(
            f"{years} years take {cpu / runs[0][0]:.2f} times the CPU and {megabytes / runs[0][1]:.2f} times the memory"
        )


if __name__ == "__main__":
    main()
