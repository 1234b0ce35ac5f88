"""The steady state from a point close by. Each round of Newton's method is one call into CasADi, with no NumPy."""

import casadi
import numpy as np

from twin.maths import Real, Vector, clip
from twin.modelling.dae import Dae, bounds
from twin.modelling.evaluator import Evaluator
from twin.modelling.steady import FOR_EVER, replaced_rows, steady_residual

_ROUNDS = 8


class WarmSolver:
    """Undamped, so it gives up as soon as a step is long or fails to halve the next. Use one for each thread."""

    def __init__(self, dae: Dae) -> None:
        self._round = Evaluator(_round(dae)) if dae.unknowns else None

    def solve(self, p: Vector, guess: Vector, scale: Vector) -> Vector | None:
        if self._round is None:
            return guess
        for _ in range(_ROUNDS):
            outcome = self._round(guess, p, scale)
            guess, first, second = outcome[2:], outcome.item(0), outcome.item(1)
            # Each step shrinks by second / first, which tells what is left after these two.
            if second < 1e-7 and (first < 1e-9 or second * second < 1e-12 * first):
                return guess
            if not 2 * second < first < 2:
                break
        return None


def _round(dae: Dae) -> Real:
    """(w, p, scale) -> the scaled lengths of two steps on one Jacobian, and w after them."""
    linearised, residual = _scaled_equations(dae)
    w, p, scale = arguments = linearised.mx_in()
    matrix, weights, value = linearised(*arguments)

    def stepped(w: Real, value: Real) -> tuple[Real, Real]:
        step = casadi.solve(matrix, value, "qr", {"eps": 0})
        return casadi.norm_2(step), clip(w - step * scale, *bounds(dae.unknowns))

    first, w = stepped(w, value)
    second, w = stepped(w, weights * residual(w, p))
    return casadi.Function("round", arguments, [casadi.vertcat(first, second, w)])


def _scaled_equations(dae: Dae) -> tuple[Real, Real]:
    """(w, p, scale) -> the Jacobian with rows of like size, their weights and the weighted residual; and (w, p) ->
    the residual."""
    w, p = dae.residual.sx_in()
    scale, count = casadi.SX.sym("scale", w.numel()), len(dae.states)
    matrix = dae.jacobian(w, p) - casadi.diag(np.pad(np.full(count, 1 / FOR_EVER), (0, len(dae.algebraics))))
    for row, total in zip(replaced_rows(dae), dae.conserved, strict=True):
        matrix[row, :] = casadi.sparsify(casadi.DM(np.pad(total, (0, len(dae.algebraics))))).T
    matrix = matrix @ casadi.diag(scale)
    weights, value = 1 / casadi.sum2(casadi.fabs(matrix)), casadi.densify(steady_residual(dae, w, p))
    linearised = casadi.Function("linearised", [w, p, scale], [casadi.diag(weights) @ matrix, weights, weights * value])
    return linearised, casadi.Function("steady", [w, p], [value])
