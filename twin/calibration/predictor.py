"""What a model gives for the rows of a table, and the exact slopes of that with respect to the free parameters."""

from collections.abc import Mapping, Sequence

import casadi
import numpy as np

from twin.calibration.measurements import Measurements, Rows
from twin.errors import SolveError
from twin.maths import Real, Vector
from twin.modelling.dae import Dae
from twin.modelling.derivatives import jacobian
from twin.modelling.evaluator import Evaluator
from twin.modelling.steady import FOR_EVER, SteadySolver, steady_residual


class Predictor:
    """Takes each row as a steady point."""

    def __init__(self, dae: Dae, values: Mapping[str, float], data: Measurements, free: Sequence[str]) -> None:
        self.dae, self.data, self._solver = dae, data, SteadySolver(dae)
        self._free = [dae.known_index[name] for name in free]
        self._units = [dae.known(name).unit for name in free]
        self._p = np.tile(dae.parameters(values), (len(data), 1))
        for signal, column in zip(data.inputs, data.given.T, strict=True):
            self._p[:, dae.known_index[signal.name]] = signal.unit.to_si(column)
        self._inertia = np.diag([1.0] * len(dae.states) + [0.0] * len(dae.algebraics))
        self._guesses: dict[int, Vector] = {}
        self._w_symbol, self._p_symbol = w, p = dae.residual.sx_in()
        signals = dae.values(w, p)
        outputs = casadi.vertcat(*(s.unit.from_si(signals[dae.index[s.name]]) for s in data.outputs))
        self._outputs = Evaluator(casadi.Function("outputs", [w, p], [casadi.densify(outputs)]))
        self._output_slopes, self._steady_slopes = self._slopes(outputs), self._slopes(steady_residual(dae, w, p))

    def __call__(self, free: Vector, rows: Rows) -> tuple[Vector, Vector]:
        """Outputs by row, and their slopes by row, output and parameter. NaN where the model has no solution."""
        outputs = np.full((len(rows), len(self.data.outputs)), np.nan)
        slopes = np.zeros((*outputs.shape, len(free)))
        self._p[:, self._free] = [unit.to_si(value) for unit, value in zip(self._units, free, strict=True)]
        for place, (row, state) in enumerate(zip(rows, self._states(rows), strict=True)):
            if state is not None:
                (w, moves), p = state, self._p[row]
                matrix = self._output_slopes.matrix(w, p)
                outputs[place], slopes[place] = self._outputs(w, p), matrix[:, : len(w)] @ moves + matrix[:, len(w) :]
        return outputs, slopes * [unit.factor for unit in self._units]

    def _states(self, rows: Rows) -> list[tuple[Vector, Vector] | None]:
        return [self._steady(row) for row in rows]

    def _steady(self, row: int) -> tuple[Vector, Vector] | None:
        """The unknowns and their slopes, by the implicit function theorem."""
        try:
            w = self._guesses[row] = self._solver.solve(self._p[row], self._guesses.get(row))
        except SolveError:
            return None
        matrix = self._steady_slopes.matrix(w, self._p[row])
        return w, solved(matrix[:, : len(w)] - self._inertia / FOR_EVER, -matrix[:, len(w) :])

    def _slopes(self, expression: Real) -> Evaluator:
        """With respect to the unknowns, then the free parameters."""
        w, p = self._w_symbol, self._p_symbol
        slopes = jacobian(expression, casadi.vertcat(w, p[self._free, 0]))
        return Evaluator(casadi.Function("slopes", [w, p], [slopes], {"cse": True}))


def solved(matrix: Vector, right: Vector) -> Vector:
    rows = np.abs(matrix).max(axis=1, initial=1e-300)[:, None]
    try:
        return np.asarray(np.linalg.solve(matrix / rows, right / rows), dtype=float)
    except np.linalg.LinAlgError:
        return np.full_like(right, np.nan)
