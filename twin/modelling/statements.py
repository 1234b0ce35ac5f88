"""What a component's `equations` may yield."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import casadi

from twin.maths import Real
from twin.modelling.ports import Passage, Port


@dataclass(frozen=True)
class Connection:
    pairs: tuple[tuple[Port, Port], ...]


@dataclass(frozen=True)
class Assignment:
    target: Real
    value: Real


@dataclass(frozen=True)
class Start:
    state: Real
    value: Real


Equations: TypeAlias = Iterator[tuple[str, Real] | Connection | Assignment | Start]
"""An equation is yielded with its name: `yield "energy", a == b`."""


def connect(*path: Port | Passage) -> Connection:
    """Join ports in the direction of flow. A stream on the way is entered at its inlet and left at its outlet."""
    return Connection(
        tuple(
            (a.outlet if isinstance(a, Passage) else a, b.inlet if isinstance(b, Passage) else b)
            for a, b in pairwise(path)
        )
    )


def assign(target: Real, value: Real) -> Assignment:
    """Give a part's input or parameter, or a field of its port, this value. It is then no longer settable."""
    return Assignment(target, casadi.SX(value))


def start(state: Real, value: Real) -> Start:
    """Start a state at an expression of parameters and inputs."""
    return Start(state, casadi.SX(value))


rate_of: ContextVar[Callable[[Real], Real]] = ContextVar("rate_of")
"""Set while a model is flattened. Gives the symbol of a symbol's time derivative, or None for a parameter."""


def der(expression: Real) -> Real:
    """The time derivative of an expression of states and parameters."""
    total = casadi.SX(0)
    for symbol in casadi.symvar(expression):
        rate = rate_of.get()(symbol)
        if rate is not None:
            total += casadi.jacobian(expression, symbol) * rate
    return total
