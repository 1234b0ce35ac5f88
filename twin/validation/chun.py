"""The superstructure of the Linhares thesis: its two optima, their exergy and economics, and better ones."""

import math
from collections.abc import Iterator
from functools import cache, partial

from twin.modelling.steady import SteadySolver
from twin.studies.appraisal import Appraisal
from twin.studies.exergy import Analysis, exergy
from twin.studies.search import optimise
from twin.systems.layers import Variant
from twin.systems.model import load, load_variant
from twin.validation import chun_tables
from twin.validation.checks import Case, Check, Source, each_within_pct, within_pct

_SINGLE, _HALF = 0, 1


@cache
def _optimum(column: int, plant: bool = False) -> tuple[dict[str, float], Analysis]:
    """The whole superstructure at the printed variables, leftover parts and all."""
    model = load_variant("superstructure", Variant(True, choices={"machine": "double-lift", "plant": plant}))
    named = model.specified({name: values[column] for name, values in chun_tables.VARIABLES.items()})
    return named, exergy(model, named)


def _states(column: int) -> Iterator[Check]:
    streams = _optimum(column)[1].streams
    for number, port, flow, temperature, enthalpy, fraction in (
        chun_tables.SINGLE_EFFECT_STATES,
        chun_tables.HALF_EFFECT_STATES,
    )[column]:
        ours, name = streams[port], f"{number} {port}"
        yield within_pct(f"{name}, kg/s", flow, ours.flow_kg_s, 8)
        yield Check(f"{name}, °C", temperature, ours.temperature_C or 0.0, 1)
        yield Check(f"{name}, kJ/kg", enthalpy, ours.enthalpy_kJ_kg or 0.0, 4)
        if fraction:
            yield Check(f"{name}, % LiBr", fraction, ours.fraction_pct or 0.0, 0.6)


def _single_effect() -> Iterator[Check]:
    ours = _optimum(_SINGLE)[0]
    duties = {
        "chiller.cop": 0.69, "high_desorber.heat_kW": 2330.625, "desorber.heat_kW": 98.104,
        "absorber.heat_kW": 2341.796,
        "condenser.heat_kW": 1763.043, "high_solution_hx.heat_kW": 220.029, "design.hot_water_kg_s": 28.177,
        "design.cooling_water_kg_s": 177.454, "design.chilled_water_kg_s": 79.805,
    }  # fmt: skip
    sizes = {
        "evaporator.area_m2": 410.33, "condenser.area_m2": 270.836, "absorber.area_m2": 199.169,
        "desorber.area_m2": 6.809,
        "high_solution_hx.area_m2": 50.416, "cost.chiller_USD": 187935,
    }  # fmt: skip
    yield from each_within_pct(ours, 3, duties)
    yield from each_within_pct(ours, 5, sizes)
    vapour = _optimum(_SINGLE)[1].streams["high_desorber.vapour"].temperature_C or 0.0
    yield within_pct("high_desorber.area_m2", 328.215, ours["high_desorber.area_m2"], 5).deviating(
        _area(2330.625, 1.13, 9.24, 95 - 19.694 - vapour),
        "Our weak solution boils half a kelvin hotter than the thesis's, and the cold end has only 4 K.",
        pct=2,
    )


def _area(heat: float, coefficient: float, first: float, second: float) -> float:
    """By the log mean of two end differences, apart from the components' own form of that law."""
    return heat * math.log(first / second) / (coefficient * (first - second))


