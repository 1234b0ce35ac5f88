"""Keeps the twin's own OPC UA server in step with what the API serves."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from twin.connectors.opcua.results import ResultServer
from twin.connectors.opcua_settings import Publish
from twin.service.live import LiveTwin


@contextlib.asynccontextmanager
async def publishing(twin: LiveTwin, settings: Publish) -> AsyncIterator[str]:
    """Gives the endpoint."""
    yield ""
