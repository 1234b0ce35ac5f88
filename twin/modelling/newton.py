"""Damped Newton iteration within bounds, judged by the size of its steps and so free of equation scaling."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from twin.errors import listing
from twin.maths import Vector
from twin.modelling.declarations import Signal


@dataclass
class Problem:
    residual: Callable[[Vector], Vector]
    jacobian: Callable[[Vector], Vector]
    scale: Vector
    low: Vector
    high: Vector


def newton(problem: Problem, guess: Vector, tolerance: float = 1e-9, iterations: int = 25) -> Vector | None:
    """The root, or None. Uses the natural monotonicity test of Deuflhard."""
    w = np.clip(guess, problem.low, problem.high)
    if not len(w):
        return w
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        residual = problem.residual(w)
        for _ in range(iterations):
            matrix = problem.jacobian(w) * problem.scale
            rows = np.abs(matrix).max(axis=1)
            matrix /= rows[:, None]
            step = -np.linalg.solve(matrix, residual / rows)
            size = np.abs(step).max()
            if not np.isfinite(size):
                return None
            if size < tolerance:
                return np.asarray(np.clip(w + step * problem.scale, problem.low, problem.high))
            for damping in min(1.0, 1 / size) * 0.4 ** np.arange(5):
                trial = np.clip(w + damping * step * problem.scale, problem.low, problem.high)
                residual = problem.residual(trial)
                remaining = np.linalg.solve(matrix, residual / rows)
                if np.linalg.norm(remaining) <= (1 - damping / 4) * np.linalg.norm(step):
                    break
            else:
                return None
            if damping == 1 and np.abs(remaining).max() < tolerance:  # which saves the last Jacobian
                return np.asarray(np.clip(trial - remaining * problem.scale, problem.low, problem.high))
            w = trial
    return None


def explain(problem: Problem, w: Vector, labels: list[str], unknowns: list[Signal]) -> str:
    """Why the iteration is stuck at w, by equation and variable."""
    with np.errstate(all="ignore"):
        residual, matrix = problem.residual(w), problem.jacobian(w) * problem.scale
    broken = ~np.isfinite(residual) | ~np.isfinite(matrix).all(axis=1)
    if broken.any():
        return f"These equations give no number: {listing(repr(labels[i]) for i in np.flatnonzero(broken))}."
    rows = np.abs(matrix).max(axis=1) + 1e-300
    errors = np.abs(residual) / rows
    worst = [i for i in np.argsort(-errors)[:4] if errors[i] >= 0.1 * errors.max()]
    text = f"The equations furthest from holding are {listing(repr(labels[i]) for i in worst)}."
    near = np.minimum(w - problem.low, problem.high - w) < 1e-2 * problem.scale
    if near.any():
        at = (f"{unknowns[i].name} = {unknowns[i].unit.from_si(w[i]):.4g}" for i in np.flatnonzero(near))
        text += f" At the end of their range: {listing(at)}."
    _, strengths, directions = np.linalg.svd(matrix / rows[:, None])
    if strengths[-1] <= 1e-10 * strengths[0]:
        loose = np.flatnonzero(np.abs(directions[-1]) > 0.2)
        text += f" The equations do not determine {listing(unknowns[i].name for i in loose)} here."
    return text
