"""Whether the twin is doing its job."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from twin.errors import listing
from twin.service.live import LiveTwin
from twin.service.routes.common import Twin

router = APIRouter()


class Health(BaseModel):
    """Where there are logins, a caller without one gets only the status."""

    status: Literal["ok", "degraded"]
    problems: list[str] = []
    notes: list[str] = Field(default=[], description="What needs attention, and does not stop the twin now")
    samples: int | None = None
    failed_steps: int | None = None
    dropped_samples: int | None = None


@router.get("/healthz", responses={503: {"model": Health}}, response_model_exclude_unset=True)
async def health(twin: Twin, request: Request, response: Response) -> Health:
    """Status 200 only while every set has fresh results, and they are being stored and sent on."""
    found = problems(twin) + [text for text in [request.app.state.sessions.logins.problem] if text]
    response.status_code = 503 if found else 200
    status: Literal["ok", "degraded"] = "degraded" if found else "ok"
    if request.state.caller is None:
        return Health(status=status)
    return Health(
        status=status,
        problems=found,
        notes=notes(twin),
        samples=twin.samples.total(),
        failed_steps=twin.failed_steps.total(),
        dropped_samples=twin.dropped.total(),
    )


def problems(twin: LiveTwin) -> list[str]:
    found = [f"no link: {twin.link.problem}"] if twin.link.problem else []
    if missing := twin.link.missing:
        found.append(f"tags that cannot be used: {listing(missing)}")
    found += [text for text in (twin.store.problem, *(job.problem for job in twin.jobs)) if text]
    for set_id in twin.sets:
        if set_id in twin.alarms.failing:
            found.append(f"set {set_id}: the alarms cannot be worked out")
        if not twin.is_live(set_id):
            found += [] if twin.link.problem else [f"set {set_id} has no fresh sample"]
        elif problem := twin.latest[set_id].outcome.problem:
            found.append(f"set {set_id}: {problem}")
    return found


def notes(twin: LiveTwin) -> list[str]:
    counts = {
        "samples were stored without estimates, since the twin had fallen behind": twin.dropped.total(),
        "samples and events were lost while the disk could not be written": twin.store.lost,
        "samples were not stored, since the plant's clock repeated their times": twin.store.repeated,
        **{f"items were rejected by {feed.name}": feed.rejected for feed in twin.feeds},
    }
    return [*twin.link.notes, *(f"{count} {text}" for text, count in counts.items() if count)]
