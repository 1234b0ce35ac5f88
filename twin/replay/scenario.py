"""The scenario file: a layer over an unchanged model. docs/replay.md describes it."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from pydantic import AwareDatetime, Field, StrictBool, StrictFloat, model_validator

from twin import files
from twin.errors import InputError
from twin.files import Table
from twin.fmi.plan import Plan
from twin.modelling.declarations import Parameter
from twin.systems.model import Model, load
from twin.systems.model_file import Values

FOLDER = "models/scenarios"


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
    structure: dict[str, Any] = Field(default_factory=dict)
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
            yield f"the chiller of {self.chiller}"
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


def rebuilt(plan: Plan, scenario: Scenario, path: Path) -> tuple[Plan, dict[str, float]]:
    """The plan with the scenario's structure, and the parameters of its chiller."""
    if not (scenario.chiller or scenario.structure):
        return plan, {}
    model = plan.own_model
    file, structure, machine = model.file, dict(model.file.structure), dict[str, float]()
    if scenario.chiller:
        if "chiller" not in structure:
            raise InputError(f"{model.name} has no `chiller` in its [structure], so there is none to replace.")
        other = load(files.locate(scenario.chiller, "models", path))
        machine = _machine(other)
        piping = other.file.structure.get("cooling_water", "series")
        structure |= {"chiller": other.file.system, "cooling_water": piping}
        ours = model.part("chiller", innermost=True).known_index
        values = {name: value for name, value in file.values.items() if name not in ours} | machine
        designs = {name: design for name, design in file.design.items() if name != "chiller"}
        file = file.model_copy(update={"values": values, "design": designs})
    structure |= scenario.structure
    if structure == model.file.structure:  # which spares a compilation
        return plan, machine
    return replace(plan, model=Model(model.path, file.model_copy(update={"structure": structure}))), machine


def _machine(chiller: Model) -> dict[str, float]:
    """What belongs to the machine. The water that it gets belongs to the plant."""
    dae, flow = chiller.dae, "chiller.solution_kg_s"
    if flow not in dae.known_index:
        raise InputError(f"{chiller.path} is not a model of a chiller alone, as single-effect is.")
    given = {signal.name: chiller.values.get(signal.name, signal.default or 0.0) for signal in dae.knowns}
    parameters = {s.name: given[s.name] for s in dae.knowns if isinstance(s.declared, Parameter)}
    return parameters | {"chiller.rated_solution_kg_s": given[flow]}
