"""The estimators of some sets, as they run in a worker."""

import contextlib
import logging
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_limits

from twin.advisory.situation import Situation, situation_of
from twin.errors import InputError
from twin.estimation.estimator import Diagnosis, Estimator, prepare
from twin.fmi.plan import CosimulationFile, Plan
from twin.modelling.declarations import Signal
from twin.samples import UNKNOWN, Sample, Value
from twin.systems.model import Model
from twin.systems.model_file import ModelFile

_log = logging.getLogger(__name__)

_SPLITTER = 2.0 ** (53 - 32) + 1
"""Leaves 32 bits of a result that is not a measurement: nine digits. The rest is noise, which does not compress."""


@dataclass(frozen=True)
class Recipe:
    """The files as they were read at the start, so that a worker that starts later does not see edits."""

    plan_path: Path
    plan_file: CosimulationFile
    model_path: Path
    model_file: ModelFile
    tags: Sequence[str]
    fixed: Mapping[str, float]
    estimator: Callable[[Plan, Sequence[str], Mapping[str, float]], Estimator] = Estimator

    def plan(self) -> Plan:
        return Plan(self.plan_path, self.plan_file, Model(self.model_path, self.model_file))


@dataclass(frozen=True)
class Outcome:
    results: Sample
    problem: str | None
    """Why model values are unknown."""
    warnings: Sequence[str] = ()
    failed_steps: int = 0
    state: bytes | None = None
    diagnosis: Diagnosis | None = None
    situation: Situation | None = None
    """For the advisor, when it was asked for or the data are in doubt."""
    plant: Mapping[str, float] | None = None
    """The model's inputs and estimated parameters, where all are known."""


class Estimators:
    def __init__(self, recipe: Recipe) -> None:
        threadpool_limits(1)  # the matrices are small, and idle threads spin
        self._recipe, self._plan = recipe, recipe.plan()
        self._running: dict[str, Estimator] = {}
        prepare(self._plan)

    def results(self) -> tuple[dict[str, str], dict[str, Signal]]:
        """Where each comes from, and what it is."""
        with contextlib.closing(self._new()) as estimator:
            return estimator.origins, estimator.signals

    def start(self, set_id: str, state: bytes | None, since: Sequence[Sample]) -> None:
        """From a saved state, and the samples that followed it."""
        if old := self._running.pop(set_id, None):
            old.close()
        self._running[set_id] = estimator = self._new()
        try:
            if state:
                estimator.restore(state)
        except InputError as error:
            _log.warning("%s The estimator starts afresh.", error, extra={"set": set_id})
        for sample in since:
            estimator.update(sample)

    def update(self, sample: Sample, with_state: bool, for_advice: bool) -> Outcome:
        estimator, model, fixed = self._running[sample.set_id], self._plan.own_model, self._recipe.fixed
        failed = estimator.failed_steps
        values = {name: _rounded(v, sample.values.get(name)) for name, v in estimator.update(sample).values.items()}
        known = {name: value.value for name, value in values.items() if value.value is not None}
        results = Sample(sample.set_id, sample.time, values)
        return Outcome(
            results,
            estimator.problem,
            model.warnings({**model.values, **fixed, **known}),
            estimator.failed_steps - failed,
            estimator.state() if with_state and not estimator.problem else None,
            estimator.diagnosis,
            situation_of(estimator, results) if for_advice or estimator.problem else None,
            estimator.conditions and {**estimator.conditions, **estimator.health()},
        )

    def _new(self) -> Estimator:
        return self._recipe.estimator(self._plan, self._recipe.tags, self._recipe.fixed)


def _rounded(value: Value, reading: Value | None) -> Value:
    number, quality, source_time, sigma = value
    if not (reading and reading.value == number):
        number = _cut(number)
    return UNKNOWN if number is None else Value(number, quality, source_time, _cut(sigma))


def _cut(number: float | None) -> float | None:
    """Veltkamp's splitting: the leading bits."""
    if number is None or not math.isfinite(large := number * _SPLITTER):
        return None
    return large - (large - number)
