"""Stored values over time."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from twin.estimation.results import MARGIN
from twin.samples import Quality, iso
from twin.service.routes.common import SetId, Span, Twin, known_signal, refusals
from twin.storage.records import QUALITIES, or_none
from twin.storage.trend import hourly_means, trend

router = APIRouter()


class History(BaseModel):
    time: list[str]
    value: list[float | None] = Field(description="Null for a bad value, and at the start of a gap")
    sigma: list[float | None]
    quality: list[Quality]
    thinned: bool = Field(description="Whether these are peaks or means, and not every sample")


@router.get("/api/sets/{id}/history", responses=refusals(404))
def history(
    twin: Twin,
    set_id: SetId,
    signal: Annotated[str, Query(examples=[MARGIN])],
    span: Span,
    points: Annotated[int, Query(ge=10, le=100_000, description="Past this many, only peaks are kept")] = 20_000,
    hourly: Annotated[bool, Query(description="Give each hour's mean instead")] = False,
) -> History:
    wanted = twin.store.reader, set_id, known_signal(twin, signal), *span
    found = hourly_means(*wanted) if hourly else trend(*wanted, points)
    times, values, sigmas, qualities = found.points.T.tolist()
    return History(
        time=list(map(iso, times)),
        value=list(map(or_none, values)),
        sigma=list(map(or_none, sigmas)),
        quality=[QUALITIES[int(code)] for code in qualities],
        thinned=found.thinned,
    )
