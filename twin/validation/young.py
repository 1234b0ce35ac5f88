"""Young (2018): the turbo-compression chiller."""

import functools
from collections.abc import Iterator, Mapping

from twin.components.shell_and_tube import ShellAndTube
from twin.modelling.compile import compile_model
from twin.modelling.sizing import size
from twin.studies.search import optimise
from twin.systems.layers import Variant
from twin.systems.model import Model, load_variant
from twin.systems.rating import Rating
from twin.systems.solution import Solution
from twin.validation.checks import Case, Check, Source, each_within_pct, within_pct

_MODEL = "turbo-compression"
_EXCHANGERS = ("boiler", "power_condenser", "evaporator", "condenser")
_PAYBACK, _COOLING_COST = "economics.payback_years", "economics.cooling_cost_USD_MWh"

_CYCLE = ("chiller.cop", "chiller.cooling_kW", "turbocompressor.turbine_power_kW")
_WHEELS = ("turbocompressor.speed_rpm", "turbocompressor.turbine_diameter_m", "turbocompressor.compressor_diameter_m")
_PERFORMANCE = {
    "R134a": (0.384, 775, 161, 27887, 0.125, 0.164),
    "R152a": (0.311, 626, 133, 33803, 0.121, 0.149),
    "R245fa": (0.269, 539, 133, 16288, 0.212, 0.302),
    "R1234ze(E)": (0.415, 837, 158, 23658, 0.144, 0.194),
    "R600a": (0.305, 613, 129, 30959, 0.147, 0.185),
}
_PRESSURES = {
    "R134a": (2701, 1076, 359, 1096),
    "R152a": (2074, 1016, 318, 1012),
    "R245fa": (756, 300, 68, 281),
    "R1234ze(E)": (2073, 820, 268, 754),
    "R600a": (1226, 599, 189, 567),
}
_CONDUCTANCES = {
    "R134a": (216, 202, 251, 89),
    "R152a": (149, 164, 170, 62),
    "R245fa": (189, 144, 172, 59),
    "R1234ze(E)": (231, 193, 272, 103),
    "R600a": (158, 151, 178, 73),
}
_MONEY: dict[str, dict[str, float]] = {
    "R134a": {"cost.total_USD": 249254, _PAYBACK: 1.68, _COOLING_COST: 6.6},
    "R152a": {"cost.total_USD": 181846, _PAYBACK: 1.46, _COOLING_COST: 6.0},
    "R245fa": {"cost.total_USD": 310137, _PAYBACK: 2.78, _COOLING_COST: 11.8, "economics.co2_saved_t_year": 664.889},
    "R1234ze(E)": {"cost.total_USD": 308084, _PAYBACK: 1.87, "economics.co2_saved_t_year": 981.856},
    "R600a": {},
}
_SWEEPS = {
    "power_condenser": {0.219: 1.704, 0.485: 1.747, 0.673: 1.799, 0.9: 2.009},
    "condenser": {0.001: 1.708, 0.219: 1.691, 0.673: 1.685, 0.9: 1.771},
    "evaporator": {0.219: 1.684, 0.485: 1.693, 0.673: 1.705, 0.9: 1.755},
}


@functools.cache
def _model(fluid: str = "R134a", objective: str | None = None) -> Model:
    return load_variant(_MODEL, Variant(True, objective, {"fluid": fluid}))


def _each(quantity: str, values: tuple[float, ...]) -> dict[str, float]:
    return {f"{name}.{quantity}": value for name, value in zip(_EXCHANGERS, values, strict=True)}


def _resized(model: Model, values: Mapping[str, float], free: str, given: Mapping[str, float]) -> Solution:
    """The specification, with one more size and one more result."""
    wanted = model.file.specification
    found = size(model.dae, model.parameters(values), [*wanted.size, free], {**wanted.given, **given})
    return model.solution(model.dae.named(*found))


def _design(fluid: str) -> Iterator[Check]:
    ours, odd = _model(fluid).solve(), fluid == "R1234ze(E)"
    cycle, wheels = _PERFORMANCE[fluid][:3], _PERFORMANCE[fluid][3:]
    yield from each_within_pct(ours, 2.5 if fluid == "R245fa" else 1, dict(zip(_CYCLE, cycle, strict=True)))
    yield from each_within_pct(ours, 1.5, dict(zip(_WHEELS, wheels, strict=True)))
    yield from each_within_pct(ours, 1.5, _each("pressure_kPa", _PRESSURES[fluid]))
    hardware = dict.fromkeys(_EXCHANGERS, ours)
    if odd:
        hardware["condenser"] = _model(fluid).solve({"condenser.phase_effectiveness": 0.086})
    elif fluid == "R245fa":
        hardware["condenser"] = _resized(_model(fluid), {}, "evaporator.friction_pct", {"evaporator.drop_kPa": 14.9})
    for (name, found), conductance in zip(hardware.items(), _CONDUCTANCES[fluid], strict=True):
        loose = name == "evaporator" or (odd and name == "condenser")
        yield from each_within_pct(found, 3, {f"{name}.conductance_kW_K": conductance})
        yield from each_within_pct(found, 12 if loose else 5, {f"{name}.plate_length_m": 1.32})
    yield from each_within_pct(ours, 10 if odd else 5, _MONEY[fluid])


