"""Makes up a gap from the server's history, as far as that history shows what happened."""

import math
from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass

from twin.connectors.connector_file import Point
from twin.connectors.opcua.session import Session
from twin.connectors.opcua.values import reading
from twin.connectors.sampler import SAME_TIME
from twin.samples import UNKNOWN, Sample, Value

_WINDOW = 120.0
"""Seconds of history in a request, or twelve samples if that is more."""
_HOLE = 60.0
"""After this many seconds with no record of any tag the server may have been down, and no value carries over."""
_LONG_AGO = 86400.0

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
    if some tag has a record within its period.
    """
    nodes = [session.node_id(point.node) for point in points.values()]

    async def records(start: float, end: float, most: int = 0) -> list[_Record]:
        answers = zip(points.items(), await session.history(nodes, start, end, most), strict=True)
        values = ((name, reading(point.tag, data)) for (name, point), found in answers for data in found)
        return sorted(((v.source_time, name, v) for name, v in values if v.source_time), key=lambda record: record[0])

    steps, start = gap.steps, (gap.steps[0] - 1) * period
    newest = {name: t for t, name, v in await records(gap.after.time + _HOLE, _LONG_AGO, 1) if v.value is not None}
    if max(newest.values(), default=-math.inf) <= start:
        yield steps, []
        return
    seeds = await records(start, _LONG_AGO, 1)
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
        pending = (await records(start, window[-1] * period + 2 * SAME_TIME))[::-1]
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
                samples.append(Sample(gap.after.set_id, time, {name: value_at(name, time) for name in points}))
        start = window[-1] * period
        yield window, samples
