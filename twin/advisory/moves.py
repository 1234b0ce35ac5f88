"""The next step towards a target, and the quickest way back to a safe margin."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from twin.advisory.limits import Limits
from twin.advisory.optimiser import DEMAND, ENABLED, Point
from twin.advisory.transient import TIMES, Player
from twin.maths import Vector
from twin.systems.model_file import Range

_LEAST = 0.1
"""Of a setpoint's rate limit: a smaller move is not asked for."""
_HARMLESS = 300.0
"""No load is shed for less harm than this: a limit's allowance used up by a tenth of its size for 50 minutes."""
_SHEDDING = 100.0, 300.0, 800.0  # kW
_NO_WORSE = 0.01
"""In a limit's size: a path may be this much worse than doing nothing, where that breaks the limit too."""


def rounded(value: float, low: float, high: float) -> float:
    """To about a hundredth of its range, and within that."""
    return (
        value
        if value in (low, high) or high <= low
        else min(max(round(value, -math.floor(math.log10((high - low) / 90))), low), high)
    )


def noticeable(present: Mapping[str, float], other: Mapping[str, float], ranges: Mapping[str, Range]) -> bool:
    """Whether going there is a move worth asking for."""
    least = {name: _LEAST * (span.step or span.max - span.min) for name, span in ranges.items()} | {ENABLED: 0.5}
    return any(abs(other[name] - present[name]) >= size for name, size in least.items())


def safe_step(
    present: Mapping[str, float],
    target: Mapping[str, float],
    ranges: Mapping[str, Range],
    player: Player,
    limits: Limits,
) -> dict[str, float] | None:
    """The longest step that the rate limits allow and that breaks no limit on its way.

    Where doing nothing breaks one too, the step that breaks them least, with load shed if that helps.
    """
    harms: list[tuple[float, dict[str, float] | None]] = []
    for step in _steps(present, target, ranges):
        if step == target or noticeable(present, step, ranges):
            harms.append((_harm(player.play(step, limits)), step))
            if not harms[-1][0]:
                return step
    if (idle := _harm(player.play({}, limits))) < _HARMLESS:
        return None
    span, tried = ranges[DEMAND], harms[0][1] if harms else None
    for shed in _SHEDDING:
        load = max(min(present[DEMAND], target[DEMAND]) - shed, span.min)
        for rest in filter(None, (tried, present)):
            step = {**rest, DEMAND: min(rounded(load, span.min, span.max), present[DEMAND])}
            harms.append((_harm(player.play(step, limits)), step))
            if not harms[-1][0]:
                return step
    least = min(harm for harm, _ in harms)
    return next(step for harm, step in harms if harm <= 1.2 * least) if least < 0.9 * idle else None


def _harm(path: Vector) -> float:
    """How far and how long limits are broken after a move."""
    return float(np.maximum(-path[1:], 0).sum(axis=1) @ np.diff(TIMES, prepend=0))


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
            target[name] if most >= abs(way) else rounded(present[name] + math.copysign(most, way), span.min, span.max)
        )

    tried = [dict(present)]
    for share in (1.0, 0.5, 0.25):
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
