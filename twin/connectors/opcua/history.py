"""Makes up a gap from the server's history, as far as that history shows what happened."""

import math
from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass
from typing import Any

from twin.connectors.connector_file import Point
from twin.connectors.opcua.session import Session
from twin.connectors.opcua.values import reading
from twin.connectors.sampler import SAME_TIME
from twin.samples import UNKNOWN, Sample, Value

_WINDOW = 120.0
"""Seconds of history in a request, or twelve samples if that is more."""
_HOLE = 60.0
"""After this many seconds with no record of any tag the server may have been down, and no value carries over."""

_Record = tuple[float, str, Value]


@dataclass
class Gap:
    """Of one set. `steps` are the multiples of the period that are still to be made up."""

    steps: range
    before: Mapping[str, Value]
    """The last values before it, if this run of the twin saw them."""
    after: Sample
    failures: int = 0


async def fill(
    session: Session, gap: Gap, points: Mapping[str, Point], period: float
) -> AsyncIterator[tuple[range, list[Sample]]]:
    """The steps of the gap, some at a time, with those samples that the history bears out.

    A history holds only changes, so silence may mean a steady plant or a server that was down. A sample is made only
    if some tag has a record within its period. A tag that is not among `points` is unknown.
    """
    nodes = [session.node_id(point.node) for point in points.values()]

    def records(history: list[list[Any]]) -> list[_Record]:
        answers = zip(points.items(), history, strict=True)
        values = ((name, reading(point.tag, data)) for (name, point), found in answers for data in found)
        return sorted(((v.source_time, name, v) for name, v in values if v.source_time), key=lambda record: record[0])

    steps, start = gap.steps, (gap.steps[0] - 1) * period
    latest = records(await session.last_records(nodes, gap.after.time + _HOLE))
    newest = {name: time for time, name, value in latest if value.value is not None}
    if max(newest.values(), default=-math.inf) <= start:
        yield steps, []
        return
    seeds = records(await session.last_records(nodes, start))
    held = {name: value for _, name, value in seeds}
    alive = max((time for time, _, value in seeds if value.value is not None), default=-math.inf)

    def value_at(name: str, time: float) -> Value:
        value, after = held.get(name, UNKNOWN), gap.after.values[name]
        # Past a tag's last record its recording may have stopped, unless it still has that value.
        recorded = max(newest.get(name, 0), (value.source_time or 0) + period) >= time
        if recorded and name in held and (value.value is not None or name in newest):
            return value
        if value.value is not None and value.value == after.value:
            return value
        steady = after.value == gap.before.get(name, UNKNOWN).value and (after.source_time or math.inf) <= time
        return after if steady else UNKNOWN

    size = max(12, round(_WINDOW / period))
    for window in (steps[first : first + size] for first in range(0, len(steps), size)):
        pending = records(await session.history(nodes, start, window[-1] * period + 2 * SAME_TIME))[::-1]
        samples = []
        for time in (round(step * period, 3) for step in window):
            while pending and pending[-1][0] <= time + SAME_TIME:
                when, name, value = pending.pop()
                if value.value is not None:
                    if when - alive > _HOLE + period and alive > -math.inf:
                        held.clear()
                    alive = max(alive, when)
                held[name] = value
            if time - alive < period - SAME_TIME:
                values = {name: value_at(name, time) if name in points else UNKNOWN for name in gap.after.values}
                samples.append(Sample(gap.after.set_id, time, values))
        start = window[-1] * period
        yield window, samples
