"""A what-if's question and its answer, as the API has them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, model_validator


class Question(BaseModel):
    """Give `hours` to go on from the present state, or `from` and `to` to run a past period again."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    hours: float | None = Field(default=None, ge=0.1, le=168)
    start: AwareDatetime | None = Field(default=None, alias="from")
    end: AwareDatetime | None = Field(default=None, alias="to")
    values: dict[str, float] = Field(default={}, description="Each holds from the start of the run")
    offsets: dict[str, float] = Field(default={}, description="Each is added to the baseline's value")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.start is None) == (self.end is None) == (self.hours is not None):
            raise ValueError("give either `hours`, or `from` and `to`")
        if not (self.values or self.offsets):
            raise ValueError("give something to change, in `values` or `offsets`")
        if self.values.keys() & self.offsets.keys():
            raise ValueError("give each name either a value or an offset")
        return self


@dataclass(frozen=True)
class Task:
    """A question with all that a worker needs to know of the live twin."""

    question: Question
    set_id: str
    store: Path
    begin: float
    seconds: float
    plant: dict[str, float]
    """The values that hold throughout the baseline."""
    recorded: list[str]
    """Those that follow the store instead."""


class Total(BaseModel):
    label: str
    unit: str
    baseline: float
    scenario: float


class Course(BaseModel):
    """Of one signal, in the stretch that ends at each time. Null for a stretch that was left out."""

    least: list[float | None]
    mean: list[float | None]
    most: list[float | None]


class Side(BaseModel):
    courses: dict[str, Course]
    warnings: list[str]


class Answer(BaseModel):
    totals: dict[str, Total]
    time: list[str]
    baseline: Side
    scenario: Side
    notes: list[str]
