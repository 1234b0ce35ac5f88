"""The exergy analysis of any solved model."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from twin.errors import InputError, listing
from twin.media.exergy import Environment
from twin.modelling.ports import Port
from twin.studies.balances import Balance, Boundaries
from twin.studies.network import Network
from twin.studies.streams import properties
from twin.systems.model import Model
from twin.units import ZERO_CELSIUS

DEAD_STATE_C = 25.0


@dataclass(frozen=True)
class StreamState:
    """Humid air counts per kilogram of dry air. None is what the medium does not tell."""

    to: str | None
    """The inlet that it feeds."""
    medium: str
    flow_kg_s: float
    temperature_C: float | None
    pressure_kPa: float | None
    fraction_pct: float | None
    """Of the solute, by mass."""
    humidity_g_kg: float | None
    enthalpy_kJ_kg: float | None
    entropy_kJ_kgK: float | None
    physical_kJ_kg: float | None
    chemical_kJ_kg: float | None
    exergy_kW: float | None


@dataclass(frozen=True)
class Analysis:
    dead_state_C: float
    streams: Mapping[str, StreamState]
    """By the outlet that each leaves, or by the inlet of one that comes from outside."""
    components: Mapping[str, Balance]
    machines: Mapping[str, Balance]
    """The whole model first, and then each machine in it, such as `chiller`."""
    members: Mapping[str, list[str]]
    """The components of each machine."""
    warnings: list[str]

    def ranking(self, machine: str | None = None) -> list[tuple[str, float]]:
        """The components, of one machine or of all, by the kW that they destroy."""
        names = (name for name in self.components if machine is None or name in self.members[machine])
        return sorted(((name, self.components[name].destruction_kW) for name in names), key=lambda pair: -pair[1])

    def as_json(self) -> dict[str, Any]:
        def totals(balance: Balance, *names: str) -> dict[str, Any]:
            return {name: getattr(balance, name) for name in names} | {"flows": list(map(asdict, balance.flows))}

        whole = ("resource_kW", "product_kW", "loss_kW", "destruction_kW", "efficiency")
        return {
            "dead_state_C": self.dead_state_C,
            "streams": {name: asdict(stream) for name, stream in self.streams.items()},
            "components": {name: totals(balance, "destruction_kW") for name, balance in self.components.items()},
            "machines": {name: totals(balance, *whole) for name, balance in self.machines.items()},
        }


def exergy(model: Model, named: Mapping[str, float], dead_state_C: float = DEAD_STATE_C) -> Analysis:
    """`named` has every signal of a steady state, as `model.steady` and `model.specified` give them."""
    network = Network(model, named)
    if not network.equipment:
        raise InputError(f"{model.name} has no streams, and so no exergy. They are found from its components' ports.")
    return analyse(network, dead_state_C)


def analyse(network: Network, dead_state_C: float = DEAD_STATE_C) -> Analysis:
    check_dead_state(dead_state_C)
    outside = Environment(ZERO_CELSIUS + dead_state_C)
    streams, boundaries = dict(_streams(network, outside)), Boundaries(network, outside)
    components = {each.name: boundaries.balance([each]) for each in network.equipment}
    machines = {name: boundaries.balance(inside) for name, inside in network.machines.items() if inside}
    unknown = [name for name, balance in (components | machines).items() if not balance]
    why = "energy crosses there by other ways than ports, or in a medium that has no entropy"
    warnings = [f"No exergy balance is given for {listing(unknown)}: {why}."] if unknown else []
    chiller = machines.get("chiller")
    if chiller and chiller.efficiency is None and network.named.get("chiller.cop", 0) > 0.01:
        warnings.append(
            f"What the chiller cools is warmer than the dead state of {dead_state_C:g} °C, so it has no exergy "
            "efficiency. Give the outdoor temperature as --dead-state."
        )
    return Analysis(
        dead_state_C,
        streams,
        {name: balance for name, balance in components.items() if balance},
        {name: balance for name, balance in machines.items() if balance},
        {name: [each.name for each in inside] for name, inside in network.machines.items()},
        warnings,
    )


def check_dead_state(celsius: float) -> None:
    if not 1 <= celsius <= 55:
        raise InputError(f"The dead state must be from 1 to 55 °C, not {celsius:g}.")


def _streams(network: Network, outside: Environment) -> Iterator[tuple[str, StreamState]]:
    for port in network.streams():
        try:
            yield network.label(port), _stream(network, port, outside)
        except InputError as error:
            raise InputError(f"{network.label(port)} has no exergy. {error}") from None


def _stream(network: Network, port: Port, outside: Environment) -> StreamState:
    (flow, *state), peer = network.state(port), network.peer(port)
    own, fields = properties(port.medium, state, outside), dict(zip(port.symbols, network.state(port), strict=True))
    total = None if own.physical is None else flow * (own.physical + (own.chemical or 0.0))

    def scaled(value: float | None, factor: float = 1e-3) -> float | None:
        return None if value is None else value * factor

    return StreamState(
        network.label(peer) if peer else None,
        port.medium.name,
        flow,
        None if own.temperature is None else own.temperature - ZERO_CELSIUS,
        scaled(fields.get("pressure")),
        scaled(fields.get("fraction"), 100),
        scaled(fields.get("humidity"), 1e3),
        *map(scaled, (own.enthalpy, own.entropy, own.physical, own.chemical, total)),
    )
