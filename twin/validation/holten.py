"""The air-cooled chiller of a fuel-cell shelter: its economics, its two cycles and its four exchangers."""

from collections.abc import Iterator, Mapping
from functools import cache

from twin.media import libr
from twin.studies.search import optimise
from twin.systems.model import Model, load
from twin.systems.solution import Solution
from twin.units import ZERO_CELSIUS
from twin.validation.checks import Case, Check, Source, each_within, each_within_pct, within_pct

_MODEL = "fuel-cell-shelter"
_ENTHALPY = (
    "The thesis takes the hot solution as an ideal blend of dry salt and steam, and gives the generator's heat as an "
    "input. Its COP would need a solution exchanger of effectiveness 1.25."
)
_PRICES = "The thesis puts metres into a tube price that is fitted to millimetres."
_MESH = {5: 57.5616, 10: 57.4901, 20: 57.455}


@cache
def _model(published: bool = True) -> Model:
    return load(_MODEL, as_published=published)


def _deviations(ours: Solution, pct: float, reason: str, both: Mapping[str, tuple[float, float]]) -> Iterator[Check]:
    """`both` has the published value and the physical one."""
    for name, (published, physical) in both.items():
        yield within_pct(name, published, ours[name], pct).deviating(physical, reason, pct)


def _economics() -> Iterator[Check]:
    ours = _model().solve({"site.waste_heat_kW": 10})
    table = {
        "diesel.fuel_cost_EUR_year": 6307,
        "diesel.investment_EUR": 6760,
        "diesel.operation_EUR_year": 7364,
        "diesel.ownership_EUR_year": 8716,
        "compression.investment_EUR": 15000,
        "compression.operation_EUR_year": 6040,
        "compression.ownership_EUR_year": 11040,
        "compression.saving_EUR_year": 1324,
        "compression.payback_years": 6.23,
        "absorption.operation_EUR_year": 3850,
        "absorption.saving_EUR_year": 3514,
    }
    yield from each_within_pct(ours, 0.3, table)
    summed = {
        "absorption.investment_EUR": (11500, 11200),
        "absorption.ownership_EUR_year": (7683, 7583),
        "absorption.payback_years": (1.35, 1.263),
    }
    yield from _deviations(ours, 0.3, "The table adds 7500 and 3700 to 11500.", summed)
    yield from each_within_pct(_model().solve(), 0.3, {"site.least_cop": 0.857})


def _single_effect() -> Iterator[Check]:
    ours = _model().solve()
    yield from each_within(ours, 0.1, {"evaporator.temperature_C": 13.18})
    for shell, entering, published in (("desorber", "absorber", 99.72), ("absorber", "desorber", 62.39)):
        boiling = libr.boiling_temperature(1e3 * ours[f"{shell}.pressure_kPa"], ours[f"{entering}.fraction_pct"] / 100)
        yield Check(f"Boiling point of the {shell}'s feed, °C", published, float(boiling) - ZERO_CELSIUS, 0.1)
    met = {
        "condenser.vapour_kg_s": 0.001313,
        "condenser.heat_kW": 3.211,
        "costs.condenser.conductance_W_K": 80.44,
        "costs.evaporator.conductance_W_K": 217.1,
        "costs.condenser.cost_EUR": 258.12,
        "costs.evaporator.cost_EUR": 709.92,
    }
    yield from each_within_pct(ours, 0.3, met)
    yield Check("chiller.cop", 0.86, ours["chiller.cop"], 0.005).deviating(0.697, _ENTHALPY)
    wrong = {
        "desorber.heat_kW": (3.487, 4.307),
        "absorber.heat_kW": (3.276, 4.095),
        "solution_hx.heat_kW": (0.51, 0.893),
        "costs.absorber.conductance_W_K": (168.5, 207.3),
        "costs.desorber.conductance_W_K": (92.65, 114.4),
        "costs.total_EUR": (1674.72, 1849),
    }
    yield from _deviations(ours, 0.3, _ENTHALPY, wrong)
    superheat = "The thesis starts the condenser's log mean at the superheated vapour. Ours is without --as-published."
    yield from _deviations(_model(False).solve(), 0.3, superheat, {"costs.condenser.conductance_W_K": (80.44, 143)})


def _least_cost() -> Iterator[Check]:
    ours = optimise(_MODEL, "cost", as_published=True, starts=1).values
    yield from each_within(ours, 0.01, {"desorber.fraction_pct": 64})
    yield from _deviations(ours, 1, _ENTHALPY, {"costs.total_EUR": (1674.72, 1790), "chiller.cop": (0.86, 0.66)})


def _double_effect() -> Iterator[Check]:
    ours = _model().solve({"effect": "double"})
    table = {
        "absorber.heat_kW": 3.925,
        "condenser.heat_kW": 1.674,
        "desorber.heat_kW": 1.565,
        "high_desorber.heat_kW": 2.504,
        "costs.absorber.conductance_W_K": 485.2,
        "costs.condenser.conductance_W_K": 54.5,
        "costs.desorber.conductance_W_K": 184.2,
        "costs.evaporator.conductance_W_K": 210.8,
        "costs.high_desorber.cost_EUR": 1054.17,
        "costs.total_EUR": 3575.64,
    }
    yield from each_within_pct(ours, 2.5, table)
    misprint = {"costs.high_desorber.conductance_W_K": (2.504, 574)}
    yield from _deviations(ours, 2.5, "The table repeats the duty in kW. The cost gives the conductance.", misprint)
    work = ours["solution_pump.shaft_kW"] + ours["high_pump.shaft_kW"]
    yield Check("The pumps' work without losses, W", 95, 10 * work * ours["high_pump.efficiency_pct"], 0.05).deviating(
        0.8, "The thesis mistakes W for kW, and lifts only to the middle pressure."
    )


