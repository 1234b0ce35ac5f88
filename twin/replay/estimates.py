"""Runs the live estimator over a history, so that the replay is of the plant as it was, fouling included."""

import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from twin.connectors.table import table_writer
from twin.errors import InputError
from twin.estimation import recorded
from twin.fmi.cosimulation import CoSimulation
from twin.replay.conditions import Series
from twin.replay.pool import Progress
from twin.replay.question import Estimates, Question
from twin.replay.run import CHARTED, INTERVAL
from twin.samples import iso


def with_estimates(question: Question, output: Path | None, progress: Progress) -> Question:
    """Unchanged if the history has no sensors. `output` gets what `twin estimate` would write."""
    history, conditions, baseline = question.sensed, question.conditions, question.cases[0]
    if history is None:
        return question
    # A value that is set is a what-if, and must not mislead the estimator, unless it fills a hole in the history.
    inputs = {signal.name for signal in baseline.plan.own_model.dae.inputs}
    fixed = history.fixed | {
        name: value for name, value in baseline.values.items() if name in inputs - history.columns.keys()
    }
    try:
        recorded.estimator_for(baseline.plan, history.columns, fixed)[0].close()
    except InputError as error:
        note = f"Nothing is estimated, so the plant is taken to be as its model file says. {error}"
        return replace(question, conditions=replace(conditions, notes=[*conditions.notes, note]))

    summary, times, kept = recorded.Summary(), [-math.inf], defaultdict[str, list[float]](list)
    with table_writer(output) as write:
        for time, row in recorded.estimate(baseline.plan, history, fixed, summary):
            write(time, row)
            if time >= times[-1] + INTERVAL - 1e-3:
                times.append(time)
                for name, value in (summary.health | {name: row[name] for name in CHARTED if name in row}).items():
                    kept[name].append(math.nan if value is None else value)
            progress((time - conditions.begin) / conditions.seconds)
            if time >= conditions.begin + conditions.seconds:
                break
    series = {name: Series(np.array(times[1:]), np.array(values)) for name, values in kept.items()}
    with CoSimulation(baseline.plan, backend=question.backend) as running:
        health = {name: series[name] for name in summary.health if running.takes(name)}
        # What sets a charge cannot change during a run, and is best known at the end.
        charges = {name: last for name, last in summary.health.items() if running.gives(name) and name not in health}
    constants = {name: value for name, value in history.fixed.items() if name not in health} | charges
    notes = list(dict.fromkeys((*conditions.notes, *summary.warnings)))
    findings = [f"From {iso(found.since)} to {iso(until)}: {found.text}" for found, until in summary.findings.values()]
    return replace(
        question,
        conditions=replace(conditions, health=health, constants=constants, notes=notes),
        estimates=Estimates(
            {name: series[name] for name in CHARTED if name in series}, summary.least_margin_K, findings
        ),
    )
