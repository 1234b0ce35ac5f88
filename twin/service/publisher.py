"""Keeps the twin's own OPC UA server in step with what the API serves."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from twin.advisory.advice import Advice, Status
from twin.alarms.panel import Alarm
from twin.connectors.opcua.results import AlarmState, ResultServer
from twin.connectors.opcua_settings import Publish
from twin.service.live import LiveTwin

_LOOK = 0.2  # seconds


@contextlib.asynccontextmanager
async def publishing(twin: LiveTwin, settings: Publish) -> AsyncIterator[str]:
    """Gives the endpoint."""
    setpoints = {name: twin.model.dae.signal(name) for name in (*twin.model.file.advice, "chiller.enabled")}
    alarms = {name: definition.title for name, definition in twin.alarms.definitions.items()}
    server = ResultServer(settings, twin.connector.path, twin.sets, twin.signals, setpoints, alarms, twin.patience)
    endpoint = await server.start()
    task = asyncio.create_task(_keep_in_step(twin, server))
    try:
        yield endpoint
    finally:
        task.cancel()
        await server.stop()


async def _keep_in_step(twin: LiveTwin, server: ResultServer) -> None:
    shown: dict[str, list[Alarm]] = {}
    while True:
        for set_id in twin.sets:
            if twin.is_live(set_id):
                server.estimates(twin.latest[set_id].sample)
            else:
                server.stale(set_id)
            _show_advice(server, set_id, twin.advice_in_force(set_id))
            if (listed := twin.alarms.listed[set_id]) != shown.get(set_id):
                server.alarms(set_id, twin.pace.now(), {alarm.name: _state(alarm) for alarm in listed})
                shown[set_id] = listed
        await asyncio.sleep(_LOOK)


def _show_advice(server: ResultServer, set_id: str, advice: Advice) -> None:
    if advice.status == Status.WITHDRAWN or advice.gain_USD_h is None:
        server.withdraw(set_id, advice.reason)
    else:
        gain = advice.gain_USD_h, advice.gain_sigma_USD_h
        server.advise(set_id, advice.time, advice.setpoints, *gain, advice.reason, advice.expires)


def _state(alarm: Alarm) -> AlarmState:
    return AlarmState(alarm.active, alarm.acknowledged, alarm.shelved_until is not None, alarm.priority, alarm.since)
