"""The co-simulation master: steps connected units, each with its inputs held over the step."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np
from pydantic import Field

from twin.errors import InputError, SolveError, listing
from twin.files import Table
from twin.fmi import wiring
from twin.fmi.calls import Action, Call, Copy, Verb, transfer
from twin.fmi.routine import in_turn, routine
from twin.fmi.unit import Slave, Unit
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
    """A unit with its ends of the connections, and the calls that can be made on it."""

    def __init__(self, unit: Unit, connections: Sequence[Connection], values: Vector, held: Vector) -> None:
        fed = [(i, c.target[1], 1.0, 0.0) for i, c in enumerate(connections) if c.target[0] == unit.name]
        feeds = [(i, c.source[1], c.factor, c.offset) for i, c in enumerate(connections) if c.source[0] == unit.name]
        self.unit = unit
        self.write, self.read = transfer(Verb.WRITE, unit, held, fed), transfer(Verb.READ, unit, values, feeds)
        self.fed = self.write.places
        self.hold = Copy(Verb.COPY, unit, held, self.fed, values)

    def run(self, stepped: bool) -> list[Call]:
        return [self.write, Call(Verb.STEP, self.unit), self.read] if stepped else [self.write, self.read]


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
        self._values, self._held, self._before, self._error = np.zeros((4, len(self.connections)))
        self._stations = [_Station(unit, self.connections, self._values, self._held) for unit in units.values()]
        self._nominal = np.array([self._nominal_of(connection) for connection in self.connections])
        self._loop = np.array(wiring.in_loops(units, self.connections), dtype=int)
        self._looped = [station for station in self._stations if np.isin(station.fed, self._loop).any()]
        self._scale = np.where([self._exact(connection) for connection in self.connections], np.inf, self._nominal)
        self._check_abilities()
        self._next_step = self._first_step = stepping.longest_step_s if self.stepping.tolerance else stepping.step_s
        self._rigid = [name for name, unit in units.items() if not unit.can_vary_step]
        controlled = self._stations if self.stepping.tolerance else []
        self._roll_back = self._routine(Call(Verb.ROLL_BACK, station.unit) for station in controlled)
        self._pass_on = self._routine(
            call for s in controlled if s.unit.answers_at_once for call in (s.hold, *s.run(stepped=False))
        )
        marks = [Call(Verb.MARK, station.unit) for station in controlled or self._looped]
        self._step = self._sweep(marks, stepped=True, fresh=stepping.scheme == "gauss-seidel")

    def _nominal_of(self, connection: Connection) -> float:
        source, target = (wiring.terminal(self.units, end) for end in (connection.source, connection.target))
        return max(source.nominal * abs(connection.factor), target.nominal)

    def _exact(self, connection: Connection) -> bool:
        """A unit without states needs only the values at the end of a step, which it has if it steps later."""
        order, (source, _), (target, _) = list(self.units), connection.source, connection.target
        fresh = self.stepping.scheme == "gauss-seidel" and not self._looped
        return fresh and not self.units[target].has_states and order.index(source) < order.index(target)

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
        sweep = self._sweep([], stepped=False, fresh=True)
        self._on_each(lambda slave: slave.begin_initialisation(time))
        for _ in range(len(self._stations) + 1):
            sweep(time, 0.0)
            if np.allclose(self._held, self._values, rtol=0, atol=1e-9 * self._nominal):
                break
        self._on_each(lambda slave: slave.end_initialisation())

    def refresh(self) -> None:
        """Call after setting inputs. Passes on what follows at once, since no shorter step would lessen that jump."""
        self._pass_on(self.time, 0.0)

    def advance(self, duration: float) -> None:
        end, stepping, before, errors = self.time + duration, self.stepping, self._before, self._error
        while end - self.time > 1e-6:
            left = end - self.time
            step = left / max(1, math.ceil(left / self._next_step - 1e-9))
            if self._rigid:
                self._check_step(step)
            before[:] = self._values
            self._step(self.time, step)
            np.divide(np.abs(self._values - before), self._scale, errors)
            if stepping.tolerance:
                error = errors.item(errors.argmax()) if errors.size else 0.0
                scaled = step * min(2.0, max(0.2, 0.85 * stepping.tolerance / (error + 1e-300)))
                self._next_step = min(max(scaled, stepping.least_step_s), stepping.longest_step_s)
                if error > stepping.tolerance and step > stepping.least_step_s * 1.001:
                    self._roll_back(self.time, step)
                    self._values[:] = before
                    self.rollbacks += 1
                    continue
            if self.observer:
                self.observer(step, self._held, before, self._values)
            np.maximum(self.worst, errors, out=self.worst)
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
            with self._blamed(station.unit):
                station.unit.slave.load(part)
        own = np.frombuffer(parts[0])
        self.time, self._next_step = own[:2].tolist()
        self._values[:], self._held[:] = own[2:].reshape(2, -1)

    def _check_step(self, step: float) -> None:
        if not self.steps:
            self._first_step = step
        elif abs(step - self._first_step) > 1e-6:
            raise InputError(
                f"{self._rigid[0]} needs steps of one length. Choose a `step_s` that divides the time between inputs."
            )

    def _sweep(self, first: Sequence[Call], stepped: bool, fresh: bool) -> Action:
        """Runs each unit once; the units of the algebraic loops run together, in the place of the first."""
        calls, actions = [*first, *(station.hold for station in self._stations if not fresh)], list[Action]()
        for station in self._stations:
            group = self._looped if station in self._looped else [station]
            if station is not group[0]:
                continue
            calls += [member.hold for member in group if fresh]
            if group is self._looped:
                actions, calls = [*actions, self._routine(calls), self._loop_solver(stepped)], []
            else:
                calls += station.run(stepped)
        return in_turn([*actions, self._routine(calls)])

    def _loop_solver(self, stepped: bool) -> Action:
        """Finds the inputs that the loop's outputs equal at the end of the step."""
        loop, looped = self._loop, self._looped
        again = [Call(Verb.ROLL_BACK, station.unit) for station in looped if stepped]
        attempt = self._routine([*again, *(call for station in looped for call in station.run(stepped))])

        def solve(time: float, step: float) -> None:
            def mismatch(guess: Vector) -> Vector:
                self._held[loop] = guess
                attempt(time, step)
                return np.asarray(self._values[loop] - guess)

            def slopes(guess: Vector) -> Vector:
                base, nudges = mismatch(guess), np.diag(1e-5 * scale)
                return np.column_stack([(mismatch(guess + nudge) - base) / nudge.sum() for nudge in nudges])

            free, guess = np.full(len(loop), np.inf), self._held[loop]
            scale = np.maximum(self._nominal[loop], np.maximum(np.abs(guess), np.abs(self._values[loop])))
            root = newton(Problem(mismatch, slopes, scale, -free, free), guess, tolerance=1e-5, iterations=100)
            if root is None:
                raise SolveError(
                    f"At t = {time:g} s no solution was found for the algebraic loop {self._loop_names()}."
                )
            mismatch(root)

        return solve

    def _routine(self, calls: Iterable[Call]) -> Action:
        return routine(calls, self._failure)

    def _on_each(self, act: Callable[[Slave], None]) -> None:
        for station in self._stations:
            with self._blamed(station.unit):
                act(station.unit.slave)
            self._routine([station.read])(self.time, 0.0)

    @contextmanager
    def _blamed(self, unit: Unit) -> Iterator[None]:
        try:
            yield
        except SolveError as error:
            raise self._failure(unit, str(error)) from None

    def _failure(self, unit: Unit, message: str) -> SolveError:
        held = zip(self.connections, self._held, strict=True)
        inputs = ", ".join(f"{c.target[1]}={value:.6g}" for c, value in held if c.target[0] == unit.name)
        more = f" Inputs: {inputs}" if inputs and "Inputs:" not in message else ""
        return SolveError(f"The unit {unit.name} failed at t = {self.time:.10g} s. {message}{more}")
