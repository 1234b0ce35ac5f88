"""The energy and exergy that cross a boundary round some equipment."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

from twin.components.fluids import EXHAUST
from twin.media.exergy import Environment
from twin.modelling.ports import Port
from twin.studies.crossings import Crossing, Crossings, Kind
from twin.studies.network import Equipment, Network, Sets, passage

Role = Literal["resource", "product", "loss"]

_CLOSED = 1e-4
"""Of the energy that crosses: what a balance may lack and still be trusted."""
_NOTHING = 1e-3  # W


@dataclass(frozen=True)
class Flow:
    """Positive inwards. A stream that enters and leaves counts by the difference."""

    name: str
    kind: Kind
    energy_kW: float
    exergy_kW: float
    role: Role


@dataclass(frozen=True)
class Balance:
    """The resource is the product, the loss and the destruction together."""

    flows: Sequence[Flow]

    @property
    def destruction_kW(self) -> float:
        return sum(flow.exergy_kW for flow in self.flows)

    @property
    def resource_kW(self) -> float:
        return self._total("resource") - self._own_use

    @property
    def product_kW(self) -> float:
        return self._total("product") - self._own_use

    @property
    def loss_kW(self) -> float:
        return self._total("loss")

    @property
    def efficiency(self) -> float | None:
        """None where there is no product."""
        return self.product_kW / self.resource_kW if self.product_kW > 0 and self.resource_kW > 0 else None

    @property
    def _own_use(self) -> float:
        """What makes power drives its own pumps and fans."""
        work = [flow.exergy_kW for flow in self.flows if flow.kind == "work"]
        return min(sum(w for w in work if w > 0), -sum(w for w in work if w < 0))

    def _total(self, role: str) -> float:
        return float(sum(abs(flow.exergy_kW) for flow in self.flows if flow.role == role))


class Boundaries:
    def __init__(self, network: Network, outside: Environment) -> None:
        self._network, found = network, Crossings(network, outside)
        self._crossings = {each: list(found.of(each)) for each in network.equipment}
        self._other_side: dict[tuple[Equipment, int], Equipment] = {}
        self._pair()

    def _pair(self) -> None:
        ends = [(each, i, c) for each, own in self._crossings.items() for i, c in enumerate(own)]
        for first, second in combinations((end for end in ends if end[2].shared or end[2].kind == "heat"), 2):
            if first[0] is not second[0] and _same(first[2], second[2]):
                for (own, index, crossing), (other, _, facing) in ((first, second), (second, first)):
                    self._other_side[own, index] = other
                    if crossing.exergy is None and facing.exergy is not None:
                        self._crossings[own][index] = replace(crossing, exergy=-facing.exergy)

    def balance(self, inside: Sequence[Equipment]) -> Balance | None:
        """None if something crosses that is not known, so that the destruction would be wrong."""
        circuit = self._circuits(inside)
        groups: dict[Hashable, list[tuple[Equipment, Crossing]]] = {}
        for each in inside:
            for index, crossing in enumerate(self._crossings[each]):
                port = crossing.port
                peer = self._network.peer(port) if port and port.name == crossing.name else None
                if (self._network.owner[peer] if peer else self._other_side.get((each, index))) not in inside:
                    apart = each if crossing.kind == "heat" else None
                    key = (circuit(port), port.medium is EXHAUST) if port else (crossing.name, apart)
                    groups.setdefault(key, []).append((each, crossing))
        flows = []
        for group in groups.values():
            crossings = [crossing for _, crossing in group]
            if any(c.energy is None or (c.exergy is None and abs(c.energy) > _NOTHING) for c in crossings):
                return None
            energy, exergy = sum(c.energy or 0.0 for c in crossings), sum(c.exergy or 0.0 for c in crossings)
            if max(abs(energy), abs(exergy)) > _NOTHING:
                name, role = self._name(group, len(inside) > 1), _role(crossings, energy, exergy)
                flows.append(Flow(name, crossings[0].kind, energy / 1e3, exergy / 1e3, role))
        energies = [flow.energy_kW for flow in flows]
        return Balance(flows) if abs(sum(energies)) <= _CLOSED * sum(map(abs, energies)) + 1e-3 else None

    def _circuits(self, inside: Sequence[Equipment]) -> Sets:
        """Joins the ports that one fluid passes. In one piece of equipment, all but its passages share a space."""
        circuit = Sets()
        for each in inside:
            for port in each.ports:
                circuit.join((each, passage(port)), port)
                if (peer := self._network.peer(port)) and self._network.owner[peer] in inside:
                    circuit.join(port, peer)
        return circuit

    def _name(self, group: Sequence[tuple[Equipment, Crossing]], among_many: bool) -> str:
        each, first = group[0]
        ports: Mapping[Port, None] = {crossing.port: None for _, crossing in group if crossing.port}
        if not ports:
            return f"{each.name}.{first.name}" if among_many and first.kind == "heat" else first.name
        if not among_many:
            return ", ".join(dict.fromkeys(port.flow_name for port in ports))
        outer = [p for port in ports for p in self._network.path(port) if p not in self._network.owner]
        return outer[0].flow_name if outer else f"{each.name}.{next(iter(ports)).flow_name}"


def _role(crossings: Sequence[Crossing], energy: float, exergy: float) -> Role:
    """The products are work, and cold: what gives heat and yet leaves with more exergy."""
    kind, returns = crossings[0].kind, any(c.port and not c.port.incoming for c in crossings)
    if exergy >= 0:
        return "resource"
    return "product" if kind == "work" or (energy > 0 and (returns or kind == "heat")) else "loss"


def _same(first: Crossing, second: Crossing) -> bool:
    """Whether one is what the other's equipment gives."""
    given, taken = first.energy or 0.0, second.energy or 0.0
    homeless = first.kind == second.kind == "heat" and None in (first.exergy, second.exergy) and abs(given) > _NOTHING
    related = homeless or (first.shared is not None and first.shared == second.shared)
    return related and abs(given + taken) <= 1e-6 * abs(given) + _NOTHING