def _half_effect() -> Iterator[Check]:
    ours = _optimum(_HALF)[0]
    duties = {
        "chiller.cop": 0.363, "desorber.heat_kW": 3350.168, "auxiliary_desorber.heat_kW": 2637.595,
        "absorber.heat_kW": 3235.297, "auxiliary_absorber.heat_kW": 2654.452, "condenser.heat_kW": 2274.593,
        "design.hot_water_kg_s": 98.638, "design.cooling_water_kg_s": 352.945, "design.chilled_water_kg_s": 103.604,
    }  # fmt: skip
    sizes = {
        "evaporator.area_m2": 182.893, "condenser.area_m2": 132.526,
        "desorber.area_m2": 190.419, "auxiliary_desorber.area_m2": 121.316,
        "cost.chiller_USD": 192859, "design.specific_cost_USD_ton": 311.7,
    }  # fmt: skip
    yield from each_within_pct(ours, 3, duties)
    yield from each_within_pct(ours, 5, sizes)
    crossed = (
        "The printed areas are those of parallel flow. The thesis's own equations, and its other optimum, "
        "have counterflow."
    )
    for name, printed, physical in (
        ("absorber.area_m2", 210.504, _area(3235.297, 1.17, 82.9 - 34.0, 3.339)),
        ("auxiliary_absorber.area_m2", 163.798, _area(2654.452, 1.17, 71.2 - 35.8, 5.007)),
    ):
        yield within_pct(name, printed, ours[name], 5).deviating(physical, crossed, pct=2)
    valve = load("single-effect").part("solution_valve")
    state = {"inlet_kg_s": 7.386, "inlet_C": 82.9, "inlet_pct": 65.9, "vapour_kPa": 0.62}
    p = valve.parameters({f"solution_valve.{name}": value for name, value in state.items()})
    margin = valve.named(SteadySolver(valve).solve(p), p)["solution_valve.margin_K"]
    yield Check("margin of the printed state 6, K", 82.9 - (65.9 - 61.341) / 0.0809, margin, 1.5).deviating(
        -14.5, "The thesis neglects the flash, and its solubility line is unsafe. This machine would crystallize."
    )


def _exergy(column: int) -> Iterator[Check]:
    named, analysis = _optimum(column)
    published = {  # kW destroyed, and bar of the water's pressure drop
        "high_desorber": ((45.546, 0.3), None), "desorber": (None, (150.401, 0.1)),
        "auxiliary_desorber": (None, (144.553, 0.1)), "absorber": ((63.693, 0.35), (148.071, 0.2)),
        "auxiliary_absorber": (None, (96.149, 0.3)), "condenser": ((24.77, 0.35), (60.538, 0.2)),
        "evaporator": ((28.833, 0.6), (84.67, 0.6)), "high_solution_hx": ((20.065, 0), None),
        "refrigerant_valve": ((5.964, 0), (13.817, 0)),
    }  # fmt: skip
    parts = {part: entry for part, entries in published.items() if (entry := entries[column])}
    friction = {part: 0.1 * drop * named.get(f"{part}.water_kg_s", 0) for part, (_, drop) in parts.items()}
    destroyed = {part: analysis.components[part].destruction_kW + friction[part] for part in parts}
    given = (391.553, 1042.54)[column]
    yield from (Check(f"{part}, kW destroyed", parts[part][0], destroyed[part], given / 100) for part in parts)
    # The table leaves out the leftover desorbers.
    heated = (part for part in parts if part.endswith("desorber"))
    resource = sum(
        f.exergy_kW + friction[part] for part in heated for f in analysis.components[part].flows if f.name == "water"
    )
    product = analysis.machines["chiller"].product_kW - friction["evaporator"]
    yield within_pct("all, kW destroyed", (188.88, 699.47)[column], sum(destroyed.values()), 3)
    yield within_pct("resource, kW", given, resource, 3)
    yield within_pct("product, kW", (86.914, 112.832)[column], product, 3)
    yield within_pct("efficiency", (0.222, 0.108)[column], product / resource, 3)


