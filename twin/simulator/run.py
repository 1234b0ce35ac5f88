"""Runs the simulated plant into files or as a server."""

import asyncio
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from twin.connectors.connector_file import load_connector
from twin.connectors.table import table_writer
from twin.connectors.weather import Weather
from twin.errors import InputError
from twin.fmi.plan import load_plan
from twin.simulator.faults import parse_fault
from twin.simulator.plant import SimulatedSet, finer

_ROW = 60.0  # seconds


class Run:
    """Its sensors are the tags of the shipped connector file. Faults strike the first set only."""

    def __init__(
        self, model: str, weather: Weather, seconds: float, seed: int, after: float, faults: Sequence[str] = ()
    ) -> None:
        """It begins with the weather, or in the first whole minute past `after` if that is later."""
        plan = load_plan(model)
        if plan.own_model.file.system != "engine-plant":
            raise InputError(f"{model} is not a model of an engine plant, which the simulator needs.")
        self._plan, self._connector = finer(plan), load_connector("linhares")
        self._faults = [parse_fault(text, self._connector.tags) for text in faults]
        self._weather, self._seed = weather, seed
        self._begin = float(weather.times[0]) if after < weather.times[0] else (after // _ROW + 1) * _ROW
        self._end = float(weather.times[0]) + seconds

    def _set(self, number: int) -> closing[SimulatedSet]:
        sensors = [tag.signal for tag in self._connector.tags.values()]
        seed, faults = 1000 * self._seed + number, self._faults if number == 1 else ()
        return closing(SimulatedSet(self._plan, self._weather, sensors, self._begin, seed, faults))

    def into_files(self, record: Path | None, truth: Path | None) -> None:
        with table_writer(record) as sensed, table_writer(truth) as true, self._set(1) as plant:
            while True:
                sensed(plant.time, plant.readings)
                true(plant.time, plant.truth)
                if plant.time + _ROW > self._end:
                    break
                plant.advance(_ROW)

    def as_server(self, port: int, speed: float, count: int, with_parent: bool) -> None:
        """Prints the endpoint once it listens."""
        from twin.simulator.server import serve

        if with_parent:
            threading.Thread(target=_stop_at_end_of_input, daemon=True).start()
        with ExitStack() as stack:
            sets = {str(number): stack.enter_context(self._set(number)) for number in range(1, count + 1)}
            asyncio.run(
                serve(
                    self._connector,
                    sets,
                    port,
                    speed,
                    self._end,
                    lambda endpoint: print(endpoint, flush=True),
                )
            )


def _stop_at_end_of_input() -> None:
    """The parent holds the other end of this pipe, so the plant ends with it, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    signal.raise_signal(signal.SIGTERM)
