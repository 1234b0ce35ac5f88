"""Every set at a glance, in one request."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query
from pydantic import BaseModel, Field

from twin.estimation.estimator import MARGIN
from twin.service.live import LiveTwin
from twin.service.routes.advice import advice_of
from twin.service.routes.common import Twin, known_signal, refusals
from twin.service.routes.health import problems
from twin.service.routes.sets import SetState, state_of

router = APIRouter()

KEY_SIGNALS = (MARGIN, "plant.net_kW", "engine.electric_kW", "chiller.enabled", "chiller.cooling_kW", "chiller.cop")


class Glance(SetState):
    gain_USD_h: float | None = Field(description="Of the advice in force; null without one")


class Overview(BaseModel):
    link: bool = Field(description="Whether the plant's server is being heard")
    problems: list[str] = Field(description="As in /healthz")
    sets: list[Glance]


async def _chosen(
    twin: Twin, signal: Annotated[list[str], Query(default_factory=list, max_length=40, description="May be repeated")]
) -> list[str]:
    return [known_signal(twin, name) for name in signal] or [name for name in KEY_SIGNALS if name in twin.origins]


Signals = Annotated[list[str], Depends(_chosen)]


def overview_of(twin: LiveTwin, signals: list[str]) -> Overview:
    sets = [
        Glance(**dict(state_of(twin, set_id, signals)), gain_USD_h=advice_of(twin, set_id).gain_USD_h)
        for set_id in twin.sets
    ]
    return Overview(link=twin.link.problem is None, problems=problems(twin), sets=sets)


@router.get("/api/overview", responses=refusals(404))
def overview(twin: Twin, signals: Signals) -> Overview:
    """Without `signal`, a few key values."""
    return overview_of(twin, signals)
