"""Ports. The sign rule: flow is positive into an inlet and out of an outlet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import casadi

from twin.maths import Real
from twin.modelling.declarations import Variable


@dataclass(frozen=True)
class Field:
    """One quantity that a connection carries. Its signal is named PORT[_LABEL]_UNIT."""

    name: str
    declared: Variable
    label: str = ""
    from_receiver: bool = False
    """Whether the component downstream normally sets it, as a vessel sets the pressure at its inlet."""


@dataclass(frozen=True)
class Medium:
    """What flows through a port. The first field is the flow."""

    name: str
    fields: tuple[Field, ...]
    enthalpy: Callable[..., Real] | None = None
    """Energy per unit of flow, from the other fields in their order. A function at module level."""
    entropy: Callable[..., Real] | None = None
    """Likewise, on numbers only. Without it, a stream has no exergy in a report."""


class Port:
    """One end of a connection. Its attributes are the symbols of its medium's fields."""

    def __init__(self, medium: Medium, name: str, incoming: bool) -> None:
        self.medium, self.name, self.incoming = medium, name, incoming
        self.symbols: dict[str, Real] = {f.name: casadi.SX.sym(f"{name}_{f.name}") for f in medium.fields}
        self.flow_name = name

    def __getattr__(self, field: str) -> Real:
        try:
            return self.__dict__["symbols"][field]
        except KeyError:
            raise AttributeError(f"This port has no field '{field}'") from None

    def signals(self) -> Iterator[tuple[Field, str, Real]]:
        """Each field with the stem of its signal's name, and its symbol."""
        for index, field in enumerate(self.medium.fields):
            stem = self.name if index else self.flow_name
            yield field, f"{stem}_{field.label}" if field.label else stem, self.symbols[field.name]


class Passage:
    """An inlet and an outlet with one flow between them."""

    def __init__(self, medium: Medium, name: str) -> None:
        self.inlet, self.outlet = Port(medium, f"{name}_in", True), Port(medium, f"{name}_out", False)
        flow = medium.fields[0].name
        self.flow: Real = self.inlet.symbols[flow]
        self.outlet.symbols[flow] = self.flow
        self.inlet.flow_name = self.outlet.flow_name = name


class Connector:
    """The declaration of one or two ports on a component's class."""

    def __init__(self, medium: Medium, description: str = "") -> None:
        self.medium, self.description = medium, description
        self.attribute = ""

    def __set_name__(self, owner: type, attribute: str) -> None:
        self.attribute = attribute


class Inlet(Connector):
    def __get__(self, instance: Any, owner: type) -> Port:
        port: Port = instance.__dict__.setdefault(self.attribute, Port(self.medium, self.attribute, True))
        return port


class Outlet(Connector):
    def __get__(self, instance: Any, owner: type) -> Port:
        port: Port = instance.__dict__.setdefault(self.attribute, Port(self.medium, self.attribute, False))
        return port


class Stream(Connector):
    """A fluid that passes through: it has `inlet`, `outlet` and `flow`."""

    def __get__(self, instance: Any, owner: type) -> Passage:
        passage: Passage = instance.__dict__.setdefault(self.attribute, Passage(self.medium, self.attribute))
        return passage


@dataclass(frozen=True)
class Link:
    """A connection of a flattened model, by the inlet that it feeds and the signals of that inlet's fields."""

    name: str
    medium: Medium
    signals: list[str]
    sender: str
    """The signal of the flow at the outlet that feeds it."""
