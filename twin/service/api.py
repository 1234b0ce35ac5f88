"""The HTTP API and the page."""

import math
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any

from fastapi import FastAPI, HTTPException, Query, Response
from fastapi.staticfiles import StaticFiles
from pydantic import AwareDatetime
from starlette.middleware.trustedhost import TrustedHostMiddleware

from twin.errors import listing, suggestion
from twin.estimation.estimator import EXPECTED
from twin.samples import Quality, iso
from twin.service import schemas
from twin.service.live import LiveTwin

_PAGE = Path(__file__).parent / "page"
_FAR = 2.0**40  # seconds; beyond any stored time


def create_app(twin: LiveTwin) -> FastAPI:
    # FastAPI's own documentation pages load scripts from the internet, so only the schema is served.
    app = FastAPI(title="plant-twin", version="1", docs_url=None, redoc_url=None)
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
    sets, origins = twin.connector.file.sets, next(iter(twin.estimators.values())).origins

    def summary(set_id: str) -> dict[str, Any]:
        if set_id not in sets:
            raise HTTPException(404, f"There is no set '{set_id}'. The sets are {listing(sets)}.")
        latest = twin.latest.get(set_id)
        return {"id": set_id, "time": latest and iso(latest.sample.time), "live": twin.is_live(set_id)}

    @app.get("/healthz", responses={503: {"model": schemas.Health}})
    def health(response: Response) -> schemas.Health:
        """Status 200 only while every set has fresh results that are being stored."""
        problems = _problems(twin)
        response.status_code = 503 if problems else 200
        return schemas.Health(
            status="degraded" if problems else "ok",
            problems=problems,
            samples=twin.samples,
            failed_steps=sum(estimator.failed_steps for estimator in twin.estimators.values()),
            dropped_samples=twin.dropped,
        )

    @app.get("/api/plant")
    def plant() -> schemas.Plant:
        """What the signals are."""
        model, signals = twin.model, {}
        limits = model.limits({**model.values, **twin.connector.file.values})
        for name, origin in origins.items():
            signal = model.dae.signal(name.removesuffix(EXPECTED))
            low, high = (end if math.isfinite(end) else None for end in limits.get(name, (-math.inf, math.inf)))
            text = signal.declared.description
            signals[name] = schemas.SignalInfo(
                unit=signal.unit.label, description=text, origin=origin, min=low, max=high
            )
        return schemas.Plant(
            title=model.file.title or model.name, simulated=twin.connector.file.simulated, signals=signals
        )

    @app.get("/api/sets")
    def all_sets() -> list[schemas.SetSummary]:
        return [schemas.SetSummary(**summary(set_id)) for set_id in sets]

    @app.get("/api/sets/{id}")
    def one_set(id: str) -> schemas.SetState:
        """The newest values. NAME.expected is what the model gives for a measured or calculated NAME."""
        about, latest = summary(id), twin.latest.get(id)
        if latest is None:
            return schemas.SetState(**about, signals={}, warnings=[])
        signals = {
            name: schemas.Reading(
                value=value.value,
                sigma=value.sigma,
                quality=value.quality if about["live"] or value.value is None else Quality.STALE,
                source_time=None if value.source_time is None else iso(value.source_time),
            )
            for name, value in latest.sample.values.items()
        }
        unknown = [f"Model values are unknown: {latest.problem}"] if latest.problem else []
        about["time"] = iso(latest.sample.time)
        return schemas.SetState(**about, signals=signals, warnings=unknown + latest.warnings)

    @app.get("/api/sets/{id}/history")
    def history(
        id: str,
        signal: str,
        start: Annotated[AwareDatetime | None, Query(alias="from")] = None,
        end: Annotated[AwareDatetime | None, Query(alias="to")] = None,
        points: Annotated[int, Query(ge=10, le=100_000, description="Past this many, only peaks are kept")] = 20_000,
    ) -> schemas.History:
        summary(id)
        if signal not in origins:
            raise HTTPException(404, f"There is no signal '{signal}'.{suggestion(signal, origins)}")
        span = start.timestamp() if start else -_FAR, end.timestamp() if end else _FAR
        if span[0] > span[1]:
            raise HTTPException(422, "`from` is after `to`.")
        stored, stretch = twin.store.history(id, signal, *span, points)
        period = twin.connector.file.sample_period_s
        # A minute at the least, since older samples may have been stored at a longer period than today's.
        longest = max(2 * stretch + 1.5 * period, 60.5)
        gaps = [(a + period, None) for (a, _), (b, _) in pairwise(stored) if b - a > longest]
        line = sorted([*stored, *gaps], key=lambda point: point[0])
        return schemas.History(time=[iso(time) for time, _ in line], value=[value for _, value in line])

    @app.get("/api/sets/{id}/advice")
    def advice(id: str) -> schemas.AdviceState:
        """The most profitable steady setpoints within the limits. Withdrawn while the data are stale or bad."""
        summary(id)
        if reason := twin.why_no_advice(id):
            return schemas.AdviceState(reason=reason)
        time, found = twin.advice[id]
        return schemas.AdviceState(time=iso(time), **({"reason": found} if isinstance(found, str) else asdict(found)))

    app.mount("/", StaticFiles(directory=_PAGE, html=True))
    return app


def _problems(twin: LiveTwin) -> list[str]:
    problems = [f"no link: {twin.link.problem}"] if twin.link.problem else []
    if twin.link.missing:
        problems.append(f"the server does not have {listing(twin.link.missing)}")
    if twin.store_problem:
        problems.append(twin.store_problem)
    if not twin.worker.is_alive():
        problems.append("the models have stopped")
    for set_id in twin.connector.file.sets:
        if not twin.is_live(set_id):
            problems += [] if twin.link.problem else [f"set {set_id} has no fresh sample"]
        elif problem := twin.latest[set_id].problem:
            problems.append(f"set {set_id}: {problem}")
    return problems
