"""One structure of a study as a nonlinear programme: its sizes are shared by all the weighted hours."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.errors import InputError, SolveError
from twin.maths import Vector
from twin.studies.axes import axes_of, bounds_of, box_of
from twin.studies.ipopt import Ipopt, Outcome
from twin.studies.response import Response
from twin.systems.model import Model

_KEPT = 1e-7
"""Of its size: how far a result may be outside its bounds."""
_ACTIVE = 1e-3
"""Of its size: a result this near a bound is at it."""
_LAG = 0.1
"""Second derivatives are the dearest part, so they serve twice if the point and the multipliers move less than this."""


@dataclass(frozen=True)
class Hour:
    """Conditions that stand for a share of the time."""

    share: float
    values: Mapping[str, float]


@dataclass(frozen=True)
class Active:
    """A limit or the end of a range that holds the optimum back. Easing it by one of its unit gains `price`."""

    name: str
    side: str
    value: float
    price: float


@dataclass(frozen=True)
class Candidate:
    """A local optimum that keeps all limits. `points` has every signal of each hour."""

    objective: float
    sizes: dict[str, float]
    points: list[dict[str, float]]
    active: list[Active]
    converged: bool


class Programme:
    def __init__(self, model: Model, fixed: Mapping[str, float], hours: Sequence[Hour]) -> None:
        file, dae = model.file, model.dae
        if bool(file.minimise) == bool(file.maximise):
            raise InputError(f"{model.path}: an objective needs either `minimise` or `maximise`.")
        self._model, self._goal = model, dae.signal(file.minimise or file.maximise)
        held = (*file.specification.given, *file.vary)
        knowns = {name: value for name, value in fixed.items() if name in dae.known_index or name not in held}
        typical = model.steady(knowns)
        self.axes, self._bounds = axes_of(model, fixed), bounds_of(model, fixed, typical)
        self.sign = 1.0 if file.minimise else -1.0
        results = [self._goal.name, *(bound.signal.name for bound in self._bounds)]
        equations = model.opened([axis.signal.name for axis in self.axes], results)
        self._hours = [Response(dae, equations, model.parameters({**knowns, **hour.values})) for hour in hours]
        self._sizes = np.array([bound.size for bound in self._bounds])
        self._cost_size = (abs(typical[self._goal.name]) or 1.0) * self._goal.unit.factor / 10
        self._shares = self.sign * np.array([hour.share for hour in hours]) / self._cost_size
        low, high = (np.array([getattr(bound, end) for bound in self._bounds]) for end in ("low", "high"))
        self._limits = np.tile(low / self._sizes, len(hours)), np.tile(high / self._sizes, len(hours))
        self._ipopt = Ipopt(self, len(self.axes), len(self._limits[0]))
        self._absent = np.zeros(len(self.axes), dtype=bool)
        self._at: Vector | None = None
        self._best: tuple[float, Vector] | None = None
        self._curved: tuple[Vector, Vector, Vector] | None = None
        self._found = False

    def coordinates(self, candidate: Candidate) -> Vector:
        return np.array(
            [axis.coordinate(axis.signal.unit.to_si(candidate.sizes[axis.signal.name])) for axis in self.axes]
        )

    def solve(self, x: Vector, absent: Collection[str]) -> Candidate | None:
        """From this start. If IPOPT does not converge, the best point on its way that kept the limits."""
        self._absent = np.array([axis.signal.name in absent for axis in self.axes])
        low, high = box_of(self.axes)
        high = np.where(self._absent, low, high)
        x, self._at, self._best = np.clip(x, low + 0.02 * (high - low), high - 0.02 * (high - low)), None, None
        self._curved = None
        for hour in self._hours:
            hour.restart()
        if not self._go(x, patient=True):
            return None
        self.slopes(x)
        outcome = self._ipopt.solve(x, (low, high), self._limits)
        converged = outcome.converged and self._kept(self.rows(outcome.x))
        if not (converged or (self._best and self._go(self._best[1], patient=True))):
            return None
        points = [self._model.dae.named(hour.w, hour.p) for hour in self._hours]
        cost = self.sign * self._cost_size * float(self._shares @ [hour.values[0] for hour in self._hours])
        sizes = {axis.signal.name: points[0][axis.signal.name] for axis in self.axes}
        return Candidate(self._goal.unit.from_si(cost), sizes, points, self._active(outcome), converged)

    def rows(self, x: Vector) -> Vector:
        if not self._go(x):
            return np.full(1 + len(self._limits[0]), np.nan)
        values = np.array([hour.values for hour in self._hours])
        rows = np.append(self._shares @ values[:, 0], values[:, 1:] / self._sizes)
        if self._kept(rows) and (self._best is None or rows[0] < self._best[0]):
            self._best = rows[0], x
        return rows

    def slopes(self, x: Vector) -> Vector:
        if not self._go(x, patient=True):
            return np.full((1 + len(self._limits[0]), len(x)), np.nan)
        for hour in self._hours:  # IPOPT asks for slopes only where it has accepted a step
            hour.keep()
        slopes = np.array([hour.slopes for hour in self._hours]) * self._mapped(x)[1]
        return np.vstack([self._shares @ slopes[:, 0], *(slopes[:, 1:] / self._sizes[:, None])])

    def curvature(self, x: Vector, weights: Vector) -> Vector:
        if self._curved:
            (at, by, matrix), self._curved = self._curved, None
            if np.abs(x - at).max() < _LAG and np.linalg.norm(weights - by) < _LAG * np.linalg.norm(by):
                return matrix
        if not self._go(x, patient=True):
            return np.full((len(x), len(x)), np.nan)
        _, first, second = self._mapped(x)
        total = np.zeros((len(x), len(x)))
        for hour, share, own in zip(self._hours, self._shares, np.split(weights[1:], len(self._hours)), strict=True):
            each = np.append(share * weights[0], own / self._sizes)
            total += hour.curvature(each, np.diag(first)) + np.diag(each @ hour.slopes * second)
        self._curved = x, weights, total
        return total

    def _mapped(self, x: Vector) -> Vector:
        """The values of the knowns, and their two derivatives."""
        mapped: Vector = np.array([axis.value(at) for axis, at in zip(self.axes, x, strict=True)]).T * ~self._absent
        return mapped

    def _go(self, x: Vector, patient: bool = False) -> bool:
        if self._at is None or not np.array_equal(x, self._at) or (patient and not self._found):
            try:
                self._found = all(hour.move(self._mapped(x)[0], patient) for hour in self._hours)
            except SolveError:
                self._found = False
            self._at = x
        return self._found

    def _kept(self, rows: Vector) -> bool:
        return bool(np.all((rows[1:] >= self._limits[0] - _KEPT) & (rows[1:] <= self._limits[1] + _KEPT)))

    def _active(self, outcome: Outcome) -> list[Active]:
        assert self._at is not None
        x, found, worth = self._at, [], self._cost_size / self._goal.unit.factor
        values = np.array([hour.values[1:] for hour in self._hours])
        prices = np.abs(outcome.of_rows).reshape(values.shape).sum(axis=0) / self._sizes
        ends = [
            (bound.signal, bound.low, bound.high, column, _ACTIVE * bound.size, price)
            for bound, column, price in zip(self._bounds, values.T, prices, strict=True)
            if bound.low < bound.high
        ]
        for axis, (value, slope, _), price in zip(self.axes, self._mapped(x).T, np.abs(outcome.of_x), strict=True):
            if slope:
                ends.append((axis.signal, axis.low, axis.high, np.array([value]), _ACTIVE * slope, price / slope))
        for signal, low, high, column, near, price in ends:
            for side, end, gap in (("min", low, column.min() - low), ("max", high, high - column.max())):
                if gap < near:
                    value = float(f"{signal.unit.from_si(end):.10g}")
                    found.append(Active(signal.name, side, value, float(price * worth * signal.unit.factor)))
        return found
