"""The temperatures on both sides of each exchanger, against the heat that has passed."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twin.components.absorber import AbsorberShell
from twin.components.air_contact import AirContact
from twin.components.ammonia.fluid import AMMONIA_WATER
from twin.components.ammonia.generator import GeneratorVessel
from twin.components.ammonia.vessel import SolutionVessel
from twin.components.condenser import CondenserShell
from twin.components.film_absorber import FilmAbsorber
from twin.components.film_desorber import FilmDesorber
from twin.components.plate_exchanger import PlateExchanger
from twin.components.plate_kinds import PlateEvaporator
from twin.components.shell import PlainMedium, Shell, SolutionShell
from twin.components.thermal import Exchanger
from twin.components.tower import Tower
from twin.maths import Vector
from twin.media import ammonia_water, humid_air
from twin.modelling import Medium
from twin.modelling.ports import Port
from twin.reports.charts import chart, colour
from twin.reports.page import Section, figure
from twin.studies.network import Equipment, Network, passage
from twin.studies.streams import refrigerant_of, temperature_of
from twin.units import ZERO_CELSIUS

_EXCHANGERS = (Exchanger, PlateExchanger, Tower, FilmAbsorber, FilmDesorber)
_GLIDE_POINTS = 13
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
    parallel: bool

    @property
    def hot_shares(self) -> Vector:
        """Counted from where the cold side enters."""
        return np.array(self.hot.shares) if self.parallel else 1 - np.array(self.hot.shares)

    @property
    def closest(self) -> float:
        at, order = np.union1d(self.hot_shares, self.cold.shares), np.argsort(self.hot_shares)
        hot = np.interp(at, self.hot_shares[order], np.array(self.hot.temperatures)[order])
        return float(np.min(hot - np.interp(at, self.cold.shares, self.cold.temperatures)))


def profiles(network: Network) -> list[Profile]:
    exchangers = [(each, each.component) for each in network.equipment]
    heats = {each: abs(network(part.heat)) for each, part in exchangers if isinstance(part, _EXCHANGERS)}
    least, found = max(_IDLE * max(heats.values(), default=0), 1.0), []
    for each, heat in heats.items():
        if heat > least and len(sides := list(_sides(each, network))) == 2:
            hot, cold = sorted(sides, key=lambda side: -side.temperatures[0])
            found.append(Profile(each.name, heat, hot, cold, isinstance(each.component, PlateEvaporator)))
    return found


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
    text = "The dots are calculated, and the lines between them are straight."
    return Section("Temperature profiles", text, charts=charts)


def _sides(each: Equipment, at: Network) -> Iterator[Side]:
    part = each.component
    if slices := [inner for _, inner in part.parts() if isinstance(inner, AirContact)]:
        yield from _sliced(slices, at, wet=isinstance(part, Tower))
        return
    if isinstance(part, FilmAbsorber | FilmDesorber):
        yield from _falling(part, at)
        return
    passages: dict[str, list[Port]] = {}
    for port in (port for port in each.ports if passage(port)):
        passages.setdefault(passage(port), []).append(port)
    for name, (inlet, outlet) in passages.items():
        medium, first, last = inlet.medium, np.array(at.state(inlet)[1:]), np.array(at.state(outlet)[1:])
        if name == "gas" and (damper := getattr(part, "damper", None)) is not None:
            last = first + (last - first) / max(at(damper), 1e-9)  # before the bypassed gas joins it
        if side := _along(name.replace("_", " "), medium, first, last):
            yield side
    if isinstance(part, PlainMedium):
        yield Side("medium", (at(part.medium_in), at(part.medium_out)))
    if isinstance(part, SolutionShell):
        rule = part.conventions.absorber_inlet if isinstance(part, AbsorberShell) else part.conventions.desorber_inlet
        pool, offset = at(part.temperature), at(part.inlet_offset(rule == "as it enters"))
        yield Side("solution", (pool + offset, pool))
    elif isinstance(part, SolutionVessel):
        sign = -int(part.column) if isinstance(part, GeneratorVessel) else 1
        yield Side("solution", (at(part.temperature + sign * part.glide(sign)), at(part.temperature)))
    elif isinstance(part, CondenserShell) and part.conventions.superheat != "ignored":
        boiling, zone = at(part.temperature), part.desuperheating
        shares = [0.0, at(zone.heat / part.heat), 1.0] if zone else [0.0, 1.0]
        yield Side("refrigerant", [boiling + at(part._superheat()[0]), *[boiling] * (len(shares) - 1)], shares)
    elif isinstance(part, Shell) and hasattr(part, "temperature"):
        yield Side("refrigerant", [at(part.temperature)] * 2)


def _along(name: str, medium: Medium, first: Vector, last: Vector) -> Side | None:
    """Between two states, with a corner wherever the phase changes."""
    points = [(0.0, temperature_of(medium, list(first))), (1.0, temperature_of(medium, list(last)))]
    if fluid := refrigerant_of(medium):
        # The phase at each end meets the saturation line at that end's pressure.
        start, end = fluid.at(first[1]), fluid.at(last[1])
        lines = (start.liquid, end.vapour) if last[0] > first[0] else (start.vapour, end.liquid)
        corners = [(line.enthalpy - first[0]) / (last[0] - first[0]) for line in lines]
        points[1:1] = [pair for pair in zip(corners, (start.boiling, end.boiling), strict=True) if 0 < pair[0] < 1]
    elif medium is AMMONIA_WATER:
        _, fraction, pressure, enthalpy = first
        for share in np.linspace(0, 1, _GLIDE_POINTS)[1:-1]:
            boiling, _ = ammonia_water.flash(enthalpy + share * (last[-1] - enthalpy), pressure, fraction)
            points.insert(-1, (float(share), float(boiling)))
    known = [temperature for _, temperature in points if temperature is not None]
    return Side(name, known, [share for share, _ in points]) if len(known) == len(points) else None


def _shares(heats: Iterable[float]) -> list[float]:
    passed = np.array([0.0, *accumulate(heats)])
    return list(passed / (passed[-1] or 1.0))


def _falling(part: FilmAbsorber | FilmDesorber, at: Network) -> Iterator[Side]:
    cells = part.cells if isinstance(part, FilmAbsorber) else part.rows
    temperatures = [at(part.solution_in.temperature), *(at(cell.temperature) for cell in cells)]
    yield Side("solution", temperatures, _shares(at(cell.heat) for cell in cells))
    if isinstance(part, FilmAbsorber):
        yield Side("air as it enters, across the tubes", [at(part.medium_in)] * 2)
    else:
        temperatures = [at(part.medium_in), *(at(cell.medium_out) for cell in cells[::-1])]
        yield Side("medium", temperatures, _shares(at(cell.heat) for cell in cells[::-1]))


def _sliced(slices: Sequence[AirContact], at: Network, wet: bool) -> Iterator[Side]:
    """A tower's slices are in the water's order, and a coil's in the air's."""

    def air(port: Port) -> float:
        _, *state = at.state(port)
        return float(humid_air.wet_bulb(*state)) if wet else state[0]

    def side(name: str, order: Sequence[AirContact], temperatures: list[float]) -> Side:
        return Side(name, temperatures, _shares(at(each.heat) for each in order))

    with_air = slices[::-1] if wet else slices
    with_water = with_air[::-1]
    ports = [with_air[0].air.inlet, *(each.air.outlet for each in with_air)]
    yield side("air's wet bulb" if wet else "air", with_air, list(map(air, ports)))
    ports = [with_water[0].water.inlet, *(each.water.outlet for each in with_water)]
    yield side("water", with_water, [at(port.temperature) for port in ports])


def _draw(profile: Profile, axes: Axes) -> None:
    hot, cold = profile.hot, profile.cold
    for side, shares, hue in ((hot, profile.hot_shares, colour(6)), (cold, np.array(cold.shares), colour(1))):
        degrees = np.array(side.temperatures) - ZERO_CELSIUS
        axes.plot(shares * profile.heat / 1e3, degrees, "o-", color=hue, markersize=3)
        for end in (0, -1):
            shift = (0, 4 if side is hot else -11)
            at = (shares[end] * profile.heat / 1e3, degrees[end])
            axes.annotate(f"{degrees[end]:.1f}", at, shift, textcoords="offset points", ha="center", color=hue, size=8)
    axes.margins(x=0.07, y=0.2)
    axes.set(xlabel="Heat passed, kW", ylabel="°C")
