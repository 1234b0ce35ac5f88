"""Turns notifications, which come only when a value changes, into samples at regular plant times."""

import math
from bisect import bisect_right, insort
from collections.abc import Iterator, Sequence
from dataclasses import replace

from twin.samples import UNKNOWN, Quality, Sample, Value, worst

_MOST_SKEW = 60.0
"""Seconds that a source time may lie ahead of the plant's clock before the value is doubted."""

_MOST_CATCH_UP = 200
"""Samples to make up at once. A larger jump of the clock is a gap."""


class Sampler:
    """For one connection. A value holds until the next: one that does not change is not stale."""

    def __init__(self, sets: Sequence[str], names: Sequence[str], period: float) -> None:
        self._period = period
        self._readings: dict[str, dict[str, list[tuple[float, Value]]]] = {
            s: {name: [] for name in names} for s in sets
        }
        self._arrived: list[tuple[str, str, Value]] = []
        self._next: int | None = None

    def add(self, set_id: str, name: str, value: Value) -> None:
        self._arrived.append((set_id, name, value))

    def samples(self, complete: float, newest: float) -> Iterator[Sample]:
        """Those up to the plant time by which all notifications have arrived. `newest` is the plant's clock."""
        last = math.floor(complete / self._period + 1e-9)
        if self._next is None or not -_MOST_CATCH_UP < last - self._next < _MOST_CATCH_UP:
            self._next = math.ceil(complete / self._period - 1e-9)
            for series in (series for by_name in self._readings.values() for series in by_name.values()):
                series[:] = [(-math.inf, value) for _, value in series[-1:]]
        self._file(complete, newest)
        while self._next <= last:
            time = self._next * self._period
            self._next += 1
            for set_id, by_name in self._readings.items():
                yield Sample(set_id, time, {name: _at(series, time) for name, series in by_name.items()})

    def _file(self, complete: float, newest: float) -> None:
        for set_id, name, value in self._arrived:
            time = value.source_time
            if time is not None and time > newest + max(_MOST_SKEW, 2 * (newest - complete), 2 * self._period):
                value, time = replace(value, quality=worst(value.quality, Quality.UNCERTAIN)), None
            insort(
                self._readings[set_id][name],
                (newest if time is None else time, value),
                key=lambda item: item[0],
            )
        self._arrived.clear()


def _at(series: list[tuple[float, Value]], time: float) -> Value:
    """The reading in force at that time. Older ones are dropped."""
    count = bisect_right(series, time + 1e-3, key=lambda item: item[0])
    if not count:
        return UNKNOWN
    del series[: count - 1]
    return series[0][1]
