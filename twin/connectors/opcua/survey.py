"""Asks a server once about every tag of a connector file."""

import time
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from twin.connectors.connector_file import Connector, Point
from twin.connectors.opcua import engineering_units
from twin.connectors.opcua.access import Access
from twin.connectors.opcua.feed import clock_node
from twin.connectors.opcua.session import Session, plain
from twin.connectors.opcua.values import reading, seconds
from twin.connectors.sampler import MOST_SKEW
from twin.errors import InputError
from twin.samples import Quality, iso

Kind = Literal["missing", "wrong unit", "impossible", "bad quality", "doubtful"]
_MISSING = ("BadNodeIdUnknown", "BadNodeIdInvalid", "BadAttributeIdInvalid", "BadNotReadable", "BadUserAccessDenied")


@dataclass(frozen=True)
class Finding:
    kind: Kind
    point: Point
    sets: list[str]
    detail: str


@dataclass
class Survey:
    points: int
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


async def survey(connector: Connector, access: Access) -> Survey:
    server, (points, sets) = connector.file.opcua, connector.points()
    async with access.session() as session:
        session.require_namespace()
        nodes = [session.node_id(point.node) for point in points]
        *values, clock = await session.read([*nodes, clock_node(session, server)])
        if not isinstance(moment := plain(clock), datetime):
            raise InputError(
                f"{connector.path}: opcua.clock: {server.clock} gives no date and time ({clock.StatusCode.name}). "
                "Remove the key to use the server's own clock."
            )
        now = seconds(moment)
        stated = [engineering_units.label(unit) for unit in await session.engineering_units(nodes)]
        recorded = await _recorded(session, nodes, now)
    result = Survey(len(points), notes=access.notes)
    for place, point in enumerate(points):
        if found := _judge(point, values[place], stated[place], now if server.source_times else None):
            readers = [set_id for set_id, own in sets.items() if own[point.tag.signal.name] == place]
            result.findings.append(Finding(found[0], point, readers, found[1]))
    if unchecked := sum(not unit and bool(p.tag.signal.unit.label) for p, unit in zip(points, stated, strict=True)):
        result.notes.append(f"The server states no unit for {unchecked} nodes. Compare those by hand.")
    if recorded < len(points) and server.history_h:
        result.notes.append(f"The server has a history of {recorded} of the nodes. Gaps in the others stay gaps.")
    if not server.clock and abs(now - time.time()) > MOST_SKEW:
        result.notes.append(
            f"The server's clock shows {iso(round(now))}, unlike this machine's. Samples take its time."
        )
    return result


async def _recorded(session: Session, nodes: list[Any], now: float) -> int:
    try:
        return sum(any(plain(data) is not None for data in found) for found in await session.last_records(nodes, now))
    except Exception:  # a server without history refuses in many ways
        return 0


def _judge(point: Point, data: Any, unit: str | None, now: float | None) -> tuple[Kind, str] | None:
    tag, status, raw = point.tag, data.StatusCode, plain(data)
    value, agrees = reading(tag, data), engineering_units.agrees(tag, unit)
    if status.name in _MISSING:
        return "missing", status.name
    if agrees is False:
        return "wrong unit", engineering_units.disagreement(tag, unit)
    if status.is_bad() or raw is None:
        return "bad quality", status.name if status.is_bad() else "it has no value"
    if value.value is None:
        shown = f"{raw:g} {tag.entry.unit or tag.signal.unit.label}" if isinstance(raw, int | float) else repr(raw)
        return "impossible", f"it reads {shown.strip()[:40]}. Check the node, its unit and the sensor"
    if value.quality != Quality.GOOD:
        return "doubtful", status.name
    if agrees is None:
        return "doubtful", f"the server gives the unit {unit!r}, which is not known. Compare it by hand"
    if now and (ahead := (value.source_time or now) - now) > MOST_SKEW:
        return "doubtful", f"its time is {ahead:.0f} s ahead. Set its source's clock, or write source_times = false"
    return None
