"""Runs the live twin and its page until it is told to stop."""

import asyncio
import socket

import uvicorn

from twin.errors import SolveError
from twin.service.api import create_app
from twin.service.live import LiveTwin


def run(twin: LiveTwin, listener: socket.socket) -> None:
    server = uvicorn.Server(
        uvicorn.Config(create_app(twin), log_level="warning", lifespan="off", timeout_graceful_shutdown=2)
    )

    async def watch() -> None:
        while twin.worker.is_alive():
            await asyncio.sleep(0.5)
        server.should_exit = True

    async def together() -> None:
        tasks = [asyncio.create_task(twin.link.run()), asyncio.create_task(watch())]
        try:
            await server.serve([listener])
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

    print(f"The page is at http://127.0.0.1:{listener.getsockname()[1]}/ until you press Ctrl-C.", flush=True)
    twin.worker.start()
    asyncio.run(together())
    if not twin.worker.is_alive():
        raise SolveError("The twin's models stopped, for the reason above.")
