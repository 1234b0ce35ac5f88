"""The 50 kW chiller: its printed designs, and its four optimisation problems solved again."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from twin.studies.search import optimise
from twin.systems.model import load
from twin.validation.checks import Case, Check, Source, each_within, each_within_pct, within_pct

_FREE = (
    "absorber.temperature_C", "desorber.temperature_C", "solution_hx.strong_out_C", "condenser.temperature_C",
    "evaporator.temperature_C", "condenser.water_out_C", "evaporator.water_out_C", "absorber.water_out_C",
)  # fmt: skip
_TEMPERATURES = {
    "area": (38.9, 86.0, 57.8, 35.2, 4.2, 27.5, 12.9, 30.5),
    "annual-cost": (40.6, 86.5, 60.6, 35.3, 4.4, 33.8, 12.9, 39.3),
    "exergy-loss": (45.5, 91.5, 63.9, 39.1, 12.3, 39.6, 12.9, 63.4),
}
_UNITS = ("evaporator.area_m2", "absorber.area_m2", "desorber.area_m2", "condenser.area_m2")
_AREAS = {"area": (3.803, 5.769, 3.247, 2.585), "annual-cost": (3.906, 6.363, 3.428, 4.881)}
_LOSSES = "The printed exergy losses do not follow from the paper's own heat duties, at any one dead state."


def _printed(objective: str) -> dict[str, float]:
    return dict(load("chiller-50kw", as_published=True).solve(dict(zip(_FREE, _TEMPERATURES[objective], strict=True))))


def _least_area() -> Iterator[Check]:
    ours = _printed("area")
    yield from each_within_pct(
        ours, 1, {"desorber.heat_kW": 69.763, "absorber.heat_kW": 66.543, "chiller.cop": 0.717, "design.area_m2": 16.0}
    )
    yield from each_within_pct(ours, 1.5, {"evaporator.pressure_kPa": 0.823, "condenser.pressure_kPa": 5.723})
    yield from each_within_pct(ours, 0.5, {"desorber.vapour_kg_s": 0.02116})
    yield from each_within(ours, 0.5, {"absorber.fraction_pct": 57.985, "desorber.fraction_pct": 63.187})
    yield from each_within_pct(
        ours, 7, {"chiller.solution_kg_s": 0.25706, "solution_hx.heat_kW": 12.245, "solution_hx.area_m2": 0.594}
    )
    yield from each_within_pct(ours, 10, {"condenser.desuperheating.heat_kW": 2.205})
    yield from each_within_pct(ours, 3, dict(zip(_UNITS, _AREAS["area"], strict=True)))
    yield from each_within_pct(ours, 5, {"design.exergy_loss_kW": 9.429})


def _least_cost() -> Iterator[Check]:
    ours = _printed("annual-cost")
    yield from each_within_pct(ours, 3, dict(zip(_UNITS, _AREAS["annual-cost"], strict=True)))
    yield from each_within_pct(ours, 1, {"design.area_m2": 19.171})
    yield from each_within_pct(ours, 3, {"cost.capital_USD_year": 16308.6, "cost.operating_USD_year": 5113.9})


def _least_loss() -> Iterator[Check]:
    ours = _printed("exergy-loss")
    yield from each_within_pct(ours, 1, {"desorber.heat_kW": 66.586, "absorber.heat_kW": 63.461, "chiller.cop": 0.751})
    yield from each_within(ours, 0.5, {"absorber.fraction_pct": 56.294, "desorber.fraction_pct": 63.513})
    yield from each_within_pct(ours, 6, {"design.area_m2": 100})
    yield within_pct("design.exergy_loss_kW", 5.16, ours["design.exergy_loss_kW"], 2).deviating(4.43, _LOSSES, 2)


def _optimum(objective: str, published: float, pct: float) -> Iterator[Check]:
    found = optimise("chiller-50kw", objective, as_published=True)
    yield within_pct(objective, published, found.objective, pct)
    yield from each_within(found.values, 3, dict(zip(_FREE, _TEMPERATURES[objective], strict=True)))
    yield from each_within_pct(found.values, 10, dict(zip(_UNITS, _AREAS[objective], strict=True)))


def _trade_off() -> Iterator[Check]:
    published = {16: (9.429, None), 19: (7.859, 7.35), 34: (5.783, 5.06), 61: (5.236, 4.46), 100: (5.16, 4.41)}
    losses = {
        area: optimise("chiller-50kw", "exergy-loss", {"design.max_area_m2": area}, as_published=True).objective
        for area in published
    }
    for area, (printed, physical) in published.items():
        check = within_pct(f"least loss at {area} m², kW", printed, losses[area], 5)
        yield check.deviating(physical, _LOSSES, 2) if physical else check
    for small, large in pairwise(published):
        yield Check(f"fall from {small} to {large} m², kW", 0, losses[small] - losses[large], 0, "at least")


SOURCE = Source(
    "mussati",
    "S. F. Mussati, K. V. Gernaey, T. Morosuk and M. C. Mussati, NLP modeling for the optimization of LiBr–H₂O "
    "absorption refrigeration systems with exergy loss rate, heat transfer area, and cost as single objective "
    "functions, Energy Conversion and Management, 2016.",
    (
        Case("Least area, tables 5 and 6", _least_area, "Sized from the eight printed temperatures."),
        Case(
            "Least annual cost, tables 8 and 9",
            _least_cost,
            "The running hours are not given. 8600 is inferred from the printed cost.",
        ),
        Case("Least exergy loss, tables 3 and 4", _least_loss),
        Case(
            "Least area, searched again",
            partial(_optimum, "area", 16.0, 2),
            "With limits that the paper does not state, inferred from its optima.",
        ),
        Case("Least annual cost, searched again", partial(_optimum, "annual-cost", 21422.5, 3)),
        Case("Exergy loss against area", _trade_off),
    ),
)
