"""The model file. docs/files.md describes it."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StrictFloat

from twin.files import Table, by_signal, dotted

Values = Annotated[dict[str, StrictFloat], BeforeValidator(dotted)]


class Design(Table):
    """One part alone at its design point. Of the `given` names, each result is the target for one size."""

    size: list[str]
    given: Values


class Limit(Table):
    """Each end is a number, or the name of the parameter that holds it."""

    min: StrictFloat | str | None = None
    max: StrictFloat | str | None = None
    while_running: str | None = None
    """A signal of the equipment. Below one, in its own unit, that is stopped and the limit does not apply."""


class Range(Table):
    min: StrictFloat
    max: StrictFloat


class Accuracy(Table):
    """The standard uncertainty of a sensor: in its signal's unit, or in per cent of the reading."""

    sigma: StrictFloat | None = Field(default=None, gt=0)
    sigma_pct: StrictFloat | None = Field(default=None, gt=0, le=50)


class ModelFile(Table):
    title: str = ""
    system: str
    show: list[str] = Field(default_factory=list)
    structure: dict[str, Any] = Field(default_factory=dict)
    values: Values = Field(default_factory=dict)
    design: dict[str, Design] = Field(default_factory=dict)
    limits: Annotated[dict[str, Limit], by_signal()] = Field(default_factory=dict)
    sensors: Annotated[dict[str, Accuracy], by_signal()] = Field(default_factory=dict)
    advice: Annotated[dict[str, Range], by_signal()] = Field(default_factory=dict)