def _plant() -> Iterator[Check]:
    ours = _optimum(_SINGLE, plant=True)[0]
    duties = {
        "economics.profit_USD_h": 30.7, "economics.capital_USD_h": 18.122, "coil.heat_kW": 827.201,
        "auxiliary_hx.heat_kW": 828.954, "exhaust_hx.heat_kW": 1131.372, "radiator.heat_kW": 3104.208,
        "tower.heat_kW": 4131.32, "tower.merkel_number": 0.961, "tower.fan_power_kW": 42.901,
        "radiator.fan_pct": 100 * 740.2 / 865, "cooling_pump.electric_kW": 27.846, "chilled_pump.electric_kW": 21.004,
        "hot_pump.electric_kW": 8.865,
    }  # fmt: skip
    sizes = {
        "auxiliary_hx.area_m2": 29.402, "cost.coil_USD": 29278, "cost.auxiliary_hx_USD": 16179,
        "cost.exhaust_hx_USD": 41306, "cost.tower_USD": 137547, "cost.distribution_USD": 87928,
        "economics.investment_USD": 899911,
    }  # fmt: skip
    yield from each_within_pct(ours, 3, duties)
    yield from each_within_pct(ours, 5, sizes)
    yield within_pct("exhaust_hx.area_m2", 78.828, ours["exhaust_hx.area_m2"], 5).deviating(
        _area(1131.372, 0.05, 398.1 - 94.97, 336.7 - 85.38),
        "The thesis's exhaust is 10.6 K too hot, since it counts the cooled intake air as if at 25 °C.",
    )


def _economics() -> Iterator[Check]:
    # The thesis counts the generator's extra power, and books the auxiliaries and the radiator's saving as costs.
    terms = partial(
        Appraisal, 899911, 1471, tariff_USD_MWh=210 / 5.38, hours=8409.6, interest=0.15, years=20, maintenance=0.06
    )
    flow = terms(extra_fuel_kg_s=0, fuel_USD_kg=0, running_USD_h=1471 * 0.21 / 5.38 - (51.602 + 1.133 - 3.927)).values()
    published = {"economics.cash_flow_USD_year": 401828, "economics.npv_USD": 1615267, "economics.irr_pct": 44.62}
    yield from each_within_pct(
        flow, 0.1, published | {"economics.payback_years": 2.24, "economics.discounted_payback_years": 2.93}
    )
    cost = terms(extra_fuel_kg_s=51837 / (8409.6 * 3600 * 0.026), fuel_USD_kg=0.026, running_USD_h=3.927).values()
    yield Check("economics.lcoe_USD_MWh", 19.2, cost["economics.lcoe_USD_MWh"], 0.05)


def _better() -> Iterator[Check]:
    for machine, known in (("half-effect", 311.7), ("single-effect", 311.7)):
        found = optimise("superstructure", "specific-cost", {"machine": machine}, as_published=True)
        yield Check(f"least US$/ton of a {machine} machine", known, found.objective, 0, "at most")
    found = optimise("superstructure", "profit", {"machine": "single-effect"}, as_published=True)
    yield Check("greatest US$/h with a single-effect machine", 30.7, found.objective, 0, "at least")


SOURCE = Source(
    "chun",
    "A. Chun, Superstructure Optimization of Absorption Chillers integrated with a Large Internal Combustion Engine "
    "for Intake Air Conditioning, master's thesis, Federal University of Espírito Santo, 2020.",
    (
        Case(
            "Single-effect optimum: states, table 20",
            partial(_states, _SINGLE),
            "From the printed variables and duty. A flow hangs on a difference of two strengths, so 0.6 points are 8 "
            "% of it.",
        ),
        Case("Single-effect optimum: duties and areas", _single_effect),
        Case(
            "Single-effect optimum: exergy, table 33",
            partial(_exergy, _SINGLE),
            "Our waters carry no pressure, so the thesis's printed pressure drops are added. A part is allowed 1 % "
            "of the resource.",
        ),
        Case(
            "Single-effect optimum: the plant",
            _plant,
            "The coil's area is given, and the engine's revenue is calibrated.",
        ),
        Case("Half-effect optimum: states, table 19", partial(_states, _HALF)),
        Case("Half-effect optimum: duties and areas", _half_effect),
        Case("Half-effect optimum: exergy, table 33", partial(_exergy, _HALF)),
        Case("Economics, tables 57 to 59", _economics, "From the printed investment, revenues and costs."),
        Case("The optima, searched again", _better, "With the thesis's conventions and ranges."),
    ),
)
