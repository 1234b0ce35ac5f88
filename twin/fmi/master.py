"""The co-simulation master: steps connected units, each with its inputs held over the step."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np
from pydantic import Field

from twin.errors import InputError, SolveError, listing
from twin.files import Table
from twin.fmi import wiring
from twin.fmi.unit import Unit
from twin.fmi.wiring import Connection
from twin.maths import Vector
from twin.modelling.newton import Problem, newton

Observer = Callable[[float, Vector, Vector, Vector], None]
"""Called for each accepted step with its length, and for each connection the value that its target held and
those of its source before and after, all in the target's unit."""


class Stepping(Table):
    """With a tolerance the step varies, and one whose coupling error is larger is done again."""

    step_s: float = Field(default=60, gt=0)
    scheme: Literal["gauss-seidel", "jacobi"] = "gauss-seidel"
    tolerance: float | None = Field(default=None, gt=0)
    least_step_s: float = Field(default=0.5, gt=0)
    longest_step_s: float = Field(default=60, gt=0)


class _Station:
    """A unit with its ends of the connections."""

    def __init__(self, unit: Unit, connections: Sequence[Connection]) -> None:
        self.unit = unit
        self.fed = np.array([i for i, c in enumerate(connections) if c.target[0] == unit.name], dtype=int)
        self.feeds = np.array([i for i, c in enumerate(connections) if c.source[0] == unit.name], dtype=int)
        self.write = unit.slave.writer([unit.terminals[connections[i].target[1]] for i in self.fed])
        self.read = unit.slave.reader([unit.terminals[connections[i].source[1]] for i in self.feeds])
        self.factor = np.array([connections[i].factor for i in self.feeds])
        self.offset = np.array([connections[i].offset for i in self.feeds])


