"""Sizing: the steady equations with some results known and as many parameters unknown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import casadi
import numpy as np

from twin.errors import InputError, SolveError, listing
from twin.maths import Real, Vector
from twin.modelling.dae import Dae, Scales, bounds
from twin.modelling.derivatives import jacobian
from twin.modelling.evaluator import Evaluator
from twin.modelling.newton import Problem, explain, newton
from twin.modelling.steady import SteadySolver, steady_residual

_SMALLEST = 1e-3  # of a unit's nominal value


@dataclass(frozen=True)
class Opened:
    """The steady equations and then some results, as functions of (w, p). Slopes are by w and then the free knowns."""

    free: list[str]
    results: list[str]
    rows: Real
    slopes: Real
    weighted_slopes: Real
    """(w, p, a weight for each row) -> the slopes of the weighted sum."""


def opened(dae: Dae, free: Sequence[str], results: Sequence[str]) -> Opened:
    columns = [dae.known_index[dae.known(name).name] for name in free]
    w, p = dae.residual.sx_in()
    outcome = dae.values(w, p)[[dae.index[dae.signal(name).name] for name in results], 0]
    rows, by = casadi.cse(casadi.vertcat(steady_residual(dae, w, p), outcome)), casadi.vertcat(w, p[columns, 0])
    weights = casadi.SX.sym("weights", rows.numel())
    return Opened(
        list(free),
        list(results),
        casadi.Function("rows", [w, p], [casadi.densify(rows)]),
        casadi.Function("slopes", [w, p], [jacobian(rows, by)]),
        casadi.Function("weighted", [w, p, weights], [casadi.densify(casadi.gradient(casadi.dot(weights, rows), by))]),
    )


class Sizer:
    """Sizes one model again and again. Use one for each thread."""

    def __init__(self, dae: Dae, equations: Opened) -> None:
        from twin.modelling.structure import match  # which loads SciPy

        free, targets = equations.free, equations.results
        if len(free) != len(targets):
            raise InputError(
                f"The design is {'under' if len(free) > len(targets) else 'over'}-specified: it needs one target for "
                f"each size. Sizes: {listing(free) or 'none'}. Targets: {listing(targets) or 'none'}."
            )
        self._dae, self._free, self._columns = dae, free, [dae.known_index[name] for name in free]
        self._results = [dae.signal(name) for name in targets]
        self._unknowns = dae.unknowns + [dae.known(name) for name in free]
        self._bounds, self._scales, self._solver = bounds(self._unknowns), Scales(self._unknowns), SteadySolver(dae)
        # A size is scaled by its own value, which says nothing near zero.
        nominal, signed = self._scales(np.zeros(len(self._unknowns))), self._bounds[0] < 0
        self._least_scale = nominal * np.where(signed, 1.0, _SMALLEST) * (np.arange(len(nominal)) >= len(dae.unknowns))
        incidence: list[list[int]] = [[] for _ in self._unknowns]
        for row, column in zip(*equations.slopes.sparsity_out(0).get_triplet(), strict=True):
            incidence[row].append(column)
        match(incidence, dae.labels + [f"the target for {name}" for name in targets], [s.name for s in self._unknowns])
        self._rows, self._slopes = Evaluator(equations.rows), Evaluator(equations.slopes)

    def solve(
        self, p: Vector, targets: Mapping[str, object], guess: Vector | None = None, least_stride: float = 1e-5
    ) -> tuple[Vector, Vector]:
        """The steady w, and p with the free parameters set so that the targets are met.

        It starts from the rating of the parameters as they are, and moves the results over to their targets.
        """
        count = len(self._dae.unknowns)
        goal = np.array([signal.unit.to_si(signal.checked(targets[signal.name])) for signal in self._results])

        def split(v: Vector) -> tuple[Vector, Vector]:
            changed = p.copy()
            changed[self._columns] = v[count:]
            return v[:count], changed

        def problem(near: Vector, share: float) -> Problem:
            wanted = np.concatenate([np.zeros(count), rated + share * (goal - rated)])
            return Problem(
                lambda v: self._rows(*split(v)) - wanted,
                lambda v: self._slopes.matrix(*split(v)),
                np.maximum(self._scales(near), self._least_scale),
                *self._bounds,
            )

        v = np.concatenate([self._solver.solve(p, guess), p[self._columns]])
        rated = self._rows(*split(v))[count:]
        done, stride = 0.0, 1.0
        for _ in range(200):
            share = min(1.0, done + stride)
            if (after := newton(problem(v, share), v)) is None:
                stride = (share - done) / 3
                if stride < least_stride:
                    break
            elif share == 1:
                return split(after)
            else:
                v, done, stride = after, share, stride * 2
        reached = zip(self._results, self._rows(*split(v))[count:], goal, strict=True)
        nearest = [f"{s.name} = {s.unit.from_si(at):.5g}" for s, at, aim in reached if not np.isclose(at, aim, 1e-6, 0)]
        labels = self._dae.labels + [f"{signal.name} = {targets[signal.name]}" for signal in self._results]
        raise SolveError(
            f"No value of {listing(self._free)} meets the targets. The nearest found is {listing(nearest)}. "
            + explain(problem(v, 1.0), v, labels, self._unknowns)
        )


def size(dae: Dae, p: Vector, free: Sequence[str], targets: Mapping[str, object]) -> tuple[Vector, Vector]:
    """As `Sizer.solve`, once."""
    return Sizer(dae, opened(dae, free, list(targets))).solve(p, targets)
