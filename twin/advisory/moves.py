"""The next step towards a target, and the quickest way back to a safe margin."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from twin.advisory.limits import Limits
from twin.advisory.optimiser import CHILLED, DEMAND, ENABLED, Point
from twin.advisory.transient import TIMES, Player
from twin.maths import Vector
from twin.systems.model_file import Range

_LEAST = 0.1
"""Of a setpoint's rate limit: a smaller move is not asked for."""
_SHARES = 1.0, 0.5, 0.25, 0.125
_SLIGHT = 30.0
"""Less harm than this, in a limit's size times seconds, passes by itself before a move would help."""
_HARMLESS = 300.0
"""No load is shed for less harm than this: a limit's allowance used up by a tenth of its size for 50 minutes."""
_DEEP = 0.4, 30.0
"""Beyond that share of an allowance, harm counts so many times more. A path is played in steady weather, so it promises
a recovery that does not come while the day grows hotter: a deep dip must not pass for harmless because it is brief."""
_SHEDDING = 100.0, 300.0, 800.0  # kW
_COLDER = 1 / 3, 2 / 3, 1.0
"""Of its rate limit. Colder chilled water wins back knock headroom for a tenth or less of what shedding load costs."""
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

    Where doing nothing breaks one too, the step that breaks them least: with colder chilled water, or with load shed
    if nothing else helps enough.
    """
    harms: list[tuple[float, dict[str, float]]] = []

    def first_safe(steps: Iterable[dict[str, float]]) -> dict[str, float] | None:
        for step in steps:
            if not (harm := _harm(player.play(step, limits), limits)):
                return step
            if step[ENABLED] <= present[ENABLED]:  # a start that passes a limit is for the operator to decide
                harms.append((harm, step))
        return None

    if step := first_safe(s for s in _steps(present, target, ranges) if s == target or noticeable(present, s, ranges)):
        return step
    if (idle := _harm(player.play({}, limits), limits)) < _SLIGHT:
        return None
    rests = [*(step for _, step in harms[:1]), dict(present)]
    if step := first_safe(_colder(present, ranges)):
        return step
    if min([idle, *(harm for harm, _ in harms)]) >= _HARMLESS:
        span, most = ranges[DEMAND], min(present[DEMAND], target[DEMAND])
        loads = [min(rounded(max(most - shed, span.min), span.min, span.max), present[DEMAND]) for shed in _SHEDDING]
        if step := first_safe(rest | {DEMAND: load} for load in loads for rest in rests):
            return step
    least = min((harm for harm, _ in harms), default=idle)
    return next(step for harm, step in harms if harm <= 1.2 * least) if least < 0.9 * idle else None


def _colder(present: Mapping[str, float], ranges: Mapping[str, Range]) -> Iterator[dict[str, float]]:
    if (span := ranges.get(CHILLED)) and span.step and present[ENABLED]:
        values = dict.fromkeys(rounded(present[CHILLED] - share * span.step, span.min, span.max) for share in _COLDER)
        yield from ({**present, CHILLED: value} for value in values if value < present[CHILLED])


def _harm(path: Vector, limits: Limits) -> float:
    """How far and how long limits are broken after a move."""
    short = np.maximum(-path[1:], 0)
    deep = np.maximum(short - _DEEP[0] * limits.allowances, 0) * limits.guarded
    return float((short + _DEEP[1] * deep).sum(axis=1) @ np.diff(TIMES, prepend=0))


def _steps(
    present: Mapping[str, float], target: Mapping[str, float], ranges: Mapping[str, Range]
) -> Iterator[dict[str, float]]:
    """Ever shorter ones, each also of the load alone, which earns the most. Then those that leave a rise for later."""

    def towards(name: str, share: float) -> float:
        span, way = ranges[name], target[name] - present[name]
        if name != DEMAND and not present[ENABLED]:
            return target[name]
        most = share * min(abs(way), span.step or np.inf)
        return (
            target[name] if most >= abs(way) else rounded(present[name] + math.copysign(most, way), span.min, span.max)
        )

    steps = [{name: towards(name, share) for name in ranges} | {ENABLED: target[ENABLED]} for share in _SHARES]
    options = [option for step in steps for option in (step, {**present, DEMAND: step[DEMAND]})]
    if target[DEMAND] > present[DEMAND]:
        others = [step | {DEMAND: present[DEMAND]} for step in steps]
        starting = others[:1] if target[ENABLED] > present[ENABLED] else []  # which is harder at a higher load
        options = [options[0], *starting, *options[1:], *others]
    tried = [dict(present)]
    for option in options:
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
