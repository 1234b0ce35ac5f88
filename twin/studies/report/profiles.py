"""The temperatures on both sides of each exchanger, against the heat that has passed."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twin.components.absorber import AbsorberShell
from twin.components.air_contact import AirContact
from twin.components.exhaust_heat_exchanger import ExhaustHeatExchanger
from twin.components.shell import PlainMedium, Shell, SolutionShell, WaterTubes
from twin.components.thermal import Exchanger
from twin.components.tower import Tower
from twin.media import humid_air
from twin.modelling.ports import Port
from twin.reports.charts import chart, colour
from twin.reports.page import Section, figure
from twin.studies.network import Equipment, Network, passage
from twin.studies.streams import temperature_of
from twin.units import ZERO_CELSIUS

_IDLE = 1e-4
"""Of the greatest duty: an exchanger with less is not drawn."""


class Side(NamedTuple):
    """Kelvin in the direction of flow, at these shares of the heat."""

    name: str
    temperatures: Sequence[float]
    shares: Sequence[float] = (0.0, 1.0)


class Profile(NamedTuple):
    name: str
    heat: float
    hot: Side
    cold: Side

    @property
    def closest(self) -> float:
        """In counterflow."""
        hot, cold = (1 - np.array(self.hot.shares)[::-1], self.hot.temperatures[::-1]), self.cold
        at = np.union1d(hot[0], cold.shares)
        return float(np.min(np.interp(at, *hot) - np.interp(at, cold.shares, cold.temperatures)))


def profiles(network: Network) -> list[Profile]:
    found = []
    for each in network.equipment:
        if isinstance(each.component, Exchanger | Tower) and len(sides := list(_sides(each, network))) == 2:
            hot, cold = sorted(sides, key=lambda side: -side.temperatures[0])
            found.append(Profile(each.name, abs(network(each.component.heat)), hot, cold))
    least = max(_IDLE * max((profile.heat for profile in found), default=0), 1.0)
    return [profile for profile in found if profile.heat > least]


def section(network: Network) -> Section:
    charts = [
        chart(
            f"{each.name}: {figure(each.heat / 1e3)} kW, closest {each.closest:.1f} K",
            partial(_draw, each),
            [(each.hot.name, colour(6)), (each.cold.name, colour(1))],
            height=2.2,
        )
        for each in profiles(network)
    ]
    text = (
        "In counterflow. The dots are what the model calculates, and the lines between them are straight. "
        "A solution in a shell is drawn from the temperature that its log mean starts at."
    )
    return Section("Temperature profiles", text, charts=charts)


def _sides(each: Equipment, at: Network) -> Iterator[Side]:
    part = each.component
    if slices := [inner for _, inner in part.parts() if isinstance(inner, AirContact)]:
        yield from _sliced(slices, at, wet=isinstance(part, Tower))
        return
    passages: dict[str, list[Port]] = {}
    for port in (port for port in each.ports if passage(port)):
        passages.setdefault(passage(port), []).append(port)
    for name, ends in passages.items():
        entering, leaving = (temperature_of(port.medium, at.state(port)[1:]) for port in ends)
        if entering is not None and leaving is not None:
            if isinstance(part, ExhaustHeatExchanger) and name == "gas":  # before the bypassed gas joins it
                leaving = entering + (leaving - entering) / max(at(part.damper), 1e-9)
            yield Side(name.replace("_", " "), (entering, leaving))
    if isinstance(part, PlainMedium):
        yield Side("medium", (at(part.medium_in), at(part.medium_out)))
    if isinstance(part, SolutionShell):
        inlet = part.conventions.absorber_inlet if isinstance(part, AbsorberShell) else part.conventions.desorber_inlet
        pool, offset = at(part.temperature), at(part.inlet_offset(inlet == "as it enters"))
        yield Side("solution", (pool + offset, pool))
    elif isinstance(part, Shell) and isinstance(part, WaterTubes | PlainMedium) and hasattr(part, "temperature"):
        yield Side("refrigerant", [at(part.temperature)] * 2)


def _sliced(slices: Sequence[AirContact], at: Network, wet: bool) -> Iterator[Side]:
    """A tower's slices are in the water's order, and a coil's in the air's."""

    def air(port: Port) -> float:
        _, *state = at.state(port)
        return float(humid_air.wet_bulb(*state)) if wet else state[0]

    def side(name: str, order: Sequence[AirContact], temperatures: list[float]) -> Side:
        heats = np.array([0.0, *accumulate(at(each.heat) for each in order)])
        return Side(name, temperatures, list(heats / (heats[-1] or 1.0)))

    with_air = slices[::-1] if wet else slices
    with_water = with_air[::-1]
    ports = [with_air[0].air.inlet, *(each.air.outlet for each in with_air)]
    yield side("air's wet bulb" if wet else "air", with_air, list(map(air, ports)))
    ports = [with_water[0].water.inlet, *(each.water.outlet for each in with_water)]
    yield side("water", with_water, [at(port.temperature) for port in ports])


def _draw(profile: Profile, axes: Axes) -> None:
    hot, cold = profile.hot, profile.cold
    for side, shares, hue in ((hot, 1 - np.array(hot.shares), colour(6)), (cold, np.array(cold.shares), colour(1))):
        degrees = np.array(side.temperatures) - ZERO_CELSIUS
        axes.plot(shares * profile.heat / 1e3, degrees, "o-", color=hue, markersize=3)
        for end in (0, -1):
            shift = (0, 4 if side is hot else -11)
            at = (shares[end] * profile.heat / 1e3, degrees[end])
            axes.annotate(f"{degrees[end]:.1f}", at, shift, textcoords="offset points", ha="center", color=hue, size=8)
    axes.margins(x=0.07, y=0.2)
    axes.set(xlabel="Heat passed, kW", ylabel="°C")
