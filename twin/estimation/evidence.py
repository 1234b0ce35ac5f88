"""Gathers the machines' residuals over a few minutes. The slow unknowns need no more, and cost the most."""

from typing import NamedTuple

import numpy as np

from twin.maths import Vector
from twin.units import HOUR


class Residuals(NamedTuple):
    """seen = slopes (unknowns, rates) + noise of this covariance. `checks` has the place of each row's misfit."""

    checks: list[int]
    seen: Vector
    slopes: Vector
    covariance: Vector
    misfit: Vector


class Evidence:
    """Sums for each sensor, each sample weighted by how sure it was."""

    def __init__(self, unknowns: int) -> None:
        self._unknowns = unknowns
        self._sums, self._covariance = np.zeros((unknowns, 2 * unknowns + 3)), np.zeros((unknowns, unknowns))

    def age(self, seconds: float) -> None:
        """The unknowns have moved on since the samples so far."""
        count = self._unknowns
        self._sums[:, count : 2 * count] -= seconds / HOUR * self._sums[:, :count]

    def add(self, new: Residuals) -> None:
        weights = 1 / new.covariance.diagonal()
        rows = np.column_stack([new.slopes, new.seen, new.misfit, np.ones(len(weights))])
        self._sums[new.checks] += weights[:, None] * rows
        self._covariance[np.ix_(new.checks, new.checks)] += weights[:, None] * new.covariance * weights

    def take(self) -> Residuals:
        """The means, after which it starts again."""
        checks = np.flatnonzero(self._sums[:, -1])
        weights = self._sums[checks, -1]
        means = self._sums[checks] / weights[:, None]
        covariance = self._covariance[np.ix_(checks, checks)] / np.outer(weights, weights)
        self._sums[:], self._covariance[:] = 0, 0
        return Residuals(checks.tolist(), means[:, -3], means[:, :-3], covariance, means[:, -2])
