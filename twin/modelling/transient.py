"""Runs a model in time in this process, with the IDAS integrator of SUNDIALS. Needs no compiler."""

import casadi
import numpy as np

from twin.errors import SolveError
from twin.maths import Vector
from twin.modelling.dae import Dae, scales
from twin.modelling.steady import SteadySolver


class Integrator:
    """Steps one model with its inputs held. Use one for each thread."""

    def __init__(self, dae: Dae, typical: Vector, tolerance: float = 1e-6) -> None:
        self.dae = dae
        self.consistent = SteadySolver(dae).consistent
        self._count = count = len(dae.states)
        w, p = dae.residual.sx_in()
        duration, residual = casadi.SX.sym("duration"), dae.residual(w, p)
        problem = {
            "x": w[:count, 0],
            "z": w[count:, 0],
            "p": casadi.vertcat(p, duration),
            "ode": duration * residual[:count, 0],
            "alg": residual[count:, 0],
        }
        options = {
            "reltol": tolerance / 10,
            "abstolv": (tolerance * scales(dae.unknowns, typical)).tolist(),
            "max_num_steps": 100_000,
            "show_eval_warnings": False,
            "disable_internal_warnings": True,
        }
        self._idas = casadi.integrator("step", "idas", problem, 0.0, 1.0, options) if count else None

    def step(self, w: Vector, p: Vector, duration: float) -> Vector:
        w = self.consistent(w, p)
        if self._idas is None:
            return w
        try:
            end = self._idas(x0=w[: self._count], z0=w[self._count :], p=np.append(p, duration))
        except RuntimeError as error:
            reason = str(error).strip().splitlines()[-1].rpartition(": ")[2]
            raise SolveError(f"{self.dae.name} could not be advanced by {duration:g} s: {reason}") from None
        return np.array(end["xf"].nonzeros() + end["zf"].nonzeros())
