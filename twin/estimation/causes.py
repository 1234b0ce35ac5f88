"""The second stage of the filter: the slow unknowns, and which of them is on the move.

One Kalman filter that lets every unknown move fast would spread a fault thinly over all that could explain it.
Faults come one at a time, so this is a bank of filters: one in which all is quiet, and one for each unknown
that can begin to move. They are interacting multiple models. The estimate is their mixture, whose
covariance is wide for as long as several causes fit.
"""

from collections.abc import Sequence

import numpy as np

from twin.estimation.unknowns import DAY, Unknown
from twin.maths import Vector
from twin.units import HOUR

_LASTS = 6 * HOUR
"""The mean time for which a cause goes on moving."""
_UNSTEADINESS = 0.3
"""How much the rate of a moving cause wanders in an hour, of its scatter."""


class Causes:
    """Filter 0 is the quiet one. Each has one more place than there are unknowns: its cause's rate per hour.

    The last filter is a spare, in which the likeliest cause has just jumped once more. Its own filter has
    settled on a path by then, and would leave that jump to be blamed on another.
    """

    def __init__(self, unknowns: Sequence[Unknown]) -> None:
        self.unknowns, self._count = list(unknowns), len(unknowns)
        onsets = {place: unknown.onset for place, unknown in enumerate(unknowns) if unknown.onset}
        self._moved, self._filters = np.array([*onsets, min(onsets)]), np.arange(1, len(onsets) + 2)
        table = np.array([*((o.per_day / DAY, o.jump, o.rate, o.scatter) for o in onsets.values()), (1e-30, 0, 0, 0)])
        self._parent = 1
        self._entry = np.append(1 / _LASTS, table[:, 0])
        self._jump, self._rate, self._scatter = table[:, 1], table[:, 2], table[:, 3]
        self._sigma = np.array([unknown.sigma for unknown in unknowns])
        self._memory = np.array([unknown.memory for unknown in unknowns])
        self._fades = np.array([unknown.fades for unknown in unknowns])
        self.both = np.zeros(2 * self._count)
        """The expected unknowns, and then their rates."""
        same = np.array([place if u.copy_of is None else u.copy_of for place, u in enumerate(unknowns)])
        self.prior: Vector = (same[:, None] == same) * self._sigma**2
        self.begin(np.zeros(self._count), self.prior)

    def begin(self, mean: Vector, covariance: Vector) -> None:
        """With all quiet."""
        filters = len(self._entry)
        self._weights = np.eye(filters)[0]
        self._means = np.tile(np.append(mean, 0), (filters, 1))
        self._covariances = np.tile(np.pad(covariance, (0, 1)), (filters, 1, 1))
        self._scratch = np.empty_like(self._covariances)
        self._mix()

    @property
    def mean(self) -> Vector:
        return self.both[: self._count]

    @property
    def rates(self) -> Vector:
        """The expected rate of each unknown, per hour."""
        return self.both[self._count :]

    def loosen(self, place: int, loose: bool) -> None:
        """A loose unknown wanders far and may jump at any time, so that its past says nothing of its present."""
        unknown = self.unknowns[place]
        assert unknown.onset
        usual = unknown.sigma, unknown.memory, unknown.onset.per_day, unknown.onset.jump
        sigma, memory, per_day, jump = (30 * unknown.sigma, DAY, 1.0, 3 * unknown.onset.jump) if loose else usual
        (index,) = np.flatnonzero(self._moved[:-1] == place)
        self._sigma[place], self._memory[place] = sigma, memory
        self._entry[1 + index], self._jump[index] = per_day / DAY, jump

    def reset(self, place: int, mean: float, sigma: float) -> None:
        """Forgets what is known of one unknown."""
        self._means[:, place] = mean
        self._covariances[:, place, :] = self._covariances[:, :, place] = 0
        self._covariances[:, place, place] = sigma**2
        self._mix()

    def copy(self, place: int, to: int) -> None:
        self._means[:, to] = self._means[:, place]
        self._covariances[:, to, :] = self._covariances[:, place, :]
        self._covariances[:, :, to] = self._covariances[:, :, place]
        self._mix()

    def coast(self, seconds: float) -> None:
        """Moves only the expected values on, until the next `predict` makes up for all that time."""
        self.both = np.concatenate([self.mean + min(seconds, _LASTS) / HOUR * self.rates, self.rates])

    def predict(self, seconds: float) -> None:
        self._merge_spare()
        self._interact(seconds)
        self._split_spare(seconds)
        means, covariances, filters, moved = self._means, self._covariances, self._filters, self._moved
        hours = min(seconds, _LASTS) / HOUR
        means[filters, moved] += hours * means[1:, -1]
        covariances[filters, moved, :] += hours * covariances[1:, -1, :]
        covariances[filters, :, moved] += hours * covariances[1:, :, -1]
        covariances[1:, -1, -1] += hours * (_UNSTEADINESS * self._scatter) ** 2
        kept, places = np.append(np.exp(-seconds / self._memory), 1), np.arange(self._count)
        means[:, :-1] *= np.where(self._fades, kept[:-1], 1)
        covariances *= np.outer(kept, kept)
        covariances[:, places, places] += (1 - kept[:-1] ** 2) * self._sigma**2

    def _merge_spare(self) -> None:
        parent, weights = self._parent, self._weights
        share, apart = weights[-1] / (weights[-1] + weights[parent] + 1e-300), self._means[-1] - self._means[parent]
        self._means[parent] += share * apart
        self._covariances[parent] *= 1 - share
        self._covariances[parent] += share * (self._covariances[-1] + (1 - share) * np.outer(apart, apart))
        weights[parent], weights[-1] = weights[parent] + weights[-1], 0

    def _split_spare(self, seconds: float) -> None:
        parent = self._parent = 1 + int(self._weights[1:-1].argmax())
        place = self._moved[-1] = self._moved[parent - 1]
        self._weights[-1] = self._weights[parent] * min(seconds / _LASTS, 0.5)
        self._means[-1], self._covariances[-1] = self._means[parent], self._covariances[parent]
        self._covariances[-1, place, place] += (2 * self._jump[parent - 1]) ** 2

    def _interact(self, seconds: float) -> None:
        """Each filter takes in the chance that its cause has only just begun, from the mixture of all."""
        entering = self._entry * min(seconds, _LASTS / 2)
        staying = self._weights * max(1 - entering.sum(), 0.1)
        apart = np.append(self._weights @ self._means[:, :-1], 0) - self._means
        self._weights = staying + entering
        new = entering / self._weights
        apart[1:, -1] += self._rate
        self._means += new[:, None] * apart
        apart *= np.sqrt(new * (1 - new))[:, None]
        covariances, scratch = self._covariances, self._scratch
        covariances *= (1 - new)[:, None, None]
        covariances += np.multiply(new[:, None, None], self._whole, out=scratch)
        covariances += np.einsum("fi,fj->fij", apart, apart, out=scratch)
        covariances[self._filters, self._moved, self._moved] += new[1:] * self._jump**2
        covariances[1:, -1, -1] += new[1:] * self._scatter**2

    def correct(self, readings: Vector, slopes: Vector, covariance: Vector) -> None:
        """readings = slopes (unknowns, rates) + noise of this covariance."""
        if len(readings):
            filters, size = self._means.shape
            seen = np.zeros((filters, len(readings), size))
            seen[:, :, :-1], seen[1:, :, -1] = slopes[:, : size - 1], slopes[:, size - 1 + self._moved].T
            shared = self._covariances @ np.ascontiguousarray(seen.transpose(0, 2, 1))
            root = np.linalg.cholesky(seen @ shared + covariance)
            whiten = np.linalg.inv(root).transpose(0, 2, 1)
            surprise = (readings - (seen @ self._means[:, :, None])[:, :, 0])[:, None, :] @ whiten
            gain = shared @ whiten
            self._means += (gain @ surprise.transpose(0, 2, 1))[:, :, 0]
            self._covariances -= np.matmul(gain, np.ascontiguousarray(gain.transpose(0, 2, 1)), out=self._scratch)
            spread = np.log(np.diagonal(root, axis1=1, axis2=2)).sum(axis=1)
            support = np.log(self._weights) - np.square(surprise).sum(axis=(1, 2)) / 2 - spread
            self._weights = np.exp(support - support.max())
        self._weights /= self._weights.sum()
        self._mix()

    def _mix(self) -> None:
        mean = self._weights @ self._means
        rates = np.bincount(self._moved, (self._weights * self._means[:, -1])[1:], self._count)
        self.both = np.concatenate([mean[:-1], rates])
        apart, size = self._means - mean, len(mean)
        whole = (self._weights @ self._covariances.reshape(-1, size * size)).reshape(size, size)
        whole += (apart.T * self._weights) @ apart
        whole[-1, :] = whole[:, -1] = 0
        self._whole = (whole + whole.T) / 2
        self.covariance: Vector = self._whole[:-1, :-1]
