"""The plant's SSP package, in our master and in libcosim, at the same fixed step and with the same scheme."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from timing import ROUNDS, Row, cpu, duration, rounded

from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan

STEP, HELD = 10, 60
"""Seconds, and the steps for which the weather is held."""
WEATHER = (28 + 4 * np.sin(np.linspace(0, 2 * np.pi, 144))).tolist()
INPUT = ("ambient", "ambient.temperature_C")


class InLibcosim:
    def __init__(self, package: Path) -> None:
        from libcosimpy.CosimExecution import CosimExecution
        from libcosimpy.CosimLogging import CosimLogLevel, log_output_level
        from libcosimpy.CosimManipulator import CosimManipulator

        log_output_level(CosimLogLevel.FATAL)  # it wants a start value for the time, which the standard forbids
        self._execution = execution = CosimExecution.from_ssp_file(str(package))
        self._manipulator = CosimManipulator.create_override()
        execution.add_manipulator(self._manipulator)
        self._variables = {
            (unit.name.decode(), variable.name.decode()): (unit.index, variable)
            for unit in execution.slave_infos()
            for variable in execution.slave_variables(unit.index)
        }
        execution.step(1)

    def run(self, temperature: float, steps: int) -> None:
        unit, variable = self._variables[INPUT]
        self._manipulator.slave_real_values(unit, [variable.reference], [temperature])
        assert self._execution.step(steps)

    def observed(self, temperature: float, steps: int) -> dict[str, float]:
        """Only now, since an observer slows every step."""
        from libcosimpy.CosimObserver import CosimObserver

        self._execution.add_observer(observer := CosimObserver.create_last_value())
        self.run(temperature, steps)
        return {
            ":".join(address): observer.last_real_values(unit, [variable.reference])[0]
            for address, (unit, variable) in self._variables.items()
            if address[1].endswith("_C")
        }


_peer = cache(InLibcosim)


def _their_day(package: Path) -> tuple[float, float]:
    return _day(_peer(package).run)


def _their_temperatures(package: Path, temperature: float, steps: int) -> dict[str, float]:
    return _peer(package).observed(temperature, steps)


def _day(run: Callable[[float, int], None]) -> tuple[float, float]:
    """Seconds for each step, of CPU and on the clock."""
    begin, steps = time.monotonic(), len(WEATHER) * HELD
    return cpu(lambda: [run(temperature, HELD) for temperature in WEATHER]) / steps, (time.monotonic() - begin) / steps


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        package, file = Path(scratch) / "linhares.ssp", Path(scratch) / "run.toml"
        export = [sys.executable, "-m", "twin", "export", "linhares", "--ssp", "-o", scratch]
        subprocess.run(export, check=True, stdout=subprocess.DEVNULL)
        file.write_text(f'format = 1\nssp = "{package.name}"\nscheme = "jacobi"\n')
        # libcosim can crash its process.
        with CoSimulation(load_plan(file)) as running, ProcessPoolExecutor(1, get_context("spawn")) as apart:
            assert running.master.stepping.step_s == STEP

            def run(temperature: float, steps: int) -> None:
                running.set({":".join(INPUT): temperature})
                running.advance(STEP * steps)

            running.advance(STEP)
            days = [(_day(run), apart.submit(_their_day, package).result()) for _ in range(ROUNDS)]
            run(35, 12)
            theirs = apart.submit(_their_temperatures, package, 35, 12).result()
            ours = running.read([name for name in theirs if running.gives(name)])
    error = max(abs(value - theirs[name]) for name, value in ours.items())
    assert error < 0.01, f"The two runs differ by {error:.2g} K."
    (our, our_clock), (their, their_clock) = np.median(days, axis=0)
    yield Row(
        f"A step of {STEP} s of the plant's coupled FMUs",
        duration(our),
        f"libcosim: {duration(their)}",
        f"{rounded(our / their)} times its time; {rounded(our_clock / their_clock)} on the clock",
        "At most 1.5 times",
        max(our / their, our_clock / their_clock) <= 1.5,
        f"{len(ours)} temperatures agree to {error:.0e} K" if error else f"{len(ours)} temperatures are identical",
    )
