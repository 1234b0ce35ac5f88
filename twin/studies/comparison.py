"""Sizes each technology for one source, duty and climate, and rates it through that climate's typical hours."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from twin import files
from twin.connectors.weather import NAMES, Weather
from twin.errors import InputError, SolveError
from twin.media import humid_air
from twin.modelling.sizing import Sizer
from twin.studies.comparison_file import ComparisonFile, Technology
from twin.studies.programme import Hour
from twin.studies.surroundings import Surroundings
from twin.studies.typical import typical_hours
from twin.systems.layers import Variant
from twin.systems.model import load_variant
from twin.units import HOUR, ZERO_CELSIUS

_DESIGN_QUANTILE = 0.996
_COOLING, _HEAT, _MARGIN = "chiller.cooling_kW", "chiller.driving_heat_kW", "chiller.crystallization_margin_K"
_SUPPLY = "chiller.cooling_water_in_C"


@dataclass(frozen=True)
class Row:
    """Means over the weather, with the duty asked for at all times. None is not known, and is never a zero."""

    technology: str
    sized: bool
    design_cop: float | None = None
    cop: float | None = None
    duty_met_pct: float | None = None
    driving_heat_kW: float | None = None
    electric_kW: float | None = None
    water_t_h: float | None = None
    machine_cost_USD: float | None = None
    least_margin_K: float | None = None
    risks: list[str] = field(default_factory=list)


def compare(path: Path, file: ComparisonFile, weather: Weather, names: Sequence[str]) -> Iterator[Row]:
    temperature, relative, pressure = weather.columns
    kelvin = np.maximum(temperature, 0.0) + ZERO_CELSIUS
    wet_bulb = humid_air.wet_bulb(kelvin, humid_air.humidity(kelvin, relative / 100, 1e3 * pressure), 1e3 * pressure)

    def record(of: np.ndarray, quantile: float) -> tuple[dict[str, float], float]:
        index = np.argsort(of)[round(quantile * (len(of) - 1))]
        return dict(zip(NAMES, weather.columns[:, index].tolist(), strict=True)), float(wet_bulb[index]) - ZERO_CELSIUS

    hours, surroundings = [*typical_hours(weather, 6), Hour(0.0, record(kelvin, 1)[0])], Surroundings()
    for name in names:
        technology = file.technologies[name]
        design, design_wet_bulb = record(kelvin if technology.air_cooled else wet_bulb, _DESIGN_QUANTILE)
        try:
            machine = _Machine(path, file, technology, surroundings)
        except InputError as error:
            raise InputError(f"{path}: [technologies.{name}]: {error}") from None
        try:
            machine.size(design, design_wet_bulb + file.tower.approach_K)
        except SolveError:
            yield Row(name, False, risks=["It cannot be sized for these temperatures, with its approaches."])
            continue
        yield machine.row(name, hours)


class _Machine:
    def __init__(self, path: Path, file: ComparisonFile, technology: Technology, surroundings: Surroundings) -> None:
        self._file, self._technology, self._surroundings = file, technology, surroundings
        self._model = model = load_variant(files.locate(technology.model, "models", path), Variant(over=technology))
        self._flow = self._own("chiller.hot_water_kg_s")
        self._throttle = Sizer(model.dae, model.opened([self._flow], [_COOLING]))
        self._design: dict[str, float] = {}
        if technology.cost:
            model.dae.signal(technology.cost)

    def _own(self, name: str) -> str:
        """The name under which the model lets it be set."""
        dae, name = self._model.dae, self._technology.names.get(name, name)
        settable = (*dae.known_index, *self._model.file.specification.given)
        same = [other for other in settable if dae.source[other] == dae.source[dae.signal(name).name]]
        if not same:
            raise InputError(f"its specification must hold {name}.")
        return same[0]

    def size(self, weather: Mapping[str, float], supply: float) -> None:
        source, duty = self._file.source, self._file.duty
        given = {
            "chiller.hot_water_in_C": source.hot_water_C,
            "chiller.hot_water_kg_s": source.hot_water_kg_s,
            "chiller.chilled_water_out_C": duty.supply_C,
            _COOLING: duty.cooling_kW,
        }
        waters = {
            "chiller.chilled_water_in_C": duty.return_C,
            _SUPPLY: supply,
            "chiller.cooling_water_out_C": supply + self._file.tower.range_K,
        }
        given |= weather if self._technology.air_cooled else waters
        self._design = self._model.specified({self._own(name): value for name, value in given.items()})
        if not self._technology.air_cooled:
            self._surroundings.size(self._design, weather)

    def row(self, name: str, hours: Sequence[Hour]) -> Row:
        design, technology, points, risks = self._design, self._technology, [], []
        for hour in hours:
            try:
                points.append(self._rate(hour.values))
            except SolveError:
                return Row(name, True, design["chiller.cop"], risks=[f"It has no steady state at {dict(hour.values)}."])

        def mean(signal: str) -> float | None:
            return float(np.dot([h.share for h in hours], [p[signal] for p in points])) if signal in points[0] else None

        cooling, heat, water, most = (
            mean(_COOLING) or 0.0,
            mean(_HEAT) or 0.0,
            mean("tower.make_up_kg_s"),
            self._file.source.most_heat_kW,
        )
        if (needed := max(point[_HEAT] for point in (design, *points))) > most:
            risks.append(f"It needs up to {needed:.0f} kW of heat, and the source has {most:g}.")
        if (least := min(point[_COOLING] for point in points) / design[_COOLING]) < 0.995:
            risks.append(f"In the worst hour it gives {100 * least:.0f} % of the duty.")
        texts = (text for point in (*points, design) for text in self._model.warnings(point))
        warnings = {
            text.partition(" is ")[0]: text for text in texts if not text.startswith(tuple(technology.unheeded))
        }
        return Row(
            name,
            True,
            design_cop=design["chiller.cop"],
            cop=cooling / heat if heat > 0 else None,
            duty_met_pct=100 * cooling / design[_COOLING],
            driving_heat_kW=heat,
            electric_kW=mean("all.electric_kW"),
            water_t_h=(water or 0.0) * HOUR / 1e3,
            machine_cost_USD=design[technology.cost] if technology.cost else None,
            least_margin_K=min(point[_MARGIN] for point in (design, *points)) if _MARGIN in design else None,
            risks=[*filter(None, [technology.hazard]), *risks, *(f"{text}." for text in warnings.values())],
        )

    def _rate(self, weather: Mapping[str, float]) -> dict[str, float]:
        if self._technology.air_cooled:
            return self._run(weather)
        supply = self._design[_SUPPLY]
        for _ in range(20):
            point = self._run({_SUPPLY: supply})
            around = self._surroundings.rate(point["chiller.cooling_water_out_C"], weather, self._file.tower.coldest_C)
            before, supply = supply, around["tower.water_out_C"]
            if abs(supply - before) < 0.02:
                electric = around["surroundings.electric_kW"] + point["chiller.electric_kW"]
                return point | {"all.electric_kW": electric, "tower.make_up_kg_s": around["tower.make_up_kg_s"]}
        raise SolveError("The tower and the machine do not settle.")

    def _run(self, conditions: Mapping[str, float]) -> dict[str, float]:
        """A valve leads as much hot water past it as the duty allows."""
        model, design = self._model, self._design
        values = {signal.name: design[signal.name] for signal in model.dae.knowns} | dict(conditions)
        full = model.steady(values, design)
        if full[_COOLING] <= design[_COOLING]:
            return full
        return model.dae.named(*self._throttle.solve(model.parameters(values), design, model.dae.vector(full)))
