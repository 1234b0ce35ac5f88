"""IPOPT on a smooth problem whose functions are computed in Python."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import casadi
import numpy as np

from twin.maths import Vector

_OPTIONS = {
    "print_level": 0, "sb": "yes", "max_iter": 80, "tol": 1e-6, "constr_viol_tol": 1e-8, "mu_init": 1e-2,
    "acceptable_tol": 1e-4, "acceptable_constr_viol_tol": 1e-8, "acceptable_iter": 4, "bound_relax_factor": 0.0,
    "nlp_scaling_method": "none", "max_soc": 0, "expect_infeasible_problem": "yes",
}  # fmt: skip


class Smooth(Protocol):
    """The first row is to be least, and the others are limited. Where there is no value, all are NaN."""

    def rows(self, x: Vector) -> Vector: ...
    def slopes(self, x: Vector) -> Vector: ...
    def curvature(self, x: Vector, weights: Vector) -> Vector: ...


@dataclass(frozen=True)
class Outcome:
    """A price is the multiplier of a bound: negative at a lower one."""

    x: Vector
    converged: bool
    of_x: Vector
    of_rows: Vector


class _Call(casadi.Callback):  # type: ignore[misc]
    """What it raises is kept in `raised`, since CasADi would swallow it, and then it fails every call."""

    def __init__(self, ins: Sequence[Any], outs: Sequence[Any], call: Callable[..., Sequence[Any]]) -> None:
        super().__init__()
        self._ins, self._outs, self._call = ins, outs, call
        self.raised: list[BaseException] = []
        self.construct("call", {})

    def get_n_in(self) -> int:
        return len(self._ins)

    def get_n_out(self) -> int:
        return len(self._outs)

    def get_sparsity_in(self, index: int) -> Any:
        return self._ins[index]

    def get_sparsity_out(self, index: int) -> Any:
        return self._outs[index]

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        try:
            given = [
                np.frombuffer(each).copy() if each is not None and len(each) else np.zeros(0) for each in arguments
            ]
            values = [np.nan] * len(results) if self.raised else self._call(*given)
        except BaseException as error:
            self.raised.append(error)
            values = [np.nan] * len(results)
        for result, value in zip(results, values, strict=True):
            if result is not None and len(result):
                np.frombuffer(result)[:] = np.ravel(value, order="F")
        return 0


class Ipopt:
    def __init__(self, problem: Smooth, variables: int, limited: int) -> None:
        dense, upper = casadi.Sparsity.dense, np.tril_indices(variables)
        x, none, one, column = dense(variables), dense(0), dense(1), dense(limited)

        def curvature(at: Vector, _: Vector, of_cost: Vector, of_rows: Vector) -> list[Vector]:
            return [problem.curvature(at, np.append(of_cost, of_rows))[upper]]

        self._calls = both, gradient, jacobian, hessian = (
            _Call([x], [one, column], lambda at: np.split(problem.rows(at), [1])),
            _Call([x, none], [one, x], lambda at, _: (problem.rows(at)[0], problem.slopes(at)[0])),
            _Call(
                [x, none],
                [column, dense(limited, variables)],
                lambda at, _: (problem.rows(at)[1:], problem.slopes(at)[1:]),
            ),
            _Call([x, none, one, column], [casadi.Sparsity.upper(variables)], curvature),
        )
        for call in self._calls:
            call.raised = both.raised
        symbol = casadi.MX.sym("x", variables)
        options = {"grad_f": gradient, "jac_g": jacobian, "hess_lag": hessian, "no_nlp_grad": True, "calc_lam_p": False}
        options |= {"print_time": False, "show_eval_warnings": False, "ipopt": _OPTIONS}
        self._solver = casadi.nlpsol("study", "ipopt", dict(zip("xfg", (symbol, *both(symbol)), strict=True)), options)

    def solve(self, x: Vector, box: tuple[Vector, Vector], limits: tuple[Vector, Vector]) -> Outcome:
        found = self._solver(x0=x, lbx=box[0], ubx=box[1], lbg=limits[0], ubg=limits[1])
        if raised := self._calls[0].raised:
            raise raised.pop()
        x, of_x, of_rows = (np.array(found[name]).ravel() for name in ("x", "lam_x", "lam_g"))
        return Outcome(x, bool(self._solver.stats()["success"]), of_x, of_rows)