class Master:
    """Gauss-Seidel steps the units in their order, each with the newest values. Jacobi gives all the old ones."""

    def __init__(self, units: Mapping[str, Unit], connections: Sequence[Connection], stepping: Stepping) -> None:
        self.units, self.stepping = units, stepping
        self.connections = wiring.checked(units, connections)
        self.time = 0.0
        self.steps = self.rollbacks = 0
        self.observer: Observer | None = None
        self.notes: list[str] = []
        self.worst = np.zeros(len(self.connections))
        """For each connection, the most that its source has changed within a step, over its nominal value."""
        self._stations = [_Station(unit, self.connections) for unit in units.values()]
        self._values, self._held = np.zeros(len(self.connections)), np.zeros(len(self.connections))
        self._nominal = np.array([self._nominal_of(connection) for connection in self.connections])
        self._loop = np.array(wiring.in_loops(units, self.connections), dtype=int)
        self._looped = [station for station in self._stations if np.isin(station.fed, self._loop).any()]
        self._check_abilities()
        self._next_step = self._first_step = stepping.longest_step_s if self.stepping.tolerance else stepping.step_s

    def _nominal_of(self, connection: Connection) -> float:
        source, target = (wiring.terminal(self.units, end) for end in (connection.source, connection.target))
        return max(source.nominal * abs(connection.factor), target.nominal)

    def _check_abilities(self) -> None:
        if stuck := [station.unit.name for station in self._looped if not station.unit.can_roll_back]:
            raise InputError(
                f"These connections form an algebraic loop: {self._loop_names()}. It cannot be solved, because "
                f"{listing(stuck)} cannot repeat a step. If an output in it does not follow its inputs at once, "
                "say so with `direct = false`."
            )
        rigid = [name for name, unit in self.units.items() if not (unit.can_roll_back and unit.can_vary_step)]
        if rigid and self.stepping.tolerance:
            self.stepping = self.stepping.model_copy(update={"tolerance": None})
            self.notes.append(
                f"The step is fixed at {self.stepping.step_s:g} s: {listing(rigid)} cannot repeat or vary one."
            )

    def _loop_names(self) -> str:
        return listing(str(self.connections[index]) for index in self._loop)

    def start(self, time: float = 0.0) -> None:
        """Call after setting the start values. Passes values along the connections until they agree."""
        self.time = time
        for station in self._stations:
            with self._blamed(station):
                station.unit.slave.begin_initialisation(time)
                self._collect(station)
        for _ in range(len(self._stations) + 1):
            self._sweep(None, fresh=True)
            if np.allclose(self._held, self._values, rtol=0, atol=1e-9 * self._nominal):
                break
        for station in self._stations:
            with self._blamed(station):
                station.unit.slave.end_initialisation()
                self._collect(station)

    def refresh(self) -> None:
        """Call after setting inputs. Passes on what follows at once, since no shorter step would lessen that jump."""
        for station in self._stations if self.stepping.tolerance else ():
            if station.unit.answers_at_once:
                self._held[station.fed] = self._values[station.fed]
                self._run(station, None)

    def advance(self, duration: float) -> None:
        end, stepping = self.time + duration, self.stepping
        while end - self.time > 1e-6:
            left = end - self.time
            step = left / math.ceil(left / self._next_step - 1e-9)
            before = self._values.copy()
            self._check_step(step)
            error = self._try(step, before)
            if stepping.tolerance:
                scaled = step * min(2.0, max(0.2, 0.85 * stepping.tolerance / (error.max(initial=0.0) + 1e-300)))
                self._next_step = min(max(scaled, stepping.least_step_s), stepping.longest_step_s)
                if error.max(initial=0.0) > stepping.tolerance and step > stepping.least_step_s * 1.001:
                    self._roll_back(self._stations)
                    self._values[:] = before
                    self.rollbacks += 1
                    continue
            if self.observer:
                self.observer(step, self._held, before, self._values)
            np.maximum(self.worst, error, out=self.worst)
            self.time += step
            self.steps += 1
        self.time = end

    def save(self) -> list[bytes]:
        """All that the future depends on: the master's own part, then each unit's."""
        if unable := [name for name, unit in self.units.items() if not unit.can_save]:
            raise InputError(f"The state of the co-simulation cannot be saved, because {listing(unable)} cannot.")
        own = np.concatenate(([self.time, self._next_step], self._values, self._held))
        return [own.tobytes(), *(unit.slave.save() for unit in self.units.values())]

    def load(self, parts: Sequence[bytes]) -> None:
        for station, part in zip(self._stations, parts[1:], strict=True):
            with self._blamed(station):
                station.unit.slave.load(part)
        own = np.frombuffer(parts[0])
        self.time, self._next_step = own[:2].tolist()
        self._values[:], self._held[:] = own[2:].reshape(2, -1)

    def _check_step(self, step: float) -> None:
        if not self.steps:
            self._first_step = step
        elif abs(step - self._first_step) > 1e-6:
            for name in (name for name, unit in self.units.items() if not unit.can_vary_step):
                raise InputError(
                    f"{name} needs steps of one length. Choose a `step_s` that divides the time between inputs."
                )

    def _try(self, step: float, before: Vector) -> Vector:
        for station in self._stations if self.stepping.tolerance else self._looped:
            with self._blamed(station):
                station.unit.slave.mark()
        self._sweep(step, fresh=self.stepping.scheme == "gauss-seidel")
        return np.asarray(np.abs(self._values - before) / self._nominal)

    def _sweep(self, step: float | None, fresh: bool) -> None:
        """Runs each unit once; the units of the algebraic loops run together, in the place of the first."""
        if not fresh:
            self._held[:] = self._values
        for station in self._stations:
            group = self._looped if station in self._looped else [station]
            if station is not group[0]:
                continue
            for member in group if fresh else ():
                self._held[member.fed] = self._values[member.fed]
            if group is self._looped:
                self._solve_loop(step)
            else:
                self._run(station, step)

    def _solve_loop(self, step: float | None) -> None:
        """Finds the inputs that the loop's outputs equal at the end of the step."""
        loop, scale = self._loop, self._nominal[self._loop]

        def mismatch(guess: Vector) -> Vector:
            self._held[loop] = guess
            if step is not None:
                self._roll_back(self._looped)
            for station in self._looped:
                self._run(station, step)
            return np.asarray(self._values[loop] - guess)

        def slopes(guess: Vector) -> Vector:
            base, nudges = mismatch(guess), np.diag(1e-5 * scale)
            return np.column_stack([(mismatch(guess + nudge) - base) / nudge.sum() for nudge in nudges])

        free = np.full(len(loop), np.inf)
        guess = self._held[loop]
        scale = np.maximum(scale, np.maximum(np.abs(guess), np.abs(self._values[loop])))
        root = newton(Problem(mismatch, slopes, scale, -free, free), guess, tolerance=1e-5, iterations=100)
        if root is None:
            raise SolveError(
                f"At t = {self.time:g} s no solution was found for the algebraic loop {self._loop_names()}."
            )
        mismatch(root)

    def _run(self, station: _Station, step: float | None) -> None:
        try:
            station.write(self._held[station.fed])
            if step is not None:
                station.unit.slave.step(self.time, step)
            self._collect(station)
        except SolveError as error:
            raise self._failure(station, error) from None

    def _collect(self, station: _Station) -> None:
        values = self._values[station.feeds] = station.read() * station.factor + station.offset
        if not math.isfinite(values.sum()):
            broken = station.feeds[~np.isfinite(values)]
            raise SolveError(f"{listing(self.connections[index].source[1] for index in broken)} is not a number.")

    def _roll_back(self, stations: Sequence[_Station]) -> None:
        for station in stations:
            with self._blamed(station):
                station.unit.slave.roll_back()

    @contextmanager
    def _blamed(self, station: _Station) -> Iterator[None]:
        try:
            yield
        except SolveError as error:
            raise self._failure(station, error) from None

    def _failure(self, station: _Station, error: SolveError) -> SolveError:
        inputs = ", ".join(f"{self.connections[i].target[1]}={self._held[i]:.6g}" for i in station.fed)
        more = f" Inputs: {inputs}" if inputs and "Inputs:" not in str(error) else ""
        return SolveError(f"The unit {station.unit.name} failed at t = {self.time:.10g} s. {error}{more}")
