"""The advice in force."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel, Field

from twin.samples import iso
from twin.service.live import LiveTwin
from twin.service.routes.common import SetId, Twin, refusals

router = APIRouter(prefix="/api/sets/{id}/advice", responses=refusals(404))


class AdviceState(BaseModel):
    time: str | None = Field(default=None, description="Of the sample that it is based on")
    reason: str | None = Field(default=None, description="Why there is no advice; null when there is")
    setpoints: dict[str, float] = {}
    present: dict[str, float] = {}
    predicted: dict[str, float] = {}
    gain_USD_h: float | None = None
    binding: list[str] = []
    broken_now: list[str] = []


def advice_of(twin: LiveTwin, set_id: str) -> AdviceState:
    if not twin.is_live(set_id):
        return AdviceState(reason="There are no live data.")
    if reason := twin.advice.why_not(twin.latest[set_id].outcome):
        return AdviceState(reason=reason)
    time, found = twin.advice.given[set_id]
    fields: dict[str, Any] = {"reason": found} if isinstance(found, str) else asdict(found) | {"reason": None}
    return AdviceState.model_validate(fields | {"time": iso(time)})


@router.get("")
def advice(twin: Twin, set_id: SetId) -> AdviceState:
    """The most profitable setpoints within the limits. Withdrawn while the data are stale or bad."""
    return advice_of(twin, set_id)
