"""What the estimator makes of a set's equipment and sensors."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from twin.estimation.findings import Kind
from twin.estimation.screening import State
from twin.service.live import LiveTwin
from twin.service.routes.common import SetId, Time, Twin, refusals
from twin.service.routes.sets import SetSummary

router = APIRouter()


class Finding(BaseModel):
    kind: Kind
    subject: str = Field(description="A signal's name")
    since: Time
    text: str
    size: float | None = Field(description="A loss in per cent, or else in the subject's unit")
    sigma: float | None
    alternatives: list[str] = Field(description="The subjects of other causes that the sensors cannot tell from it")


class Sensor(BaseModel):
    state: State
    since: Time | None
    reading: float | None
    estimate: float | None
    residual: float | None = Field(description="The reading less the estimate; null where nothing checks the sensor")


class Loss(BaseModel):
    """What would be gained if this alone were put right."""

    subject: str
    cause: str
    value: float
    clean: float
    kW: float
    sigma_kW: float
    USD_h: float | None
    sigma_USD_h: float | None


class Balance(BaseModel):
    """Of mass and energy, in the last steady stretch."""

    time: Time
    holds: bool
    chi_squared: float
    limit: float


class Diagnosis(SetSummary):
    known: bool = Field(default=False, description="False before the first sample, and while the estimator is failing")
    findings: list[Finding] = Field(default=[])
    sensors: dict[str, Sensor] = Field(default={})
    losses: list[Loss] = Field(default=[], description="The largest first")
    balance: Balance | None = None


def diagnosis_of(twin: LiveTwin, set_id: str) -> Diagnosis:
    live, latest = twin.is_live(set_id), twin.latest.get(set_id)
    about = {"id": set_id, "live": live, "time": latest and latest.sample.time}
    if latest is None or (found := latest.outcome.diagnosis) is None:
        return Diagnosis.model_validate(about)
    sensors = {
        name: {**report._asdict(), "since": report.since or None, "state": report.state if live else State.STALE}
        for name, report in found.sensors.items()
    }
    parts = {"findings": found.findings, "losses": found.losses, "balance": found.balance, "sensors": sensors}
    return Diagnosis.model_validate({**about, **parts, "known": True}, from_attributes=True)


@router.get("/api/sets/{id}/diagnosis", responses=refusals(404))
def diagnosis(twin: Twin, set_id: SetId) -> Diagnosis:
    """As of the newest sample."""
    return diagnosis_of(twin, set_id)
