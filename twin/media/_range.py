"""Refuses numbers outside a correlation's range."""

import numpy as np

from twin.errors import InputError
from twin.maths import Real, is_symbolic


def require(what: str, value: Real, limits: tuple[float, float]) -> None:
    if is_symbolic(value):
        return
    values = np.atleast_1d(value)
    outside = values[~((values >= limits[0]) & (values <= limits[1]))]
    if outside.size:
        raise InputError(f"{what} is {outside[0]:g}, outside the range {limits[0]:g} to {limits[1]:g}.")
