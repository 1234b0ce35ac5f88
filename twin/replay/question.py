"""From what the user names to checked cases and their conditions."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from twin.connectors.history_file import read_history
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.connectors.weather_file import read_weather
from twin.errors import InputError, SolveError
from twin.fmi.plan import Plan, load_plan
from twin.replay import run
from twin.replay.case import Case
from twin.replay.conditions import CONSTANT, POWER, Conditions, from_history, from_weather


@dataclass(frozen=True)
class Question:
    cases: list[Case]
    """The baseline, then the scenarios."""
    conditions: Conditions
    backend: str


def pose(
    model: str | Path,
    weather: Path | None = None,
    history: Path | None = None,
    values: Mapping[str, float] | None = None,
    hours: float | None = None,
    scenarios: Sequence[str | Path] = (),
    backend: str = "fmpy",
    reading: Reading = AS_IT_SAYS,
) -> Question:
    if weather and history:
        raise InputError("Give either --weather or --history. A history brings its own weather.")
    if not (weather or history) and hours is None:
        raise InputError("Give --weather or --history, or --hours to run at the model's own conditions.")
    baseline = Case(load_plan(model), dict(values or {}))
    cases = [baseline, *map(baseline.under, scenarios)]
    for place, case in enumerate(cases):
        if case.name.casefold() in (other.name.casefold() for other in cases[:place]):
            raise InputError(f"Two cases are called '{case.name}'. Rename the file {scenarios[place - 1]}.")
    conditions = _conditions(baseline.plan, weather, history, baseline.values, reading).shortened(hours)
    if not run.any_known(conditions):
        raise InputError(" ".join([f"No time of {conditions.label} can be replayed.", *conditions.notes]))
    for case, source in zip(cases, (None, *scenarios), strict=True):
        _try(case, source, conditions, backend)
    return Question(cases, conditions, backend)


def _conditions(
    plan: Plan, weather: Path | None, history: Path | None, values: Mapping[str, float], reading: Reading
) -> Conditions:
    if weather:
        return from_weather(read_weather(weather, reading), plan.model, values)
    if history:
        model = plan.own_model
        signals = [signal.name for signal in model.dae.inputs] + [POWER] * (POWER in model.dae.index)
        return from_history(read_history(history, reading, signals), model, values)
    return CONSTANT


def _try(case: Case, source: str | Path | None, conditions: Conditions, backend: str) -> None:
    """One step finds what is wrong with a case's input before any long work, and compiles what it needs."""
    try:
        with contextlib.suppress(SolveError):  # which is that case's result, and need not stop the others
            run.replay(case, replace(conditions, seconds=run.INTERVAL), backend)
    except InputError as error:
        raise InputError(f"{source}: {error}" if source else str(error)) from None
