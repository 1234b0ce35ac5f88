"""The quantities that a component declares. Numbers here are in the declared unit; equations see SI."""

import math
from dataclasses import dataclass
from typing import Any

import casadi

from twin.errors import InputError
from twin.maths import Real
from twin.units import Unit
from twin.units import unit as find_unit


@dataclass(frozen=True)
class Caution:
    """What to tell the user when a solved value is below or above a threshold."""

    text: str
    below: float = -math.inf
    above: float = math.inf


class Quantity:
    """On a component's class, a declaration. On an instance, a symbol."""

    def __init__(
        self,
        unit: str,
        description: str,
        value: float | None = None,
        *,
        minimum: float = -math.inf,
        maximum: float = math.inf,
        caution: Caution | None = None,
        shared: str | None = None,
        switch: bool = False,
    ) -> None:
        """`value` is the default of a parameter or input, the start of a state, or a variable's guess.

        `shared` gives a name of its own; all that carry it are one quantity. A `switch` is 0 or 1.
        """
        self.unit = find_unit(unit)
        self.description = description
        self.value = value
        self.minimum, self.maximum = (0.0, 1.0) if switch else (minimum, maximum)
        self.caution = caution
        self.shared = shared
        self.switch = switch
        self.attribute = ""

    @property
    def span(self) -> str:
        """Its range in words; empty if it has none."""
        low, high = self.minimum, self.maximum
        if math.isinf(high):
            return "" if math.isinf(low) else f"at least {low:g}"
        return f"at most {high:g}" if math.isinf(low) else f"from {low:g} to {high:g}"

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute

    def __get__(self, instance: Any, owner: type) -> Real:
        if instance is None:
            return self
        return instance.__dict__.setdefault(self.attribute, casadi.SX.sym(self.attribute))


class Parameter(Quantity):
    """Fixed during a run, unless it is sized or the enclosing component assigns it."""


class Input(Quantity):
    """Given from outside at each moment, unless the enclosing component assigns it."""


class Variable(Quantity):
    """Found from the equations."""


class Output(Variable):
    """A variable that users look at first: it is shown by default and stored by the live twin."""


class Lifted(Variable):
    """A small difference of large terms, on which much hangs. Design studies iterate on it, to take long steps."""


class State(Quantity):
    """A variable that `der` applies to. Its range bounds the search for a steady state, but not a run in time."""


class Inventory(State):
    """An amount of substance. Where a loop is closed, the steady state keeps the total that it starts with."""


@dataclass(frozen=True)
class Signal:
    """A quantity of a flattened model, under its full name."""

    name: str
    declared: Quantity
    default: float | None
    listed: bool
    """False for plumbing, whose names are not offered to users."""

    @property
    def unit(self) -> Unit:
        return self.declared.unit

    def checked(self, value: object) -> float:
        """The value as a number, if it is a possible one."""
        try:
            number = float(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise InputError(f"{self.name} must be a number, not {value!r}.") from None
        if self.declared.switch and number not in (0, 1):
            raise InputError(f"{self.name} must be 0 or 1, not {number:g}.")
        if not math.isfinite(number):
            raise InputError(f"{self.name} must be a finite number, not {number:g}.")
        if not self.declared.minimum <= number <= self.declared.maximum:
            raise InputError(
                f"{self.name} must be {f'{self.declared.span} {self.unit.label}'.strip()}, not {number:g}."
            )
        if self.unit.offset and self.unit.to_si(number) <= 0:
            raise InputError(f"{self.name} must be above {self.unit.from_si(0):g} {self.unit.label}, not {number:g}.")
        return number

    def warning(self, value: float) -> str | None:
        caution = self.declared.caution
        if caution and not caution.below <= value <= caution.above:
            return f"{self.name} is {value:.4g}: {caution.text}"
        return None
