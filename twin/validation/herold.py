"""The worked LiBr cycles of the standard textbook."""

from collections.abc import Iterator
from functools import partial

from twin.systems.model import load
from twin.validation.checks import Case, Check, Source, each_within, each_within_pct

_WITHIN_PCT = {
    "chiller.cop": (1.359, 1.242),
    "evaporator.heat_kW": (360.6, 372.5),
    "absorber.heat_kW": (442.5, 458.8),
    "condenser.heat_kW": (183.6, 213.8),
    "desorber.heat_kW": (201.9, 185.5),
    "high_desorber.heat_kW": (265.4, 300.0),
    "solution_hx.heat_kW": (34.1, 35.6),
    "high_solution_hx.heat_kW": (67.4, 91.5),
    "evaporator.pressure_kPa": (0.888, 0.874),
    "condenser.pressure_kPa": (4.167, 4.355),
    "high_condenser.pressure_kPa": (65.54, 77.046),
    "absorber.fraction_pct": (52.343, 52.537),
    "desorber.fraction_pct": (61.663, 62.276),
    "desorber.solution_out_kg_s": (0.849, 0.844),
}
_WITHIN_KELVIN = {
    "absorber.temperature_C": (29.98, 30.04),
    "desorber.temperature_C": (75.98, 78.32),
    "high_desorber.temperature_C": (144.67, 138.35),
    "high_condenser.temperature_C": (88.23, 92.5),
    "condenser.temperature_C": (29.68, 30.45),
    "evaporator.temperature_C": (5.24, 5.02),
    "solution_valve.outlet_C": (48.16, 49.27),
    "chiller.chilled_water_out_C": (7.69, 7.55),
}


def _double_effect(column: int, flow: str) -> Iterator[Check]:
    ours = load("double-effect", as_published=True).solve({"solution_flow": flow})
    yield from each_within_pct(ours, 2, {name: values[column] for name, values in _WITHIN_PCT.items()})
    yield from each_within(ours, 1, {name: values[column] for name, values in _WITHIN_KELVIN.items()})


SOURCE = Source(
    "herold",
    "K. E. Herold, R. Radermacher and S. A. Klein, Absorption Chillers and Heat Pumps, 2nd edition, CRC Press, 2016. "
    "The figures were taken from a published transcription of its tables.",
    (
        Case(
            "Double effect in parallel flow, table 7.4",
            partial(_double_effect, 0, "parallel"),
            "Rated from the conductances and inlets. The split is not given: ours makes both strengths equal.",
        ),
        Case("Double effect in series flow, table 7.5", partial(_double_effect, 1, "series")),
    ),
)
