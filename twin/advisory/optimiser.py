"""The most profitable steady setpoints. Whatever IPOPT proposes is solved again as `twin solve` would solve it."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from twin.advisory.limits import Limits
from twin.advisory.programme import Programme
from twin.errors import SolveError
from twin.estimation.losses import EARNINGS
from twin.estimation.slopes import SteadySlopes
from twin.estimation.unknowns import traits_of
from twin.maths import Vector
from twin.systems.model import Model

ENABLED = "chiller.enabled"
DEMAND = "engine.demand_kW"
CHILLED = "chilled_water.setpoint_C"
POWER = "engine.electric_kW"
DISPATCH = "plant.dispatch_limit_kW"

_STOPPING = 4.0
"""US$/h that stopping a running chiller must earn. The weather soon turns, and a restart takes an hour at less load."""
_NEARLY_FULL = 85.0  # per cent of a fan's speed
_TIE = 1e-3  # US$/h
_IDLE = 0.1  # slack, in a limit's size
_WARM, _COLD = 0.7, 0.4  # of a setpoint's range


@dataclass(frozen=True)
class Point:
    """A steady state. `limited` has the limited signals in order, and `values` all that advice reports."""

    setpoints: dict[str, float]
    w: Vector
    p: Vector
    values: dict[str, float]
    limited: Vector
    prices: dict[str, float] = field(default_factory=dict)

    @property
    def earnings(self) -> float:
        return self.values[EARNINGS]


class Optimiser:
    """Use one for each thread."""

    def __init__(self, model: Model) -> None:
        self.model, self._programme, dae = model, Programme(model), model.dae
        self.names = [*model.file.advice, ENABLED]
        reported = dict.fromkeys((*model.file.limits, EARNINGS, POWER, *_REPORTED, *(s.name for s in model.shown)))
        self.steady = SteadySlopes(model, list(reported), [trait.name for trait in traits_of(model.machines)])
        self._signals = {
            name: (dae.known_index[name], dae.known(name).unit)
            for name in (*self.names, DISPATCH, _RATING, _PROTECTION)
        }
        self._guesses: dict[float, Vector] = {}

    def known(self, p: Vector, name: str) -> float:
        place, unit = self._signals[name]
        return float(unit.from_si(p[place]))

    def point(self, p: Vector, setpoints: Mapping[str, float], guess: Vector | None = None) -> Point:
        """The steady state of the conditions in p, with these setpoints."""
        p = self._with(p, setpoints)
        enabled = self.known(p, ENABLED)
        w = self._guesses[enabled] = self.steady.solve(p, self._guesses.get(enabled) if guess is None else guess)
        values = self.steady.signals(w, p)
        named = dict(zip(self.steady.names, values.tolist(), strict=True))
        all_setpoints = {name: setpoints.get(name, round(self.known(p, name), 9)) for name in self.names}
        return Point(all_setpoints, w, p, named, values[: len(self.model.file.limits)])

    def ranges(self, p: Vector) -> dict[str, tuple[float, float]]:
        ranges = {name: (span.min, span.max) for name, span in self.model.file.advice.items()}
        top = min(ranges[DEMAND][1], self.known(p, DISPATCH))
        return ranges | {DEMAND: (min(ranges[DEMAND][0], top), top)}

    def best(
        self, present: Point, limits: Limits, modes: tuple[float, ...], switching: float = _STOPPING
    ) -> Point | None:
        """Of the chiller's `modes`, with the one that runs first. None if nothing keeps every limit."""
        ranges = self.ranges(present.p)
        best = self._of_modes(present, limits, modes, ranges, switching, low_too=False)
        if best is not None and best.earnings < 0:
            # Overload wears the engine, and here nothing pays for that. Earnings are convex in the load.
            top = max(min(ranges[DEMAND][1], self.known(present.p, _RATING)), ranges[DEMAND][0])
            ranges[DEMAND] = ranges[DEMAND][0], top
            best = self._of_modes(present, limits, modes, ranges, switching, low_too=True)
        return best

    def _of_modes(
        self, present: Point, limits: Limits, modes: tuple[float, ...], ranges: dict[str, tuple[float, float]],
        switching: float, low_too: bool,
    ) -> Point | None:  # fmt: skip
        def worth(point: Point) -> float:
            return point.earnings - switching * (point.setpoints[ENABLED] < present.setpoints[ENABLED])

        found: list[Point] = []
        for enabled in modes:
            for load in ranges[DEMAND][:: -1 if low_too else -2]:
                with contextlib.suppress(SolveError):  # another way of running may still work
                    start = present
                    if not enabled or low_too or not present.setpoints[ENABLED]:
                        start = self.point(present.p, {ENABLED: enabled, DEMAND: load})
                    # The engine's protection has found the most that it can make without the chiller.
                    if enabled or low_too or worth(start) > max(map(worth, found), default=-np.inf):
                        found += self._search(present, start, limits, ranges)
        return max(found, key=worth, default=None)

    def _search(
        self, present: Point, start: Point, limits: Limits, ranges: dict[str, tuple[float, float]]
    ) -> list[Point]:
        """From that start, and from others where the first result has the marks of a local optimum."""
        others = [name for name in ranges if name != DEMAND]
        if not start.setpoints[ENABLED]:
            found = self._descend(present, start, limits, ranges | {n: (present.setpoints[n],) * 2 for n in others})
            # IPOPT can stray from a start that was the best already.
            better = all(start.earnings > point.earnings + _TIE for point in found)
            return [start] if better and limits.slack(start.limited).min() >= 0 else found
        found = self._descend(present, start, limits, ranges)
        first = max(found, key=lambda point: point.earnings, default=None)
        # A fan at its top speed hides the gain of relieving it.
        if first is None or any(value > _NEARLY_FULL for name, value in first.values.items() if ".fan_pct" in name):
            relieved = {name: (ranges[name][1],) * 2 for name in others if name.endswith(".opening_pct")}
            found += self._descend(present, start, limits, ranges | relieved) if relieved else []
        starts = []
        # Cooling that no limit calls for is seldom the cheapest.
        if first is None or limits.slack(first.limited)[limits.guarded].min(initial=np.inf) > _IDLE:
            starts.append({name: _along(ends, _WARM) for name, ends in ranges.items() if ".setpoint_" in name})
        # While the coil is dry, no slope shows that colder water would dry the air and spare the load.
        sheds = first is not None and first.setpoints[DEMAND] < ranges[DEMAND][1] - 1
        if first and sheds and CHILLED in ranges and first.setpoints[CHILLED] > _along(ranges[CHILLED], 0.5):
            starts.append({CHILLED: _along(ranges[CHILLED], _COLD), DEMAND: ranges[DEMAND][1]})
        for changes in starts:
            with contextlib.suppress(SolveError):
                at = first or start
                found += self._descend(present, self.point(present.p, at.setpoints | changes, at.w), limits, ranges)
        return found

    def _descend(
        self, present: Point, at: Point, limits: Limits, ranges: dict[str, tuple[float, float]]
    ) -> list[Point]:
        """What keeps the limits of IPOPT's results. After a run that fails, it goes on from the nearest true state."""
        enabled, found = at.setpoints[ENABLED], []
        p = self._with(present.p, {ENABLED: enabled, _PROTECTION: 0})  # which would hide a broken limit
        for attempt in range(3):
            optimum = self._programme.solve(at.w, at.setpoints | {DEMAND: at.values[POWER]}, p, limits, ranges)
            try:
                at = self.point(present.p, {**optimum.setpoints, ENABLED: enabled}, optimum.w)
            except SolveError:
                break
            if limits.slack(at.limited).min() >= 0:
                found.append(replace(at, prices=optimum.prices))
                if optimum.converged or attempt:
                    break
        return found

    def _with(self, p: Vector, values: Mapping[str, float]) -> Vector:
        p = p.copy()
        for name, value in values.items():
            place, unit = self._signals[name]
            p[place] = unit.to_si(value)
        return p


def _along(ends: tuple[float, float], share: float) -> float:
    return ends[0] + share * (ends[1] - ends[0])


_RATING, _PROTECTION = "engine.rating_kW", "engine.protection"
_REPORTED = ("plant.auxiliaries_kW", "engine.fuel_kg_s", "tower.make_up_kg_s")
