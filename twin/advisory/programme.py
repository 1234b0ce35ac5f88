"""The steady plant as a nonlinear programme for IPOPT, with exact first and second derivatives.

A saturated controller gives a search over its setpoint no slope. So the loops whose setpoints may move are
opened: their actuators are the variables, and each setpoint is read off the result.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import casadi
import numpy as np

from twin.advisory.limits import Limits, limit_size
from twin.estimation.kept import kept
from twin.estimation.losses import EARNINGS
from twin.maths import Real, Vector, positive_part
from twin.modelling.dae import bounds, scales
from twin.modelling.derivatives import jacobian
from twin.modelling.steady import steady_residual
from twin.systems.model import Model

_RELUCTANCE = 0.02
"""US$/h that a move across a setpoint's whole range must earn. It keeps a setpoint still where it has no effect."""
_OUT_OF_RANGE = 3.0
"""US$/h for each K by which a loop is outside its setpoint's range, unless its actuator is at that end."""
EDGE = 0.1
"""Kelvin inside the range at which that sets in."""
_BACK_OFF = 2e-3
"""The search aims this far inside a limit, in the limit's size. One that cannot be passed has no interior next to
it, and is eased instead."""
_TRAVEL = -0.01, 1.01  # of a controller's integral, at which its output is exactly shut and open
_BALANCE_WEIGHT = 10.0
"""On the balances, each of which is in the states' scales. With less, IPOPT strays from the physical states."""
_OPTIONS = {
    "print_level": 0, "sb": "yes", "max_iter": 70, "tol": 2e-3, "constr_viol_tol": 1e-4, "compl_inf_tol": 2e-3,
    "theta_max_fact": 10.0, "nlp_scaling_method": "none", "bound_push": 0.01, "bound_frac": 0.01,
    # Setpoints differ by cents an hour. A barrier that outweighs those leads far away, to where the search stalls.
    "mu_strategy": "adaptive", "mu_max": 0.03,
}  # fmt: skip


@dataclass(frozen=True)
class Optimum:
    """`prices` are what each limit and range costs, in US$/h for one of its unit. `w` is for the closed loops."""

    setpoints: dict[str, float]
    prices: dict[str, float]
    w: Vector
    converged: bool


