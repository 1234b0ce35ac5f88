"""What an FMU of a model offers: its variables, in the order of their value references."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

import casadi
import numpy as np
from numpy.typing import NDArray

from twin.maths import Real
from twin.modelling import declarations
from twin.modelling.dae import Dae, scales
from twin.modelling.declarations import Output, Parameter, Signal
from twin.units import UNITS, Unit

START_STEADY = "start.steady"


class Kind(Enum):
    """As in the C runtime."""

    CLOCK, INPUT, PARAMETER, STATE, RATE, RESULT = range(6)


@dataclass(frozen=True)
class Variable:
    name: str
    kind: Kind
    index: int
    declared: declarations.Quantity
    unit: Unit
    start: float
    nominal: float
    output: bool = False
    fixed: bool = False
    """A parameter that only the start can honour, such as one that sets a machine's charge."""


@dataclass
class Interface:
    """`point` has the value of every signal at the steady state that the FMU starts from by default."""

    dae: Dae
    point: Mapping[str, float]
    also_output: Collection[str] = ()
    steady: bool = False

    @cached_property
    def variables(self) -> list[Variable]:
        """The time, the states, their rates, the knowns and the results."""
        dae = self.dae
        clock = declarations.Variable("s", "Time")
        states = [] if self.steady else [self._variable(s, Kind.STATE, i) for i, s in enumerate(dae.states)]
        knowns = [
            self._variable(s, Kind.PARAMETER if isinstance(s.declared, Parameter) else Kind.INPUT, i)
            for i, s in enumerate(dae.knowns)
        ]
        if states:
            starting = _pattern(dae.start, 0, 0)[: len(states)]
            knowns = [replace(v, fixed=v.kind is Kind.PARAMETER and bool(starting[:, v.index].any())) for v in knowns]
            switch = Parameter("", "1: start at the steady state. 0: start at the states' start values", switch=True)
            knowns.append(
                Variable(START_STEADY, Kind.PARAMETER, len(knowns), switch, switch.unit, 1.0, 1.0, fixed=True)
            )
        taken = {state.name for state in states}
        return [
            Variable("time", Kind.CLOCK, 0, clock, UNITS["s"], 0.0, 1.0),
            *states,
            *map(_rate, states),
            *knowns,
            *(self._variable(s, Kind.RESULT, i) for i, s in enumerate(self.results) if s.name not in taken),
        ]

    @cached_property
    def results(self) -> list[Signal]:
        """With the states, so that a steady FMU and a dynamic one share their compiled equations."""
        return [s for s in self.dae.signals if s.name not in self.dae.known_index and (s.listed or self._is_output(s))]

    @cached_property
    def result_function(self) -> Real:
        """(w, p) -> results, residual."""
        w, p = self.dae.residual.sx_in()
        results = self.dae.values(w, p)[[self.dae.index[signal.name] for signal in self.results], 0]
        return casadi.Function("model_results", [w, p], [results, self.dae.residual(w, p)], {"cse": True})

    def dependencies(self, variable: Variable) -> list[int]:
        """The states and knowns that a variable depends on at one instant, by value reference."""
        dae = self.dae
        if variable.kind is Kind.STATE:
            return [1 + variable.index]
        row = self._direct[variable.index + (len(self.results) if variable.kind is Kind.RATE else 0)]
        column = {Kind.STATE: 0, Kind.INPUT: len(dae.unknowns), Kind.PARAMETER: len(dae.unknowns)}
        return [
            reference
            for reference, other in enumerate(self.variables)
            if other.kind in column and other.name != START_STEADY and row[column[other.kind] + other.index]
        ]

    @cached_property
    def _direct(self) -> NDArray[np.bool_]:
        """Results and residuals against (w, p), with the paths through the implicit unknowns followed."""
        dae, function = self.dae, self.result_function
        pattern = np.block([[_pattern(function, out, into) for into in (0, 1)] for out in (0, 1)])
        first, last = (0 if self.steady else len(dae.states)), len(dae.unknowns)
        equations = pattern[len(self.results) + first :].copy()
        if self.steady:  # a conserved total ties its inventories to each other and to their start
            for weights in dae.conserved != 0:
                held = np.flatnonzero(weights)
                equations[np.ix_(held, held)] = True
                equations[held, last:] |= _pattern(dae.start, 0, 0)[held].any(axis=0)
        while True:
            wider: NDArray[np.bool_] = pattern | (pattern[:, first:last] @ equations)
            if (wider == pattern).all():
                return wider
            pattern = wider

    def _is_output(self, signal: Signal) -> bool:
        declared = signal.listed and isinstance(signal.declared, Output)
        at_port = signal.name in self.dae.boundary and self.dae.source[signal.name] not in self.dae.known_index
        return declared or at_port or signal.name in self.also_output

    def _variable(self, signal: Signal, kind: Kind, index: int) -> Variable:
        value = self.point[signal.name]
        nominal = float(scales([signal], np.array([signal.unit.to_si(value)]))[0]) / signal.unit.factor
        if kind is not Kind.RESULT:
            value = min(max(value, signal.declared.minimum), signal.declared.maximum)
        output = kind in (Kind.STATE, Kind.RESULT) and self._is_output(signal)
        # Rounded, so that the last bit of a solve does not change the FMU's bytes.
        start = float(f"{value:.10g}")
        return Variable(signal.name, kind, index, signal.declared, signal.unit, start, float(f"{nominal:.2g}"), output)


def _rate(state: Variable) -> Variable:
    unit = state.unit
    label = f"({unit.label})/s" if "/" in unit.label else f"{'K' if unit.offset else unit.label or 1}/s"
    per_second = Unit("", label, unit.factor, {**unit.base, "s": unit.base.get("s", 0) - 1})
    declared = declarations.Variable("", f"Rate of change of {state.name}")
    return replace(state, name=f"der({state.name})", kind=Kind.RATE, declared=declared, unit=per_second, output=False)


def _pattern(function: Real, output: int, argument: int) -> NDArray[np.bool_]:
    pattern = np.zeros((function.numel_out(output), function.numel_in(argument)), dtype=bool)
    if pattern.size:
        rows, columns = function.jac_sparsity(output, argument).get_triplet()
        pattern[rows, columns] = True
    return pattern
