"""What every request passes before it reaches a route, and the headers of every response."""

import asyncio
import re
from ipaddress import ip_address, ip_network

from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from twin.service.access.exposure import Exposure
from twin.service.access.sessions import Sessions

OPEN = ("/healthz", "/api/session")
"""The routes that need no login. Nor do the page's files, which hold no data."""
_CLOSED = re.compile(r"/(api/|metrics|openapi)")
_MOST_BYTES, _MOST_SECONDS = 65_536, 10.0
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _RefusedError(Exception):
    def __init__(self, status: int, why: str) -> None:
        headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {"Connection": "close"}
        self.response = JSONResponse({"detail": why}, status, headers)


class Guard:
    def __init__(self, app: ASGIApp, exposure: Exposure, sessions: Sessions) -> None:
        self._app: ASGIApp = app
        if exposure.proxies:
            self._app = ProxyHeadersMiddleware(app, list(exposure.proxies))  # type: ignore[arg-type, assignment]
        self._names = {"localhost", "127.0.0.1", "::1", *(name.lower() for name in exposure.names)}
        self._proxies = [] if exposure.certificate else [ip_network(proxy) for proxy in exposure.proxies]
        self._sessions = sessions

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        closed = _CLOSED.match(scope["path"]) and scope["path"] not in OPEN

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers["Cache-Control"] = "no-store" if closed or scope["path"] in OPEN else "no-cache"
            await send(message)

        async def again() -> Message:
            return {"type": "http.request", "body": bodies.pop()} if bodies else await receive()

        try:
            self._check_route(request)
            _check_origin(request)
            request.state.caller = self._sessions.caller(request)
            if closed and request.state.caller is None:
                raise _RefusedError(401, "Log in, or send a token as `Authorization: Bearer TOKEN`.")
            bodies = [await _body(request)]
        except _RefusedError as error:
            await error.response(scope, receive, with_headers)
        else:
            await self._app(scope, again, with_headers)

    def _check_route(self, request: Request) -> None:
        """A foreign Host is how another site's script gets at a server by rebinding its own name."""
        if self._proxies and request.client:
            peer = ip_address(request.client.host)
            if not (peer.is_loopback or any(peer in network for network in self._proxies)):
                raise _RefusedError(403, "This twin is reached only through its proxy.")
        host = re.sub(r":\d+$", "", request.headers.get("host", "")).strip("[]").lower()
        if host not in self._names and host != request.scope["server"][0]:
            raise _RefusedError(400, "The twin is not known by this name. Start it with --name to add one.")


def _check_origin(request: Request) -> None:
    """A browser says which site a request comes from. A script says nothing, and has nobody else's cookies."""
    if request.method in ("GET", "HEAD", "OPTIONS"):
        return
    site, origin = request.headers.get("sec-fetch-site"), request.headers.get("origin")
    if site != "same-origin" and (site or (origin and origin.partition("://")[2] != request.headers["host"])):
        raise _RefusedError(403, "A request from another site may not change anything.")


async def _body(request: Request) -> bytes:
    body = b""
    try:
        async with asyncio.timeout(_MOST_SECONDS):
            async for part in request.stream():
                if len(body := body + part) > _MOST_BYTES:
                    raise _RefusedError(413, f"A request may have at most {_MOST_BYTES} bytes.")
    except (TimeoutError, ClientDisconnect):
        raise _RefusedError(408, "The request did not arrive in time.") from None
    return body
