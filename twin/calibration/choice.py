"""Which parameters are fitted, and how far from their present values they are expected to be."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.errors import InputError
from twin.maths import Vector
from twin.modelling.declarations import Parameter, Signal
from twin.systems.model import Model

_WIDE, _NARROW = math.log(2.5), 0.1
_USUAL = {  # by the name of the declaration: the standard deviation of the logarithm
    "area": _WIDE,
    "solution": _WIDE,
    "rated_solution": _WIDE,
    "merkel_number": _WIDE,
    "exponent": 0.5,
    "rated_fan": _WIDE,
    "filling": _NARROW,
    "turbine_area": _NARROW,
    "compressor_efficiency": _NARROW,
    "turbine_efficiency": _NARROW,
}
_FANS = {"rated_air": _WIDE, "draught": _WIDE}
_SHAPES = {  # zero in the plain physics, and tried only where that misfits: the spread, and what must be free too
    "extra_air_exponent": (0.8, "merkel_number"),
    "circulation_slope": (3.0, "solution"),
}
_FURTHEST = 7.0
"""Spreads from the start, beyond which no search goes."""


@dataclass(frozen=True)
class Free:
    """The search moves it in spreads from its start: by factors if it is positive, else by differences."""

    signal: Signal
    start: float
    spread: float
    by_factors: bool

    def value(self, x: float) -> float:
        value = self.start * math.exp(x * self.spread) if self.by_factors else self.start + x * self.spread
        return min(max(value, self.signal.declared.minimum), self.signal.declared.maximum)

    def slope(self, x: float) -> float:
        return self.spread * (self.value(x) if self.by_factors else 1.0)

    @property
    def span(self) -> Vector:
        ends = np.array([self.signal.declared.minimum, self.signal.declared.maximum])
        if self.by_factors:
            return np.asarray(np.log(np.maximum(ends, 1e-300) / self.start) / self.spread).clip(-_FURTHEST, _FURTHEST)
        return np.asarray((ends - self.start) / self.spread)


def chosen(model: Model, values: Mapping[str, float], told: Sequence[str], fixed: Collection[str]) -> list[Free]:
    """`fixed` are the names that the data or the user give."""
    for name in told:
        if model.dae.known(name).declared.switch or name in fixed:
            why = "is given by the data or by --set" if name in fixed else "is a switch"
            raise InputError(f"--free {name}: it {why}, so it cannot be fitted.")
    signals = [model.dae.known(name) for name in dict.fromkeys(told)] or _usual(model)
    return [_free(signal, values[signal.name]) for signal in signals if signal.name not in fixed]


def shapes(model: Model, values: Mapping[str, float], free: Sequence[Free], fixed: Collection[str]) -> list[Free]:
    """The empirical parameters that a second fit may add."""
    attributes = {item.signal.declared.attribute for item in free}
    signals = [s for s in model.dae.knowns if s.declared.attribute in _SHAPES and s.listed and s.name not in fixed]
    return [_free(s, values[s.name]) for s in signals if _SHAPES[s.declared.attribute][1] in attributes]


def _usual(model: Model) -> list[Signal]:
    """Of shipped equipment, what sets its steady performance. Of a user's own, every parameter."""
    listed = [signal for signal in model.dae.knowns if signal.listed and not signal.declared.switch]
    sized = {name for design in model.file.design.values() for name in design.size}

    def usual(signal: Signal) -> bool:
        attribute, part = signal.declared.attribute, signal.name.partition(".")[0]
        return attribute in _USUAL or (attribute in _FANS and f"{part}.fan_pct" in model.dae.known_index)

    if ".py:" in model.file.system and not any(signal.declared.attribute == "cleanliness" for signal in listed):
        return [s for s in listed if isinstance(s.declared, Parameter) and not s.declared.shared]
    return [signal for signal in listed if signal.name in sized or usual(signal)]


def _free(signal: Signal, start: float) -> Free:
    if signal.declared.attribute in _SHAPES:
        return Free(signal, start, _SHAPES[signal.declared.attribute][0], by_factors=False)
    if start > 0 and not signal.unit.offset and signal.declared.minimum >= 0:
        return Free(signal, start, (_USUAL | _FANS).get(signal.declared.attribute, _WIDE), by_factors=True)
    spread = signal.unit.nominal if signal.unit.offset else max(abs(start), signal.unit.nominal)
    return Free(signal, start, spread, by_factors=False)
