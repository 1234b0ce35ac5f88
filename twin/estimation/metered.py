"""Performance that follows from the meters alone, with no model of the equipment."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from twin.maths import Real
from twin.samples import UNKNOWN, Value, worst
from twin.systems import performance
from twin.systems.model import Model


@dataclass(frozen=True)
class _Figure:
    name: str
    formula: Callable[..., Real]
    arguments: tuple[str, ...]


class Metered:
    """A figure is offered only where the tags for it are mapped."""

    def __init__(self, model: Model, tags: set[str], point: Mapping[str, float]) -> None:
        self._dae = dae = model.dae
        heating_value = "engine.heating_value_kJ_kg"
        figures = (
            _Figure("plant.net_kW", performance.net, ("engine.electric_kW", "plant.auxiliaries_kW")),
            _Figure(
                "plant.heat_rate_kJ_kWh",
                lambda fuel, net: performance.heat_rate(
                    fuel * dae.signal(heating_value).unit.to_si(point[heating_value]), net
                ),
                ("engine.fuel_kg_s", "plant.net_kW"),
            ),
        )
        self._figures: list[_Figure] = []
        self.names: list[str] = []
        for figure in figures:
            if figure.name not in tags and {*tags, *self.names}.issuperset(figure.arguments):
                self._figures.append(figure)
                self.names.append(figure.name)

    def figures(self, readings: Mapping[str, Value]) -> dict[str, Value]:
        known = dict(readings)
        for figure in self._figures:
            known[figure.name] = self._figure(figure, [known[name] for name in figure.arguments])
        return {name: known[name] for name in self.names}

    def _figure(self, figure: _Figure, given: list[Value]) -> Value:
        signal = self._dae.signal
        units = [signal(name).unit for name in figure.arguments]
        values = [unit.to_si(v.value) for unit, v in zip(units, given, strict=True) if v.value is not None]
        if len(values) < len(given):
            return UNKNOWN
        result, variance = figure.formula(*values), 0.0
        for place, (unit, value) in enumerate(zip(units, given, strict=True)):
            moved = values.copy()
            moved[place] += unit.factor * (value.sigma or 0.0)
            variance += (figure.formula(*moved) - result) ** 2
        unit = signal(figure.name).unit
        return Value(
            float(unit.from_si(result)), worst(*(v.quality for v in given)), sigma=math.sqrt(variance) / unit.factor
        )