def _absorber() -> Iterator[Check]:
    leaving = {}
    for cells, published in _MESH.items():
        leaving[cells] = _model().solve({"part": "absorber", "absorber_cells": cells})["absorber.fraction_pct"]
        yield Check(f"absorber.fraction_pct, {cells} cells", published, leaving[cells], 0.2)
    yield within_pct("Its change from 5 to 20 cells", _MESH[5] - _MESH[20], leaving[5] - leaving[20], 10)
    ours = _model().solve({"part": "absorber"})
    yield from each_within_pct(ours, 10, {"absorber.film_coefficient_W_m2K": 550})
    yield from each_within_pct(ours, 1, {"absorber.cost_EUR": 162.1})
    yield from each_within(ours, 0.01, {"absorber.face_m2": 0.62})
    for factor, slope in {"diffusion": -0.01731, "heat_transfer": -0.00598, "mass_transfer": -0.03462}.items():
        low, high = (_model().solve({"part": "absorber", f"absorber.{factor}_pct": at}) for at in (99, 101))
        found = (high["absorber.fraction_pct"] - low["absorber.fraction_pct"]) / 2
        yield within_pct(f"Slope of the fraction by absorber.{factor}_pct", slope, found, 10)


def _least_material() -> Iterator[Check]:
    ours = optimise(_MODEL, "material-cost", {"part": "absorber"}, as_published=True, starts=1).values
    sizes = {"absorber.diameter_mm": 16.77, "absorber.length_m": 1.2, "absorber.tubes": 41.21}
    yield from each_within_pct(ours, 1, sizes | {"absorber.cost_EUR": 161.9})
    ours = optimise(_MODEL, "material-cost", {"part": "desorber"}, as_published=True, starts=1).values
    yield from each_within(ours, 0.5, {"desorber.tubes": 11})
    yield from each_within_pct(ours, 1, {"desorber.cost_EUR": 314.3})


def _desorber() -> Iterator[Check]:
    ours = _model().solve({"part": "desorber"})
    yield from each_within_pct(ours, 1, {"desorber.cost_EUR": 314.3, "desorber.solution_out_kg_s": 0.01027})
    length = "The printed length would cost 808 EUR. The printed cost is that of ours."
    yield from _deviations(ours, 1, length, {"desorber.length_m": (0.699, 0.269)})
    smaller = "With the published heat, the generator boils off too little for the 3 kW machine."
    yield from _deviations(ours, 1, smaller, {"desorber.vapour_kg_s": (0.001313, 0.00117)})


def _finned() -> Iterator[Check]:
    ours = _model().solve({"part": "evaporator"})
    yield from each_within_pct(ours, 12, {"evaporator.film_coefficient_W_m2K": 1047})
    yield from each_within_pct(ours, 5, {"evaporator.overall_W_K": 217.1})
    yield from each_within_pct(ours, 1, {"evaporator.cost_EUR": 58})
    ours = _model().solve({"part": "condenser"})
    yield from each_within_pct(ours, 3, {"condenser.film_coefficient_W_m2K": 6840})
    yield from each_within_pct(ours, 5, {"condenser.overall_W_K": 80.44})
    yield from each_within_pct(ours, 1, {"condenser.cost_EUR": 23.4})
    corrected = "Ours is without --as-published."
    ours = _model(False).solve({"part": "condenser"})
    faces = f"The thesis counts one face of each fin. {corrected}"
    yield from _deviations(ours, 5, faces, {"condenser.overall_W_K": (80.44, 142)})
    yield from _deviations(ours, 1, f"{_PRICES} {corrected}", {"condenser.cost_EUR": (23.4, 47)})
    ours = _model(False).solve({"part": "evaporator"})
    yield from _deviations(ours, 1, f"{_PRICES} {corrected}", {"evaporator.cost_EUR": (58, 139)})


SOURCE = Source(
    "holten",
    "A. Holten and L. Houbak-Jensen, Development of an Absorption Chiller Utilizing Waste Heat from an Indirect "
    "Methanol Fuel Cell System, master's thesis, Aalborg University, 2013.",
    (
        Case("Three supply options, table 3.2", _economics, "The table burns no fuel for more heat, so ours does not."),
        Case("Single effect, table 4.9", _single_effect, "Sized for the published pressures and strengths."),
        Case(
            "Single effect of least cost",
            _least_cost,
            "Without the thesis's limit of 0.857 on the COP, which its own design misses.",
        ),
        Case(
            "Double effect, table A.3",
            _double_effect,
            "Calibration: the three pressures and two strengths are printed nowhere, and were fitted to this table.",
        ),
        Case(
            "Falling-film absorber, tables 7.1, 7.3 and 7.5",
            _absorber,
            "The vapour brings its whole enthalpy. The thesis takes that of the solution off it.",
        ),
        Case("Falling-film generator, table 7.6", _desorber),
        Case("Absorber and generator of least material cost, tables 7.5 and 7.6", _least_material),
        Case(
            "Evaporator and condenser, tables 7.7 and 7.8",
            _finned,
            "Each is rated at the cycle's flow. The cause of the evaporator film's lower coefficient was not found.",
        ),
    ),
)
