"""A compiled model: der(x) = f(x, z, p) and 0 = g(x, z, p), with w = (x, z). All vectors are in SI."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import casadi
import numpy as np

from twin.errors import InputError, listing, suggestion
from twin.maths import Real, Vector
from twin.modelling.declarations import Inventory, Parameter, Signal
from twin.modelling.derivatives import jacobian
from twin.modelling.ports import Link


@dataclass
class Dae:
    name: str
    states: list[Signal]
    algebraics: list[Signal]
    knowns: list[Signal]
    """Parameters and inputs: the vector p."""
    signals: list[Signal]
    """Every quantity of the model, in the order that `values` gives them."""
    labels: list[str]
    """The name of the equation behind each row of the residual."""
    source: dict[str, str]
    """For each signal, the one that stands for all its aliases."""
    boundary: list[str]
    """The fields of the unconnected ports."""
    links: list[Link]
    """The connections that the outermost component makes."""
    residual: Real
    """(w, p) -> (f, g)."""
    values: Real
    """(w, p) -> signals."""
    start: Real
    """(p) -> w: the start of the states and a guess of the rest."""
    conserved: Vector
    """Each row weighs the states of a total that the equations keep constant."""

    @cached_property
    def unknowns(self) -> list[Signal]:
        return self.states + self.algebraics

    @cached_property
    def inputs(self) -> list[Signal]:
        return [signal for signal in self.knowns if not isinstance(signal.declared, Parameter)]

    @cached_property
    def index(self) -> dict[str, int]:
        return {signal.name: number for number, signal in enumerate(self.signals)}

    @cached_property
    def known_index(self) -> dict[str, int]:
        return {signal.name: number for number, signal in enumerate(self.knowns)}

    @cached_property
    def jacobian(self) -> Real:
        """(w, p) -> the residual's derivative with respect to w."""
        w, p = self.residual.sx_in()
        # The residual has no common subexpressions left, and a search for more takes most of a build and finds few.
        return casadi.Function("jacobian", [w, p], [jacobian(self.residual(w, p), w)])

    def signal(self, name: str) -> Signal:
        if name not in self.index:
            offered = (signal.name for signal in self.signals if signal.listed)
            raise InputError(f"{self.name} has no signal '{name}'.{suggestion(name, offered)}")
        return self.signals[self.index[name]]

    def known(self, name: str) -> Signal:
        signal = self.signal(name)
        if name not in self.known_index:
            raise InputError(
                f"{name} is a result, so it cannot be set. The inputs are {listing((s.name for s in self.inputs), 15)}."
            )
        return signal

    def parameters(self, given: Mapping[str, object]) -> Vector:
        """The vector p, from values in their declared units and the defaults."""
        values = {signal.name: signal.default for signal in self.knowns}
        values |= {name: self.known(name).checked(value) for name, value in given.items()}
        if missing := [name for name, value in values.items() if value is None]:
            raise InputError(
                f"{self.name} is under-specified: there is no value for {listing(missing)}. "
                "Give each a value, or connect the port that it belongs to."
            )
        return np.array([signal.unit.to_si(values[signal.name]) for signal in self.knowns], dtype=float)

    def named(self, w: Vector, p: Vector) -> dict[str, float]:
        """Every signal, in its declared unit."""
        return dict(zip(self.index, self.from_si(np.array(self.values(w, p).nonzeros())).tolist(), strict=True))

    def from_si(self, values: Vector) -> Vector:
        """Of every signal, along the last axis."""
        factors, offsets = self._units
        return (values - offsets) / factors

    @cached_property
    def _units(self) -> tuple[Vector, Vector]:
        return np.array([s.unit.factor for s in self.signals]), np.array([s.unit.offset for s in self.signals])

    def vector(self, named: Mapping[str, float]) -> Vector:
        """The vector w, from signals in their declared units."""
        return np.array([signal.unit.to_si(named[signal.name]) for signal in self.unknowns], dtype=float)

    def start_vector(self, p: Vector) -> Vector:
        return np.array(self.start(p)).ravel()


def bounds(signals: Sequence[Signal]) -> tuple[Vector, Vector]:
    low = np.array([s.unit.to_si(s.declared.minimum) for s in signals], dtype=float)
    return low, np.array([s.unit.to_si(s.declared.maximum) for s in signals], dtype=float)


class Scales:
    """For each signal, a change in SI that counts as large, given its typical value."""

    def __init__(self, signals: Sequence[Signal]) -> None:
        self._nominal = np.array([signal.unit.nominal * signal.unit.factor for signal in signals], dtype=float)
        self._relative = np.array([not signal.unit.offset for signal in signals], dtype=bool)
        self._own = np.array([isinstance(signal.declared, Inventory | Parameter) for signal in signals], dtype=bool)

    def __call__(self, typical: Vector) -> Vector:
        value = np.abs(typical) * self._relative
        return np.asarray(np.where(self._own & (value > 0), value, np.fmax(self._nominal, value)))


def scales(signals: Sequence[Signal], typical: Vector) -> Vector:
    return Scales(signals)(typical)
