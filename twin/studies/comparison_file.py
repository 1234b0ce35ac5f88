"""The file of `twin compare`: one heat source and duty, and how each technology is sized for them."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from twin import files
from twin.files import Table, dotted
from twin.systems.layers import Layer

FOLDER = "models/comparisons"


class Source(Table):
    hot_water_C: float = Field(ge=40, le=190)
    hot_water_kg_s: float = Field(gt=0)
    most_heat_kW: float = Field(gt=0)


class Duty(Table):
    cooling_kW: float = Field(ge=1)
    supply_C: float = Field(ge=1, le=30)
    return_C: float = Field(le=40)

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.return_C <= self.supply_C:
            raise ValueError("return_C must be above supply_C")
        return self


class Tower(Table):
    approach_K: float = Field(ge=1, le=15)
    range_K: float = Field(ge=1, le=15)
    coldest_C: float = Field(ge=10, le=40)


class Technology(Layer):
    """A layer over its model, whose specification must then hold the duty."""

    model: str
    air_cooled: StrictBool = False
    names: Annotated[dict[str, str], BeforeValidator(dotted)] = Field(default_factory=dict)
    """Its own names for those of a water chiller."""
    cost: str | None = None
    hazard: str = ""
    unheeded: list[str] = Field(default_factory=list)
    """How the names begin whose warnings do not apply here."""


class ComparisonFile(Table):
    title: str = ""
    source: Source
    duty: Duty
    tower: Tower
    technologies: dict[str, Technology] = Field(min_length=1)


def read_comparison(name: str | Path, changes: dict[str, float]) -> tuple[Path, ComparisonFile]:
    """`changes` replace numbers of the file, as `duty.cooling_kW`."""
    path = files.locate(name, FOLDER)
    content: dict[str, Any] = files.read_toml(path)
    files.parse(ComparisonFile, content, path)
    for key, value in changes.items():
        table, _, entry = key.partition(".")
        content[table] = {**content[table], entry: value} if isinstance(content.get(table), dict) else value
    return path, files.parse(ComparisonFile, content, "--set")