def _worked_example() -> Iterator[Check]:
    ours = _model().solve()
    flows = {"turbocompressor.turbine_kg_s": 11.47, "turbocompressor.compressor_kg_s": 5.198}
    duties = {"boiler.phase_heat_kW": 1192, "power_condenser.heat_kW": 1859, "condenser.heat_kW": 928}
    yield from each_within_pct(
        ours, 1, flows | duties | {"chiller.chilled_water_kg_s": 37.02, "chiller.electric_kW": 20.46}
    )
    yield from each_within_pct(ours, 5, _each("phase_coefficient_W_m2K", (1266, 650.8, 1531, 752.1)))
    for check in each_within_pct(ours, 5, _each("drop_kPa", (0.769, 4.27, 5.66, 3.5))):
        reason = "Its 1.22 kPa at the inlet is the vapour's velocity head at nearly the liquid's density."
        yield check.deviating(5.66 - 1.22, reason, pct=12) if check.name.startswith("evaporator") else check
    for name, charge in _each("charge_kg", (747, 948, 36.5, 420.2)).items():
        yield within_pct(name, charge, ours[name], 12 if name.startswith("evaporator") else 5)
    costs = (53239, 72039, 31663, 45926)
    yield from each_within_pct(
        ours, 5, {f"cost.{name}_USD": cost for name, cost in zip(_EXCHANGERS, costs, strict=True)}
    )
    rest = {"cost.pump_USD": 7669, "cost.turbocompressor_USD": 8479, "cost.refrigerant_USD": 23937}
    yield from each_within_pct(ours, 5, rest | {"economics.saving_USD_year": 148392})
    yield within_pct("economics.electric_cooling_cost_USD_MWh", 30, ours["economics.electric_cooling_cost_USD_MWh"], 5)
    yield within_pct("cost.pipes_USD", 5164, ours["cost.pipes_USD"], 5).deviating(
        4300, "The units of the pipes' cost law are missing. Dollars, inches and feet come nearest."
    )


def _least_payback() -> Iterator[Check]:
    for fluid, published in (("R134a", 1.68), ("R152a", 1.46), ("R245fa", 2.78), ("R1234ze(E)", 1.87)):
        best = optimise(_MODEL, "payback", {"fluid": fluid}, as_published=True, starts=1)
        yield within_pct(f"{fluid}: {_PAYBACK}", published, best.objective, 10 if fluid == "R1234ze(E)" else 5)


def _sweeps() -> Iterator[Check]:
    for exchanger, paybacks in _SWEEPS.items():
        for value, published in paybacks.items():
            name = f"{exchanger}.outlet_effectiveness"
            yield within_pct(
                f"{name} = {value}", published, _model(objective="payback").solve({name: value})[_PAYBACK], 5
            )


def _high_cop() -> Iterator[Check]:
    ours = _model().solve(
        _each("phase_effectiveness", (0.485, 0.25, 0.92, 0.19))
        | _each("outlet_effectiveness", (0.9173, 0.001, 0.75, 0.9))
        | _each("plates", (888, 2901, 996, 5264))
    )
    yield from each_within_pct(ours, 1, {"chiller.cop": 0.528, "chiller.cooling_kW": 1067})
    yield from each_within_pct(ours, 1.5, _each("pressure_kPa", (2791, 985, 370, 956)))
    yield from each_within_pct(ours, 5, {"cost.total_USD": 1.48e6, _COOLING_COST: 29})


def _without_friction() -> Iterator[Check]:
    for fluid, whole, compression in (("R245fa", 0.320, 5.01), ("R600a", 0.317, 5.17)):
        ours = _model(fluid, "payback").solve(_each("friction_pct", (0, 0, 0, 0)))
        yield within_pct(f"{fluid}: chiller.cop", whole, ours["chiller.cop"], 2.5)
        yield within_pct(f"{fluid}: chiller.compression_cop", compression, ours["chiller.compression_cop"], 1)


def _quoted_titanium() -> Iterator[Check]:
    ours = _model().solve({f"cost.{name}_factor": 1.6 * 3.66 for name in ("condenser", "power_condenser")})
    yield within_pct(_COOLING_COST, 15, ours[_COOLING_COST], 5)


