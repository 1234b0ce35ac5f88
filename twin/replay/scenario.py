"""The scenario file: a layer over an unchanged model. docs/replay.md describes it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from pydantic import AwareDatetime, Field, StrictBool, StrictFloat, StrictInt, model_validator

from twin import files
from twin.errors import InputError
from twin.files import Table
from twin.fmi.plan import Plan
from twin.modelling.declarations import Parameter
from twin.systems.layers import Choice
from twin.systems.model import Model, load, load_variant
from twin.systems.model_file import Values
from twin.systems.structures import PlantStructure

FOLDER = "models/scenarios"
_PIPING = {"cooling_water": "series"}
"""Of a machine whose file does not say."""


class Event(Table):
    hour: StrictFloat | None = Field(default=None, ge=0)
    time: AwareDatetime | None = None
    values: Values = Field(min_length=1)
    over_h: StrictFloat = Field(default=0, ge=0)
    for_h: StrictFloat | None = Field(default=None, gt=0)
    every_h: StrictFloat | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _timed(self) -> Self:
        if (self.hour is None) == (self.time is None):
            raise ValueError("give either `hour`, counted from the start of the run, or `time`")
        if self.every_h and not (self.for_h and self.for_h < self.every_h):
            raise ValueError("an event that repeats needs a `for_h` shorter than its `every_h`")
        return self

    def __str__(self) -> str:
        spans = {"over": self.over_h, "for": self.for_h, "every": self.every_h}
        when = [f"at {self.time.isoformat()}" if self.time else f"at hour {self.hour:g}"]
        when += [f"{word} {hours:g} h" for word, hours in spans.items() if hours]
        return f"{' '.join(when)}: {', '.join(f'{name} = {value:.9g}' for name, value in self.values.items())}"


class Scenario(Table):
    title: str = ""
    chiller: str | None = None
    follow_advice: StrictBool = False
    advice_every_h: StrictFloat | None = Field(default=None, gt=0)
    structure: dict[str, str | StrictBool | StrictInt] = Field(default_factory=dict)
    values: Values = Field(default_factory=dict)
    factors: Values = Field(default_factory=dict)
    events: list[Event] = Field(default_factory=list)

    @model_validator(mode="after")
    def _advised(self) -> Self:
        if self.advice_every_h and not self.follow_advice:
            raise ValueError("`advice_every_h` needs `follow_advice = true`")
        return self

    def changes(self) -> Iterator[str]:
        if self.chiller:
            yield f"the chiller of {self.chiller}" if Path(self.chiller).suffix else f"chiller = {self.chiller}"
        yield from (f"{name} = {value}" for name, value in self.structure.items())
        yield from (f"{name} = {value:.9g}" for name, value in self.values.items())
        yield from (f"{name} × {factor:g}" for name, factor in self.factors.items())
        if self.follow_advice:
            yield f"advice is followed every {self.advice_every_h:g} h" if self.advice_every_h else "advice is followed"
        yield from map(str, self.events)


def read_scenario(name: str | Path) -> tuple[Path, Scenario]:
    path = files.locate(name, FOLDER)
    content = files.read_toml(path)
    if "system" in content:
        raise InputError(f"{path} is a model file. A scenario holds only what differs from its model.")
    return path, files.parse(Scenario, content, path)


def chosen(plan: Plan, values: Mapping[str, Any]) -> tuple[Plan, dict[str, float]]:
    """The plan with the structure that some of these values choose, and the rest of them."""
    model, numbers = plan.model.chosen(values) if plan.model else (None, dict(values))
    return plan if model is plan.model else replace(plan, model=model), numbers


def _restructured(plan: Plan, choices: Mapping[str, Choice]) -> Plan:
    """With other keys of `[structure]`, and the model file's layers for them."""
    model = plan.own_model
    if all(model.file.structure.get(key) == value for key, value in choices.items()):
        return plan
    return replace(plan, model=load_variant(model.path, model.variant.choosing(choices)))


def rebuilt(plan: Plan, scenario: Scenario, path: Path) -> tuple[Plan, dict[str, float]]:
    """The plan with the scenario's structure, and the parameters of its chiller's file."""
    if not scenario.chiller:
        return _restructured(plan, scenario.structure) if scenario.structure else plan, {}
    structure = plan.own_model.file.structure
    if "chiller" not in structure:
        raise InputError(f"{plan.own_model.name} has no `chiller` in its [structure], so there is none to replace.")
    if "chiller" in scenario.structure:
        raise InputError("`chiller` is also given in [structure]. Remove one of the two.")
    if not Path(scenario.chiller).suffix:
        return _restructured(plan, {"chiller": scenario.chiller} | scenario.structure), {}
    other = load(files.locate(scenario.chiller, "models", path))
    if "chiller.hot_water_in_C" not in other.dae.known_index:
        raise InputError(f"{other.path} is not a model of a chiller alone, as single-effect is.")
    own = {key: value for key, value in (_PIPING | other.file.structure).items() if key in PlantStructure.model_fields}
    plan = _restructured(plan, own | {"chiller": other.file.system} | scenario.structure)
    return plan, _machine(other, plan.own_model)


def _machine(chiller: Model, plant: Model) -> dict[str, float]:
    """What belongs to the machine, with the flows of its own pumps. The water that it gets belongs to the plant."""
    found = {}
    for signal in chiller.dae.knowns:
        value = chiller.values.get(signal.name, signal.default or 0.0)
        if isinstance(signal.declared, Parameter):
            found[signal.name] = value
        elif "_water_" not in signal.name and (rated := signal.name.replace(".", ".rated_")) in plant.dae.known_index:
            found[rated] = value
    return found
