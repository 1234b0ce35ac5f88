"""The base classes of everything that has equations."""

from collections.abc import Iterator
from typing import Any, TypeVar

from twin.errors import InputError, suggestion
from twin.modelling.declarations import Quantity
from twin.modelling.ports import Connector, Passage, Port
from twin.modelling.statements import Equations

_Kind = TypeVar("_Kind")


class Component:
    """A piece of equipment. Any attribute that holds a component, or a list of them, is a part of it.

    A part's signals are named under the component's name: `coil.row_1.surface_C`. A part whose attribute
    starts with an underscore is plumbing, and its signals are not offered to users.
    """

    def __init__(self, **defaults: float) -> None:
        """Keywords replace the declared values, in the declared units."""
        known = self.declared(Quantity)
        for name in defaults.keys() - known.keys():
            raise InputError(f"{type(self).__name__} declares no '{name}'.{suggestion(name, known)}")
        self.defaults = defaults

    def equations(self) -> Equations:
        yield from ()

    @classmethod
    def declared(cls, kind: type[_Kind]) -> dict[str, _Kind]:
        members: dict[str, Any] = {}
        for base in reversed(cls.__mro__):
            members.update(vars(base))
        return {name: member for name, member in members.items() if isinstance(member, kind)}

    def ports(self) -> Iterator[tuple[Port, Connector]]:
        for name, connector in self.declared(Connector).items():
            made = getattr(self, name)
            for port in (made.inlet, made.outlet) if isinstance(made, Passage) else (made,):
                yield port, connector

    def parts(self) -> Iterator[tuple[str, "Component"]]:
        for name, member in list(vars(self).items()):
            if isinstance(member, Component):
                yield name, member
            elif isinstance(member, list) and all(isinstance(item, Component) for item in member):
                for number, item in enumerate(member, 1):
                    yield f"{name.removesuffix('s')}_{number}", item


class Assembly(Component):
    """A machine or plant. Its parts keep their own names, as tags do on a drawing: `evaporator.area_m2`."""


def walk(component: Component, name: str, listed: bool = True) -> Iterator[tuple[str, Component, bool]]:
    """The component and all its parts, outermost first: name, part, and whether it is offered to users."""
    yield name, component, listed
    for attribute, part in component.parts():
        own = attribute.lstrip("_")
        full = own if isinstance(component, Assembly) else f"{name}.{own}"
        yield from walk(part, full, listed and own == attribute)
