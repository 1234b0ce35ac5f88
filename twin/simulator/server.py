"""Serves simulated sets over OPC UA, on loopback, under the nodes of a connector file."""

import asyncio
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

from asyncua import Server, ua

from twin.connectors.connector_file import Connector, Tag
from twin.errors import InputError
from twin.simulator import scan_period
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
    server = Server()
    await server.init()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
    server.set_server_name("Simulated plant")
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    server.set_identity_tokens([ua.AnonymousIdentityToken])
    index = await server.register_namespace(connector.file.opcua.namespace)
    folder = await server.nodes.objects.add_folder(index, "Simulated plant")

    async def variable(node: str, value: Any) -> Any:
        name = node.removeprefix("s=")
        return (await folder.add_variable(ua.NodeId(name, index), ua.QualifiedName(name, index), value)).nodeid

    first = next(iter(sets.values()))
    clock = await variable(str(connector.file.opcua.clock), datetime.fromtimestamp(first.time, UTC))
    nodes: dict[str, Any] = {}
    sensors = []
    for set_id, plant in sets.items():
        for tag in connector.tags.values():
            if (text := tag.node(set_id)) not in nodes:  # the weather station is shared
                nodes[text] = await variable(text, False if tag.signal.declared.switch else 0.0)
                sensors.append((nodes[text], plant, tag))

    async def publish() -> None:
        moment = datetime.fromtimestamp(first.time, UTC)
        for node, plant, tag in sensors:
            await server.write_attribute_value(node, _data(tag, plant.readings[tag.signal.name], moment))
        await server.write_attribute_value(clock, ua.DataValue(ua.Variant(moment), SourceTimestamp=moment))

    await publish()
    try:
        await server.start()
    except OSError as error:
        raise InputError(f"Port {port} cannot be used: {error.strerror}. Choose another with --port.") from None
    try:
        ready(f"opc.tcp://127.0.0.1:{server.bserver.port}")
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
