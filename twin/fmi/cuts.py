"""The energy that goes missing where a stream crosses from one unit to another.

The sender's outlet changes during a step while the receiver holds one value, so the two book different amounts.
"""

from collections.abc import Sequence

import casadi
import numpy as np

from twin.fmi.split import Split
from twin.fmi.wiring import Connection
from twin.maths import Real, Vector
from twin.modelling.evaluator import Evaluator
from twin.units import HOUR, UNITS

_BATCH = 128


class Cuts:
    """Observes the master. `scale` and `shift` turn each connection's value into the model's declared unit."""

    def __init__(
        self, split: Split, connections: Sequence[Connection], scale: Sequence[float], shift: Sequence[float]
    ) -> None:
        self._split, self._scale, self._shift = split, np.array(scale), np.array(shift)
        self._connections = connections
        self._steps, self._count = np.zeros(_BATCH), 0
        self._held, self._before, self._after = np.zeros((3, _BATCH, len(connections)))
        self._lost: dict[str, float] = {}
        self._losses: tuple[list[str], Evaluator] | None = None

    def __call__(self, step: float, held: Vector, before: Vector, after: Vector) -> None:
        row = self._count
        self._steps[row], self._held[row], self._before[row], self._after[row] = step, held, before, after
        self._count += 1
        if self._count == _BATCH:
            self.lost()

    def lost(self) -> dict[str, float]:
        """kWh sent less kWh received so far, by the inlet that receives."""
        names, function = self._losses = self._losses or self._function()
        if self._count and names:
            rows = np.column_stack((self._steps, self._held, (self._before + self._after) / 2))
            totals = function(rows.ravel()).reshape(_BATCH, -1)[: self._count].sum(axis=0) / HOUR / 1e3
            self._lost = {name: self._lost.get(name, 0.0) + float(t) for name, t in zip(names, totals, strict=True)}
        self._count = 0
        return self._lost

    def _function(self) -> tuple[list[str], Evaluator]:
        split, whole = self._split, self._split.model.dae
        connections = self._connections
        count = len(connections)
        row = casadi.SX.sym("row", 1 + 2 * count)

        def value(index: int, holding: bool) -> Real:
            declared = row[1 + index + (0 if holding else count)] * self._scale[index] + self._shift[index]
            return whole.signal(connections[index].target[1]).unit.to_si(declared)

        def seen(name: str, unit: str) -> Real:
            """What that unit holds for the quantity, or else the mean of what its source gave."""
            same = [i for i, c in enumerate(connections) if whole.source[c.target[1]] == whole.source[name]]
            held = [i for i in same if connections[i].target[0] == unit]
            return value(held[0], True) if held else value(same[0], False) if same else None

        owner = {signal.name: unit for unit, dae in split.daes.items() for signal in dae.signals}
        losses = {}
        for link in whole.links:
            sides = [[seen(name, owner[end]) for name in link.signals] for end in (link.sender, link.signals[0])]
            if link.medium.enthalpy and not any(field is None for field in sides[0]):
                sent, received = (flow * link.medium.enthalpy(*state) for flow, *state in sides)
                losses[link.name] = sent - received
        for index, connection in enumerate(connections):
            unit, name = connection.target
            if whole.signal(name).unit == UNITS["kW"] and split.daes[unit].states:
                losses[name] = value(index, False) - value(index, True)
        each = casadi.Function(
            "losses", [row], [casadi.densify(row[0] * casadi.vertcat(*losses.values()))], {"cse": True}
        )
        return list(losses), Evaluator(each.map(_BATCH))
