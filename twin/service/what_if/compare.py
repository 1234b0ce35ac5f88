"""Replays a what-if's baseline and its scenario, in a worker."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np

from twin.connectors.history import History
from twin.errors import InputError, listing
from twin.fmi.plan import Plan
from twin.maths import Vector
from twin.replay import run, totals
from twin.replay.case import Case
from twin.replay.conditions import Conditions, Series, from_history
from twin.replay.scenario import Event
from twin.samples import iso
from twin.service.what_if.schema import Answer, Course, Side, Task, Total
from twin.storage.reader import Reader
from twin.storage.records import or_none
from twin.storage.trend import trend

_EVERY_SAMPLE = 10**9


class Comparer:
    def __init__(self, plan: Plan, progress: Callable[[float], None]) -> None:
        self._plan, self._model, self._progress = plan, plan.own_model, progress

    def compare(self, task: Task) -> Answer:
        conditions = self._conditions(task)
        changed, case = self._scenario(task, conditions)
        before = run.replay(Case(self._plan), conditions, progress=lambda share: self._progress(share / 2))
        after = run.replay(case, changed, progress=lambda share: self._progress((1 + share) / 2))
        return Answer(
            totals={
                name: Total(label=label, unit=unit, baseline=before.totals[name], scenario=after.totals[name])
                for name, (label, unit) in totals.labels(self._model).items()
                if name in before.totals and name in after.totals
            },
            time=list(map(iso, before.tally.edges[1:].tolist())),
            baseline=_side(before),
            scenario=_side(after),
            notes=changed.notes,
        )

    def _conditions(self, task: Task) -> Conditions:
        if not task.recorded:
            return Conditions("the present", task.begin, task.seconds, constants=task.plant)
        reader, span = Reader(task.store), (task.begin, task.begin + task.seconds)
        points = {name: trend(reader, task.set_id, name, *span, _EVERY_SAMPLE).points for name in task.recorded}
        known = {name: rows[np.isfinite(rows[:, 1])] for name, rows in points.items()}
        times = reduce(np.union1d, (rows[:, 0] for rows in known.values()))
        history = History("The period", times, {name: _spread(rows, times) for name, rows in known.items()})
        inputs = {signal.name for signal in self._model.dae.inputs}
        conditions = from_history(history, self._model, inputs - known.keys())
        if not run.any_known(conditions):
            raise InputError(" ".join(["No time of the period can be replayed.", *conditions.notes]))
        health = {name: Series(*rows.T[:2]) for name, rows in known.items() if name not in inputs and len(rows) > 1}
        lacking = [name for name in known if name not in inputs and name not in health]
        notes = [f"The period has no estimate of {listing(lacking)}, so the model file's values stand."] * bool(lacking)
        return replace(conditions, health=health, constants=task.plant, notes=conditions.notes + notes)

    def _scenario(self, task: Task, conditions: Conditions) -> tuple[Conditions, Case]:
        """What is constant steps to its new value as the run begins, so that the way there shows."""
        model, values = self._model, dict(task.question.values)
        series, health, notes = dict(conditions.series), dict(conditions.health), list(conditions.notes)
        for name, offset in task.question.offsets.items():
            signal = model.dae.known(name)
            if (holder := series if name in series else health if name in health else None) is None:
                values[name] = signal.checked((model.values | task.plant).get(name, signal.default or 0.0) + offset)
                continue
            old = holder[name]
            moved = np.clip(old.values + offset, signal.declared.minimum, signal.declared.maximum)
            if np.any(moved != old.values + offset):
                notes.append(f"{name} is held at the end of its range for part of the time.")
            # What the baseline leaves out stays out, so that both count the same hours.
            holder[name] = replace(old, values=np.where(old.outside(old.values), old.values, moved))
        events = (Event(hour=0.0, values=values),) if values else ()
        changed = replace(conditions, series=series, health=health, notes=notes)
        return changed, Case(self._plan, name="the scenario", events=events)


def _spread(rows: Vector, times: Vector) -> Vector:
    column = np.full(len(times), np.nan)
    column[np.searchsorted(times, rows[:, 0])] = rows[:, 1]
    return column


def _side(outcome: run.Outcome) -> Side:
    def listed(values: Vector) -> list[float | None]:
        return list(map(or_none, values.tolist()))

    hours = np.where(outcome.tally.hours > 0, outcome.tally.hours, np.nan)
    courses = {
        name: Course(least=listed(course.least), mean=listed(course.weighted / hours), most=listed(course.most))
        for name, course in outcome.tally.courses.items()
    }
    return Side(courses=courses, warnings=outcome.warnings)
