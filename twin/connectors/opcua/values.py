"""Judges what a server gives for a tag."""

import math
from datetime import UTC, datetime
from typing import Any

from twin.connectors.connector_file import Tag
from twin.connectors.opcua.session import plain
from twin.samples import Quality, Value

_SLACK = {"pct": 3, "kg_s": 0.5, "kW": 100, "rpm": 200}
"""A reading this far outside its range is at the end of it: 101 % humidity, or a meter's noise at standstill."""
_SENTINEL = 1e6
"""No signal is this large in its own unit. Control systems mark a failed value with such numbers."""


def seconds(moment: datetime) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def reading(tag: Tag, data: Any, timed: bool = True) -> Value:
    """A server's value in the signal's unit. One that is no number, or is impossible, is bad."""
    moment, raw, status = data.SourceTimestamp, plain(data), data.StatusCode
    when = seconds(moment) if timed and moment and 1970 < moment.year < 9000 else None
    if not isinstance(raw, int | float) or not math.isfinite(raw):
        return Value(None, Quality.BAD, when)
    declared, value = tag.signal.declared, tag.factor * raw + tag.offset
    held = min(max(value, declared.minimum), declared.maximum)
    slack = 0 if declared.switch else _SLACK.get(declared.unit.key, 0)
    if abs(held - value) > slack or abs(value) > _SENTINEL or (declared.switch and value not in (0, 1)):
        return Value(None, Quality.BAD, when)
    return Value(float(held), Quality.UNCERTAIN if status and status.is_uncertain() else Quality.GOOD, when)
