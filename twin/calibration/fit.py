"""Least squares with a weak pull towards the start, so that what the data leave open stays where it was.

The unknowns x are the free parameters in spreads from their starts, so that the pull is that of a unit normal prior.
Each output is weighted by its own scatter about the fit, which is found in turn with the parameters.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from twin.calibration.choice import Free
from twin.calibration.measurements import Rows
from twin.calibration.predictor import Predictor
from twin.maths import Vector

_BATCHES = 8
"""A time series counts as no more independent than the means of this many parts of it show."""


@dataclass(frozen=True)
class Fit:
    x: Vector
    scatter: Vector
    """For each output, the factor on its standard errors."""
    information: Vector
    """What the data alone say of x: the inverse of a covariance."""
    freedom: float
    converged: bool

    @property
    def covariance(self) -> Vector:
        return np.asarray(np.linalg.inv(self.information + np.eye(len(self.x))), dtype=float)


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

    def fit(self, rows: Rows, start: Fit | None = None) -> Fit:
        x = start.x if start else np.zeros(len(self.free))
        # At first the model may be far off, in which no output should drown the others.
        scatter = start.scatter if start else np.sqrt(1 + np.mean(self.misfit(x, rows)[0] ** 2, axis=0) / 4)
        for _ in range(8):
            x, converged = self._search(x, rows, scatter)
            fit = self._weighed(x, rows, scatter, converged)
            if np.allclose(fit.scatter, scatter, rtol=0.15):
                break
            scatter = fit.scatter
        return fit

    def _search(self, x: Vector, rows: Rows, scatter: Vector) -> tuple[Vector, bool]:
        def residuals(step: Vector) -> Vector:
            return np.concatenate([(self.misfit(x + step - 1, rows)[0] / scatter).ravel(), x + step - 1])

        def jacobian(step: Vector) -> Vector:
            slopes = self.misfit(x + step - 1, rows)[1] / scatter[:, None]
            return np.vstack([slopes.reshape(-1, len(x)), np.eye(len(x))])

        # The search begins at ones, since it takes the size of its first step from that of its start.
        spans = np.array([free.span for free in self.free]).T - x + 1
        ones = np.ones(len(x)).clip(*spans)
        if not np.isfinite(residuals(ones)).all():
            return x, False
        result = least_squares(residuals, ones, jacobian, spans, ftol=1e-4, xtol=1e-5, max_nfev=60)
        return x + result.x - 1, bool(result.success)

    def _weighed(self, x: Vector, rows: Rows, scatter: Vector, converged: bool) -> Fit:
        residuals, slopes = (np.nan_to_num(part) for part in self.misfit(x, rows))
        each = np.einsum("rok,rol->okl", slopes, slopes)
        information = np.einsum("okl,o->kl", each, scatter**-2)
        spent = np.einsum("okl,lk->o", each, np.linalg.inv(information + np.eye(len(x)))) / scatter**2
        counts, squares = (~np.isnan(self.predictor.data.measured[rows])).sum(axis=0), (residuals**2).sum(axis=0)
        if self._in_time:
            counts = np.minimum(counts, _BATCHES)
            batches = sum(part.sum(axis=0) ** 2 for part in np.array_split(residuals, _BATCHES))
            squares = np.maximum(batches, squares) / np.maximum((residuals != 0).sum(axis=0), 1) * counts
        left = np.maximum(counts - spent, 0)
        scatter = np.sqrt((squares + 1) / (left + 1))  # the instrument's error counts as one more residual
        freedom = float(left.sum()) + len(left)
        return Fit(x, scatter, np.einsum("okl,o->kl", each, scatter**-2), freedom, converged)
