"""What the HTTP API returns. Times are ISO 8601 with an offset."""

from typing import Literal

from pydantic import BaseModel, Field

from twin.samples import Quality


class Health(BaseModel):
    status: Literal["ok", "degraded"]
    problems: list[str]
    samples: int
    failed_steps: int
    dropped_samples: int


class SignalInfo(BaseModel):
    unit: str
    description: str
    origin: str = Field(description="measured, calculated (from measurements alone) or model")
    min: float | None = Field(description="Its lower limit in the model file")
    max: float | None


class Plant(BaseModel):
    title: str
    simulated: str | None = Field(description="What is simulated; null for a real plant")
    signals: dict[str, SignalInfo]


class SetSummary(BaseModel):
    id: str
    time: str | None
    live: bool


class Reading(BaseModel):
    value: float | None = Field(description="Null when unknown")
    sigma: float | None = Field(description="Standard uncertainty; null where it is not estimated")
    quality: Quality
    source_time: str | None = Field(description="Of a measurement, by the plant's server")


class SetState(SetSummary):
    signals: dict[str, Reading]
    warnings: list[str] = Field(description="Limits that are broken, and why a value is unknown")


class History(BaseModel):
    time: list[str]
    value: list[float | None] = Field(description="Null for a bad value, and at the start of a gap")


class AdviceState(BaseModel):
    time: str | None = Field(default=None, description="Of the sample that it is based on")
    reason: str | None = Field(default=None, description="Why there is no advice; null when there is")
    setpoints: dict[str, float] = {}
    present: dict[str, float] = {}
    predicted: dict[str, float] = {}
    gain_USD_h: float | None = None
    binding: list[str] = []
    broken_now: list[str] = []
