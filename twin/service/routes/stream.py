"""Pushes what the other routes would give, as server-sent events."""

import asyncio
import json
import time
from collections.abc import AsyncIterator

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from twin.samples import iso
from twin.service.live import LiveTwin
from twin.service.routes.advice import advice_of
from twin.service.routes.common import AnySet, Twin, refusals
from twin.service.routes.diagnosis import diagnosis_of
from twin.service.routes.overview import Signals, overview_of
from twin.service.routes.sets import state_of

router = APIRouter()

_LOOK, _HEARTBEAT = 0.25, 1.0  # seconds
_MOST_STREAMS = 64
_TYPE = "text/event-stream"
_EVENT = {"type": "object", "properties": {"event": {"type": "string"}, "data": {"type": "string"}}}
_EVENTS = {"content": {_TYPE: {"schema": _EVENT}}}


@router.get("/api/stream", response_class=Response, responses={200: _EVENTS, **refusals(404, 429)})
async def stream(twin: Twin, request: Request, set_id: AnySet, signals: Signals) -> StreamingResponse:
    """The event `overview`, and with `set` also `set`, `advice` and `diagnosis`: each at once, and when it changes.

    `heartbeat` comes each second. The stream ends with the caller's login, and after one round unless the request
    has `Accept: text/event-stream`, as that of a browser's EventSource does.
    """
    state = request.app.state
    if state.streams >= _MOST_STREAMS:
        raise HTTPException(429, f"There are {_MOST_STREAMS} open streams already.")
    endless = _TYPE in request.headers.get("accept", "")

    async def events() -> AsyncIterator[str]:
        sent: dict[str, str] = {}
        beat, seen = 0.0, None
        state.streams += 1
        try:
            yield "retry: 1000\n\n"
            while not state.stopping() and state.sessions.caller(request):
                due, count = time.monotonic() >= beat, twin.samples[set_id] if set_id else None
                if due or count != seen:
                    now = await run_in_threadpool(_contents, twin, set_id, signals if due else None)
                    yield "".join(_event(name, text) for name, text in now.items() if text != sent.get(name))
                    sent, seen = sent | now, count
                if due:
                    beat, clock = time.monotonic() + _HEARTBEAT - _LOOK / 2, twin.link.time
                    yield _event(
                        "heartbeat", json.dumps({"time": iso(time.time()), "plant_time": clock and iso(clock)})
                    )
                if not endless:
                    break
                await asyncio.sleep(_LOOK)
        finally:
            state.streams -= 1

    return StreamingResponse(events(), media_type=_TYPE, headers={"X-Accel-Buffering": "no"})


def _contents(twin: LiveTwin, set_id: str | None, signals: list[str] | None) -> dict[str, str]:
    found: dict[str, BaseModel] = {} if signals is None else {"overview": overview_of(twin, signals)}
    if set_id:
        found |= {"set": state_of(twin, set_id), "advice": advice_of(twin, set_id)}
        found["diagnosis"] = diagnosis_of(twin, set_id)
    return {name: content.model_dump_json() for name, content in found.items()}


def _event(name: str, text: str) -> str:
    return f"event: {name}\ndata: {text}\n\n"
