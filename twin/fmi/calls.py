"""The calls that the master makes on units, as data, and how each is made on any slave."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from twin.errors import SolveError, listing
from twin.fmi.unit import Terminal, Unit
from twin.maths import Vector

Action = Callable[[float, float], None]
"""Takes the time and the length of the step."""


class Verb(IntEnum):
    """As in routine.c."""

    COPY, WRITE, READ, STEP, MARK, ROLL_BACK = range(6)


@dataclass(frozen=True, eq=False)
class Call:
    verb: Verb
    unit: Unit

    def action(self) -> Action:
        slave = self.unit.slave
        if self.verb is Verb.STEP:
            return slave.step
        plain = slave.mark if self.verb is Verb.MARK else slave.roll_back
        return lambda time, step: plain()


@dataclass(frozen=True, eq=False)
class Copy(Call):
    """array[places] = source[places]"""

    array: Vector
    places: NDArray[np.int64]
    source: Vector

    def action(self) -> Action:
        return lambda time, step: self.array.put(self.places, self.source[self.places])


@dataclass(frozen=True, eq=False)
class Transfer(Call):
    """Between variables and array[places]. What arrives is factor times what was sent, plus offset."""

    array: Vector
    places: NDArray[np.int64]
    terminals: Sequence[Terminal]
    factor: Vector
    offset: Vector

    def action(self) -> Action:
        if self.verb is Verb.WRITE:
            write = self.unit.slave.writer(self.terminals)
            return lambda time, step: write(self.array[self.places] * self.factor + self.offset)
        read = self.unit.slave.reader(self.terminals)

        def collect(time: float, step: float) -> None:
            values = self.array[self.places] = read() * self.factor + self.offset
            if not math.isfinite(values.sum()):
                broken = np.flatnonzero(~np.isfinite(values)).tolist()
                raise SolveError(f"{listing(self.terminals[index].name for index in broken)} is not a number.")

        return collect


def transfer(verb: Verb, unit: Unit, array: Vector, ends: Sequence[tuple[int, str, float, float]]) -> Transfer:
    """Each end is a place in the array, the name of a variable, a factor and an offset."""
    places, names, factor, offset = zip(*ends, strict=True) if ends else ((), (), (), ())
    terminals = [unit.terminals[name] for name in names]
    return Transfer(
        verb, unit, array, np.array(places, np.int64), terminals, np.array(factor, float), np.array(offset, float)
    )
