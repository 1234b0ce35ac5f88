"""Steps one case through its conditions."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from twin.connectors.history import Mask
from twin.connectors.weather import NAMES, Weather
from twin.fmi.cosimulation import CoSimulation
from twin.maths import Vector
from twin.replay import totals
from twin.replay.breaches import Breaches
from twin.replay.case import Case, Schedule
from twin.replay.conditions import CONSTANT, Conditions, from_weather
from twin.replay.operator import Operator
from twin.replay.stepper import Stepper
from twin.replay.tally import Block, Tally
from twin.units import HOUR

INTERVAL = 60.0
"""Seconds between changes of the inputs, and between rows of results."""

_BLOCK = 720  # steps
CHARTED = ("plant.net_kW", totals.MARGIN, "engine.manifold_C", "chiller.cooling_kW", NAMES[0])

_CRYSTALLIZED = (
    "The margin falls below zero. A real chiller would then block, but the model runs on as if nothing had "
    "crystallized, so its energy and money from then on are too good."
)

Record = Callable[[Vector, Mapping[str, Vector]], None]
"""Takes times, and a column for each signal."""


@dataclass
class Outcome:
    totals: dict[str, float]
    coupling: dict[str, Any]
    warnings: list[str]
    tally: Tally


def replay(
    case: Case,
    conditions: Conditions,
    backend: str = "fmpy",
    record: Record | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Outcome:
    """The run starts from a steady state. Time that is not known is neither recorded nor counted."""
    schedule, model, begin = Schedule(case, conditions), case.plan.model, np.array([conditions.begin])
    first = schedule.with_events(schedule.recorded(begin), begin - INTERVAL / 2)
    operator = Operator(case, schedule) if case.follow_advice else None
    if operator:
        first = operator.inputs(schedule.recorded(begin), begin - INTERVAL / 2)
    starts = schedule.constants | {name: float(column[0]) for name, column in first.items()}
    with closing(operator) if operator else nullcontext(), CoSimulation(case.plan, starts, backend) as running:
        summed = {name: t for name, t in totals.definitions(model).items() if all(map(running.gives, t.needs))}
        summed |= {} if totals.NET in summed else totals.means(running.shown)
        shown = _given(running, (*NAMES, *running.shown, *schedule.varying))
        charted = _given(running, CHARTED) or shown[: len(CHARTED)]
        needs = (name for total in summed.values() for name in total.needs)
        names = _given(running, (*shown, *charted, *needs, *(model.watched if model else ())))
        stepper = Stepper(running, schedule, operator, names)
        tally = Tally(conditions.begin, conditions.seconds, INTERVAL, charted)
        breaches = Breaches(model, schedule.constants) if model else None
        for ends, steps, counted in _blocks(conditions):
            rows = stepper.run(ends, steps)
            if record and ends[0] <= conditions.begin + INTERVAL and counted[0]:
                record(begin, dict(zip(shown, rows[:1].T, strict=False)))
            if counted.any():
                before, after = (dict(zip(names, part[counted].T, strict=True)) for part in (rows[:-1], rows[1:]))
                block = Block(ends[counted], steps[counted] / HOUR, before, after)
                tally.add(block, summed)
                if record:
                    record(block.times, {name: after[name] for name in shown})
                if breaches:
                    breaches.add(block)
            progress((ends[-1] - conditions.begin) / conditions.seconds)
        coupling = running.report()
    warnings = [*schedule.notes, *coupling.pop("notes"), *(breaches.warnings() if breaches else ())]
    warnings += [_CRYSTALLIZED] * totals.crystallized(tally.totals()) + (operator.warnings() if operator else [])
    return Outcome(tally.totals(), coupling, warnings, tally)


def duration(weather: Weather | None, hours: float | None) -> float:
    """In seconds."""
    return (from_weather(weather, None, ()) if weather else CONSTANT).shortened(hours).seconds


def any_known(conditions: Conditions) -> bool:
    return any(counted.any() for _, _, counted in _blocks(conditions))


def _given(running: CoSimulation, names: Sequence[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if running.gives(name)]


def _blocks(conditions: Conditions) -> Iterator[tuple[Vector, Vector, Mask]]:
    """The end and length of each step, and whether it counts. Of a long gap only the last hours are run, to settle."""
    count, waiting = max(1, math.ceil(conditions.seconds / INTERVAL - 1e-9)), None
    for first in range(0, count, _BLOCK):
        offsets = np.minimum(INTERVAL * np.arange(first, min(first + _BLOCK, count) + 1), conditions.seconds)
        ends, steps = conditions.begin + offsets[1:], np.diff(offsets)
        block = ends, steps, conditions.known(ends - steps / 2)
        if block[2].any():
            yield from (waiting, block) if waiting else (block,)
        waiting = None if block[2].any() else block
