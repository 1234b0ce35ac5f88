"""Steady points of a model whose sizes are fixed, with all that does not change between them prepared once."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from twin.errors import SolveError
from twin.maths import Vector
from twin.modelling.dae import Dae, Scales
from twin.modelling.evaluator import Evaluator
from twin.modelling.steady import SteadySolver
from twin.modelling.warm import WarmSolver


class Rating:
    """`usual` are the values that hold unless others are given. Use one for each thread."""

    def __init__(self, dae: Dae, usual: Mapping[str, float]) -> None:
        self._dae, self._usual = dae, dae.parameters(usual)
        self._solver, self._values, self._scales = SteadySolver(dae), Evaluator(dae.values), Scales(dae.unknowns)

    def parameters(self, values: Mapping[str, object]) -> Vector:
        p = self._usual.copy()
        for name, value in values.items():
            signal = self._dae.known(name)
            p[self._dae.known_index[name]] = signal.unit.to_si(signal.checked(value))
        return p

    def solve(self, p: Vector, guess: Vector | None = None) -> Vector:
        w = None if guess is None else self._warm.solve(p, guess, self._scales(guess))
        return self._solver.solve(p, guess) if w is None else w

    def in_turn(self, points: Vector) -> Iterator[Vector]:
        """Every signal in SI for each row p. The first starts cold, and each other from the one before."""
        w = self.solve(points[0])
        scale, warm = self._scales(w), self._warm.solve
        for p in points:
            if (after := warm(p, w, scale)) is None:
                after = self._solver.solve(p, w)
                scale = self._scales(after)
            w = after
            yield self._values(w, p)

    def named(self, w: Vector, p: Vector) -> dict[str, float]:
        """Every signal, in its declared unit."""
        values = self._values(w, p)
        self.require_numbers(values)
        return dict(zip(self._dae.index, self._dae.from_si(values).tolist(), strict=True))

    def require_numbers(self, values: Vector) -> None:
        if not (finite := np.isfinite(values)).all():
            name = self._dae.signals[finite.argmin()].name
            raise SolveError(f"At the steady state of {self._dae.name}, {name} is not a number.")

    @cached_property
    def _warm(self) -> WarmSolver:
        return WarmSolver(self._dae)
