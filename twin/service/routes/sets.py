"""The generating sets, and their newest values."""

from collections.abc import Iterable, Mapping

from fastapi import APIRouter
from pydantic import BaseModel, Field

from twin.samples import Quality, Value, iso
from twin.service.live import LiveTwin
from twin.service.routes.common import SetId, Time, Twin, refusals

router = APIRouter(prefix="/api/sets")


class SetSummary(BaseModel):
    id: str
    time: Time | None = Field(description="Of the newest sample, by the plant's clock")
    live: bool


class Reading(BaseModel):
    value: float | None = Field(description="Null when unknown")
    sigma: float | None = Field(description="Standard uncertainty; null where it is not estimated")
    quality: Quality
    source_time: str | None = Field(description="Of a measurement, by the plant's server")


class SetState(SetSummary):
    signals: dict[str, Reading]
    warnings: list[str] = Field(description="Limits that are broken, and why a value is unknown")


def _readings(values: Mapping[str, Value], live: bool = True) -> dict[str, Reading]:
    return {
        name: Reading(
            value=value.value,
            sigma=value.sigma,
            quality=value.quality if live or value.value is None else Quality.STALE,
            source_time=None if value.source_time is None else iso(value.source_time),
        )
        for name, value in values.items()
    }


def state_of(twin: LiveTwin, set_id: str, names: Iterable[str] | None = None) -> SetState:
    live, latest = twin.is_live(set_id), twin.latest.get(set_id)
    if latest is None:
        return SetState(id=set_id, time=None, live=False, signals={}, warnings=[])
    values, problem = latest.sample.values, latest.outcome.problem
    return SetState(
        id=set_id,
        time=iso(latest.sample.time),
        live=live,
        signals=_readings(values if names is None else {name: values[name] for name in names}, live),
        warnings=[*([f"Some results are unknown: {problem}"] if problem else []), *latest.outcome.warnings],
    )


@router.get("")
async def all_sets(twin: Twin) -> list[SetSummary]:
    return [state_of(twin, set_id, ()) for set_id in twin.sets]


@router.get("/{id}", responses=refusals(404))
async def one_set(twin: Twin, set_id: SetId) -> SetState:
    """The newest sample's results. NAME.expected is what the model gives for a measured or calculated NAME."""
    return state_of(twin, set_id)


@router.get("/{id}/tags", responses=refusals(404))
async def tags(twin: Twin, set_id: SetId) -> dict[str, Reading]:
    """Each tag as the plant's server gave it last. These are not checked, and between samples they are not stored."""
    return _readings(twin.link.newest(set_id))
