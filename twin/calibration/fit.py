"""Least squares with a weak pull towards the start, so that what the data leave open stays where it was.

The unknowns x are the free parameters in spreads from their starts, so that the pull is that of a unit normal prior.
Each output is weighted by its own scatter about the fit, which is found in turn with the parameters.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import lsq_linear

from twin.calibration.choice import Free
from twin.calibration.measurements import Rows
from twin.calibration.predictor import Predictor
from twin.maths import Vector

_MOST_STEPS = 150
_CLOSE_ENOUGH = 5e-4
"""The search ends when a step promises less than this share of the sum of squares."""
_BATCHES = 8
"""A time series counts as no more independent than the means of this many parts of it show."""


@dataclass(frozen=True)
class Fit:
    x: Vector
    scatter: Vector
    """For each output, the factor on its standard errors."""
    information: Vector
    """What the data alone say of x: the inverse of a covariance."""
    covariance: Vector
    """Of x, from the scatter and the prior."""
    offset_variance: Vector
    """Of each x, were each output's sensor off by a standard error."""
    freedom: float
    surprise: float
    """Minus the logarithm of the evidence for this choice of parameters, but for a constant."""
    converged: bool = False


class Fitter:
    def __init__(self, predictor: Predictor, free: Sequence[Free], in_time: bool) -> None:
        self.predictor, self.free, self._in_time = predictor, free, in_time
        data = predictor.data
        self._errors = np.where(np.isnan(data.sigmas), data.instrument_errors(), data.sigmas)
        self._last: tuple[bytes, tuple[Vector, Vector]] | None = None

    def predict(self, x: Vector, rows: Rows) -> tuple[Vector, Vector]:
        key = x.tobytes() + rows.tobytes()
        if self._last is None or self._last[0] != key:
            pairs = list(zip(self.free, x, strict=True))
            outputs, slopes = self.predictor(np.array([free.value(at) for free, at in pairs]), rows)
            self._last = key, (outputs, slopes * [free.slope(at) for free, at in pairs])
        return self._last[1]

    def misfit(self, x: Vector, rows: Rows) -> tuple[Vector, Vector]:
        """Residuals and slopes in standard errors. Zero where nothing was measured, NaN where nothing was solved."""
        (outputs, slopes), measured = self.predict(x, rows), self.predictor.data.measured[rows]
        seen, errors = ~np.isnan(measured), self._errors[rows]
        residuals = np.where(np.isfinite(slopes).all(axis=2), outputs - measured, np.nan)
        return np.where(seen, residuals / errors, 0), np.where(seen[..., None], slopes / errors[..., None], 0)

    def fit(self, rows: Rows, x: Vector) -> Fit:
        """Gauss and Newton's steps within a box of trust. Not a library's, since the weights change with each step."""
        residuals, slopes = self.misfit(x, rows)
        spans, radius, eye = np.array([free.span for free in self.free]).T, 1.0, np.eye(len(x))
        fit = self._weighed(x, rows, residuals, slopes, np.ones(residuals.shape[1]))
        for _ in range(_MOST_STEPS if np.isfinite(residuals).all() else 0):
            now = np.concatenate([(residuals / fit.scatter).ravel(), x])
            basis, matrix = np.linalg.qr(np.vstack([(slopes / fit.scatter[:, None]).reshape(-1, len(x)), eye]))
            aim = -basis.T @ now
            step = lsq_linear(matrix, aim, np.clip(spans - x, -radius, radius), "bvls").x
            promised = aim @ aim - np.sum((aim - matrix @ step) ** 2)
            if promised < _CLOSE_ENOUGH * max(float(now @ now), 10):
                return replace(fit, converged=True)
            trial = self.misfit(x + step, rows)
            gained = now @ now - np.sum((trial[0] / fit.scatter) ** 2) - np.sum((x + step) ** 2)
            if not gained > promised / 4:
                radius = np.abs(step).max() / 2.5
            elif gained > promised / 2:
                radius = min(2 * radius, 2.0)
            if gained > 0:
                x, (residuals, slopes) = x + step, trial
                fit = self._weighed(x, rows, residuals, slopes, fit.scatter)
        return fit

    def _weighed(self, x: Vector, rows: Rows, residuals: Vector, slopes: Vector, scatter: Vector) -> Fit:
        residuals, slopes, eye = np.nan_to_num(residuals), np.nan_to_num(slopes), np.eye(len(x))
        each = np.einsum("rok,rol->okl", slopes, slopes)
        counts, squares = (~np.isnan(self.predictor.data.measured[rows])).sum(axis=0), (residuals**2).sum(axis=0)
        if self._in_time:
            batches = sum(part.sum(axis=0) ** 2 for part in np.array_split(residuals, _BATCHES))
            independent = np.minimum(counts, _BATCHES)
            counts, squares = independent, np.maximum(batches, squares) / np.maximum(counts, 1) * independent
        for _ in range(4):
            covariance = np.linalg.inv(np.einsum("okl,o->kl", each, scatter**-2) + eye)
            left = np.maximum(counts - np.einsum("okl,lk->o", each, covariance) / scatter**2, 0)
            scatter = np.sqrt((squares + 1) / (left + 1))  # the instrument's error counts as one more residual
        information = np.einsum("okl,o->kl", each, scatter**-2)
        covariance, volume = np.linalg.inv(information + eye), np.linalg.slogdet(information + eye)[1]
        # A sensor's constant offset leaves no scatter, and no number of points averages it out.
        shifts = covariance @ (slopes.sum(axis=0) / scatter[:, None] ** 2).T
        surprise = counts @ np.log(scatter) + (squares @ scatter**-2 + x @ x + volume) / 2
        freedom = float(left.sum()) + len(left)
        return Fit(x, scatter, information, covariance, (shifts**2).sum(axis=1), freedom, float(surprise))
