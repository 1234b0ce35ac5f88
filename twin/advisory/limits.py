"""The model file's limits, moved in by what the estimate leaves open."""

import numpy as np

from twin.advisory.situation import Situation
from twin.maths import Vector
from twin.modelling.declarations import Signal
from twin.systems.model import Model

_DEEPER = 0.5, 0.2
"""Where no sigma allows for it, a dip may be deeper than the model says: by this share, up to so much of a size."""


def limit_size(signal: Signal) -> float:
    """A distance from the signal's limit that counts as much as a kelvin does."""
    return {"kW": 400.0, "rpm": 1e3, "bar": 10.0, "pct": 10.0, "": 0.1}.get(signal.unit.key, 1.0)


class Limits:
    """`low` and `high` apply to the whole plant's model. All that have sigmas get `extra` ones, but `keep`."""

    def __init__(self, model: Model, situation: Situation, extra: float = 0.0, keep: str = "") -> None:
        ends = model.limits({**model.values, **situation.conditions})
        self.names = list(ends)
        self.sizes = np.array([limit_size(model.dae.signal(name)) for name in ends])
        counts = np.array(
            [
                limit.sigmas and max(limit.sigmas + extra * (name != keep), 0)
                for name, limit in model.file.limits.items()
            ]
        )
        self.guarded = counts > 0
        self.offsets = np.array([situation.offsets.get(name, 0.0) for name in ends])
        room = counts * [situation.sigmas.get(name, 0.0) for name in ends]
        self.allowances = room / self.sizes
        self.filed = np.array(list(ends.values())).reshape(-1, 2)
        self.low, self.high = self.filed[:, 0] + room - self.offsets, self.filed[:, 1] - room - self.offsets
        self.held = np.array([self._cannot_pass(model, row) for row in range(len(ends))], dtype=bool)

    def _cannot_pass(self, model: Model, row: int) -> bool:
        """A fan's top speed, or the flow that the boost control always leaves."""
        name = self.names[row]
        full_speed = name.endswith(".fan_pct") and self.high[row] >= 100 and self.low[row] <= 0
        return bool(full_speed or model.file.limits[name].min == "turbocharger.least_waste_gate_kg_s")

    def slack(self, values: Vector) -> Vector:
        """How far inside each limit, in its size. Negative where it is broken by more than round-off."""
        return np.asarray(np.minimum(values - self.low, self.high - values) / self.sizes + 1e-6)

    def slack_along(self, path: Vector) -> Vector:
        """The same for a row of values at each time, with an allowance for the model's error in a transient."""
        slack = self.slack(path)
        dip = np.maximum(np.minimum(slack[0], slack[-1]) - slack, 0)
        return np.asarray(slack - np.minimum(_DEEPER[0] * dip, _DEEPER[1]) * ~(self.guarded | self.held))
