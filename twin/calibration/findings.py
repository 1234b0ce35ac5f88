"""What a fit says of each parameter and each output. These are also the keys of the JSON."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from twin.calibration.choice import Free
from twin.calibration.fit import Fit
from twin.maths import Vector

_NORMAL_95 = 1.96
_IDENTIFIED = 1 / 3
"""The data identify a parameter if they narrow its spread to this share."""


@dataclass(frozen=True)
class Fitted:
    start: float
    value: float
    interval_95: tuple[float, float]
    identified: bool
    """If not, the value and the interval rest in part on the start and the spread assumed about it."""
    confounded_with: list[str]
    at_limit: bool


@dataclass(frozen=True)
class Agreement:
    """Root-mean-square errors and the mean error, in the output's unit. None where there are no such points."""

    points: int
    rms_before: float | None
    rms: float | None
    bias: float | None
    rms_held_out: float | None


def parameters(free: Sequence[Free], fit: Fit) -> dict[str, Fitted]:
    covariance, found = fit.covariance, {}
    deviations = np.sqrt(np.diag(covariance))
    alone = 1 / np.sqrt(1 + np.diag(fit.information))  # were all the others known
    correlations = np.abs(covariance / np.outer(deviations, deviations)) - np.eye(len(free))
    for index, (item, x, deviation) in enumerate(zip(free, fit.x, deviations, strict=True)):
        offset = fit.offset_variance[index]
        reach = np.sqrt((stdtrit(fit.freedom, 0.975) * deviation) ** 2 + _NORMAL_95**2 * offset)
        identified = bool(deviation**2 + offset < _IDENTIFIED**2)
        links = correlations[index]
        others = [other for other in np.argsort(-links)[:3] if links[other] > 0.5 * links.max()]
        found[item.signal.name] = Fitted(
            item.start,
            float(f"{item.value(x):.6g}"),
            (item.value(x - reach), item.value(x + reach)),
            identified,
            [free[other].signal.name for other in others] if not identified and alone[index] < deviation / 2 else [],
            bool(np.abs(item.span - x).min() < 1e-2),
        )
    return found


def agreement(measured: Vector, before: Vector, fitted: Vector, held_out: Vector) -> Agreement:
    def mean(values: Vector, power: int) -> float | None:
        errors = (values - measured)[~np.isnan(values - measured)]
        return float(np.mean(errors**power) ** (1 / power)) if len(errors) else None

    points = int(np.count_nonzero(~np.isnan(fitted - measured)))
    return Agreement(points, mean(before, 2), mean(fitted, 2), mean(fitted, 1), mean(held_out, 2))
