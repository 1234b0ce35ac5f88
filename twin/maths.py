"""Arithmetic that takes floats, arrays or CasADi symbols alike, and the project's smoothing helpers."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import casadi
import numpy as np
from numpy.typing import NDArray

Real: TypeAlias = Any
"""A float, a NumPy array or a CasADi symbol."""

Vector: TypeAlias = NDArray[np.float64]


def is_symbolic(*values: Real) -> bool:
    return any(isinstance(value, casadi.SX | casadi.MX) for value in values)


def _either(symbolic: Callable[..., Real], numeric: Callable[..., Real]) -> Callable[..., Real]:
    return lambda *values: (symbolic if is_symbolic(*values) else numeric)(*values)


exp = _either(casadi.exp, np.exp)
log = _either(casadi.log, np.log)
sqrt = _either(casadi.sqrt, np.sqrt)
tanh = _either(casadi.tanh, np.tanh)
absolute = _either(casadi.fabs, np.abs)
maximum = _either(casadi.fmax, np.maximum)
minimum = _either(casadi.fmin, np.minimum)
where = _either(casadi.if_else, lambda condition, yes, no: np.asarray(np.where(condition, yes, no))[()])


def clip(x: Real, low: Real, high: Real) -> Real:
    return minimum(maximum(x, low), high)


def polynomial(x: Real, coefficients: Sequence[Real]) -> Real:
    """The coefficients start with the constant term."""
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


def smooth_max(a: Real, b: Real, width: Real) -> Real:
    """Twice differentiable, and exact where a and b are more than `width` apart."""
    overlap = maximum(width - absolute(a - b), 0.0)
    return maximum(a, b) + overlap**3 / (6 * width**2)


def smooth_min(a: Real, b: Real, width: Real) -> Real:
    return -smooth_max(-a, -b, width)


def smooth_clip(x: Real, low: Real, high: Real, width: Real) -> Real:
    return smooth_min(smooth_max(x, low, width), high, width)


def positive_part(x: Real, width: Real) -> Real:
    """Smooth, and exactly zero for x <= 0. Beyond 2 * width it is x - width."""
    return smooth_max(x - width, 0.0, width)


def smooth_step(x: Real) -> Real:
    """From 0 at x <= 0 to 1 at x >= 1, level at both ends."""
    t = clip(x, 0.0, 1.0)
    return t**3 * (10 + t * (6 * t - 15))


def interpolate(x: Real, points: Sequence[tuple[float, float]], width: float) -> Real:
    """Straight lines through the points, corners rounded over `width`, the end lines continued."""
    slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]
    total = points[0][1] + slopes[0] * (x - points[0][0])
    for (corner, _), (before, after) in zip(points[1:-1], pairwise(slopes), strict=True):
        total = total + (after - before) * smooth_max(x - corner, 0.0, width)
    return total


def x_coth_x(x: Real) -> Real:
    """x / tanh(x), which is 1 at zero."""
    small = absolute(x) < 1e-3
    safe = where(small, 1.0, x)
    return where(small, 1 + x * x / 3, safe / tanh(safe))


def mean_decay(x: Real) -> Real:
    """(1 - exp(-x)) / x, the mean of exp(-t) from 0 to x."""
    return 1 / (x / 2 + x_coth_x(x / 2))
