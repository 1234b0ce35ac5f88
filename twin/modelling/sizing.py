"""Sizing: the steady equations with some results known and as many parameters unknown."""

from collections.abc import Mapping, Sequence

import casadi
import numpy as np

from twin.errors import InputError, SolveError, listing
from twin.maths import Vector
from twin.modelling.dae import Dae, bounds, scales
from twin.modelling.evaluator import Evaluator
from twin.modelling.newton import Problem, explain, newton
from twin.modelling.steady import SteadySolver, steady_residual
from twin.modelling.structure import match


def size(dae: Dae, p: Vector, free: Sequence[str], targets: Mapping[str, object]) -> tuple[Vector, Vector]:
    """The steady w, and p with the free parameters set so that the targets are met.

    It starts from the rating of the parameters as they are, and moves the results over to their targets.
    """
    sized = [dae.known(name) for name in free]
    columns = [dae.known_index[name] for name in free]
    results = [dae.signal(name) for name in targets]
    goal = np.array([signal.unit.to_si(signal.checked(targets[signal.name])) for signal in results])
    unknowns = dae.unknowns + sized
    labels = dae.labels + [f"{name} = {value}" for name, value in targets.items()]

    w, knowns = dae.residual.sx_in()
    outcome = dae.values(w, knowns)[[dae.index[name] for name in targets], 0]
    equations = casadi.vertcat(steady_residual(dae, w, knowns), outcome)
    slopes = casadi.jacobian(equations, casadi.vertcat(w, knowns[columns, 0]))
    incidence: list[list[int]] = [[] for _ in labels]
    for row, column in zip(*slopes.sparsity().get_triplet(), strict=True):
        incidence[row].append(column)
    if len(free) != len(targets):
        raise InputError(
            f"The design is {'under' if len(free) > len(targets) else 'over'}-specified: it needs one target for each "
            f"size. Sizes: {listing(free) or 'none'}. Targets: {listing(targets) or 'none'}."
        )
    match(incidence, labels, [signal.name for signal in unknowns])
    residual = Evaluator(casadi.Function("residual", [w, knowns], [casadi.densify(equations)]))
    jacobian = Evaluator(casadi.Function("jacobian", [w, knowns], [slopes]))

    def split(v: Vector) -> tuple[Vector, Vector]:
        changed = p.copy()
        changed[columns] = v[len(dae.unknowns) :]
        return v[: len(dae.unknowns)], changed

    def problem(near: Vector, share: float) -> Problem:
        wanted = np.concatenate([np.zeros(len(dae.unknowns)), rated + share * (goal - rated)])
        return Problem(
            lambda v: residual(*split(v)) - wanted,
            lambda v: jacobian.matrix(*split(v)),
            scales(unknowns, near),
            *bounds(unknowns),
        )

    v = np.concatenate([SteadySolver(dae).solve(p), p[columns]])
    rated = residual(*split(v))[len(dae.unknowns) :]
    done, stride = 0.0, 1.0
    for _ in range(200):
        share = min(1.0, done + stride)
        if (after := newton(problem(v, share), v)) is None:
            stride /= 3
            if stride < 1e-5:
                break
        elif share == 1:
            return split(after)
        else:
            v, done, stride = after, share, stride * 2
    reached = residual(*split(v))[len(dae.unknowns) :]
    nearest = (f"{s.name} = {s.unit.from_si(value):.5g}" for s, value in zip(results, reached, strict=True))
    raise SolveError(
        f"No value of {listing(free)} meets the targets. The nearest found is {listing(nearest)}. "
        + explain(problem(v, 1.0), v, labels, unknowns)
    )
