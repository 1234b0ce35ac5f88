"""Turns notifications, which come only when a value changes, into samples at regular plant times."""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from twin.samples import UNKNOWN, Quality, Sample, Value, worst

MOST_SKEW = 60.0
"""Seconds that a source time may lie ahead of the plant's clock before the value is doubted."""

SAME_TIME = 1e-3
"""Seconds within which two time stamps mean one instant."""


def grid(after: float, until: float, period: float) -> range:
    """The multiples of the period that are later than `after` and no later than `until`."""
    return range(math.floor((after + SAME_TIME) / period) + 1, math.floor((until + SAME_TIME) / period) + 1)


@dataclass(slots=True)
class _Change:
    due: float
    value: Value


@dataclass(slots=True)
class _Series:
    held: Value = UNKNOWN
    waiting: deque[_Change] = field(default_factory=deque)
    newest: Value = UNKNOWN
    latest_source: float = -math.inf

    def at(self, time: float) -> Value:
        while self.waiting and self.waiting[0].due <= time + SAME_TIME:
            self.held = self.waiting.popleft().value
        return self.held


class Sampler:
    """For one connection. A value holds until the next: one that does not change is not stale.

    Values count in the order of their arrival, which is the order in which the server held them. A source time only
    says from which sample on. Where it goes backwards, either a clock was set back or an old value came late. The
    two cannot be told apart, so the value is taken, as uncertain.
    """

    def __init__(self, sets: Mapping[str, Mapping[str, int]], period: float) -> None:
        """`sets` gives the number of the point behind each signal."""
        self._period = period
        self._series = {point: _Series() for points in sets.values() for point in points.values()}
        self._sets = {s: {name: self._series[point] for name, point in points.items()} for s, points in sets.items()}
        self._since_tick: list[_Change] = []
        self._early: dict[int, Value] = {}
        self._horizon = math.inf
        self._sampled: float | None = None
        self.unheard = set(self._series)

    def tick(self, clock: float) -> None:
        """The plant's clock. What arrived before it cannot have been measured after it."""
        self._horizon = clock + max(MOST_SKEW, 2 * self._period)
        for point, value in list(self._early.items()):
            if (value.source_time or 0) <= self._horizon:
                self.add(point, value)
        for change in self._since_tick:
            change.due = min(change.due, clock)
        self._since_tick.clear()

    def add(self, point: int, value: Value) -> None:
        series, source = self._series[point], value.source_time
        self._early.pop(point, None)
        due = math.inf if source is None else source
        if source is not None and value.value is not None:
            if series.latest_source - SAME_TIME <= source <= self._horizon:
                series.latest_source = source
            else:
                if source > self._horizon:
                    self._early[point] = value
                value, due = value._replace(quality=worst(value.quality, Quality.UNCERTAIN)), math.inf
        series.newest = value
        if self._sampled is None:
            self.unheard.discard(point)
            if series.held is UNKNOWN:
                due = -math.inf
        change = _Change(due, value)
        if due == -math.inf:
            series.held = value
        else:
            series.waiting.append(change)
            self._since_tick.append(change)

    def newest(self, set_id: str) -> dict[str, Value]:
        return {name: series.newest for name, series in self._sets[set_id].items()}

    def samples(self, complete: float) -> Iterator[Sample]:
        """Those up to the plant time by which all notifications have arrived. The first is at that very time."""
        if self._sampled is None:
            times = [round(complete, 3)]
        else:
            times = [round(step * self._period, 3) for step in grid(self._sampled, complete, self._period)]
        for time in times:
            self._sampled = time
            for set_id, by_name in self._sets.items():
                yield Sample(set_id, time, {name: series.at(time) for name, series in by_name.items()})
