"""One way of running the plant: the baseline, a scenario, or a point of a sweep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from twin.advisory.optimiser import DEMAND, DISPATCH, ENABLED
from twin.errors import InputError, TwinError
from twin.fmi.plan import Plan
from twin.maths import Vector
from twin.modelling.declarations import Parameter
from twin.replay.conditions import Conditions
from twin.replay.scenario import Event, read_scenario, rebuilt
from twin.units import HOUR

BASELINE = "baseline"


@dataclass(frozen=True)
class Case:
    """Each layer wins over those before it: model file, recorded conditions, values, factors, advice, events."""

    plan: Plan
    values: dict[str, float] = field(default_factory=dict)
    name: str = BASELINE
    title: str = ""
    factors: dict[str, float] = field(default_factory=dict)
    events: tuple[Event, ...] = ()
    follow_advice: bool = False
    advice_every_h: float | None = None
    changes: tuple[str, ...] = ()
    """The scenario in words."""
    replaced: tuple[str, ...] = ()
    """The parameters of a chiller that the scenario takes out. A history says nothing of the new one's."""

    def under(self, scenario_name: str | Path) -> "Case":
        path, scenario = read_scenario(scenario_name)
        try:
            plan, machine = rebuilt(self.plan, scenario, path)
        except TwinError as error:
            raise type(error)(f"{path}: {error}") from None
        return Case(
            plan,
            self.values | machine | scenario.values,
            path.stem,
            scenario.title,
            scenario.factors,
            tuple(scenario.events),
            scenario.follow_advice,
            scenario.advice_every_h,
            tuple(scenario.changes()),
            _chiller_parameters(self.plan) if machine or _chiller(plan) != _chiller(self.plan) else (),
        )

    def with_values(self, values: Mapping[str, float]) -> "Case":
        return replace(self, values=self.values | dict(values))


def _chiller(plan: Plan) -> object:
    return plan.model and plan.model.file.structure.get("chiller")


def _chiller_parameters(plan: Plan) -> tuple[str, ...]:
    return tuple(s.name for s in plan.own_model.machines[0].knowns if isinstance(s.declared, Parameter))


def _advised(plan: Plan) -> list[str]:
    ranges = plan.own_model.file.advice
    if DEMAND not in ranges:
        raise InputError(f"{plan.own_model.path} has no range for {DEMAND} in [advice], so there is none to follow.")
    return [*ranges, ENABLED, DISPATCH]


class Schedule:
    """A case's inputs over time. Making one checks their names and values."""

    def __init__(self, case: Case, conditions: Conditions) -> None:
        constants = {name: value for name, value in conditions.constants.items() if name not in case.replaced}
        self._case = case = replace(case, values=constants | case.values)
        self._begin, recorded = conditions.begin, conditions.series | conditions.health
        self._series = {name: series for name, series in recorded.items() if name not in (*case.values, *case.replaced)}
        self._events = sorted(case.events, key=self._start)
        self._check_factors()
        self._check_events()
        self.constants = {
            name: self._constant(name) for name in (*case.values, *case.factors) if name not in self._series
        }
        changing = [*self._series, *(name for event in case.events for name in event.values)]
        self.has_dispatch_limit = DISPATCH in (*changing, *self.constants)
        """Whether more than the model file says how much power can be sold."""
        self.varying = list(dict.fromkeys((*changing, *(_advised(case.plan) if case.follow_advice else ()))))
        self.notes = [
            f"Event {number} of {case.name} comes after the end of the run, and has no effect."
            for number, event in enumerate(case.events, 1)
            if self._start(event) >= conditions.begin + conditions.seconds
        ] + [
            f"Event {number} of {case.name} comes before the start of the run."
            for number, event in enumerate(case.events, 1)
            if self._start(event) < conditions.begin
        ]
        if conditions.health.keys() & case.replaced:
            self.notes.append(f"The chiller of {case.name} is new, and has none of the estimated fouling and air.")

    def recorded(self, times: Vector) -> dict[str, Vector]:
        """The varying inputs as they would be without events."""
        return {
            name: self._series[name].at(times) * self._case.factors.get(name, 1.0)
            if name in self._series
            else np.full(len(times), self._constant(name))
            for name in self.varying
        }

    def with_events(self, columns: Mapping[str, Vector], times: Vector) -> dict[str, Vector]:
        columns = dict(columns)
        for event in self._events:
            hours = (times - self._start(event)) / HOUR
            into = hours % event.every_h if event.every_h else hours
            share = np.minimum(into / event.over_h, 1.0) if event.over_h else np.ones(len(times))
            share = np.where((hours >= 0) & (into < (event.for_h or np.inf)), share, 0.0)
            for name, value in event.values.items():
                columns[name] = np.where(share == 1, value, columns[name] + share * (value - columns[name]))
        return columns

    def _start(self, event: Event) -> float:
        return event.time.timestamp() if event.time else self._begin + HOUR * (event.hour or 0.0)

    def _constant(self, name: str) -> float:
        case, model = self._case, self._case.plan.model
        if model is None or ":" in name:
            if name not in case.values:
                raise InputError(f"{name} is of another tool's FMU, so give the value to start from under [values].")
            return case.values[name] * case.factors.get(name, 1.0)
        signal = model.dae.known(name)
        value = signal.checked(case.values.get(name, model.values.get(name, signal.default)))
        return signal.checked(value * case.factors.get(name, 1.0))

    def _check_factors(self) -> None:
        model = self._case.plan.model
        for name, factor in self._case.factors.items():
            if model and ":" not in name:
                signal = model.dae.known(name)
                if signal.unit.offset:
                    raise InputError(f"A factor has no meaning for {name}, a temperature. Give it under [values].")
                if series := self._series.get(name):
                    for value in np.clip((series.values.min(), series.values.max()), series.low, series.high):
                        signal.checked(factor * value)

    def _check_events(self) -> None:
        model = self._case.plan.model
        for number, event in enumerate(self._case.events, 1):
            for name, value in event.values.items():
                try:
                    if model and ":" not in name:
                        model.dae.known(name).checked(value)
                        if event.over_h and model.dae.known(name).declared.switch:
                            raise InputError(f"{name} is a switch, so it cannot change by degrees. Remove `over_h`.")
                except InputError as error:
                    raise InputError(f"event {number}: {error}") from None
