"""Adds up a run block by block, in memory that does not grow with its length."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from twin.maths import Vector
from twin.replay.totals import (
    BREAK_EVEN,
    COUNTED,
    LEAST_MARGIN,
    LEFT_OUT,
    MARGIN,
    MEAN,
    Total,
    break_even_fuel,
    with_overall_cop,
)
from twin.units import HOUR

_TREND_POINTS = 400
_BY_DAY = 45 * 24 * HOUR
"""A run of up to this length is added up by day, a longer one by month."""
_LEVELS = 4096
"""A duration curve tells this many values apart between one power of two and the next."""


@dataclass(frozen=True)
class Block:
    """Steps that count: when each ends, how long it is, and the signals at its start and end."""

    times: Vector
    hours: Vector
    before: Mapping[str, Vector]
    after: Mapping[str, Vector]


@dataclass
class Course:
    """One signal over a run: its least, sum and most in each stretch of time, and the hours at each value."""

    least: Vector
    weighted: Vector
    most: Vector
    hours_at: Counter[float] = field(default_factory=Counter)

    def duration_curve(self) -> tuple[Vector, Vector]:
        """Hours, and the value that is reached or passed for that long."""
        values, hours = np.array(sorted(self.hours_at.items(), reverse=True)).T
        return np.append(0.0, hours.cumsum()), np.append(values[0], values)


class Tally:
    def __init__(self, begin: float, seconds: float, spacing: float, charted: list[str]) -> None:
        self._seconds, self._least_margin = seconds, math.inf
        self.period = "day" if seconds <= _BY_DAY else "month"
        self.periods: dict[str, dict[str, float]] = defaultdict(dict)
        """The totals of each day or month of UTC, by its name in ISO 8601."""
        width = spacing * math.ceil(seconds / _TREND_POINTS / spacing)
        if width > 12 * HOUR:  # whole days, lest the daily swing show as a false wave
            width = 24 * HOUR * math.ceil(width / 24 / HOUR)
        self.edges = np.append(np.arange(begin, begin + seconds, width), begin + seconds)
        self.hours = np.zeros(count := len(self.edges) - 1)
        self.courses = {
            name: Course(np.full(count, np.nan), np.zeros(count), np.full(count, np.nan)) for name in charted
        }

    def add(self, block: Block, totals: Mapping[str, Total]) -> None:
        def grown(rate: Callable[..., Vector], *needs: str) -> Vector:
            return block.hours * sum(rate(*(end[name] for name in needs)) for end in (block.before, block.after)) / 2

        middles = block.times - HOUR * block.hours / 2
        dates = middles.astype(np.int64).astype("datetime64[s]").astype(f"datetime64[{self.period[0].upper()}]")
        periods, which = np.unique(dates, return_inverse=True)
        growth = {COUNTED: block.hours} | {name: grown(total.hourly, *total.needs) for name, total in totals.items()}
        for name, amounts in growth.items():
            for period, amount in zip(map(str, periods), np.bincount(which, amounts).tolist(), strict=True):
                self.periods[period][name] = self.periods[period].get(name, 0.0) + amount
        if MARGIN in block.after:
            self._least_margin = min(self._least_margin, block.before[MARGIN].min(), block.after[MARGIN].min())
        self._chart(block, np.searchsorted(self.edges[1:-1], middles))

    def totals(self) -> dict[str, float]:
        names = next(iter(self.periods.values()), {})
        sums = {name: math.fsum(period[name] for period in self.periods.values()) for name in names}
        sums |= {name: total / sums[COUNTED] for name, total in sums.items() if name.endswith(MEAN)}
        counted = round(sums.pop(COUNTED, 0.0), 6)
        totals = {COUNTED: counted, LEFT_OUT: max(round(self._seconds / HOUR - counted, 5), 0.0)}
        totals |= with_overall_cop(sums)
        if math.isfinite(self._least_margin):
            totals[LEAST_MARGIN] = float(self._least_margin)
        return totals if (price := break_even_fuel(sums)) is None else totals | {BREAK_EVEN: price}

    def _chart(self, block: Block, stretches: NDArray[np.intp]) -> None:
        np.add.at(self.hours, stretches, block.hours)
        for name, course in self.courses.items():
            values = block.after[name]
            np.fmin.at(course.least, stretches, values)
            np.add.at(course.weighted, stretches, values * block.hours)
            np.fmax.at(course.most, stretches, values)
            fraction, exponent = np.frexp(values.round(3))
            levels, which = np.unique(
                np.ldexp(np.round(2 * _LEVELS * fraction) / (2 * _LEVELS), exponent), return_inverse=True
            )
            course.hours_at.update(dict(zip(levels.tolist(), np.bincount(which, block.hours).tolist(), strict=True)))
