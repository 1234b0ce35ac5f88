"""Turns a tree of components into one list of symbols and one of equations."""

from dataclasses import dataclass, field

import casadi

from twin.errors import InputError
from twin.maths import Real
from twin.modelling.component import Component, walk
from twin.modelling.declarations import Input, Parameter, Quantity, Signal, State, Variable
from twin.modelling.ports import Field, Link, Port
from twin.modelling.statements import Assignment, Connection, Start, rate_of


@dataclass(eq=False)
class Entry:
    """A symbol of the flat model."""

    symbol: Real
    signal: Signal
    known: bool = False
    rate: "Entry | None" = None
    start: Real = None
    open_rank: int = 0
    """For a field of an unconnected port: 2 if it would normally come from outside, else 1."""


@dataclass(eq=False)
class Equation:
    label: str
    left: Real
    right: Real


@dataclass
class Flat:
    entries: dict[int, Entry] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)

    def entry(self, symbol: Real, where: str) -> Entry:
        found = self.entries.get(symbol.element_hash())
        if found is None:
            raise InputError(
                f"{where} uses '{symbol}', which belongs to no part of this model. "
                "Keep each part in an attribute of the component that contains it."
            )
        return found


def flatten(root: Component, name: str) -> Flat:
    return _Flattener(root, name).flat


def _signal_name(stem: str, declared: Quantity) -> str:
    return f"{stem}_{declared.unit.key}" if declared.unit.key else stem


class _Flattener:
    def __init__(self, root: Component, name: str) -> None:
        self.root, self.flat = root, Flat()
        self.named: dict[str, Entry] = {}
        self.owners: dict[Port, tuple[str, Component]] = {}
        self.joined: set[tuple[Port, bool]] = set()
        self.assigned: set[Entry] = set()
        parts = list(walk(root, name))
        for part_name, part, listed in parts:
            self._declare(part_name, part, listed)
        for part_name, part, _ in parts:
            self._read(part_name, part)
        self._mark_open_ports()

    def _add(self, symbol: Real, signal: Signal) -> Entry:
        entry = self.flat.entries[symbol.element_hash()] = Entry(symbol, signal)
        if self.named.setdefault(signal.name, entry) is not entry:
            raise InputError(f"Two quantities are named {signal.name}. Rename one of their parts.")
        return entry

    def _declare(self, name: str, part: Component, listed: bool) -> None:
        for attribute, declared in part.declared(Quantity).items():
            full = _signal_name(declared.shared or f"{name}.{attribute}", declared)
            if declared.shared and full in self.named:
                part.__dict__[attribute] = self.named[full].symbol
                continue
            default = getattr(part, "defaults", {}).get(attribute, declared.value)
            signal = Signal(full, declared, default, listed or bool(declared.shared))
            entry = self._add(getattr(part, attribute), signal)
            entry.known = isinstance(declared, Parameter | Input)
            if isinstance(declared, State):
                rate = Signal(f"der({full})", Variable("", f"Rate of {full}"), None, False)
                entry.rate = self._add(casadi.SX.sym(rate.name), rate)
        for port, connector in part.ports():
            self.owners[port] = name, part
            for port_field, stem, symbol in port.signals():
                if symbol.element_hash() not in self.flat.entries:
                    declared = _described(port_field, port, connector.description)
                    self._add(symbol, Signal(_signal_name(f"{name}.{stem}", declared), declared, None, listed))

    def _read(self, name: str, part: Component) -> None:
        def rate(symbol: Real) -> Real:
            entry = self.flat.entry(symbol, name)
            if entry.rate is None and not isinstance(entry.signal.declared, Parameter):
                raise InputError(f"{name} takes der() of {entry.signal.name}, which is not declared as a State.")
            return entry.rate.symbol if entry.rate else None

        token = rate_of.set(rate)
        try:
            for statement in part.equations():
                match statement:
                    case Connection(pairs):
                        for a, b in pairs:
                            self._connect(name, part, a, b)
                    case Assignment(target, value):
                        self._assign(name, target, value)
                    case Start(state, value):
                        self.flat.entry(state, name).start = value
                    case (str(label), casadi.SX() as equality) if equality.is_op(casadi.OP_EQ):
                        self.flat.equations.append(Equation(f"{name}: {label}", equality.dep(0), equality.dep(1)))
                    case _:
                        raise InputError(
                            f'{name} yields {statement!r}. Write an equation as: yield "its name", a == b.'
                        )
        finally:
            rate_of.reset(token)

    def _assign(self, name: str, target: Real, value: Real) -> None:
        entry = self.flat.entry(target, name)
        entry.known = False
        self.assigned.add(entry)
        self.flat.equations.append(Equation(f"{name}: value of {entry.signal.name}", target, value))

    def _connect(self, name: str, part: Component, a: Port, b: Port) -> None:
        if a not in self.owners or b not in self.owners:
            raise InputError(f"{name} connects a port of a component that is not one of its parts.")
        label = f"{name}: connection of {self.owners[a][0]}.{a.name} to {self.owners[b][0]}.{b.name}"
        if a.medium != b.medium:
            raise InputError(f"{label} joins {a.medium.name} to {b.medium.name}.")
        for port, gives in ((a, True), (b, False)):
            # From inside its own component, an inlet gives and an outlet takes.
            inside = self.owners[port][1] is part
            if (port.incoming == inside) != gives:
                raise InputError(f"{label} runs against the flow. Connect from an outlet to an inlet.")
            if (port, inside) in self.joined:
                raise InputError(f"{label} uses {port.name} a second time. Put in a splitter or a mixer.")
            self.joined.add((port, inside))
        self.flat.equations += [Equation(label, a.symbols[key], b.symbols[key]) for key in a.symbols]
        if part is self.root:
            names = [self.flat.entry(symbol, name).signal.name for symbol in b.symbols.values()]
            sender = self.flat.entry(next(iter(a.symbols.values())), name).signal.name
            self.flat.links.append(Link(f"{self.owners[b][0]}.{b.name}", b.medium, names, sender))

    def _mark_open_ports(self) -> None:
        for port in self.owners:
            if (port, False) not in self.joined:
                for port_field, _, symbol in port.signals():
                    entry = self.flat.entries[symbol.element_hash()]
                    if entry not in self.assigned:
                        rank = 2 if port.incoming != port_field.from_receiver else 1
                        entry.open_rank = max(entry.open_rank, rank)


def _described(port_field: Field, port: Port, description: str) -> Variable:
    base = port_field.declared
    where = (port.flow_name if port_field is port.medium.fields[0] else port.name).replace("_", " ")
    text = f"{base.description}, {where}" + (f" ({description})" if description else "")
    return Variable(base.unit.key, text, base.value, minimum=base.minimum, maximum=base.maximum)
