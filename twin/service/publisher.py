"""Keeps the twin's own OPC UA server in step with what the API serves."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from twin.connectors.opcua.results import ResultServer
from twin.connectors.opcua_settings import Publish
from twin.service.live import LiveTwin

_LOOK = 0.2  # seconds


@contextlib.asynccontextmanager
async def publishing(twin: LiveTwin, settings: Publish) -> AsyncIterator[str]:
    """Gives the endpoint."""
    server = ResultServer(settings, twin.connector.path, twin.sets, twin.signals, {}, {}, twin.patience)
    endpoint = await server.start()
    task = asyncio.create_task(_keep_in_step(twin, server))
    try:
        yield endpoint
    finally:
        task.cancel()
        await server.stop()


async def _keep_in_step(twin: LiveTwin, server: ResultServer) -> None:
    while True:
        for set_id in twin.sets:
            if twin.is_live(set_id):
                server.estimates(twin.latest[set_id].sample)
            else:
                server.stale(set_id)
        await asyncio.sleep(_LOOK)
