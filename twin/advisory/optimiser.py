"""Searches the setpoints for the greatest earnings within the limits.

Every point that it tries is a converged steady state, with exact slopes by the implicit function theorem.
So whatever becomes of the search, the best point that it has seen is a true one.
"""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import casadi
import numpy as np
from scipy.optimize import minimize

from twin import cache
from twin.errors import SolveError
from twin.maths import Real, Vector, smooth_clip
from twin.modelling.declarations import Signal
from twin.modelling.evaluator import Evaluator
from twin.modelling.steady import SteadySolver, steady_residual
from twin.systems.model import Model

EARNINGS = "plant.earnings_USD_h"

_RELUCTANCE = 0.02
"""US$/h that a move across a setpoint's whole range must earn. It keeps a setpoint still where it has no effect."""

_OUT_OF_REACH = 0.2
"""US$/h for each K² by which a controller misses its setpoint. A saturated controller gives the search no
slope, and a setpoint that cannot be reached would mislead the operator."""

_BACK_OFF = 1e-3
"""The search aims this far inside each limit, in that limit's size, so that its last points are feasible."""


def limit_size(signal: Signal) -> float:
    """A distance from the signal's limit that counts as much as a kelvin does."""
    return {"kW": 1e3, "rpm": 1e3, "bar": 10.0}.get(signal.unit.key, 1.0)


@dataclass
class Trial:
    """`shares` are the setpoints, from 0 to 1 over their ranges. `slack` is negative where a limit is broken."""

    shares: Vector
    cost: float
    slack: Vector
    slopes: Vector


class Optimiser:
    """Use one for each thread."""

    def __init__(self, model: Model) -> None:
        self.model, self.dae = model, model.dae
        self.setpoints = [self.dae.known(name) for name in model.file.advice]
        self.places = [self.dae.known_index[signal.name] for signal in self.setpoints]
        self.limited = [self.dae.signal(name) for name in model.file.limits]
        self.low = np.array([span.min for span in model.file.advice.values()])
        self.span = np.array([span.max for span in model.file.advice.values()]) - self.low
        key = f"optimiser {model.key} {model.file.advice} {list(model.file.limits)}"
        self.outcome, self.slopes = map(Evaluator, cache.remembered(key, self._functions))
        self.solver = SteadySolver(self.dae)

    def _functions(self) -> tuple[Real, Real]:
        """Of (w, p): the worth and the limited signals; and the slopes of the steady equations and of those."""
        dae = self.dae
        w, p = dae.residual.sx_in()
        values = dae.values(w, p)

        def value(name: str) -> Real:
            return dae.signal(name).unit.from_si(values[dae.index[name]])

        worth = value(EARNINGS)
        for name, span in self.model.file.advice.items():
            if ".setpoint_" in name:
                reached = smooth_clip(value(name.replace(".setpoint_", ".measured_")), span.min, span.max, width=0.1)
                worth -= (
                    _OUT_OF_REACH
                    * value(name.replace(".setpoint_C", ".released_pct"))
                    / 100
                    * (reached - value(name)) ** 2
                )
        outcome = casadi.vertcat(worth, *(value(signal.name) for signal in self.limited))
        rows = casadi.cse(casadi.vertcat(steady_residual(dae, w, p), outcome))
        slopes = casadi.jacobian(rows, casadi.vertcat(w, p[self.places, 0]))
        return casadi.Function("outcome", [w, p], [outcome]), casadi.Function("slopes", [w, p], [slopes], {"cse": True})

    def best(
        self, present: Mapping[str, float], starts: Sequence[Mapping[str, float]], free: Sequence[str]
    ) -> dict[str, float] | None:
        """The best setpoints within the limits that are found from these starts, or None.

        `present` is a whole steady point. It gives the conditions, and the setpoints that are not `free`.
        """
        search = _Search(self, present, free)
        for start in starts:
            with contextlib.suppress(SolveError, np.linalg.LinAlgError):
                search.run({**present, **start})
        if search.best is None:
            return None
        values = self.low + self.span * search.best.shares
        return {
            s.name: float(v) if s.name in free else present[s.name] for s, v in zip(self.setpoints, values, strict=True)
        }


class _Search:
    def __init__(self, optimiser: Optimiser, present: Mapping[str, float], free: Sequence[str]) -> None:
        self._of = of = optimiser
        self._p = np.array([signal.unit.to_si(present[signal.name]) for signal in of.dae.knowns])
        self._w = of.dae.vector(present)
        self._present = self._shares(present)
        self._bounds = [
            (0.0, 1.0) if s.name in free else (u, u) for s, u in zip(of.setpoints, self._present, strict=True)
        ]
        ends = np.array(list(of.model.limits(present).values())).reshape(-1, 2)
        self._rows, sides = np.nonzero(np.isfinite(ends))
        self._ends = ends[self._rows, sides]
        self._weights = (1 - 2 * sides) / np.array([limit_size(of.limited[row]) for row in self._rows])
        self._last: Trial | None = None
        self.best: Trial | None = None

    def _shares(self, values: Mapping[str, float]) -> Vector:
        given = np.array([values[signal.name] for signal in self._of.setpoints])
        return np.asarray(np.clip((given - self._of.low) / np.maximum(self._of.span, 1e-12), 0, 1))

    def run(self, start: Mapping[str, float]) -> None:
        def limits(shares: Vector) -> Vector:
            # The waste-gate is held at its limit by the engine, so it can be backed off from only where it moves.
            trial = self._trial(shares)
            return np.asarray(trial.slack - _BACK_OFF * np.minimum(np.abs(trial.slopes[1:]).max(axis=1), 1))

        minimize(
            lambda shares: (self._trial(shares).cost, self._trial(shares).slopes[0]),
            self._shares(start),
            jac=True,
            method="SLSQP",
            bounds=self._bounds,
            constraints=[{"type": "ineq", "fun": limits, "jac": lambda shares: self._trial(shares).slopes[1:]}],
            options={"maxiter": 20, "ftol": 5e-4},
        )

    def _trial(self, shares: Vector) -> Trial:
        if self._last is not None and np.array_equal(shares, self._last.shares):
            return self._last
        of, p, count = self._of, self._p, len(self._w)
        p[of.places] = [s.unit.to_si(v) for s, v in zip(of.setpoints, of.low + of.span * shares, strict=True)]
        w = self._w = of.solver.solve(p, self._w)
        outcome, matrix = of.outcome(w, p), of.slopes.matrix(w, p)
        follows = np.linalg.solve(matrix[:count, :count] - 1e-13 * np.eye(count), -matrix[:count, count:])
        per_share = of.span * [signal.unit.factor for signal in of.setpoints]
        slopes = (matrix[count:, count:] + matrix[count:, :count] @ follows) * per_share
        move = shares - self._present
        trial = self._last = Trial(
            shares.copy(),
            _RELUCTANCE * float(move @ move) - outcome[0],
            (outcome[1:][self._rows] - self._ends) * self._weights,
            np.vstack([2 * _RELUCTANCE * move - slopes[0], slopes[1:][self._rows] * self._weights[:, None]]),
        )
        if trial.slack.min(initial=0) >= -1e-9 and (self.best is None or trial.cost < self.best.cost):
            self.best = trial
        return trial
