"""Which sensor drives which machine, which checks it, and the slow unknowns that follow from that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from twin.estimation import sensors
from twin.estimation.machine import Machine
from twin.estimation.screening import Screen
from twin.estimation.unknowns import SEASON, Onset, Unknown, traits_of
from twin.maths import Vector
from twin.modelling.dae import Dae
from twin.samples import Quality
from twin.systems.machines import DRIVERS, HELD, MEANINGLESS, NEARLY_SAME
from twin.systems.model import Model
from twin.units import HOUR

_DRIFTS_PER_DAY = 0.003
_MISFIT_MEMORY = HOUR
_LEAST_FLOW = 0.1
"""Of its usual value. With less, the sensor at a stream's outlet says nothing of the machine."""


@dataclass
class Channel:
    """A quantity that drives or checks a machine: its base is its true value plus an unknown offset.

    The base is the sensor's reading or, where there is none, what the whole plant's model expects.
    """

    name: str
    screen: Screen
    mapped: bool
    offset: int
    """Its place among the unknowns."""
    base: float
    standing_in: bool = False
    drifted: bool = False
    based: float = -math.inf
    """When it last had a new base."""

    @property
    def usable(self) -> bool:
        return self.screen.reading is not None and not self.drifted


@dataclass
class Check:
    """A sensor's reading against a machine's signal, while the signal in the row `gate` is above `least`."""

    channel: Channel
    row: int
    misfit: int
    gate: int | None
    least: float
    rise: float
    """What the sensor reads more than the signal, by a pump between them."""


@dataclass
class Wired:
    """The machine's varied knowns are its traits, then its orders, then its inlets."""

    machine: Machine
    traits: list[int]
    orders: list[str]
    inlets: list[Channel]
    reported: list[str]
    checks: list[Check] = field(default_factory=list)

    def shortage(self) -> str | None:
        """Why too few sensors are left to see a fault in the machine: each inlet that is lost uses up one check."""
        inlets = [c for c in self.inlets if not c.usable and (c.mapped or c.name.endswith("_C"))]
        lost = [check.channel for check in self.checks if not check.channel.usable]
        if len(self.checks) - len(lost) > len(inlets):
            return None
        names = ", ".join(channel.name for channel in (*inlets, *lost))
        return f"too few sensors are left: none usable for {names}" if names else "no outlet or inner sensor is mapped"

    def undiluted(self, given: Vector) -> bool:
        """Whether, with these varied knowns, its solution stands still. It then has no steady state to start from."""
        return any(
            name in _CIRCULATION and value < 1e-3 for name, value in zip(self.machine.varied, given, strict=True)
        )

    def doubtful(self, screens: Mapping[str, Screen]) -> bool:
        channels = (*self.inlets, *(check.channel for check in self.checks))
        return any(c.mapped and not (c.usable and c.screen.quality == Quality.GOOD) for c in channels) or any(
            screens[name].quality != Quality.GOOD for name in self.orders
        )


