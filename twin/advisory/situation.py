"""All that advice rests on, in a form that can be sent to another process."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from twin.advisory.advice import Advice, withdrawn
from twin.estimation.estimator import SOLUBILITY_SIGMA, Estimator
from twin.estimation.results import MARGIN
from twin.maths import Vector
from twin.samples import Sample

AHEAD = 0.5
"""Hours. Advice must still hold when what is worsening has gone on for so long."""
_SMOOTHING = 900.0  # seconds
_NOISE = 0.5
"""Sigmas. An offset that changes by more than this is no noise, and the rest of its change counts at once."""


@dataclass(frozen=True)
class Situation:
    """With `conditions` alone, it is the model file's plant in the steady state."""

    conditions: Mapping[str, float]
    time: float = 0.0
    health: Mapping[str, float] = field(default_factory=dict)
    health_ahead: Mapping[str, float] = field(default_factory=dict)
    covariance: Vector | None = None
    """Of `health`."""
    offsets: Mapping[str, float] = field(default_factory=dict)
    """For limited signals, the estimate less what the whole plant's model gives."""
    sigmas: Mapping[str, float] = field(default_factory=lambda: {MARGIN: SOLUBILITY_SIGMA})
    state: bytes | None = None
    """Of the co-simulation that follows the plant."""
    air_found: bool = False
    problem: str | None = None
    """Why the data allow no advice."""

    def refusal(self) -> Advice | None:
        """What stands in the place of advice, if the data allow none."""
        return withdrawn(f"The data allow no advice: {self.problem}.", self.time) if self.problem else None

    def steadied(self, last: Advice) -> "Situation":
        """With one sample's noise smoothed out of the offsets, except the margin's.

        Else a lucky sample lets a step go too far, and an unlucky one sets off a move that was not needed.
        """
        kept, offsets = math.exp(-abs(self.time - last.time) / _SMOOTHING), dict(self.offsets)
        for name in (offsets.keys() & last.offsets.keys()) - {MARGIN}:
            most = _NOISE * self.sigmas.get(name, 0.0)
            offsets[name] += min(max(kept * (last.offsets[name] - offsets[name]), -most), most)
        return replace(self, offsets=offsets)


def situation_of(estimator: Estimator, result: Sample) -> Situation:
    """`result` is what the estimator made of its last sample."""
    plant, values = estimator.plant, result.values
    if values[MARGIN].value is None or not (plant and plant.running and estimator.expected and estimator.conditions):
        return Situation({}, result.time, problem=estimator.problem or "the plant's model is not running")
    if not plant.can_foresee:
        return Situation({}, result.time, problem="a unit of the co-simulation cannot save its state to try a move")
    guarded = {name: values[name] for name, limit in estimator.model.file.limits.items() if limit.sigmas}
    if not estimator.conditions.get("chiller.enabled", 1):  # how sure it is of a standing pool says nothing of a start
        guarded = {name: value for name, value in guarded.items() if not name.startswith("evaporator.")}
    if unknown := [name for name, value in guarded.items() if value.value is None]:
        return Situation({}, result.time, problem=f"{unknown[0]} is unknown: {estimator.problem}")
    expected = estimator.expected
    return Situation(
        estimator.conditions,
        result.time,
        estimator.health(),
        estimator.health(AHEAD),
        estimator.health_covariance(),
        {name: (value.value or 0.0) - expected[name] for name, value in guarded.items() if name in expected},
        {name: value.sigma or 0.0 for name, value in guarded.items()},
        plant.running.state(),
        any(finding.kind == "air" for finding in estimator.findings),
    )
