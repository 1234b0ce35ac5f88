"""The Dühring chart of any LiBr machine, drawn along its links."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from twin.components.expansion_valves import SolutionValve
from twin.components.fluids import SOLUTION, STEAM, WATER
from twin.components.shell import SolutionShell
from twin.maths import Real
from twin.media import libr, water
from twin.modelling.component import walk
from twin.modelling.ports import Port
from twin.reports.charts import LIMIT, chart, colour
from twin.reports.page import Section
from twin.studies.network import Equipment, Network, passage
from twin.units import ZERO_CELSIUS

_FLOWING = 1e-7  # kg/s
_GRID = "#aeb4bc"
_PRESSURES = (0.5, 1, 2, 3, 5, 7, 10, 20, 30, 50, 70, 100, 200, 300)  # kPa
_LEGEND = (("Solution", colour(1)), ("Refrigerant", colour(3)), ("Crystallization line (Boryta)", LIMIT))


class Point(NamedTuple):
    """In °C: a liquid's temperature, and that at which water has the same vapour pressure."""

    liquid: Real
    dew: Real


def point(temperature: Real, fraction: Real) -> Point:
    dew = water.saturation_temperature(libr.pressure(temperature, fraction))
    return Point(temperature - ZERO_CELSIUS, dew - ZERO_CELSIUS)


class Cycle:
    def __init__(self, network: Network) -> None:
        self._at = network
        self.vessels = {each: found for each in network.equipment if (found := self._vessel(each))}
        self.solution = [path for each in network.equipment for path in self._solution_paths(each)]
        self.refrigerant = [[start, end] for each, start in self.vessels.items() for end in self._reached(each)]
        self.closest = min(self._margins(), default=None)
        """The least margin, and its state."""

    def state(self, port: Port) -> Point:
        return point(*self._at.state(port)[1:])

    def _margins(self) -> Iterator[tuple[float, Point]]:
        """As the model has them: that after a valve counts the flash, even where the cycle does not."""
        at = self._at
        parts = [part for each in at.equipment for _, part, _ in walk(each.component, "")]
        ends = [(part, port) for part in parts for port, _ in part.ports() if not port.incoming and self._carries(port)]
        for part, port in ends:
            temperature, fraction = port.temperature, port.fraction
            if isinstance(part, SolutionValve):
                temperature, fraction = part.margin - libr.crystallization_margin(0.0, part.flashed), part.flashed
            yield at(libr.crystallization_margin(temperature, fraction)), point(at(temperature), at(fraction))

    def _carries(self, port: Port) -> bool:
        return port.medium is SOLUTION and self._at(port.flow) > _FLOWING

    def _vessel(self, each: Equipment) -> Point | None:
        """What holds a pool under its own vapour."""
        part = each.component
        temperature, fraction = getattr(part, "temperature", None), getattr(part, "fraction", None)
        if temperature is None or all(port.medium is not STEAM for port in each.ports):
            return None
        if fraction is None:  # pure water, which may be below the range of the solution's properties
            return Point(*[self._at(temperature) - ZERO_CELSIUS] * 2)
        return point(self._at(temperature), self._at(fraction))

    def _solution_paths(self, each: Equipment) -> Iterator[list[Point]]:
        ports = [port for port in each.ports if self._carries(port)]
        for inlet in (port for port in ports if port.incoming):
            for outlet in (p for p in ports if not p.incoming and passage(p) == passage(inlet)):
                path = [self.state(inlet), self.state(outlet)]
                if cells := [part for _, part in each.component.parts() if isinstance(part, SolutionShell)]:
                    path[1:1] = [self.state(cell.solution_out) for cell in cells]
                elif each in self.vessels:  # it comes to the pool's pressure first, and changes its strength there
                    _, _, fraction = self._at.state(inlet)
                    pressure = libr.pressure(*self._at.state(outlet)[1:])
                    path.insert(1, point(libr.boiling_temperature(pressure, fraction), fraction))
                yield path

    def _reached(self, each: Equipment) -> Iterator[Point]:
        """The vessels that its refrigerant comes to next."""
        for port in each.ports:
            peer = self._at.peer(port)
            leaves = peer and not (port.incoming or passage(port)) and port.medium in (STEAM, WATER)
            if peer and leaves and self._at(port.flow) > _FLOWING:
                after = self._at.owner[peer]
                yield from [self.vessels[after]] if after in self.vessels else self._reached(after)


