"""Runs the simulated plant into files or as a server."""

import asyncio
import json
import signal
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from twin.connectors.connector_file import load_connector
from twin.connectors.table import table_writer
from twin.connectors.weather import Weather
from twin.errors import InputError
from twin.fmi.plan import Plan
from twin.simulator.faults import KINDS, Fault, parse_fault
from twin.simulator.plant import SimulatedSet, finer
from twin.units import HOUR

_ROW = 60.0  # seconds


class Run:
    """Its sensors are the tags of the shipped connector file. Faults strike the first set only."""

    def __init__(
        self,
        plan: Plan,
        weather: Weather,
        seconds: float,
        seed: int,
        after: float,
        faults: Sequence[str],
        values: Mapping[str, float],
    ) -> None:
        """It begins with the weather, or in the first whole minute past `after` if that is later."""
        if (model := plan.own_model).file.system != "engine-plant":
            raise InputError(f"{model.name} is not a model of an engine plant, which the simulator needs.")
        self._plan, self._connector = finer(plan), load_connector("linhares")
        self._faults = [parse_fault(text, self._connector.tags) for text in faults]
        for fault in self._faults:
            if not fault.of_sensor and fault.target not in model.dae.known_index:
                raise InputError(f"The fault {fault.name} acts on {fault.target}, which this plant does not have.")
        self._values = {name: model.dae.known(name).checked(value) for name, value in values.items()}
        self._weather, self._seed = weather, seed
        self._begin = float(weather.times[0]) if after < weather.times[0] else (after // _ROW + 1) * _ROW
        self._end = float(weather.times[0]) + seconds
        self.notes = [
            f"The fault {fault.name}@{fault.hour:g} comes after the end of the run, and has no effect."
            for fault in self._faults
            if self._begin + HOUR * fault.hour >= self._end
        ]

    def _set(self, number: int) -> closing[SimulatedSet]:
        sensors = [tag.signal for tag in self._connector.tags.values()]
        seed, faults = 1000 * self._seed + number, self._faults if number == 1 else ()
        return closing(SimulatedSet(self._plan, self._weather, sensors, self._begin, seed, faults, self._values))

    def into_files(self, record: Path | None, truth: Path | None, progress: Callable[[float], None]) -> None:
        with table_writer(record) as sensed, table_writer(truth) as true, self._set(1) as plant:
            while True:
                sensed(plant.time, plant.readings)
                true(plant.time, plant.truth)
                if plant.time + _ROW > self._end:
                    break
                plant.advance(_ROW)
                progress((plant.time - self._begin) / (self._end - self._begin))

    def as_server(self, port: int, speed: float, count: int, with_parent: bool) -> None:
        """Prints the endpoint once it listens."""
        from twin.simulator.server import serve

        sets: dict[str, SimulatedSet] = {}
        if with_parent:
            threading.Thread(target=_obey_parent, args=(sets,), daemon=True).start()
        with ExitStack() as stack:
            sets |= {str(number): stack.enter_context(self._set(number)) for number in range(1, count + 1)}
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


def _obey_parent(sets: Mapping[str, SimulatedSet]) -> None:
    """Each line of input gives a set's faults and orders from now on.

    The parent holds the other end of this pipe, so the plant ends with it, however it ends.
    """
    with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as lines:  # a buffer's lock would block the exit
        for told in map(json.loads, lines):
            plant = sets[told["set"]]
            kept = [fault for fault in plant.faults.all if fault.name in told["faults"]]
            new = [name for name in told["faults"] if all(fault.name != name for fault in kept)]
            hour = (plant.time - plant.began) / HOUR
            plant.faults.all = kept + [Fault(name, hour, KINDS[name].target) for name in new]
            plant.orders = told["orders"]
    signal.raise_signal(signal.SIGTERM)
