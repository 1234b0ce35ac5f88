"""What a study of one model varies and limits, and how each is scaled for the optimiser."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from twin.errors import InputError
from twin.maths import Vector
from twin.modelling.declarations import Signal
from twin.systems.model import Model

_REACH = 100.0
"""A size that has no range stays within this factor of the file's."""


@dataclass(frozen=True)
class Axis:
    """A known that is varied, in SI. One that spans a decade or more is searched by its logarithm."""

    signal: Signal
    low: float
    high: float
    start: float
    optional: bool

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high >= 10 * self.low

    def coordinate(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        return float(np.log(value)) if self.logarithmic else 3 * (value - self.low) / (self.high - self.low)

    def value(self, coordinate: float) -> tuple[float, float, float]:
        """With its first and second derivative."""
        if self.logarithmic:
            value = float(np.exp(coordinate))
            return value, value, value
        slope = (self.high - self.low) / 3
        return self.low + slope * coordinate, slope, 0.0


@dataclass(frozen=True)
class Bound:
    """A result that is limited or held, in SI. `size` is a change in it that matters."""

    signal: Signal
    low: float
    high: float
    size: float


def axes_of(model: Model, fixed: Mapping[str, float]) -> list[Axis]:
    """The sizes of the specification, and the knowns of `[vary]` that the user has not fixed."""
    file, found = model.file, []
    for name, span in file.vary.items():
        signal = model.dae.signal(name)
        if signal.checked(span.min) >= signal.checked(span.max):
            raise InputError(f"{model.path}: in [vary], the min of {name} must be below its max.")
        if span.or_none:
            model.dae.known(name).checked(0)
    for name in dict.fromkeys((*file.specification.size, *(n for n in file.vary if n in model.dae.known_index))):
        if name in fixed:
            continue
        signal = model.dae.known(name)
        start, declared = model.values.get(name, signal.default or 0.0), signal.declared
        if name in file.vary:
            low, high = file.vary[name].min, file.vary[name].max
        elif start > 0 and not signal.unit.offset:
            low, high = max(start / _REACH, declared.minimum), min(start * _REACH, declared.maximum)
        else:
            reach = 3 * signal.unit.nominal
            low, high = max(start - reach, declared.minimum), min(start + reach, declared.maximum)
        optional = name in file.vary and file.vary[name].or_none
        low, high, start = (signal.unit.to_si(value) for value in (low, high, start))
        found.append(Axis(signal, low, high, start, optional))
    if not found:
        raise InputError(f"{model.path}: nothing is left to vary. Name what may change in [vary].")
    return found


def bounds_of(model: Model, fixed: Mapping[str, float], typical: Mapping[str, float]) -> list[Bound]:
    """The file's limits, the ranges of varied results, and the results that the specification or the user holds."""
    file = model.file
    ends = model.limits({**model.values, **fixed})
    for name in (name for name in (*file.vary, *file.specification.given) if name not in model.dae.known_index):
        if name in fixed or name not in file.vary:
            value = model.dae.signal(name).checked({**file.specification.given, **fixed}[name])
            ends[name] = value, value
        else:
            low, high = ends.get(name, (-np.inf, np.inf))
            # No result passes the end of its own range, and one that stays there would leave IPOPT no interior.
            span, declared = file.vary[name], model.dae.signal(name).declared
            low = max(low, span.min) if span.min > declared.minimum else low
            ends[name] = low, min(high, span.max) if span.max < declared.maximum else high
    found = []
    for name, (low, high) in ends.items():
        if low > high:
            raise InputError(f"{model.path}: no value of {name} is both at least {low:g} and at most {high:g}.")
        signal = model.dae.signal(name)
        unit, nearest = signal.unit, min((abs(end) for end in (low, high) if 0 < abs(end) < np.inf), default=0.0)
        size = 5.0 if unit.base == {"K": 1} else max(abs(typical[name]), nearest) or unit.nominal
        found.append(Bound(signal, unit.to_si(low), unit.to_si(high), size * unit.factor))
    return found


def box_of(axes: list[Axis]) -> tuple[Vector, Vector]:
    low, high = np.array([(axis.coordinate(axis.low), axis.coordinate(axis.high)) for axis in axes]).T
    return low, high