class Layout:
    """The traits are the first of the unknowns."""

    def __init__(self, model: Model, point: Mapping[str, float], screens: Mapping[str, Screen]) -> None:
        """`point` is the model's steady state at its own values, and `screens` has every tag."""
        self._model, self._point, self._screens = model, point, screens
        self.traits = traits_of(model.machines)
        self.filed = [point[trait.name] for trait in self.traits]
        self.unknowns = [trait.unknown for trait in self.traits]
        self.health = [place for place, trait in enumerate(self.traits) if trait.cause]
        self.origins = [len(self.traits) + index for index in range(len(self.health))]
        """The places of the health parameters as they were at first, or after their last cleaning."""
        for place in self.health:
            now = self.unknowns[place]
            self.unknowns.append(Unknown(f"{now.name} at first", now.sigma, math.inf, copy_of=place))
        self.channels: dict[str, Channel] = {}
        self._checked: set[str] = set()
        self.wired = [self._wire(dae) for dae in model.machines]

    def _wire(self, dae: Dae) -> Wired:
        model = self._model
        traits = [place for place, trait in enumerate(self.traits) if trait.name in dae.known_index]
        given = [
            s.name for s in dae.inputs if s.name in DRIVERS or not sensors.is_order(model, model.dae.signal(s.name))
        ]
        orders = [name for name in dae.known_index if name in self._screens and name not in given]
        inlets = [self._channel(self._tag_of(DRIVERS.get(name, name))) for name in given]
        driving = {channel.name for channel in inlets}
        told = {
            tag: name
            for tag, screen in self._screens.items()
            if screen.grade and tag not in driving and (name := self._told_by(tag, dae)) and name not in self._checked
        }
        self._checked |= set(told.values())
        gates = {name: _gate(name, dae) for name in told.values()}
        wanted = dict.fromkeys((*(signal.name for signal in model.shown), *model.watched, *_INSIDE))
        reported = [name for name in wanted if name in dae.index and name not in (*MEANINGLESS, *dae.known_index)]
        names = list(dict.fromkeys((*reported, *told.values(), *filter(None, gates.values()))))
        varied = [*(self.traits[place].name for place in traits), *orders, *given]
        wired = Wired(Machine(dae, model.key, {**self._point, **HELD}, varied, names), traits, orders, inlets, reported)
        for tag, name in told.items():
            channel, gate = self._channel(tag), gates[name]
            assert channel.screen.grade
            self.unknowns.append(Unknown(f"{tag} misfit", channel.screen.grade.misfit, _MISFIT_MEMORY, fades=True))
            least = (0.3 if gate == _POWER else _LEAST_FLOW) * self._point[gate] if gate else 0.0
            rise = self._point[tag] - self._point[name]
            row, misfit = wired.machine.row, len(self.unknowns) - 1
            wired.checks.append(Check(channel, row[name], misfit, row[gate] if gate else None, least, rise))
        return wired

    def _tag_of(self, name: str) -> str:
        source = self._model.dae.source
        return name if name in self._screens else next((t for t in self._screens if source[t] == source[name]), name)

    def _told_by(self, tag: str, dae: Dae) -> str | None:
        """The machine's signal that the tag measures, unless that is only an inlet which another tag drives."""
        source = self._model.dae.source
        same = source[NEARLY_SAME[tag]] if tag in NEARLY_SAME and tag not in dae.index else source[tag]
        if tag in dae.index and tag not in MEANINGLESS:
            return tag
        return next((name for name in dae.index if source.get(name) == same), None)

    def _channel(self, name: str) -> Channel:
        if name not in self.channels:
            signal, mapped = self._model.dae.signal(name), name in self._screens
            grade = sensors.grade(self._model, signal)
            assert grade
            # A saved state goes by these names, and a sensor's offset says nothing of a stand-in's.
            if mapped:
                onset = Onset(_DRIFTS_PER_DAY, jump=5 * grade.accuracy, rate=0.0, scatter=5 * grade.accuracy)
                unknown = Unknown(f"{name} offset", grade.accuracy, onset=onset)
            elif name in self._model.dae.known_index:
                unknown = Unknown(f"{name} stand-in", 5 * grade.accuracy, SEASON)
            else:
                unknown = Unknown(f"{name} stand-in", 10 * grade.accuracy, _STEADY.get(name, 3 * HOUR), fades=True)
            screen = self._screens[name] if mapped else Screen(signal, grade, self._point[name], 0.0)
            self.channels[name] = Channel(name, screen, mapped, len(self.unknowns), self._point[name], not mapped)
            self.unknowns.append(unknown)
        return self.channels[name]


_CIRCULATION = ("chiller.powered", "chiller.solution_kg_s")
_POWER = "engine.electric_kW"
_STEADY = dict.fromkeys(("coil.water_kg_s", "chiller.cooling_water_kg_s", "chiller.chilled_water_kg_s"), SEASON)
"""Flows of pumps at one speed. The model's error in them does not change."""
_INSIDE = ("chiller.crystallization_margin_K", "chiller.trip_margin_K", "absorber.air_loss_K")


def _gate(name: str, dae: Dae) -> str | None:
    if name.startswith(("engine.", "turbocharger.", "coil.")):
        return _POWER
    flow = name.removesuffix("_out_C") + "_kg_s"
    return flow if flow in dae.index else None
