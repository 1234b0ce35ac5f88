"""Performance that follows from the meters alone, with no model of the equipment."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from twin.maths import Real
from twin.samples import UNKNOWN, Value, worst
from twin.systems import performance
from twin.systems.model import Model


@dataclass(frozen=True)
class _Figure:
    name: str
    formula: Callable[..., Real]
    arguments: tuple[str, ...]


def _stream(name: str) -> tuple[str, ...]:
    return f"chiller.{name}_kg_s", f"chiller.{name}_in_C", f"chiller.{name}_out_C"


class Metered:
    """A figure is offered only where the tags for it are mapped."""

    def __init__(self, model: Model, tags: set[str], fixed: Mapping[str, float]) -> None:
        self._dae = dae = model.dae
        point = {name: dae.signal(name).unit.to_si(value) for name, value in model.steady(fixed).items()}
        idle = point["desorber.area_m2"] * point["desorber.coefficient_W_m2K"] * performance.IDLE_DIFFERENCE
        figures = (
            _Figure("chiller.cooling_kW", performance.heat_given, _stream("chilled_water")),
            _Figure("chiller.driving_heat_kW", performance.heat_given, _stream("hot_water")),
            _Figure(
                "chiller.rejected_heat_kW",
                lambda *stream: -performance.heat_given(*stream),
                _stream("cooling_water"),
            ),
            _Figure(
                "chiller.cop",
                partial(performance.cop, idle=idle),
                ("chiller.cooling_kW", "chiller.driving_heat_kW"),
            ),
            _Figure("plant.net_kW", performance.net, ("engine.electric_kW", "plant.auxiliaries_kW")),
            _Figure(
                "plant.heat_rate_kJ_kWh",
                lambda fuel, net: performance.heat_rate(fuel * point["engine.heating_value_kJ_kg"], net),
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
        known, signal = dict(readings), self._dae.signal
        for figure in self._figures:
            given = [known[name] for name in figure.arguments]
            known[figure.name] = UNKNOWN
            if all(value.value is not None for value in given):
                result = figure.formula(*(signal(name).unit.to_si(known[name].value) for name in figure.arguments))
                known[figure.name] = Value(
                    float(signal(figure.name).unit.from_si(result)), worst(*(v.quality for v in given))
                )
        return {name: known[name] for name in self.names}
