"""A unit that runs in this process and needs no compiler."""

from collections.abc import Callable, Sequence

import numpy as np

from twin.fmi.description import causality
from twin.fmi.interface import Interface, Kind
from twin.fmi.unit import Terminal, Unit
from twin.maths import Vector
from twin.modelling.evaluator import Evaluator
from twin.modelling.transient import Integrator


def python_unit(name: str, interface: Interface) -> Unit:
    variables, dae = interface.variables, interface.dae
    terminals = {
        v.name: Terminal(
            v.name,
            causality(v),
            v.unit,
            difference=v.unit.is_difference,
            nominal=v.nominal,
            fixed=v.fixed,
            needs=frozenset(variables[r].name for r in interface.dependencies(v) if variables[r].kind is Kind.INPUT)
            if v.output
            else frozenset(),
        )
        for v in variables
        if v.name in dae.index
    }
    return Unit(name, terminals, _PythonSlave(interface))


class _PythonSlave:
    def __init__(self, interface: Interface) -> None:
        self._dae = dae = interface.dae
        self._count = len(dae.unknowns)
        knowns = [signal.unit.to_si(interface.point[signal.name]) for signal in dae.knowns]
        self._now = np.concatenate([dae.vector(interface.point), knowns])
        self._marked = self._now.copy()
        self._places = {signal.name: place for place, signal in enumerate(dae.unknowns + dae.knowns)}
        self._integrator = Integrator(dae, self._now[: self._count]) if self._count else None
        self._values = Evaluator(dae.values)
        self._solved = False

    def _conversion(self, terminals: Sequence[Terminal]) -> tuple[Vector, Vector]:
        units = [self._dae.signal(terminal.name).unit for terminal in terminals]
        return np.array([unit.factor for unit in units]), np.array([unit.offset for unit in units])

    def writer(self, terminals: Sequence[Terminal]) -> Callable[[Vector], None]:
        places = np.array([self._places[terminal.name] for terminal in terminals], dtype=int)
        factor, offset = self._conversion(terminals)

        def write(values: Vector) -> None:
            self._now[places] = values * factor + offset
            self._solved = False

        return write

    def reader(self, terminals: Sequence[Terminal]) -> Callable[[], Vector]:
        places = np.array([self._dae.index[terminal.name] for terminal in terminals], dtype=int)
        factor, offset = self._conversion(terminals)

        def read() -> Vector:
            w, p = self._now[: self._count], self._now[self._count :]
            if self._integrator and not self._solved:
                w[:], self._solved = self._integrator.consistent(w, p), True
            return np.asarray((self._values(w, p)[places] - offset) / factor)

        return read

    def begin_initialisation(self, time: float) -> None:
        """Its equations do not depend on the time."""

    def end_initialisation(self) -> None:
        """It starts from the states that it was given."""

    def step(self, time: float, duration: float) -> None:
        if self._integrator:
            w, p = self._now[: self._count], self._now[self._count :]
            w[:], self._solved = self._integrator.step(w, p, duration), True

    def mark(self) -> None:
        self._marked = self._now.copy()

    def roll_back(self) -> None:
        self._now[:], self._solved = self._marked, False

    def save(self) -> bytes:
        return np.append(self._now, self._solved).tobytes()

    def load(self, saved: bytes) -> None:
        numbers = np.frombuffer(saved)
        self._now[:], self._solved = numbers[:-1], bool(numbers[-1])

    def close(self) -> None:
        """It holds only memory."""
