"""Gathers the machines' residuals over a few minutes. The slow unknowns need no more, and cost the most."""

from typing import NamedTuple

import numpy as np

from twin.maths import Vector
from twin.units import HOUR

_ALIKE = 0.06
"""Slopes that are within this share of their recent mean are taken to differ from it only by noise."""
_RECENT = 0.15  # the weight of each new one in that mean


class Residuals(NamedTuple):
    """residual = slopes (truth - estimate) + noise of this covariance, for the unknowns and then their rates.

    `checks` has the place of each row's misfit among the unknowns.
    """

    checks: list[int]
    residual: Vector
    slopes: Vector
    covariance: Vector
    misfit: Vector


class Evidence:
    """Sums for each sensor, each sample weighted by how sure it was."""

    def __init__(self, sigmas: Vector) -> None:
        """`sigmas` are those of the unknowns before any data."""
        self._sigmas, count = sigmas, len(sigmas)
        self._sums, self._covariance = np.zeros((count, 2 * count + 3)), np.zeros((count, count))
        self._recent = np.zeros((count, 2 * count))

    def age(self, seconds: float) -> None:
        """The unknowns have moved on since the samples so far, and so has their estimate."""
        count = len(self._sigmas)
        self._sums[:, count : 2 * count] -= seconds / HOUR * self._sums[:, :count]

    def add(self, new: Residuals) -> None:
        weights = 1 / new.covariance.diagonal()
        rows = np.column_stack([new.slopes, new.residual, new.misfit, np.ones(len(weights))])
        self._sums[new.checks] += weights[:, None] * rows
        self._covariance[np.ix_(new.checks, new.checks)] += weights[:, None] * new.covariance * weights

    def drop(self) -> None:
        self._sums[:], self._covariance[:] = 0, 0

    def take(self) -> Residuals:
        """The means, after which it starts again."""
        checks = np.flatnonzero(self._sums[:, -1])
        weights = self._sums[checks, -1]
        means = self._sums[checks] / weights[:, None]
        covariance = self._covariance[np.ix_(checks, checks)] / np.outer(weights, weights)
        self.drop()
        slopes = [self._instrument(check, row) for check, row in zip(checks.tolist(), means[:, :-3], strict=True)]
        return Residuals(
            checks.tolist(), means[:, -3], np.reshape(slopes, means[:, :-3].shape), covariance, means[:, -2]
        )

    def _instrument(self, check: int, slopes: Vector) -> Vector:
        """Earlier slopes in the place of these, where they will do.

        A sample's noise is in its slopes as well as in its residual. That product does not average out, and in
        a few weeks it would walk the estimate far along the directions that no sensor sees.
        """
        recent, count = self._recent[check].copy(), len(self._sigmas)
        apart, size = (np.linalg.norm(row[:count] * self._sigmas) for row in (slopes - recent, slopes))
        alike = apart < _ALIKE * size
        self._recent[check] += (_RECENT if alike else 1) * (slopes - recent)
        return recent if alike else slopes
