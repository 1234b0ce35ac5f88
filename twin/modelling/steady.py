"""The steady state, from a cold start.

Newton's method alone fails from far away, so the model first settles in time, by implicit Euler steps
that grow until they are Newton's method. That follows the physics to the state that a plant would reach.
"""

import contextlib

import casadi
import numpy as np

from twin.errors import SolveError
from twin.maths import Real, Vector
from twin.modelling.dae import Dae, Scales, bounds, scales
from twin.modelling.declarations import Lifted
from twin.modelling.evaluator import Evaluator
from twin.modelling.newton import Problem, explain, newton

FOR_EVER = 1e13
"""Seconds. Finite, so that a state which nothing acts on keeps its value and is no singularity."""


def replaced_rows(dae: Dae) -> list[int]:
    """For each conserved total, the balance that it stands in for: one that is in no other total."""
    alone = np.count_nonzero(dae.conserved, axis=0) == 1
    return [int(np.flatnonzero(alone & (row != 0))[0]) for row in dae.conserved]


def steady_residual(dae: Dae, w: Real, p: Real) -> Real:
    """The symbolic equations of the steady state."""
    residual = dae.residual(w, p)
    for row, weights in zip(replaced_rows(dae), dae.conserved, strict=True):
        residual[row] = casadi.dot(casadi.sparsify(casadi.DM(weights)), (w - dae.start(p))[: len(dae.states)])
    return residual


class SteadySolver:
    """Solves one model again and again. Use one for each thread."""

    def __init__(self, dae: Dae) -> None:
        self.dae = dae
        self._residual, self._jacobian = Evaluator(dae.residual), Evaluator(dae.jacobian)
        self._low, self._high = bounds(dae.unknowns)
        self._start, self._scales = Evaluator(dae.start), Scales(dae.unknowns)
        self._lifted = any(isinstance(signal.declared, Lifted) for signal in dae.algebraics)
        self._replaced = replaced_rows(dae)
        self._totals = np.pad(dae.conserved, ((0, 0), (0, len(dae.algebraics))))
        self._inertia = np.array([1.0] * len(dae.states) + [0.0] * len(dae.algebraics))

    def solve(self, p: Vector, guess: Vector | None = None) -> Vector:
        begin = self._start(p)
        scale = self._scales(begin)
        if guess is not None:
            if (w := self._finish(p, begin, scale, guess)) is not None:
                return w
            with contextlib.suppress(SolveError):
                return self._settle(p, begin, scale, guess, step=300.0)
        w = np.clip(begin, self._low, self._high)
        if self._lifted:  # which may start far from what the states make it
            with contextlib.suppress(SolveError):
                w = self.consistent(w, p)
        return self._settle(p, begin, scale, w, step=1.0)

    def near(self, p: Vector, guess: Vector) -> Vector | None:
        """By Newton's method alone."""
        begin = self._start(p)
        return self._finish(p, begin, self._scales(begin), guess)

    def _settle(self, p: Vector, begin: Vector, scale: Vector, w: Vector, step: float) -> Vector:
        for _ in range(400):
            after = newton(self._euler(p, begin, scale, w, step), w, tolerance=1e-4, iterations=12)
            if after is None:
                step /= 5
                if step < 1e-7:
                    break
                continue
            change = np.abs((after - w) / scale).max(initial=0.0)
            w, step = after, min(step * (10 if change < 0.02 else 3), FOR_EVER)
            if step > 1e5 and (final := self._finish(p, begin, scale, w)) is not None:
                return final
        reason = explain(self._euler(p, begin, scale, w, FOR_EVER), w, self.dae.labels, self.dae.unknowns)
        raise SolveError(f"No steady state of {self.dae.name} was found. {reason}")

    def consistent(self, w: Vector, p: Vector) -> Vector:
        """The same states, with the algebraic variables that go with them."""
        count = len(self.dae.states)
        x = w[:count]
        problem = Problem(
            lambda z: self._residual(np.concatenate([x, z]), p)[count:],
            lambda z: self._jacobian.matrix(np.concatenate([x, z]), p)[count:, count:],
            scales(self.dae.algebraics, w[count:]),
            self._low[count:],
            self._high[count:],
        )
        z = newton(problem, w[count:], iterations=60)
        if z is None:
            reason = explain(problem, w[count:], self.dae.labels[count:], self.dae.algebraics)
            raise SolveError(f"The algebraic equations of {self.dae.name} could not be solved. {reason}")
        return np.concatenate([x, z])

    def _finish(self, p: Vector, begin: Vector, scale: Vector, guess: Vector) -> Vector | None:
        w = newton(self._euler(p, begin, scale, guess, FOR_EVER), guess)
        # A slow drift without end also passes for a root of so long a step.
        return w if w is not None and np.all(np.abs(w - guess) < 100 * scale) else None

    def _euler(self, p: Vector, begin: Vector, scale: Vector, before: Vector, step: float) -> Problem:
        def residual(w: Vector) -> Vector:
            value: Vector = self._residual(w, p) - self._inertia * (w - before) / step
            value[self._replaced] = self._totals @ (w - begin)
            return value

        def jacobian(w: Vector) -> Vector:
            matrix: Vector = self._jacobian.matrix(w, p) - np.diag(self._inertia / step)
            matrix[self._replaced] = self._totals
            return matrix

        return Problem(residual, jacobian, scale, self._low, self._high)
