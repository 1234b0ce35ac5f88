"""How a model's steady results respond to some of its knowns, to the second derivative.

The optimiser sees only these. Each point that it visits is then a true steady state, which keeps it away from the
corners that the equations have where a flow stops or a controller saturates.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from twin.maths import Vector
from twin.modelling.dae import Dae, Scales, bounds
from twin.modelling.declarations import Inventory
from twin.modelling.evaluator import Evaluator
from twin.modelling.sizing import Opened
from twin.modelling.steady import SteadySolver

_NUDGE = 1e-6


class Response:
    """At one set of conditions. `values` are the results and `slopes` their slopes by the free knowns, in SI."""

    def __init__(self, dae: Dae, equations: Opened, p: Vector) -> None:
        self._scales, self._solver, self._count = Scales(dae.unknowns), SteadySolver(dae), len(dae.unknowns)
        self._columns, self._bounds = [dae.known_index[name] for name in equations.free], bounds(dae.unknowns)
        self._rows, self._slopes = Evaluator(equations.rows), Evaluator(equations.slopes)
        self._weighted, self._start = Evaluator(equations.weighted_slopes), Evaluator(dae.start)
        self._inventories = np.array([isinstance(signal.declared, Inventory) for signal in dae.unknowns])
        self._arrive(self._solver.solve(p), p)
        self.keep()
        self._first = self._kept

    def keep(self) -> None:
        """Later moves start from here, and not from a trial that went astray."""
        self._kept: tuple[Vector, Vector, Vector] = self.w, self.p, self._tangent

    def restart(self) -> None:
        """The next move starts from the file's design."""
        self._kept = self._first

    def move(self, free: Vector, patient: bool = False) -> bool:
        """False if Newton's method finds no steady state there. A patient move lets the model settle instead."""
        p = self.p.copy()
        p[self._columns] = free
        kept_w, kept_p, tangent = self._kept
        guess = np.clip(kept_w + tangent @ (free - kept_p[self._columns]), *self._bounds)
        w = self._solver.near(p, guess)
        if w is None and patient:
            w = self._solver.near(p, self._refilled(p))
            w = self._solver.solve(p) if w is None else w
        return w is not None and self._arrive(w, p)

    def _refilled(self, p: Vector) -> Vector:
        """The kept state, with each vessel as full as it was. A slope misses that where a part has all but gone."""
        w, kept_p, _ = self._kept
        now, then = self._start(p), self._start(kept_p)
        return np.asarray(w * np.divide(now, then, out=np.ones(len(w)), where=self._inventories & (then > 0)))

    def curvature(self, weights: Vector, directions: Vector) -> Vector:
        """The second derivatives of the weighted results along each pair of the columns of `directions`."""
        by_w = self._matrix[self._count :, : self._count].T @ weights
        adjoint = -lu_solve(self._factors, by_w * self._scale, trans=1, check_finite=False) / self._sizes
        multipliers, along = np.append(adjoint, weights), np.vstack([self._tangent @ directions, directions])
        here, changes = self._weighted(self.w, self.p, multipliers), []
        for step in _NUDGE * along.T:
            p = self.p.copy()
            p[self._columns] += step[self._count :]
            there = self._weighted(self.w + step[: self._count], p, multipliers) if step.any() else here
            changes.append(there - here)
        matrix: Vector = np.array(changes) @ along / _NUDGE
        return (matrix + matrix.T) / 2

    def _arrive(self, w: Vector, p: Vector) -> bool:
        count, matrix, scale = self._count, self._slopes.matrix(w, p), self._scales(w)
        square = matrix[:count, :count] * scale
        sizes = np.abs(square).max(axis=1, initial=0.0) + 1e-300
        # A state that nothing acts on keeps its value.
        factors = lu_factor(square / sizes[:, None] - 1e-14 * np.eye(count), check_finite=False)
        tangent = -lu_solve(factors, matrix[:count, count:] / sizes[:, None], check_finite=False) * scale[:, None]
        values, slopes = self._rows(w, p)[count:], matrix[count:, :count] @ tangent + matrix[count:, count:]
        if hasattr(self, "w") and not np.isfinite(np.append(values, slopes)).all():
            return False
        self.w: Vector = w
        self.p: Vector = p
        self.values: Vector = values
        self.slopes: Vector = slopes
        self._matrix, self._scale, self._sizes, self._factors = matrix, scale, sizes, factors
        self._tangent: Vector = tangent
        return True
