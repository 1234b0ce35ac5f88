"""What the routes share."""

import math
import re
from typing import Annotated, Any

from fastapi import Depends, HTTPException, Path, Query, Request
from pydantic import AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

from twin.errors import listing, suggestion
from twin.samples import iso
from twin.service.access.roles import Role
from twin.service.access.sessions import Caller
from twin.service.live import LiveTwin

TICK = 1e-6
"""Seconds. A time in the API is rounded to this."""

Time = Annotated[str, BeforeValidator(lambda time: time if isinstance(time, str) else iso(time))]
"""For a schema's field that is given seconds since 1970."""


class Problem(BaseModel):
    detail: str


class Commented(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    comment: str = Field(default="", max_length=1000)


def refusals(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    return {status: {"model": Problem} for status in statuses}


async def _twin(request: Request) -> LiveTwin:
    twin: LiveTwin = request.app.state.twin
    return twin


Twin = Annotated[LiveTwin, Depends(_twin)]


def known_set(twin: LiveTwin, set_id: str) -> str:
    if set_id not in twin.sets:
        raise HTTPException(404, f"There is no set '{set_id[:100]}'. The sets are {listing(twin.sets)}.")
    return set_id


def known_signal(twin: LiveTwin, name: str) -> str:
    if name not in twin.origins:
        raise HTTPException(404, f"There is no signal '{name[:100]}'.{suggestion(name[:100], twin.origins)}")
    return name


async def _set_id(twin: Twin, id: Annotated[str, Path(examples=["1"])]) -> str:
    return known_set(twin, id)


async def _any_set(twin: Twin, set_id: Annotated[str | None, Query(alias="set")] = None) -> str | None:
    return None if set_id is None else known_set(twin, set_id)


def _with_plus(time: str) -> str:
    """A time that is pasted into an address arrives with a space for the plus of its offset."""
    return re.sub(r"(:\d\d(?:\.\d+)?) (?=\d\d:\d\d$)", r"\1+", time)


async def _span(
    start: Annotated[AwareDatetime | None, BeforeValidator(_with_plus), Query(alias="from")] = None,
    end: Annotated[AwareDatetime | None, BeforeValidator(_with_plus), Query(alias="to")] = None,
) -> tuple[float, float]:
    span = start.timestamp() - TICK if start else -math.inf, end.timestamp() + TICK if end else math.inf
    if span[0] > span[1]:
        raise HTTPException(422, "`from` is after `to`.")
    return span


async def _operator(request: Request) -> Caller:
    caller: Caller = request.state.caller
    if caller.role != Role.OPERATOR:
        raise HTTPException(403, "Only an operator may do this.")
    return caller


SetId = Annotated[str, Depends(_set_id)]
"""From the path's {id}."""
AnySet = Annotated[str | None, Depends(_any_set)]
Span = Annotated[tuple[float, float], Depends(_span)]
Limit = Annotated[int, Query(ge=1, le=5000, description="Past this many, the oldest are left out")]
Operator = Annotated[Caller, Depends(_operator)]
