"""The truck cabin's ammonia-water chiller."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from twin.media import ammonia_water
from twin.studies.search import optimise
from twin.systems.model import Model, load
from twin.units import ZERO_CELSIUS
from twin.validation.checks import Case, Check, Source, each_within_pct, within_pct

MODEL, COP, RATIO = "truck-cabin", "chiller.cop", "chiller.circulation_ratio"
GENERATOR, ABSORBER, CONDENSER = (f"{part}.temperature_C" for part in ("generator", "absorber", "condenser"))
CABIN, EXCHANGER, SUBCOOLER = "cabin.temperature_C", "solution_hx.effectiveness", "subcooler.effectiveness"

# Table 3, in the order of its numbers: our port, and °C, kPa, % of ammonia, kJ/kg and g/s.
STATES = {
    "evaporator.refrigerant": (9.581, 600, 99, 88.88, 3.533),
    "absorber.vapour": (46.48, 600, 99, 1366, 3.533),
    "generator.vapour": (150, 2033, 80, 1792, 6.032),
    "condenser.condensate": (50, 2033, 99, 233.9, 3.533),
    "absorber.solution_out": (40, 600, 54, -57.87, 9.014),
    "solution_pump.solution_out": (40.25, 2033, 54, -55.63, 9.014),
    "generator.solution_out": (150, 2033, 25, 498.5, 5.481),
    "solution_hx.hot_out": (51.7, 2033, 25, 60.07, 5.481),
    "generator.solution_in": (89.92, 2033, 54, 211, 9.014),
    "condenser.vapour": (84.05, 2033, 99, 1414, 3.533),
    "generator.reflux": (87.6, 2033, 54, 164.2, 2.499),
    "absorber.solution_in": (51.98, 600, 25, 60.07, 5.481),
    "evaporator.vapour": (15, 600, 99, 1221, 3.533),
    "subcooler.hot_out": (20.43, 2033, 99, 88.88, 3.533),
}
_OPTIMUM = {GENERATOR: 90.0, ABSORBER: 20.0, CONDENSER: 57.68}


@cache
def _model() -> Model:
    return load(MODEL, as_published=True)


def _solved(values: Mapping[str, float]) -> Mapping[str, float]:
    return _model().solve(values)


def _headline() -> Iterator[Check]:
    ours = _solved({})
    yield within_pct(COP, 0.3556, ours[COP], 1)
    yield within_pct(RATIO, 2.552, ours[RATIO], 3)
    duties = {"generator": 11.23, "rectifier": 5.40, "condenser": 4.17, "absorber": 5.68, "solution_hx": 2.40}
    yield from each_within_pct(ours, 1.5, {f"{part}.heat_kW": heat for part, heat in duties.items()})


def _states() -> Iterator[Check]:
    ours = _solved({})
    for number, (port, (celsius, pressure, fraction, enthalpy, flow)) in enumerate(STATES.items(), 1):
        name, own_flow = f"{number}. {port}", ours.get(f"{port}_kg_s") or ours[f"{port.removesuffix('_out')}_kg_s"]
        yield Check(f"{name}_C", celsius, ours[f"{port}_C"], 1)
        yield within_pct(f"{name}_kPa", pressure, ours[f"{port}_kPa"], 0.1)
        yield Check(f"{name}_pct", fraction, ours[f"{port}_pct"], 1)
        yield Check(f"{name}_kJ_kg", enthalpy, ours[f"{port}_kJ_kg"], 10 if enthalpy > 1000 else 5)
        yield within_pct(f"{name}, g/s", flow, 1e3 * own_flow, 1 if fraction == 99 else 2)
    for number, published, share in (
        (1, 4.403, ours["refrigerant_valve.flash_pct"]),
        (2, 99.13, ours["subcooler.quality_pct"]),
        (9, 3.001, ours["solution_hx.quality_pct"]),
        (13, 94.7, 100 - ours["evaporator.spill_pct"]),
    ):
        yield Check(f"{number}. vapour, %", published, share, 0.5)


def _layouts() -> Iterator[Check]:
    for name, absent, published in (
        ("both exchangers", (), 0.3556),
        ("no subcooler", (SUBCOOLER,), 0.3100),
        ("no solution exchanger", (EXCHANGER,), 0.2930),
        ("neither", (EXCHANGER, SUBCOOLER), 0.2555),
    ):
        yield within_pct(f"COP with {name}", published, _solved(dict.fromkeys(absent, 0.0))[COP], 1)


def _variations() -> Iterator[Check]:
    for name, value, cop, ratio in (
        (GENERATOR, 100, 0.64, 7.55),
        (ABSORBER, 65, 0.40, 5.2),
        (CONDENSER, 70, 0.47, 3.54),
        (CABIN, 0, 0.38, 4.89),
    ):
        ours = _solved({name: value})
        yield Check(f"COP at {name} = {value}", cop, ours[COP], 0.01)
        yield within_pct(f"circulation ratio at {name} = {value}", ratio, ours[RATIO], 3)


def _steps(name: str, values: Sequence[float], others: Mapping[str, float]) -> dict[str, list[float]]:
    """The sign of each step of the two results along a sweep."""
    points = [_solved({**others, name: value}) for value in values]
    return {result: np.sign(np.diff([point[result] for point in points])).tolist() for result in (COP, RATIO)}


def _sweeps() -> Iterator[Check]:
    generator = _steps(GENERATOR, (92, 100, 130, 160), {})
    absorber, condenser = _steps(ABSORBER, (20, 30, 40), {}), _steps(CONDENSER, (45, 50, 60), {})
    cooler = _steps(ABSORBER, (20, 30, 40), {GENERATOR: 110, CONDENSER: 60})
    for name, signs, published in (
        ("COP with the generator, below its optimum", generator[COP][:1], 1),
        ("COP with the generator, above it", generator[COP][1:], -1),
        ("circulation ratio with the generator", generator[RATIO], -1),
        ("COP with the absorber", absorber[COP], 1),
        ("COP with the absorber, at a generator of 110 °C and a condenser of 60 °C", cooler[COP], -1),
        ("circulation ratio with the absorber", absorber[RATIO] + cooler[RATIO], 1),
        ("COP with the condenser", condenser[COP], 1),
        ("circulation ratio with the condenser", condenser[RATIO], 1),
        ("circulation ratio with the cabin", _steps(CABIN, (0, 10, 20), {})[RATIO], -1),
        ("COP with the solution exchanger", _steps(EXCHANGER, (0.1, 0.5, 0.99), {})[COP], 1),
        ("COP with the subcooler", _steps(SUBCOOLER, (0.1, 0.5, 0.99), {})[COP], 1),
    ):
        yield Check(name, published, float(np.mean(signs)), 0)


def _optimum() -> Iterator[Check]:
    best = optimise(MODEL, "cop", as_published=True, starts=1)
    yield within_pct("greatest COP", 0.7587, best.objective, 1)
    for name in (GENERATOR, ABSORBER):
        yield Check(name, _OPTIMUM[name], best.values[name], 1)
    for name, value, published in (
        (CONDENSER, 56.18, 0.7584),
        (CONDENSER, 57.68, 0.7587),
        (CONDENSER, 59.18, 0.7583),
        (ABSORBER, 22, 0.7477),
        (GENERATOR, 97, 0.7305),
    ):
        yield within_pct(f"COP at {name} = {value}", published, _solved(_OPTIMUM | {name: value})[COP], 1)


def _pure_ammonia() -> Iterator[Check]:
    for celsius, kilopascals, latent in ((-20, 190.1, 1329.4), (26, 1035, 1161.7), (50, 2033, 1050.3)):
        temperature = celsius + ZERO_CELSIUS
        state = temperature, ammonia_water.bubble_pressure(temperature, 1.0), 1.0
        ours = ammonia_water.vapour_enthalpy(*state) - ammonia_water.liquid_enthalpy(*state)
        yield within_pct(f"pressure at {celsius} °C, kPa", kilopascals, state[1] / 1e3, 0.15)
        yield within_pct(f"latent heat at {celsius} °C, kJ/kg", latent, ours / 1e3, 0.2)


SOURCE = Source(
    "noor-e-mustafa",
    "Noor-E-Mustafa, Design of a single-stage ammonia-water vapour absorption chiller for industrial vehicles, "
    "MSc thesis, Politecnico di Torino.",
    [
        Case(
            "The design point",
            _headline,
            "`truck-cabin --as-published`, with the inputs of the thesis's program listing where its prose differs. "
            "Nothing is calibrated. The duties are not printed: they follow from table 3.",
        ),
        Case("The 14 states (table 3)", _states),
        Case("The four layouts (table 1)", _layouts, "Each keeps the rectifier."),
        Case("One input changed", _variations),
        Case("The sweeps", _sweeps, "Only their trends are stated: 1 is a rise at every step, and -1 a fall."),
        Case(
            "The greatest COP (table 4)",
            _optimum,
            "The COP hardly changes with the condenser there, so the best condenser temperature is not compared.",
        ),
        Case("Pure ammonia (table 5)", _pure_ammonia),
    ],
)
