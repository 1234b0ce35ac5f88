"""The margin over the next half hour, if the orders and the weather stay and each cause goes on moving.

The whole plant's co-simulation says how the controllers will change the chiller's inlets. The chiller then
runs on those changes from its estimated state and its measured inlets, so that nothing seen so far is lost.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from twin.estimation.filter import Filter
from twin.estimation.follower import Follower
from twin.estimation.results import MARGIN
from twin.maths import Vector
from twin.samples import Value
from twin.units import HOUR

HORIZON = 1800.0
_STEP = 300.0
_AT_EASE, _ALERT = 900.0, 300.0  # seconds between two looks
_NEAR = 8.0  # K
_DOUBT = 0.25
"""Of the foreseen change, as its standard deviation."""


@dataclass(frozen=True)
class Outlook:
    """The margin's change from `time` on, at each of `seconds`."""

    time: float
    seconds: Vector
    change: Vector

    def ahead(self, time: float, margin: float, sigma: float, limit: float) -> tuple[tuple[float, float], ...]:
        """The least margin and the time to the limit, each with its sigma, from the margin at a later time."""
        later = self.seconds + (time - self.time)
        beyond = np.maximum(later - self.seconds[-1], 0) * (self.change[-1] - self.change[-2]) / _STEP
        change = np.interp(later, self.seconds, self.change) + beyond
        change -= change[0]
        path, band = margin + change, np.sqrt(sigma**2 + (_DOUBT * change) ** 2)
        least = int(path.argmin())
        early, late = (self._crossing(path + side * band - limit) for side in (-1, 1))
        return (float(path[least]), float(band[least])), (self._crossing(path - limit), (late - early) / 2)

    def _crossing(self, room: Vector) -> float:
        if room.min() > 0:
            return HORIZON
        first = int(np.argmax(room <= 0))
        return float(self.seconds[first] - _STEP * room[first] / (room[first] - room[first - 1])) if first else 0.0


class Lookout:
    """Looks ahead as often as is needed, and counts down in between."""

    def __init__(self, filter_: Filter, limit: float, health: Callable[[float], Mapping[str, float]]) -> None:
        """`health` gives the plant's parameters so many hours on."""
        self._filter, self._limit, self._health = filter_, limit, health
        self._outlook: Outlook | None = None
        self._orders: Mapping[str, float | None] = {}

    def ahead(
        self, time: float, margin: Value, orders: Mapping[str, float | None], plant: Follower | None
    ) -> tuple[tuple[float, float], ...]:
        """As `Outlook.ahead`, or nothing for an unknown margin. Without a plant the inlets stay as they are."""
        outlook, self._outlook = self._outlook, None
        if margin.value is None or margin.sigma is None:
            return ()
        if outlook is None or not 0 <= time - outlook.time < self._patience(outlook, margin.value, orders):
            outlook, self._orders = self._look(time, plant), orders
        self._outlook = outlook
        return outlook.ahead(time, margin.value, margin.sigma, self._limit)

    def _patience(self, outlook: Outlook, margin: float, orders: Mapping[str, float | None]) -> float:
        if any(orders[name] != self._orders[name] for name in self._filter.layout.wired[0].orders):
            return 0.0
        near = margin + outlook.change.min() < self._limit + _NEAR
        return _ALERT if near or orders != self._orders or self._filter.moving else _AT_EASE

    def _look(self, time: float, plant: Follower | None) -> Outlook:
        wired = self._filter.layout.wired[0]
        machine, seconds = wired.machine, np.arange(0, HORIZON + 1, _STEP)
        futures = np.tile(machine.given, (len(seconds) - 1, 1))
        for future, later in zip(futures, seconds[1:], strict=True):
            health = self._filter.values(later / HOUR)
            future[: len(wired.traits)] = [health[name] for name in machine.varied[: len(wired.traits)]]
        if plant:
            first = len(machine.varied) - len(wired.inlets)
            inlets = [name for name in machine.varied[first:] if plant.gives(name)]
            rows = plant.foresee([self._health(later / HOUR) for later in seconds[1:]], _STEP, inlets)
            for name in inlets:
                place, path = machine.varied.index(name), np.array([row[name] for row in rows])
                change = path[1:] - path[0]
                if name.endswith("_kg_s"):  # so that a flow which stops there stops here too
                    change *= np.where(change < 0, machine.given[place] / max(path[0], math.ulp(1)), 1)
                futures[:, place] += change
        path = machine.foresee(list(futures), _STEP)[:, machine.row[MARGIN]]
        return Outlook(time, seconds, path - path[0])
