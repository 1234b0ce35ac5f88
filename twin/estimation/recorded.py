"""The live estimator over a recorded history."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from twin.connectors.history import History
from twin.errors import InputError, listing
from twin.estimation import sensors
from twin.estimation.estimator import Estimator
from twin.estimation.findings import Finding
from twin.estimation.losses import Loss
from twin.estimation.results import MARGIN
from twin.estimation.unknowns import traits_of
from twin.fmi.plan import Plan
from twin.samples import Quality, Sample
from twin.systems.model import Model


def usable_signals(model: Model) -> list[str]:
    """What a history can tell the estimator: orders and sensors, and nothing that is itself estimated."""
    estimated = {trait.name for trait in traits_of(model.machines)}
    offered = (s for s in model.dae.signals if s.listed and s.name not in estimated)
    return [s.name for s in offered if sensors.is_order(model, s) or sensors.grade(model, s)]


def estimator_for(plan: Plan, columns: Collection[str], fixed: Mapping[str, float]) -> tuple[Estimator, list[str]]:
    """With what the user should know. `fixed` wins over a column. The design's value never stands in unsaid."""
    model, usable = plan.own_model, set(usable_signals(plan.own_model))
    tags = [name for name in columns if name in usable and name not in fixed]
    lacking = [s.name for s in model.dae.inputs if s.name not in tags and s.name not in fixed]
    if vital := [name for name in lacking if name == "chiller.enabled" or name.endswith("_water_in_C")]:
        raise InputError(f"The history has no {listing(vital)}. Add that, or give a constant with --set.")
    unknown = [name for name in lacking if name.startswith("ambient.") or name in model.file.advice]
    notes = [
        f"The history has no {listing(names)}, so {outcome}. --set can give a constant."
        for names, outcome in (
            (unknown, "the results that need the whole plant's model are unknown"),
            ([name for name in lacking if name.endswith("_water_kg_s")], "the model file's flow is taken, to 5 %"),
            ([name for name in lacking if name == "chiller.powered"], "a power loss would not be seen"),
        )
        if names
    ]
    return Estimator(plan, [*tags, *unknown], fixed), notes


@dataclass
class Summary:
    """`findings` has each as it last stood, and when that was."""

    rows: int = 0
    margin_unknown_rows: int = 0
    least_margin_K: float | None = None
    findings: dict[tuple[str, float], tuple[Finding, float]] = field(default_factory=dict)
    losses: list[Loss] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    health: dict[str, float] = field(default_factory=dict)


def estimate(
    plan: Plan, history: History, fixed: Mapping[str, float], summary: Summary
) -> Iterator[tuple[float, dict[str, Any]]]:
    """A row of the result's table for each time of the history."""
    estimator, notes = estimator_for(plan, history.columns, fixed)
    summary.warnings += [*history.notes, *notes]
    problems: set[str] = set()
    with closing(estimator):
        for sample in history.samples():
            result, findings = estimator.update(sample), estimator.findings
            summary.rows += 1
            summary.health = estimator.health()
            summary.findings |= {(f.subject, f.since): (f, sample.time) for f in findings}
            if (margin := result.values[MARGIN].value) is not None:
                summary.least_margin_K = (
                    margin if summary.least_margin_K is None else min(summary.least_margin_K, margin)
                )
            else:
                summary.margin_unknown_rows += 1
                if estimator.problem and estimator.problem not in problems and len(problems) < 10:
                    problems.add(estimator.problem)
                    summary.warnings.append(f"The margin is unknown in row {summary.rows}: {estimator.problem}.")
            yield sample.time, _row(estimator, result, findings)
        summary.losses = estimator.diagnosis.losses


def _row(estimator: Estimator, result: Sample, findings: list[Finding]) -> dict[str, Any]:
    row: dict[str, Any] = {
        "quality": result.values[MARGIN].quality.value,
        "findings": " ".join(finding.subject for finding in findings),
        "replaced": " ".join(name for name, value in result.values.items() if value.quality == Quality.ESTIMATED),
    }
    for name, value in result.values.items():
        row[name] = value.value
        if name not in estimator.exact:
            row[f"{name}.sigma"] = value.sigma
    return row
