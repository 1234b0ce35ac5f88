"""What enters and leaves each kind of equipment besides the streams of its ports. All in SI, and inwards."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from twin.components.ammonia.rectifier import Rectifier, WaterCooledRectifier
from twin.components.coil import CoilRow
from twin.components.condenser import CondensingTubes
from twin.components.fan import FanCooled
from twin.components.film_absorber import FilmAbsorber
from twin.components.film_desorber import FilmDesorber
from twin.components.fluids import AIR, WATER
from twin.components.pumps import _Pump
from twin.components.shell import PlainMedium
from twin.components.thermal import ThermalMass
from twin.components.tower import TowerCell
from twin.components.turbocompressor import Turbocompressor
from twin.components.volume import SolutionVolume, WaterVolume
from twin.engine.engine import Engine
from twin.maths import Real, mean_decay
from twin.media import exhaust
from twin.media.exergy import Environment
from twin.modelling import Medium
from twin.modelling.component import Component, walk
from twin.modelling.ports import Port
from twin.studies.network import Equipment, Network
from twin.studies.streams import properties

Kind = Literal["stream", "heat", "work", "fuel", "room"]
ROOM = "heat to the room"


@dataclass(frozen=True)
class Crossing:
    name: str
    kind: Kind
    energy: float | None
    exergy: float | None
    """None for heat whose temperature only the equipment on the other side knows. That is found by the amount."""
    shared: Hashable = None
    """The same at both ends of what passes between two pieces of equipment without a port."""
    port: Port | None = None
    """The stream that it is, or is counted with."""


class Crossings:
    def __init__(self, network: Network, outside: Environment) -> None:
        self._at, self._outside = network, outside

    def of(self, equipment: Equipment) -> Iterator[Crossing]:
        part = equipment.component
        for port in equipment.ports:
            if isinstance(part, Engine) and port is part.charge_air and not self._at.peer(port):
                continue
            flow, *state = self._at.state(port)
            open_end = None if self._at.peer(port) else port.symbols.get("temperature")
            yield self._stream(port.name, port.medium, flow if port.incoming else -flow, state, port, open_end)
        yield from self._outer(part)
        for _, inner, _ in walk(part, ""):
            yield from self._inner(inner, equipment)

    def _outer(self, part: Component) -> Iterator[Crossing]:
        at = self._at
        match part:
            case WaterVolume() | SolutionVolume():
                yield self._heat("heat", at(part.heat), at(part.temperature), part.heat)
            case PlainMedium() | FilmAbsorber() | FilmDesorber():
                # The mean that gives the entropy of a medium of constant heat capacity.
                entering = at(part.medium_in)
                mean = entering * mean_decay(math.log(entering / at(part.medium_out)))
                gained = math.copysign(at(part.heat), entering - at(part.medium_out))
                yield self._heat("medium", gained, float(mean), part.heat)
            case CondensingTubes():
                yield self._heat("heat", -at(part.heat), at(part.temperature), part.heat)
            case Rectifier() if not isinstance(part, WaterCooledRectifier):
                yield Crossing("heat", "heat", -at(part.heat), 0.0)  # to the air, at no stated temperature
            case _Pump():
                yield from self._driven(at(part.electric), at(part.shaft))
            case FanCooled():
                yield from self._driven(at(part.fan_power), 0.0)
            case Engine():
                yield from self._engine(part)

    def _inner(self, part: Component, equipment: Equipment) -> Iterator[Crossing]:
        at = self._at
        if isinstance(part, ThermalMass | Turbocompressor):
            yield self._heat(ROOM, -at(part.heat_loss), at(part.room), kind="room")
        if isinstance(part, CoilRow | TowerCell):
            air = next((port for port in equipment.ports if port.medium is AIR and port.incoming), None)
            liquid = at(part.surface if isinstance(part, CoilRow) else part.make_up)
            yield self._stream("moisture", WATER, -at(part.dried), [liquid], air)

    def _engine(self, engine: Engine) -> Iterator[Crossing]:
        at = self._at
        fuel = self._outside.of_fuel({name: at(getattr(engine.gas, name)) for name in exhaust.SPECIES})
        yield Crossing("fuel", "fuel", at(engine.fuel_heat), at(engine.fuel) * fuel)
        yield Crossing("generator", "work", -at(engine.electric), -at(engine.electric))
        yield self._heat(ROOM, -at(engine.radiation), at(engine.room), kind="room")
        flow, *hot = at.state(engine.charge_air)
        cooled = self._stream(
            "cooled air", AIR, flow, [at(engine.cooled_air), *hot[1:]], engine.charge_air, engine.cooled_air
        )
        heats = {"jacket heat": at(engine.jacket_heat), "oil heat": at(engine.oil_heat)}
        if at.peer(engine.charge_air):
            yield cooled
        else:  # the cooler is then a part of it, and one water takes all three heats
            leaving = self._stream("", AIR, flow, hot, None)
            heats = {"cooling": sum(heats.values()) + (leaving.energy or 0.0) - (cooled.energy or 0.0)}
        yield from (Crossing(name, "heat", -heat, None) for name, heat in heats.items())

    def _driven(self, electric: float, to_fluid: float) -> Iterator[Crossing]:
        yield Crossing("pumps and fans", "work", electric, electric)
        yield Crossing(ROOM, "room", to_fluid - electric, 0.0)

    def _heat(self, name: str, heat: float, temperature: float, shared: Real = None, kind: Kind = "heat") -> Crossing:
        return Crossing(name, kind, heat, heat * (1 - self._outside.temperature / temperature), self._shared(shared))

    def _stream(
        self, name: str, medium: Medium, flow: float, state: Sequence[float], port: Port | None, shared: Real = None
    ) -> Crossing:
        own = properties(medium, state, self._outside)
        energy, exergy = (None if each is None else flow * each for each in (own.energy, own.potential))
        return Crossing(name, "stream", energy, exergy, self._shared(shared), port)

    def _shared(self, symbol: Real) -> Hashable:
        return None if symbol is None else self._at.origin(symbol.element_hash())
