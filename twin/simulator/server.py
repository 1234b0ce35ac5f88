"""Serves simulated sets over OPC UA, on loopback, under the nodes of a connector file."""

import asyncio
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

from asyncua import ua

from twin import units
from twin.connectors.connector_file import Connector, Tag
from twin.connectors.opcua.engineering_units import describe
from twin.connectors.opcua.read_only_server import listen, prepare
from twin.connectors.opcua_settings import Publish
from twin.simulator import scan_period
from twin.simulator.history import RecentScans
from twin.simulator.plant import SimulatedSet


def _data(tag: Tag, reading: float | None, moment: datetime) -> Any:
    if reading is None:
        return ua.DataValue(ua.Variant(), ua.StatusCode(ua.StatusCodes.BadSensorFailure), SourceTimestamp=moment)
    raw = (reading - tag.offset) / tag.factor
    return ua.DataValue(ua.Variant(bool(raw) if tag.signal.declared.switch else raw), SourceTimestamp=moment)


async def serve(
    connector: Connector,
    sets: Mapping[str, SimulatedSet],
    port: int,
    speed: float,
    end: float,
    ready: Callable[[str], None],
) -> None:
    """Runs until the plant's time is `end`. `ready` is given the endpoint, whose port is chosen if it is zero."""
    server = await prepare(Publish(port=port), connector.path, "Simulated plant")
    index = await server.register_namespace(connector.file.opcua.namespace)
    folders: dict[str, Any] = {}

    async def variable(node: str, value: Any) -> Any:
        name = node.removeprefix("s=")
        top, _, rest = name.partition(".")
        if top not in folders:
            folders[top] = await server.nodes.objects.add_folder(ua.NodeId(top, index), ua.QualifiedName(top, index))
        return await folders[top].add_variable(ua.NodeId(name, index), ua.QualifiedName(rest, index), value)

    async def sensor(node: str, tag: Tag) -> Any:
        added = await variable(node, False if tag.signal.declared.switch else 0.0)
        if (unit := units.spelled(tag.entry.unit) if tag.entry.unit else tag.signal.unit).label:
            await added.add_property(ua.NodeId(f"{node[2:]}.Unit", index), "0:EngineeringUnits", describe(unit))
        return added.nodeid

    first = next(iter(sets.values()))
    clock = (await variable(str(connector.file.opcua.clock), datetime.fromtimestamp(first.time, UTC))).nodeid
    sensors: dict[str, tuple[Any, SimulatedSet, Tag]] = {}
    for set_id, plant in sets.items():
        for tag in connector.tags.values():
            if (text := tag.node(set_id)) not in sensors:  # the weather station is shared
                sensors[text] = await sensor(text, tag), plant, tag
    nodes, plants, tags = zip(*sensors.values(), strict=True)
    history = RecentScans(nodes, lambda place, reading, moment: _data(tags[place], reading, moment))
    server.iserver.history_manager.set_storage(history)

    async def publish() -> None:
        moment = datetime.fromtimestamp(first.time, UTC)
        readings = [plant.readings[tag.signal.name] for plant, tag in zip(plants, tags, strict=True)]
        history.add(moment, readings)
        for node, tag, reading in zip(nodes, tags, readings, strict=True):
            await server.write_attribute_value(node, _data(tag, reading, moment))
        await server.write_attribute_value(clock, ua.DataValue(ua.Variant(moment), SourceTimestamp=moment))

    await publish()
    endpoint = await listen(server)
    try:
        ready(endpoint)
        step, due = scan_period(speed), time.monotonic()
        while first.time + step <= end:
            # A machine that cannot keep up runs slower, and does not race to catch up.
            due = max(due + step / speed, time.monotonic())
            await asyncio.sleep(max(due - time.monotonic(), 0.002))
            for plant in sets.values():
                plant.advance(step)
            await publish()
        await asyncio.sleep(0.5)  # for the last values to be published
    finally:
        await server.stop()
