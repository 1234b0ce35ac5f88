"""How much each health parameter has worsened, where the sensors may see only the sum of several."""

import numpy as np
from numpy.typing import NDArray

from twin.estimation.filter import Filter
from twin.maths import Vector

_DISTINCT = 3.0
"""Two causes can be told apart when what they do to the readings differs by so many misfits."""
_STANDING = 1.5
"""A deviation from the model file that was there from the start counts at so many times the notable size."""
_LOYALTY = 2.0
"""A finding keeps its subject until a rival explains so many times as much."""


def rivals(information: Vector, places: NDArray[np.intp], sizes: Vector) -> tuple[Vector, NDArray[np.bool]]:
    """For each of these changes, the size of every unknown that best mimics a unit of it, and whether that can."""
    own = information.diagonal() + 1e-30
    ratios = information[places] / own
    unexplained = own[places, None] - ratios**2 * own
    alike = (unexplained < 0.2 * own[places, None]) & (unexplained * sizes[:, None] ** 2 < _DISTINCT**2)
    alike[np.arange(len(places)), places] = False
    return ratios, alike


class Changes:
    """`size` is the change of each health parameter if it alone explains what its rivals have been given."""

    def __init__(self, filter_: Filter) -> None:
        self._filter, layout = filter_, filter_.layout
        self._places, traits = np.array(layout.health), [layout.traits[place] for place in layout.health]
        self._worse, self._notable = np.array([(trait.worse, trait.notable) for trait in traits]).T
        every = np.eye(len(layout.unknowns))
        self._now, self._since = every[layout.health], every[layout.health] - every[layout.origins]
        self.size = self.sigma = np.zeros(len(traits))

    def update(self, found: list[bool]) -> Vector:
        """A score for each, which is one where it makes a finding."""
        causes, information, places = self._filter.causes, self._filter.information, self._places
        changed = self._since @ causes.mean
        _, alike = rivals(information, places, np.maximum(np.abs(changed), self._notable))
        own = information[np.ix_(places, places)]
        weights = np.eye(len(places)) + alike[:, places] * own / (own.diagonal()[:, None] + 1e-30)
        shares = self._worse[:, None] * weights * changed
        leads = shares.diagonal() * np.where(found, _LOYALTY, 1) >= (shares * np.where(found, _LOYALTY, 1)).max(axis=1)
        rows = np.vstack([weights @ self._since, self._now])
        sizes = (rows @ causes.mean).reshape(2, -1)
        sigmas = np.sqrt(np.maximum(((rows @ causes.covariance) * rows).sum(axis=1), 0)).reshape(2, -1)
        scores = self._worse * sizes / np.maximum(self._notable * [[1], [_STANDING]], 2 * sigmas)
        for index in np.flatnonzero((scores[0] < -0.5) & (self._worse * changed < 0)):  # it has been cleaned
            causes.copy(places[index], self._filter.layout.origins[index])
        scores *= leads
        standing = scores[0] < 0.5 * scores[1]
        self.size, self.sigma = (np.where(standing, pair[1], pair[0]) for pair in (sizes, sigmas))
        return np.asarray(scores.max(axis=0))
