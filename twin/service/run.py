"""Runs the live twin and its page until it is told to stop."""

import asyncio
import logging
import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI

from twin.service.access.exposure import Exposure
from twin.service.access.logins import Logins
from twin.service.access.sessions import Sessions
from twin.service.api import create_app
from twin.service.live import LiveTwin

_log = logging.getLogger(__name__)


def http_server(twin: LiveTwin, exposure: Exposure, logins: Logins, port: int) -> tuple[uvicorn.Server, FastAPI]:
    app = create_app(twin, exposure, Sessions(logins, twin.store, port), lambda: server.should_exit)
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="error",
        access_log=False,
        lifespan="off",
        http="h11",
        ws="none",
        proxy_headers=False,  # the guard reads them, and only from a declared proxy
        server_header=False,
        limit_concurrency=500,
        timeout_graceful_shutdown=2,
        ssl_certfile=exposure.certificate,
        ssl_keyfile=exposure.key,
        ssl_ciphers="ECDHE+AESGCM:ECDHE+CHACHA20",
    )
    server: uvicorn.Server = uvicorn.Server(config)
    return server, app


def run(
    twin: LiveTwin,
    exposure: Exposure,
    logins: Logins,
    listener: socket.socket,
    extend: Callable[[FastAPI], None] = lambda app: None,
) -> None:
    """`extend` may add to the application before it starts."""
    port = listener.getsockname()[1]
    server, app = http_server(twin, exposure, logins, port)
    extend(app)

    async def together() -> None:
        link = asyncio.create_task(twin.link.run())
        try:
            print(f"The page is at {exposure.url(port)} until you press Ctrl-C.", flush=True)
            await server.serve([listener])
        finally:
            _log.info("Stopping.")
            link.cancel()
            await asyncio.gather(link, return_exceptions=True)

    twin.start()
    asyncio.run(together())
