"""Every set at a glance, in one request."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query
from pydantic import BaseModel, Field

from twin.advisory.advice import Status
from twin.estimation.results import MARGIN, TIME_TO_LIMIT, TRIP_MARGIN
from twin.service.live import LiveTwin
from twin.service.routes.alarms import Alarm, alarms_of
from twin.service.routes.common import Twin, known_signal, refusals
from twin.service.routes.health import problems
from twin.service.routes.sets import SetState, state_of

router = APIRouter()

KEY_SIGNALS = (
    *(MARGIN, TRIP_MARGIN, TIME_TO_LIMIT),
    *("plant.net_kW", "engine.electric_kW", "chiller.enabled", "chiller.cooling_kW", "chiller.cop"),
)


class Glance(SetState):
    advice: Status
    gain_USD_h: float | None = Field(description="Of advice that asks for a change; null without any")
    alarms: list[Alarm]
    findings: int = Field(description="How many the diagnosis has")


class Overview(BaseModel):
    link: bool = Field(description="Whether the plant's server is being heard")
    problems: list[str] = Field(description="As in /healthz")
    sets: list[Glance]


async def _chosen(
    twin: Twin, signal: Annotated[list[str], Query(default_factory=list, max_length=40, description="May be repeated")]
) -> list[str]:
    return [known_signal(twin, name) for name in signal] or [name for name in KEY_SIGNALS if name in twin.origins]


Signals = Annotated[list[str], Depends(_chosen)]


def _glance(twin: LiveTwin, set_id: str, signals: list[str]) -> Glance:
    diagnosis = twin.latest[set_id].outcome.diagnosis if set_id in twin.latest else None
    advice = twin.advice_in_force(set_id)
    return Glance(
        **dict(state_of(twin, set_id, signals)),
        advice=advice.status,
        gain_USD_h=advice.gain_USD_h if advice.acts else None,
        alarms=alarms_of(twin, set_id),
        findings=len(diagnosis.findings) if diagnosis else 0,
    )


def overview_of(twin: LiveTwin, signals: list[str]) -> Overview:
    sets = [_glance(twin, set_id, signals) for set_id in twin.sets]
    return Overview(link=twin.link.problem is None, problems=problems(twin), sets=sets)


@router.get("/api/overview", responses=refusals(404))
def overview(twin: Twin, signals: Signals) -> Overview:
    """Without `signal`, a few key values."""
    return overview_of(twin, signals)
