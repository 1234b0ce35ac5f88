"""A solved model as equipment joined by streams, found from the ports of its component tree."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass

import casadi

from twin.maths import Real
from twin.modelling.component import Assembly, Component, walk
from twin.modelling.declarations import Quantity
from twin.modelling.ports import Port
from twin.modelling.statements import Assignment, Connection, rate_of
from twin.systems import catalogue
from twin.systems.model import Model


def passage(port: Port) -> str:
    """The name of the `Stream` that it is an end of. Empty for a plain inlet or outlet."""
    return port.flow_name if port.flow_name != port.name else ""


class Sets:
    """Things that were joined, directly or not, have one representative."""

    def __init__(self) -> None:
        self._above: dict[Hashable, Hashable] = {}

    def __call__(self, member: Hashable) -> Hashable:
        while member in self._above:
            member = self._above[member]
        return member

    def join(self, first: Hashable, second: Hashable) -> None:
        if self(first) != self(second):
            self._above[self(second)] = self(first)


@dataclass(frozen=True, eq=False)
class Equipment:
    """A component with ports, together with all that is inside it."""

    name: str
    component: Component

    @property
    def ports(self) -> list[Port]:
        return [port for port, _ in self.component.ports()]


class Network:
    def __init__(self, model: Model, named: Mapping[str, float]) -> None:
        """`named` has every signal, plumbing too."""
        self.name, root = catalogue.build(model.file.system, model.file.structure, model.path)
        self.equipment: list[Equipment] = []
        self.machines: dict[str, list[Equipment]] = {}
        """The whole, and each assembly with ports of its own."""
        self.origin = Sets()
        """Joins the hashes of symbols that are assigned to each other."""
        self._model, self.named = model, named
        self._signals: dict[int, str] = {}
        self._names: dict[Component, str] = {}
        self._next: dict[Port, Port] = {}
        for name, part, _ in walk(root, self.name):
            self._names[part] = name
            for symbol, signal in _signals(name, part):
                self._signals.setdefault(symbol.element_hash(), signal)
        self._enter(root)
        if self.equipment not in self.machines.values():
            self.machines = {self.name: self.equipment} | self.machines
        self._previous = {after: before for before, after in self._next.items()}
        self.owner = {port: each for each in self.equipment for port in each.ports}

    def __call__(self, expression: Real) -> float:
        """The value in SI of a component's quantity, a port's field, or an expression of them."""
        expression = casadi.SX(expression)
        if not expression.is_symbolic():
            symbols = casadi.symvar(expression)
            return float(casadi.Function("value", symbols, [expression]).call([self(s) for s in symbols])[0])
        name = self._signals[expression.element_hash()]
        return float(self._model.dae.signal(name).unit.to_si(self.named[name]))

    def state(self, port: Port) -> list[float]:
        """The flow, and then the other fields."""
        return [self(symbol) for symbol in port.symbols.values()]

    def path(self, port: Port) -> list[Port]:
        """From this port of some equipment, through those of assemblies, to the next equipment or an open end."""
        step, path = self._previous if port.incoming else self._next, [port]
        while path[-1] in step and (len(path) == 1 or path[-1] not in self.owner):
            path.append(step[path[-1]])
        return path

    def peer(self, port: Port) -> Port | None:
        end = self.path(port)[-1]
        return end if end is not port and end in self.owner else None

    def streams(self) -> list[Port]:
        """A port for each, in the order of the flow: its outlet, or the inlet of one that comes from outside."""
        open_inlets = [port for port in self.owner if port.incoming and not self.peer(port)]
        waiting = [*open_inlets, *(port for port in self.owner if not port.incoming)][::-1]
        found: dict[Port, None] = {}
        while waiting:
            port = waiting.pop()
            if port not in found:
                found[port] = None
                if inlet := port if port.incoming else self.peer(port):
                    after = (each for each in self.owner[inlet].ports[::-1] if not each.incoming)
                    waiting += [each for each in after if passage(each) == passage(inlet)]
        return list(found)

    def label(self, port: Port) -> str:
        return f"{self.owner[port].name}.{port.name}"

    def _enter(self, part: Component) -> None:
        inner = [each for _, each in part.parts() if _has_ports(each)]
        if any(part.ports()) and not (inner and isinstance(part, Assembly)):
            self.equipment.append(Equipment(self._names[part], part))
        elif inner:
            first = len(self.equipment)
            self._read(part)
            for each in inner:
                self._enter(each)
            if any(part.ports()):
                self.machines[self._names[part]] = self.equipment[first:]

    def _read(self, part: Component) -> None:
        token = rate_of.set(lambda _: None)
        try:
            for statement in part.equations():
                match statement:
                    case Connection(pairs):
                        self._next.update(pairs)
                    case Assignment(target, casadi.SX() as value) if value.is_symbolic():
                        self.origin.join(value.element_hash(), target.element_hash())
        finally:
            rate_of.reset(token)


def _has_ports(component: Component) -> bool:
    return any(any(part.ports()) for _, part, _ in walk(component, ""))


def _signals(name: str, part: Component) -> Iterator[tuple[Real, str]]:
    stems = [(getattr(part, key), q.shared or f"{name}.{key}", q) for key, q in part.declared(Quantity).items()]
    stems += [(symbol, f"{name}.{stem}", f.declared) for p, _ in part.ports() for f, stem, symbol in p.signals()]
    return ((symbol, f"{stem}_{declared.unit.key}" if declared.unit.key else stem) for symbol, stem, declared in stems)