def _sensitivity() -> Iterator[Check]:
    dae, design = _model().part("economics"), _model().specified({})
    rating = Rating(dae, {name: design[name] for name in dae.known_index})
    for share, published in ((0.9, 11), (1.1, -9)):
        p = rating.parameters({"economics.cooling_kW": share * design["economics.cooling_kW"]})
        change = rating.named(rating.solve(p), p)[_COOLING_COST] / design[_COOLING_COST] - 1
        yield Check(f"Change at {share:.0%} of the cooling, %", published, 100 * change, 0.5)


def _radiator() -> Iterator[Check]:
    dae = compile_model(ShellAndTube(), "radiator")
    given = {
        "water_kg_s": 78.5, "water_in_C": 90, "tube_water_kg_s": 250, "tube_water_in_C": 32, "shell_m": 2.5,
        "tubes": 26, "diameter_mm": 76, "wall_mm": 1.35, "wall_conductivity_W_mK": 22.1, "length_m": 5,
    }  # fmt: skip
    p = dae.parameters({f"radiator.{name}": value for name, value in given.items()})
    ours = dae.named(*size(dae, p, ["radiator.length_m"], {"radiator.heat_kW": 2000}))
    printed = {"tube_film_W_m2K": 6918, "shell_film_W_m2K": 1654, "overall_W_m2K": 1256, "length_m": 5.03}
    printed |= {"tube_drop_kPa": 2.6, "shell_drop_kPa": 2.2}
    yield from each_within_pct(ours, 5, {f"radiator.{name}": value for name, value in printed.items()})
    yield within_pct("radiator.filled_pct", 100, ours["radiator.filled_pct"], 5).deviating(
        5.2,
        "Kern's method takes the shell as full of tubes, but these 26 need only 0.6 m of its 2.5 m. "
        "So the footprint of 12.6 m², against which the plates look small, is no fair one.",
        pct=5,
    )


def _errors() -> Iterator[Check]:
    ours = _model("R1234ze(E)").solve({"condenser.phase_effectiveness": 0.086})
    yield within_pct("R1234ze(E): chiller.cop", 0.415, ours["chiller.cop"], 1).deviating(
        0.386, "The record COP needs a condenser effectiveness of 0.121. This is what the printed 0.086 gives."
    )
    ours = _model("R152a").solve({"cost.boiler_factor": 1})
    yield within_pct(f"R152a: {_PAYBACK}", 1.46, ours[_PAYBACK], 5).deviating(
        1.52, "The boiler runs at 2074 kPa, but is priced without the factor of 1.23 for that pressure."
    )
    model = _model()
    free = ["boiler.plates" if name == "boiler.plate_length_m" else name for name in model.file.specification.size]
    p = model.parameters({"boiler.saturated_capacity": 0, "boiler.plate_length_m": 1.32})
    ours = model.solution(model.dae.named(*size(model.dae, p, free, model.file.specification.given)))
    yield within_pct(f"R134a: {_PAYBACK}", 1.68, ours[_PAYBACK], 5).deviating(
        1.93,
        "The preheating zone takes its effectiveness from the heat capacity at saturation, and its area from the mean. "
        "With the mean in both, the same cycle needs far more plates in the boiler.",
    )


_GIVEN = (
    "Given the printed effectivenesses and numbers of plates. The length of a plate is found, as a check of the area."
)

_ALSO = {
    "R245fa": " The condenser's size is at the evaporator's printed pressure drop, which sets the vapour's superheat.",
    "R1234ze(E)": " The condenser's effectiveness is 0.121, as its pressure needs, but its size is at the "
    "printed 0.086. The total cost is that which the printed savings imply.",
}

SOURCE = Source(
    "young",
    "Young, D. N. (2018). Technoeconomic optimization and working fluid selection for an engine coolant driven "
    "turbo-compression cooling system. MSc thesis, Colorado State University.",
    [
        *(
            Case(f"The design with {fluid}", functools.partial(_design, fluid), _GIVEN + _ALSO.get(fluid, ""))
            for fluid in _PERFORMANCE
        ),
        Case(
            "The worked example",
            _worked_example,
            "R134a. The evaporator's drop and charge have the tolerance of its area.",
        ),
        Case("Least payback", _least_payback, "Each exchanger at a vapour Reynolds number of 15,000."),
        Case("Payback against one effectiveness", _sweeps, "R134a, at that Reynolds number. In years."),
        Case("The design for a high COP", _high_cop, _GIVEN),
        Case("Without pressure drop in the exchangers", _without_friction, "At that Reynolds number."),
        Case("Titanium at a vendor's price", _quoted_titanium, "R134a, with condensers that cost 3.66 times as much."),
        Case("The cost of cooling against the cooling", _sensitivity, "R134a, with all else unchanged."),
        Case(
            "The radiator that it would replace", _radiator, "Its length is found for 2 MW. Titanium tubes are assumed."
        ),
        Case("With one error corrected at a time", _errors),
    ],
)
