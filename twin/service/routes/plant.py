"""What the plant and its signals are."""

import math

from fastapi import APIRouter
from pydantic import BaseModel, Field

from twin.service.routes.common import Twin

router = APIRouter()


class SignalInfo(BaseModel):
    unit: str
    description: str
    origin: str = Field(description="measured, calculated (from measurements alone), estimated or model")
    min: float | None = Field(description="Its lower limit in the model file")
    max: float | None


class Plant(BaseModel):
    title: str
    simulated: str | None = Field(description="What is simulated; null for a real plant")
    sample_period_s: float
    groups: dict[str, list[str]] = Field(description="The sets in each group; empty where there are no groups")
    signals: dict[str, SignalInfo]


@router.get("/api/plant")
def plant(twin: Twin) -> Plant:
    model, file, signals = twin.model, twin.connector.file, {}
    limits = model.limits({**model.values, **file.values})
    for name, origin in twin.origins.items():
        signal = twin.signals[name]
        low, high = (end if math.isfinite(end) else None for end in limits.get(name, (-math.inf, math.inf)))
        signals[name] = SignalInfo(
            unit=signal.unit.label, description=signal.declared.description, origin=origin, min=low, max=high
        )
    return Plant(
        title=model.file.title or model.name,
        simulated=file.simulated,
        sample_period_s=file.sample_period_s,
        groups=file.groups,
        signals=signals,
    )
