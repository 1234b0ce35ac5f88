"""For properties that are derivatives or roots of another: written on symbols, and called on anything."""

import inspect
from collections.abc import Callable, Sequence
from functools import cache, wraps

import casadi
import numpy as np

from twin.maths import Real, clip, is_symbolic
from twin.media._range import require

Ranges = dict[str, tuple[str, tuple[float, float]]]
"""For the name of an argument, or of a function for its first result: what it is in words, and its range."""


def traced(ranges: Ranges) -> Callable[[Callable[..., Real]], Callable[..., Real]]:
    """The function is given plain symbols, so it may differentiate by them. It is traced once, when first used."""

    def decorate(function: Callable[..., Real]) -> Callable[..., Real]:
        signature = inspect.signature(function)

        @cache
        def compiled() -> Real:
            symbols = [casadi.SX.sym(name) for name in signature.parameters]
            result = function(*symbols)
            results = list(result) if isinstance(result, tuple) else [result]
            return casadi.Function(function.__name__.strip("_"), symbols, results, {"cse": True})

        @wraps(function)
        def call(*positional: Real, **named: Real) -> Real:
            given = signature.bind(*positional, **named).arguments
            if is_symbolic(*given.values()):
                return compiled()(*given.values())
            for name in (name for name in given if name in ranges):
                require(ranges[name][0], given[name], ranges[name][1])
            arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in given.values()))
            rows = compiled().call([array.reshape(1, -1) for array in arrays])
            results = tuple(np.array(row).reshape(arrays[0].shape)[()] for row in rows)
            if function.__name__ in ranges:
                require(ranges[function.__name__][0], results[0], ranges[function.__name__][1])
            return results if len(results) > 1 else results[0]

        return call

    return decorate


def root(
    residuals: Callable[..., Sequence[Real]], start: Sequence[Real], box: Sequence[tuple[float, float]], steps: int
) -> list[Real]:
    """A fixed number of Newton steps, so that the root is an explicit and smooth expression."""
    unknowns = casadi.SX.sym("unknown", len(start))
    rows = casadi.vertcat(*residuals(*casadi.vertsplit(unknowns)))
    low, high = (casadi.DM(ends) for ends in zip(*box, strict=True))
    slopes = casadi.jacobian(rows, unknowns)
    step = casadi.cse(clip(unknowns - casadi.inv_minor(slopes) @ rows, low, high))
    value = casadi.vertcat(*start)
    for _ in range(steps):
        value = casadi.substitute(step, unknowns, casadi.SX(value))
    return list(casadi.vertsplit(value))