class Programme:
    def __init__(self, model: Model) -> None:
        self._model, dae, self._ranges = model, model.dae, model.file.advice
        states = [signal.name for signal in dae.states]
        loops = {name: name.removesuffix(".setpoint_C") for name in self._ranges}
        self._loops = {name: loop for name, loop in loops.items() if f"{loop}.integral_pct" in states}
        self._integrals = [states.index(f"{loop}.integral_pct") for loop in self._loops.values()]
        self._direct = [dae.known(name) for name in self._ranges if name not in self._loops]
        self._spans = np.array([max(self._ranges[s.name].max - self._ranges[s.name].min, 1e-9) for s in self._direct])
        key = f"programme {model.key} {model.values} {self._ranges} {list(model.file.limits)} {_OPTIONS}"
        self._solver, self._read, self._scale = kept(key, self._build)
        self._low, self._high = (end / self._scale for end in bounds(dae.unknowns))
        self._low[self._integrals], self._high[self._integrals] = (e / self._scale[self._integrals] for e in _TRAVEL)

    def _build(self) -> tuple[Real, Real, Vector]:
        model, dae = self._model, self._model.dae
        p0 = model.parameters({})
        w0 = dae.vector(model.steady({}))
        scale, (w, p) = scales(dae.unknowns, w0), dae.residual.sx_in()
        steady = casadi.Function("steady", [w, p], [steady_residual(dae, w, p), dae.values(w, p)])
        slopes = casadi.Function("slopes", [w, p], [casadi.jacobian(steady(w, p)[0], w)])(w0, p0)
        weights = _BALANCE_WEIGHT * np.abs(np.linalg.inv(np.array(slopes) * scale)).max(axis=0)

        x, opened = casadi.SX.sym("x", len(w0) + len(self._direct)), casadi.SX(p)
        moved = {s.name: x[len(w0) + index] * self._spans[index] for index, s in enumerate(self._direct)}
        for signal in self._direct:
            opened[dae.known_index[signal.name]] = signal.unit.to_si(moved[signal.name])
        for loop in self._loops.values():
            opened[dae.known_index[f"{loop}.gain_pct_K"]] = 0
        residual, values = steady(x[: len(w0)] * scale, opened)

        def value(name: str) -> Real:
            return dae.signal(name).unit.from_si(values[dae.index[name]])

        def given(name: str) -> Real:
            return dae.signal(name).unit.from_si(p[dae.known_index[name]])

        cost, outputs, prices = -value(EARNINGS), [], []
        for name, loop in self._loops.items():
            span, gain, output = self._ranges[name], given(f"{loop}.gain_pct_K"), value(f"{loop}.output_pct")
            measured, released = value(f"{loop}.measured_C"), value(f"{loop}.released_pct") / 100
            moved[name] = measured - (value(f"{loop}.integral_pct") - output) / gain
            cooling = casadi.if_else(gain > 0, output / 100, 1 - output / 100)
            eased = casadi.SX.sym("eased")
            outside = (1 - cooling) * positive_part(measured - span.max + EDGE - eased, EDGE)
            outside += cooling * positive_part(span.min - measured + EDGE - eased, EDGE)
            penalty = released * _OUT_OF_RANGE * outside
            cost += casadi.substitute(penalty, eased, 0)
            prices.append(casadi.substitute(-casadi.jacobian(penalty, eased), eased, 0))
            outputs.append(output / 100)
        for name, span in self._ranges.items():
            cost += _RELUCTANCE * ((moved[name] - given(name)) / max(span.max - span.min, 1e-9)) ** 2
        balances = (residual * weights)[[row for row in range(len(w0)) if row not in self._integrals], 0]
        limited = [value(name) / limit_size(dae.signal(name)) for name in model.file.limits]
        rows = casadi.cse(casadi.vertcat(cost, balances, *limited))
        problem = {"x": x, "p": p, "f": rows[0], "g": rows[1:]}
        options = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False, "ipopt": _OPTIONS}
        options |= {"no_nlp_grad": True, **_derivatives(x, p, rows)}
        read = [
            casadi.vertcat(*(moved[name] for name in self._ranges)),
            casadi.vertcat(*outputs),
            casadi.vertcat(*prices),
        ]
        return casadi.nlpsol("advice", "ipopt", problem, options), casadi.Function("read", [x, p], read), scale

    def solve(
        self,
        w: Vector,
        start: Mapping[str, float],
        p: Vector,
        limits: Limits,
        ranges: Mapping[str, tuple[float, float]],
    ) -> Optimum:
        """From the steady state `w` of the setpoints `start`. In p are the present ones, and the conditions."""
        low, high = (np.array([ranges[s.name][end] for s in self._direct]) / self._spans for end in (0, 1))
        x = np.append(w / self._scale, np.array([start[s.name] for s in self._direct]) / self._spans)
        back_off = np.where(limits.held, -0.1, _BACK_OFF)
        balances = np.zeros(len(w) - len(self._integrals))
        found = self._solver(
            x0=x,
            p=p,
            lbx=np.append(self._low, low),
            ubx=np.append(self._high, high),
            lbg=np.append(balances, limits.low / limits.sizes + back_off),
            ubg=np.append(balances, limits.high / limits.sizes - back_off),
        )
        x, of_x, of_g = (np.array(found[name]).ravel() for name in ("x", "lam_x", "lam_g"))
        moved, outputs, of_loops = (np.array(part).ravel() for part in self._read(x, p))
        setpoints = {}
        for name, value in zip(self._ranges, moved.tolist(), strict=True):
            ends = ranges[name]
            near = [end for end in ends if abs(value - end) < 2e-3 * (self._ranges[name].max - self._ranges[name].min)]
            setpoints[name] = near[0] if near and name not in self._loops else min(max(value, ends[0]), ends[1])
        prices = dict(zip(limits.names, (np.abs(of_g[len(balances) :]) / limits.sizes).tolist(), strict=True))
        prices |= {s.name: abs(float(of_x[len(w) + i] / self._spans[i])) for i, s in enumerate(self._direct)}
        prices |= dict(zip(self._loops, of_loops.tolist(), strict=True))
        prices = {name: price for name, price in prices.items() if name not in compress(limits.names, limits.held)}
        w = x[: len(w)] * self._scale
        w[self._integrals] = outputs
        return Optimum(setpoints, prices, w, bool(self._solver.stats()["success"]))


def _derivatives(x: Real, p: Real, rows: Real) -> dict[str, Real]:
    """As IPOPT's options. `rows` are the cost and then the constraints."""
    of_cost, of_limited = casadi.SX.sym("of_cost"), casadi.SX.sym("of_limited", rows.numel() - 1)
    gradient = casadi.gradient(casadi.dot(casadi.vertcat(of_cost, of_limited), rows), x)
    return {
        "jac_g": casadi.Function("jac_g", [x, p], [rows[1:], jacobian(rows[1:], x)], {"cse": True}),
        "hess_lag": casadi.Function(
            "hess_lag", [x, p, of_cost, of_limited], [casadi.triu(jacobian(gradient, x))], {"cse": True}
        ),
    }
