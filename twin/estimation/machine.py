"""The first stage of the filter: one machine's states, on its own inlets.

It is an extended Kalman filter that takes the slow unknowns as known, and keeps how its states depend on them.
The second stage estimates those from this one's residuals: a two-stage Kalman filter.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from twin.estimation.stepper import Stepper
from twin.maths import Vector
from twin.modelling.dae import Dae
from twin.modelling.steady import SteadySolver
from twin.units import HOUR

_LONGEST_STEP = 120.0


class Machine:
    """Values are in their declared units. `links` are the slopes of the varied knowns by the slow unknowns.

    Its own slopes are by those and then by their rates per hour, since the states lag behind one that moves.
    """

    def __init__(
        self, dae: Dae, key: str, point: Mapping[str, float], varied: Sequence[str], names: Sequence[str]
    ) -> None:
        """`point` gives every known. `names` are the signals that it reports."""
        self.dae, self.varied, self.names = dae, list(varied), list(names)
        self.row = {name: row for row, name in enumerate(names)}
        self._p = dae.parameters({name: point[name] for name in dae.known_index})
        self._places = [dae.known_index[name] for name in varied]
        self._stepper = Stepper(dae, key, self._places, names, dae.start_vector(self._p))
        self._solver = SteadySolver(dae)
        self._given_factor, self._given_offset = self._units(varied)
        self._factor, self._offset = self._units(names)
        self.running = False
        self.given = self.values = self.by_unknowns = self.w = np.zeros(0)

    def _units(self, names: Sequence[str]) -> tuple[Vector, Vector]:
        units = [self.dae.signal(name).unit for name in names]
        return np.array([unit.factor for unit in units]), np.array([unit.offset for unit in units])

    def _knowns(self, given: Vector) -> Vector:
        p = self._p.copy()
        p[self._places] = given * self._given_factor + self._given_offset
        return p

    def start(self, given: Vector, links: Vector, doubt: Vector, state: Vector | None = None) -> None:
        """At the steady state, or a saved one. It is as unsure as if the knowns had long been off by `doubt`."""
        p = self._knowns(given)
        self.w = self._solver.solve(p) if state is None else self._solver.consistent(state, p)
        self._stepper.linearise(self.w, p)
        slopes = self._stepper.settled() * self._given_factor
        self._moves = np.hstack([slopes @ links, 0 * slopes @ links])
        self._covariance = (slopes * doubt) @ (slopes * doubt).T
        self._look(given, links, 0 * doubt)
        self.running = True

    def advance(self, seconds: float, given: Vector, links: Vector, noise: Vector) -> None:
        """`noise` is the standard deviation of each varied known over this step."""
        count = 1 if seconds <= _LONGEST_STEP else min(int(np.ceil(seconds / _LONGEST_STEP)), 30)
        before, after = self._knowns(self.given), self._knowns(given)
        for index in range(count):
            ends = [before + (after - before) * (index + end) / count for end in (0, 1)]
            if index:
                self._stepper.linearise(self.w, ends[0])
            self.w, by_start, by_knowns = self._stepper.step(self.w, ends[0], ends[1], seconds / count)
            by_knowns = by_knowns * self._given_factor
            stirred = by_knowns * noise
            self._moves, forced, size = by_start @ self._moves, by_knowns @ links, links.shape[1]
            self._moves[:, size:] -= seconds / count / HOUR * (self._moves[:, :size] + forced / 2)
            self._moves[:, :size] += forced
            self._covariance = by_start @ self._covariance @ by_start.T + count * stirred @ stirred.T
        self._look(given, links, noise)

    def _look(self, given: Vector, links: Vector, noise: Vector) -> None:
        values, by_states, by_knowns = self._stepper.linearise(self.w, self._knowns(given))
        self.given, self._links = given, links
        self.values = (values - self._offset) / self._factor
        self._by_states = by_states / self._factor[:, None]
        by_knowns = by_knowns * self._given_factor / self._factor[:, None]
        self._passed_on = np.square(by_knowns * noise).sum(axis=1)
        self.by_unknowns = self._by_states @ self._moves
        self.by_unknowns[:, : links.shape[1]] += by_knowns @ links

    def correct(self, rows: Sequence[int], residual: Vector, slopes: Vector, variance: Vector) -> Vector:
        """Takes in readings of these signals, and returns their residuals' covariance.

        `slopes` are those of the predicted readings by the slow unknowns, the sensors' own offsets included.
        """
        seen = self._by_states[rows]
        shared = self._covariance @ seen.T
        total: Vector = seen @ shared + np.diag(variance + self._passed_on[rows])
        gain = np.linalg.solve(total, shared.T).T
        covariance = self._covariance - gain @ shared.T
        self._covariance, change = (covariance + covariance.T) / 2, gain @ slopes
        self._moves = self._moves - change
        self.by_unknowns = self.by_unknowns - self._by_states @ change
        self._move(gain @ residual)
        self.values = self.values + self._by_states @ (gain @ residual)
        return total

    def shift(self, change: Vector) -> None:
        """Follows a change in the estimate of the slow unknowns and their rates."""
        self._move(self._moves @ change)
        self.values, self.given = (
            self.values + self.by_unknowns @ change,
            self.given + self._links @ change[: self._links.shape[1]],
        )

    def forget(self, unknown: int) -> None:
        """That unknown means something else from now on."""
        if self.running:
            self._moves[:, unknown :: self._links.shape[1]] = 0

    def _move(self, change: Vector) -> None:
        # As a whole, since clipping single states would change the totals of salt and water.
        room = np.where(change > 0, self._stepper.high - self.w, self._stepper.low - self.w)
        share = np.divide(room, change, out=np.full_like(change, np.inf), where=np.abs(change) > 1e-7)
        self.w = self.w + change * min(max(0.9 * share.min(), 0.0), 1.0)

    def sigmas(self, unknowns: Vector) -> Vector:
        """Of `values`, given the covariance of the slow unknowns."""
        slopes = self.by_unknowns[:, : len(unknowns)]
        slow = ((slopes @ unknowns) * slopes).sum(axis=1)
        fast = ((self._by_states @ self._covariance) * self._by_states).sum(axis=1)
        return np.asarray(np.sqrt(np.maximum(slow + fast + self._passed_on, 0)))

    def foresee(self, futures: Sequence[Vector], seconds: float) -> Vector:
        """The signals now and after each step, if the varied knowns take these values. The state stays."""
        w, p = self.w, self._knowns(self.given)
        rows = [self._stepper.signals(w, p)]
        for given in futures:
            before, p = p, self._knowns(given)
            w = self._stepper.step(w, before, p, seconds, slopes=False).end
            rows.append(self._stepper.signals(w, p))
        self._stepper.linearise(self.w, self._knowns(self.given))
        return np.asarray((np.array(rows) - self._offset) / self._factor)
