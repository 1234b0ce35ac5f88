"""Puts the routes, the page and the guard together."""

import asyncio
import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse

from twin.errors import TwinError
from twin.service import routes
from twin.service.access.exposure import Exposure
from twin.service.access.guard import OPEN, Guard
from twin.service.access.sessions import Sessions
from twin.service.access.throttle import Throttle
from twin.service.live import LiveTwin
from twin.service.routes.common import refusals
from twin.service.routes.metrics import registry

_PAGE = Path(__file__).parent / "page"


class _Api(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """It names the ways to log in only where there are logins."""
        schema, sessions = super().openapi(), self.state.sessions
        if sessions.logins.current() is not None:
            schema["components"]["securitySchemes"] = {
                "token": {"type": "http", "scheme": "bearer"},
                "session": {"type": "apiKey", "in": "cookie", "name": sessions.cookie},
            }
            for operations in (item for path, item in schema["paths"].items() if path not in OPEN):
                for operation in operations.values():
                    operation["security"] = [{"token": []}, {"session": []}]
        return schema


def create_app(twin: LiveTwin, exposure: Exposure, sessions: Sessions, stopping: Callable[[], bool]) -> FastAPI:
    # FastAPI's own documentation pages load scripts from the internet, so only the schema is served.
    app = _Api(
        title="plant-twin",
        version="1",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        responses=refusals(400, 401, 403, 413, 422),
        exception_handlers={RequestValidationError: _invalid, TwinError: _unavailable},
    )
    state = app.state
    state.twin, state.sessions, state.stopping, state.registry = twin, sessions, stopping, registry(twin)
    state.throttle, state.hashing, state.streams = Throttle(), asyncio.Lock(), 0
    app.add_middleware(Guard, exposure=exposure, sessions=sessions)
    for module in pkgutil.iter_modules(routes.__path__, f"{routes.__name__}."):
        if router := getattr(importlib.import_module(module.name), "router", None):
            app.include_router(router)
    # A route for each of the page's files, so that no request names a path on the disk.
    for path in (path for path in _PAGE.rglob("*") if path.is_file()):
        app.add_route(f"/{path.relative_to(_PAGE).as_posix()}", _file(path), include_in_schema=False)
    app.add_route("/", _file(_PAGE / "index.html"), include_in_schema=False)
    return app


def _file(path: Path) -> Callable[[Request], FileResponse]:
    # On Windows the registry may give a script another type, which a browser then refuses.
    return lambda _: FileResponse(path, media_type="text/javascript" if path.suffix == ".js" else None)


async def _invalid(_: Request, error: RequestValidationError) -> JSONResponse:
    """Without the input, which may be a password."""
    found = (f"{'.'.join(map(str, item['loc']))}: {item['msg']}." for item in error.errors()[:5])
    return JSONResponse({"detail": " ".join(found).encode(errors="replace").decode()[:1000]}, 422)


async def _unavailable(_: Request, error: TwinError) -> JSONResponse:
    return JSONResponse({"detail": str(error)}, 503)
