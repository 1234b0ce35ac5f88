"""Prints the figures of docs/replay.md and docs/fmi.md on speed and memory. Linux only.

Run: python benchmarks/replay.py [--weather FILE...] [--years 1 10] [--no-peer]
Each length is one `twin replay` that writes its CSV file, with the weather files end to end, again and again, and
the FMUs already compiled. The peer of the master is libcosim, on the same SSP package at the same step and scheme.
"""

import argparse
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from twin.cli.options import weather_or_generated
from twin.connectors.table import table_writer
from twin.connectors.weather import NAMES, Weather
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan
from twin.units import HOUR

TWIN = [sys.executable, "-m", "twin"]
STEP, STEPS = 10, 50_000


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


def timed(work: Callable[[], object]) -> tuple[float, float]:
    """Microseconds for each step, on the clock and of CPU."""
    wall, cpu = time.monotonic(), time.process_time()
    work()
    return 1e6 * (time.monotonic() - wall) / STEPS, 1e6 * (time.process_time() - cpu) / STEPS


def in_libcosim(package: Path) -> tuple[float, float]:
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimLogging import CosimLogLevel, log_output_level

    log_output_level(CosimLogLevel.ERROR)
    execution = CosimExecution.from_ssp_file(str(package))
    execution.step(1)
    return timed(lambda: execution.step(STEPS))


def against_libcosim(folder: Path) -> None:
    subprocess.run([*TWIN, "export", "linhares", "--ssp", "-o", folder], check=True, capture_output=True)
    (folder / "run.toml").write_text('format = 1\nssp = "linhares.ssp"\nscheme = "jacobi"\n')
    with CoSimulation(load_plan(folder / "run.toml")) as running:
        assert running.master.stepping.step_s == STEP
        ours = timed(lambda: running.advance(STEP * STEPS))
    with ProcessPoolExecutor(1, get_context("spawn")) as apart:  # libcosim can crash its process
        theirs = apart.submit(in_libcosim, folder / "linhares.ssp").result()
    for measure, our, their in zip(("on the clock", "of CPU"), ours, theirs, strict=True):
        print(f"A step takes {our:.0f} µs {measure}, and {their:.0f} µs in libcosim: a ratio of {our / their:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weather", type=Path, nargs="+", default=[None])
    parser.add_argument("--years", type=int, nargs="*", default=[1, 10])
    parser.add_argument("--no-peer", action="store_true")
    given = parser.parse_args()
    weathers = [weather_or_generated(path) for path in given.weather]
    subprocess.run([*TWIN, "replay", "linhares", "--hours", "1"], check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        if not given.no_peer:
            against_libcosim(Path(folder))
        runs = [replay(weathers, years, Path(folder)) for years in given.years]
    for years, (cpu, megabytes) in zip(given.years[1:], runs[1:], strict=True):
        print(
            f"{years} years take {cpu / runs[0][0]:.2f} times the CPU and {megabytes / runs[0][1]:.2f} times the memory"
        )


if __name__ == "__main__":
    main()
