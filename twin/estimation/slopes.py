"""Steady states with their exact slopes, by the implicit function theorem."""

from collections.abc import Sequence

import casadi
import numpy as np

from twin.estimation.kept import kept
from twin.maths import Real, Vector
from twin.modelling.derivatives import jacobian
from twin.modelling.evaluator import Evaluator
from twin.modelling.steady import FOR_EVER, SteadySolver, steady_residual
from twin.systems.model import Model


class SteadySlopes:
    """Of the signals `names` by the knowns `by`, all in their declared units. Use one for each thread."""

    def __init__(self, model: Model, names: Sequence[str], by: Sequence[str]) -> None:
        self.dae, self.names, self.by = model.dae, list(names), list(by)
        dae = model.dae
        self.places = [dae.known_index[name] for name in by]
        units = [dae.signal(name).unit for name in by]
        self._factor, self._offset = np.array([u.factor for u in units]), np.array([u.offset for u in units])

        def functions() -> tuple[Real, Real]:
            w, p = dae.residual.sx_in()
            values = dae.values(w, p)
            signals = casadi.vertcat(*(dae.signal(name).unit.from_si(values[dae.index[name]]) for name in names))
            rows = casadi.cse(casadi.vertcat(steady_residual(dae, w, p), signals))
            slopes = jacobian(rows, casadi.vertcat(w, p[self.places, 0]))
            return casadi.Function("y", [w, p], [signals]), casadi.Function("slopes", [w, p], [slopes], {"cse": True})

        self.signals, self._slopes = map(Evaluator, kept(f"steady slopes {model.key} {names} {by}", functions))
        self.solve = SteadySolver(dae).solve

    def knowns(self, p: Vector, values: Vector) -> Vector:
        """A copy of p with these values of `by`."""
        p = p.copy()
        p[self.places] = values * self._factor + self._offset
        return p

    def slopes(self, w: Vector, p: Vector) -> Vector:
        matrix, count = self._slopes.matrix(w, p), len(w)
        follows = np.linalg.solve(matrix[:count, :count] - np.eye(count) / FOR_EVER, -matrix[:count, count:])
        return np.asarray((matrix[count:, count:] + matrix[count:, :count] @ follows) * self._factor)
