"""Takes a co-simulation through a block of steps."""

from collections.abc import Mapping, Sequence

import numpy as np

from twin.errors import InputError, SolveError
from twin.fmi.cosimulation import CoSimulation
from twin.maths import Vector
from twin.replay.case import Schedule
from twin.replay.operator import Operator
from twin.samples import iso


class Stepper:
    """A step has the recorded values of its end, and the events of its middle."""

    def __init__(
        self, running: CoSimulation, schedule: Schedule, operator: Operator | None, names: Sequence[str]
    ) -> None:
        self._running, self._schedule, self._operator = running, schedule, operator
        self._set, self._read = running.setter(schedule.varying), running.reader(names)

    def run(self, ends: Vector, steps: Vector) -> Vector:
        """The signals before the first step, and after each."""
        schedule, operator, middles = self._schedule, self._operator, ends - steps / 2
        rows = np.tile(self._read(), (len(ends) + 1, 1))
        if operator is None:
            self._through(schedule.with_events(schedule.recorded(ends), middles), ends, steps, rows[1:])
        first = 0
        while operator and first < len(ends):
            if middles[first] > operator.due:
                operator.consult(self._running, float(ends[first] - steps[first]))
            part = slice(first, max(first + 1, int(np.searchsorted(middles, operator.due))))
            inputs = operator.inputs(schedule.recorded(ends[part]), middles[part])
            self._through(inputs, ends[part], steps[part], rows[1:][part])
            first = part.stop
        return rows

    def _through(self, columns: Mapping[str, Vector], ends: Vector, steps: Vector, rows: Vector) -> None:
        inputs = np.array([columns[name] for name in self._schedule.varying]).reshape(-1, len(ends)).T.tolist()
        set_inputs, advance, read = self._set, self._running.advance, self._read
        for row, (values, step) in enumerate(zip(inputs, steps.tolist(), strict=True)):
            try:
                set_inputs(values)
                advance(step)
                rows[row] = read()
            except (InputError, SolveError) as error:
                raise type(error)(f"At {iso(ends[row])}: {error}") from None
