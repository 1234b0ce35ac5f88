"""Advice, and what operators decide on it. Accepting changes nothing in the plant: it is only recorded."""

import logging
from dataclasses import asdict
from typing import Any, Literal

from fastapi import APIRouter, HTTPException
from pydantic import AwareDatetime, BaseModel, Field

from twin.advisory.advice import Advice, Status
from twin.service.live import LiveTwin
from twin.service.routes.common import TICK, AnySet, Commented, Limit, Operator, SetId, Span, Time, Twin, refusals

_log = logging.getLogger(__name__)
router = APIRouter(responses=refusals(404))


class AdviceState(BaseModel):
    status: Status = Field(description="Only move and rescue ask for a change. Withdrawn advice has only its reason")
    reason: str = Field(description="In plain words: what to do and why, or why there is no advice")
    time: Time = Field(description="Of the sample that it is based on")
    expires: Time
    present: dict[str, float]
    setpoints: dict[str, float] = Field(description="What to set now: the next safe step towards the target")
    target: dict[str, float]
    predicted: dict[str, float] = Field(description="The steady state at the target")
    gain_USD_h: float | None
    gain_sigma_USD_h: float | None
    binding: list[str] = Field(description="The limits and ranges that the target touches")
    costs: dict[str, float] = Field(description="For each, the US$/h that easing it by one of its unit would earn")
    broken_now: list[str] = Field(description="Limits that the present setpoints break, or come too close to")


class Choice(Commented):
    decision: Literal["accepted", "rejected"]
    time: AwareDatetime | None = Field(default=None, description="Of the advice that was seen; else the one in force")


class Decision(BaseModel):
    set: str
    decision: Literal["accepted", "rejected"]
    who: str
    time: Time = Field(description="By the plant's clock")
    logged: Time = Field(description="By the twin's own")
    comment: str
    advice: AdviceState


def advice_of(twin: LiveTwin, set_id: str) -> AdviceState:
    return AdviceState.model_validate(twin.advice_in_force(set_id), from_attributes=True)


@router.get("/api/sets/{id}/advice")
def advice(twin: Twin, set_id: SetId) -> AdviceState:
    """The advice in force. It is withdrawn when it expires, and while the data are stale or bad."""
    return advice_of(twin, set_id)


@router.get("/api/sets/{id}/advice/history")
def advice_history(twin: Twin, set_id: SetId, span: Span, limit: Limit = 100) -> list[AdviceState]:
    """The newest first."""
    return [AdviceState(**event.content) for event in twin.store.reader.events("advice", set_id, *span, limit)]


@router.post("/api/sets/{id}/advice/decision", responses=refusals(409))
def decide(twin: Twin, caller: Operator, set_id: SetId, choice: Choice) -> Decision:
    """Advice that has since expired, been withdrawn or given way to a rescue can only be rejected."""
    in_force, now = twin.advice_in_force(set_id), twin.pace.now()
    seen = _find(twin, set_id, in_force, choice.time.timestamp()) if choice.time else in_force
    if not seen.acts:
        raise HTTPException(409, f"This advice asks for no change. {seen.reason}")
    overtaken = now >= seen.expires or in_force.status not in (seen.status, Status.MOVE, Status.HOLD)
    if choice.decision == "accepted" and overtaken:
        raise HTTPException(409, f"This advice no longer stands. {in_force.reason}")
    content: dict[str, Any] = {"decision": choice.decision, "comment": choice.comment, "advice": asdict(seen)}
    with twin.store.writing():
        logged = twin.store.add_event("decision", set_id, now, content, caller.name)
    _log.info("Advice %s.", choice.decision, extra={"set": set_id, "who": caller.name})
    return Decision.model_validate({**content, "set": set_id, "who": caller.name, "time": now, "logged": logged})


@router.get("/api/decisions")
def decisions(twin: Twin, set_id: AnySet, span: Span, limit: Limit = 100) -> list[Decision]:
    """The newest first."""
    events = twin.store.reader.events("decision", set_id, *span, limit)
    return [Decision.model_validate(event.flat()) for event in events]


def _find(twin: LiveTwin, set_id: str, in_force: Advice, time: float) -> Advice:
    if abs(in_force.time - time) < TICK and in_force.acts:
        return in_force
    for event in twin.store.reader.events("advice", set_id, time - TICK, time + TICK, 1):
        return Advice(**event.content)
    raise HTTPException(404, "This set was given no advice at that time.")
