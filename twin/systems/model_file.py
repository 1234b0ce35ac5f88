"""The model file. docs/files.md describes it."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StrictFloat

from twin.files import Table, by_signal, dotted

Values = Annotated[dict[str, StrictFloat], BeforeValidator(dotted)]

AlarmName = Literal[
    "low-margin", "falling-margin", "margin-unknown", "unsafe-to-trip", "freezing", "condensation", "derating",
    "air", "fouling", "sensor", "link",
]  # fmt: skip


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
    sigmas: StrictFloat = Field(default=0, ge=0, le=10)
    """How many sigmas of its estimate advice keeps clear of it. Zero for what a controller of the plant holds."""


class Range(Table):
    min: StrictFloat
    max: StrictFloat
    step: StrictFloat | None = Field(default=None, gt=0)
    """The most that one piece of advice moves it."""


class AlarmSettings(Table):
    """What is left out stays as the alarm's definition has it."""

    priority: Literal["high", "medium", "low"] | None = None
    threshold: StrictFloat | None = None
    deadband: StrictFloat | None = Field(default=None, ge=0)
    delay_s: StrictFloat | None = Field(default=None, ge=0)


class Accuracy(Table):
    """The standard uncertainty of a sensor: in its signal's unit, or in per cent of the reading."""

    sigma: StrictFloat | None = Field(default=None, gt=0)
    sigma_pct: StrictFloat | None = Field(default=None, gt=0, le=50)


class Specification(Table):
    """Results that every solve holds, and as many sizes that it finds for them."""

    size: list[str] = Field(default_factory=list)
    given: Values = Field(default_factory=dict)


class Span(Table):
    min: StrictFloat
    max: StrictFloat
    or_none: StrictBool = False
    """The part may also be left out, which is a size of zero."""


class Baseline(Table):
    """The plant that an investment is judged against: its `values`, and which input is given which of its results."""

    values: Values = Field(default_factory=dict)
    gives: Annotated[dict[str, str], BeforeValidator(dotted)] = Field(default_factory=dict)


class Tables(Table):
    """All that a layer of a model file can change."""

    title: str = ""
    show: list[str] = Field(default_factory=list)
    structure: dict[str, Any] = Field(default_factory=dict)
    values: Values = Field(default_factory=dict)
    design: dict[str, Design] = Field(default_factory=dict)
    limits: Annotated[dict[str, Limit], by_signal()] = Field(default_factory=dict)
    sensors: Annotated[dict[str, Accuracy], by_signal()] = Field(default_factory=dict)
    advice: Annotated[dict[str, Range], by_signal()] = Field(default_factory=dict)
    alarms: dict[AlarmName, AlarmSettings] = Field(default_factory=dict)
    specification: Specification = Specification()
    minimise: str = ""
    maximise: str = ""
    vary: Annotated[dict[str, Span], by_signal()] = Field(default_factory=dict)
    choose: dict[str, list[str | StrictBool | int]] = Field(default_factory=dict)
    baseline: Baseline = Baseline()
    notes: list[str] = Field(default_factory=list)
    """Given as a warning with every result."""


class ModelFile(Tables):
    """With its layers applied."""

    system: str