def duhring(network: Network) -> Section:
    cycle = Cycle(network)
    text = (
        "Each state stands at its temperature and its own vapour pressure, so on the line of its strength. "
        "Beyond the red line, which ends with its data at 70 %, the salt crystallizes. The margin is how far the "
        "closest state could cool along its own line."
    )
    if not (cycle.solution and cycle.refrigerant):
        return Section("Dühring chart")
    drawn = chart("The cycle", lambda axes: _draw(axes, cycle), _LEGEND, wide=True, height=5)
    return Section("Dühring chart", text, charts=[drawn])


def _draw(axes: Axes, cycle: Cycle) -> None:
    points = np.array([*cycle.vessels.values(), *(each for path in cycle.solution for each in path)])
    low, high = points[:, 1].min() - 12, points[:, 1].max() + 4 + 0.15 * np.ptp(points[:, 1])
    left, right = points[:, 0].min() - 10, points[:, 0].max() + 22
    axes.set(xlim=(left, right), ylim=(low, high), xlabel="Temperature, °C", ylabel="Dew point of the vapour, °C")
    _background(axes, high, right)
    for paths, hue, style in ((cycle.refrigerant, colour(3), "--"), (cycle.solution, colour(1), "-")):
        for path in paths:
            axes.plot(*zip(*path, strict=True), style, color=hue, linewidth=1.8)
    behind = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
    for each, (x, y) in cycle.vessels.items():
        axes.plot(x, y, "o", color="#1d2127", markersize=5)
        # A vessel that gives vapour has the cycle to its left and below.
        above = any(port.medium is STEAM and not port.incoming for port in each.ports) == (x - y > 1)
        shift, side = ((0, 7), "bottom") if above else ((0, -7), "top")
        axes.annotate(each.name, (x, y), shift, textcoords="offset points", ha="center", va=side, bbox=behind)
    if cycle.closest:
        margin, at = cycle.closest
        axes.plot(*at, "D", color=LIMIT, markersize=6)
        words = f"margin {margin:.1f} K".replace("-", "−")
        axes.annotate(words, at, (8, 0), textcoords="offset points", va="center", color=LIMIT, bbox=behind)


def _background(axes: Axes, top: float, right: float) -> None:
    ends = ZERO_CELSIUS + np.array([40.0, 120.0])
    for share in (0, *range(40, 71, 5)):
        x, y = point(ends, share / 100)
        slope = (y[1] - y[0]) / (x[1] - x[0])
        axes.axline((x[0], y[0]), slope=slope, color=_GRID, linewidth=0.8, zorder=1)
        end = min(x[0] + (top - 2 - y[0]) / slope, right - 1)
        at = (end, y[0] + slope * (end - x[0]))
        if at[1] > axes.get_ylim()[0]:
            axes.text(*at, f"{share} % " if share else "water ", ha="right", va="center", color=colour(0), size=8)
    fractions = np.linspace(0.57, libr.SOLUBILITY_FRACTIONS[1], 80)  # below 57 % the line is under 0 °C
    x, y = point(libr.crystallization_temperature(fractions), fractions)
    axes.plot(x, y, color=LIMIT)
    axes.fill_between([*x, max(right, x[-1])], [*y, y[-1]], -100, color=LIMIT, alpha=0.08, linewidth=0)
    pressures = axes.secondary_yaxis("right")
    dew = water.saturation_temperature(1e3 * np.array(_PRESSURES)) - ZERO_CELSIUS
    pressures.set_yticks(dew, [f"{kPa:g}" for kPa in _PRESSURES])
    pressures.set_ylabel("Vapour pressure, kPa")
