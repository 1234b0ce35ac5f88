"""The next step towards a target, and the quickest way back to a safe margin."""

from collections.abc import Iterator, Mapping

import numpy as np

from twin.advisory.limits import Limits
from twin.advisory.optimiser import DEMAND, ENABLED, Point
from twin.advisory.transient import TIMES, Player
from twin.maths import Vector
from twin.systems.model_file import Range

_NO_WORSE = 0.01
"""In a limit's size: a path may be this much worse than doing nothing, where that breaks the limit too."""


def safe_step(
    present: Mapping[str, float],
    target: Mapping[str, float],
    ranges: Mapping[str, Range],
    player: Player,
    limits: Limits,
) -> dict[str, float] | None:
    """The longest step that the rate limits allow and that breaks no limit on its way."""
    floor: Vector | None = None
    for step in _steps(present, target, ranges):
        least = player.play(step, limits)[1:].min(axis=0)
        if least.min() < 0 and floor is None:
            floor = np.minimum(player.play({}, limits).min(axis=0) - _NO_WORSE, 0)
        if np.all(least >= (0 if floor is None else floor)):
            return step
    return None


def _steps(
    present: Mapping[str, float], target: Mapping[str, float], ranges: Mapping[str, Range]
) -> Iterator[dict[str, float]]:
    """Ever shorter ones, and for each length one that leaves out what is likeliest to be in the way."""

    def towards(name: str, share: float) -> float:
        span, way = ranges[name], target[name] - present[name]
        if name != DEMAND and not present[ENABLED]:
            return target[name]
        most = share * min(abs(way), span.step or np.inf)
        return (
            target[name]
            if most >= abs(way)
            else min(max(present[name] + float(np.sign(way)) * most, span.min), span.max)
        )

    tried = [dict(present)]
    for share in (1.0, 0.5, 0.25, 0.1):
        step = {name: towards(name, share) for name in ranges} | {ENABLED: target[ENABLED]}
        shedding = step[DEMAND] < present[DEMAND]
        for option in (step, {**present, DEMAND: step[DEMAND]} if shedding else step | {DEMAND: present[DEMAND]}):
            if option not in tried:
                tried.append(option)
                yield option


def quickest_back(options: list[Point], player: Player, limits: Limits, row: int) -> Point:
    """The one after which that limit holds soonest and for good. Of equals, the most profitable.

    If none gets there, the one that ends closest. One that makes another limit worse is taken only then.
    """
    idle = player.play({}, limits)
    floor = np.minimum(idle.min(axis=0) - _NO_WORSE, 0)
    floor[row] = -np.inf

    def rank(point: Point) -> tuple[float, ...]:
        path = player.play(point.setpoints, limits)
        short = np.flatnonzero(path[1:, row] < 0)
        if len(short) and short[-1] == len(TIMES) - 1:
            return 1, -path[-1, row]
        back = TIMES[short[-1] + 1] if len(short) else 0.0
        return 0, bool(np.any(path[-1] < floor)), back, -point.earnings

    return min(options, key=rank)
