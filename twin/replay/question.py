"""From what the user names to checked cases and their conditions."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from twin.connectors.history import History
from twin.connectors.history_file import read_history
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.connectors.weather_file import read_weather
from twin.errors import InputError, SolveError
from twin.estimation.recorded import usable_signals
from twin.fmi.plan import load_plan
from twin.replay import run
from twin.replay.case import Case, Schedule
from twin.replay.conditions import CONSTANT, POWER, Conditions, Series, from_history, from_weather
from twin.replay.scenario import chosen
from twin.replay.totals import MARGIN
from twin.systems.model import Model

ESTIMATED = "estimated"


@dataclass(frozen=True)
class Estimates:
    """What the estimator made of a history."""

    series: dict[str, Series]
    least_margin_K: float | None
    findings: list[str]

    def lines(self) -> list[str]:
        least = "never known" if self.least_margin_K is None else f"{self.least_margin_K:.1f} K at the least"
        return [f"As estimated from the sensors, the margin was {least}.", *(self.findings or ["No findings."])]


@dataclass(frozen=True)
class Question:
    cases: list[Case]
    """The baseline, then the scenarios."""
    conditions: Conditions
    backend: str
    sensed: History | None
    """The history, if it has sensors for the estimator."""
    estimates: Estimates | None = None


def pose(
    model: str | Path,
    weather: Path | None = None,
    history: Path | None = None,
    values: Mapping[str, float | str] | None = None,
    hours: float | None = None,
    scenarios: Sequence[str | Path] = (),
    backend: str = "fmpy",
    reading: Reading = AS_IT_SAYS,
) -> Question:
    reading.require_one_of(weather, history)
    if weather and history:
        raise InputError("Give either --weather or --history. A history brings its own weather.")
    if not (weather or history) and hours is None:
        raise InputError("Give --weather or --history, or --hours to run at the model's own conditions.")
    baseline = Case(*chosen(load_plan(model), values or {}))
    cases = [baseline, *map(baseline.under, scenarios)]
    for place, case in enumerate(cases):
        if case.name.casefold() in (ESTIMATED, *(other.name.casefold() for other in cases[:place])):
            raise InputError(f"The name '{case.name}' is taken. Rename the file {scenarios[place - 1]}.")
    conditions, sensed = CONSTANT, None
    if weather:
        conditions = from_weather(read_weather(weather, reading), baseline.plan.model, baseline.values)
    if history:
        records, sensed = _read(history, baseline.plan.own_model, reading)
        conditions = from_history(records, baseline.plan.own_model, baseline.values)
    conditions = conditions.shortened(hours)
    if not run.any_known(conditions):
        raise InputError(" ".join([f"No time of {conditions.label} can be replayed.", *conditions.notes]))
    for case, source in zip(cases, (None, *scenarios), strict=True):
        _try(case, source, conditions, backend)
    return Question(cases, conditions, backend, sensed)


def _read(path: Path, model: Model, reading: Reading) -> tuple[History, History | None]:
    """The history, and the same again if it has sensors."""
    driving = [signal.name for signal in model.dae.inputs] + [POWER] * (POWER in model.dae.index)
    sensors = [name for name in usable_signals(model) if name not in driving] if MARGIN in model.dae.index else []
    history = read_history(path, reading, driving + sensors)
    return history, history if history.columns.keys() & sensors else None


def _try(case: Case, source: str | Path | None, conditions: Conditions, backend: str) -> None:
    """One step finds what is wrong with a case's input before any long work, and compiles what it needs."""
    try:
        Schedule(case, conditions)
        with contextlib.suppress(SolveError):  # which is that case's result, and need not stop the others
            run.replay(replace(case, follow_advice=False), replace(conditions, seconds=run.INTERVAL), backend)
    except InputError as error:
        raise InputError(f"{source}: {error}" if source else str(error)) from None
