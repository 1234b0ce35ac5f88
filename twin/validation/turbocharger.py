"""The mean-line turbocharger against the thesis's engine simulation, and the surrogate against the mean line."""

from collections.abc import Iterator, Mapping
from functools import cache, partial

from twin.maths import polynomial
from twin.modelling.sizing import size
from twin.systems.model import Model, load
from twin.units import ZERO_CELSIUS
from twin.validation.checks import Case, Check, Source, within_pct

_SPEED, _WASTE_GATE = "turbocharger.speed_rpm", "turbocharger.waste_gate_kg_s"
_OF_EXHAUST = 0.02
"""The waste-gate's flow is a small difference of two large ones, so it is judged as this share of the exhaust."""

# Cubics in the mean effective pressure in bar, each with its divisor: eqs. A.55 to A.63, A.67, A.104 and A.105.
_FITS = {
    "intake loss": ((-240494, 49880.3, 47.448, 65.5325), 1e6),  # kPa
    "delivery": ((325948, 164976, 415.884, 9.49015), 1e4),
    "compressor out": ((249304, 13863.6, -234.322, 2.49308), 1e3),  # K
    "turbine pressure": ((481669, 97586.4, 1434.14, 1.17257), 1e4),
    "back pressure": ((994344, 1436.76, 37.2434, -0.142462), 1e4),
    "shaft": ((6923.49, 434907, 41.3413, -0.657516), 1e3),  # kW
    "efficiency": ((37969, 642.779, -19.1593, 0.213254), 1e5),
    "waste-gate": ((-1535.55, 232.208, -7.2635, 0.023447), 1e3),  # kg/s
    "turbine in": ((731442, 2516.12, -32.5323, 0.20383), 1e3),
    "air": ((762937, 665159, -975.639, 25.6431), 1e6),
}
_HEATING_VALUE = 47965  # kJ/kg
_WITH_VAPOUR = 1.00907


def _calibration_point() -> Iterator[Check]:
    ours = load("turbocharger").solve()
    yield within_pct(_SPEED, 26150, ours[_SPEED], 1)
    yield Check("compressor.efficiency_pct", 80, ours["compressor.efficiency_pct"], 2)
    yield Check("compressor.vane_mach", 1, ours["compressor.vane_mach"], 0, "at most")


def _simulated(bar: float) -> Iterator[Check]:
    fit = {name: polynomial(bar, coefficients) / divisor for name, (coefficients, divisor) in _FITS.items()}
    given = {
        "air_kg_s": fit["air"] / _WITH_VAPOUR,
        "suction_kPa": 101.325 - fit["intake loss"],
        "delivery_kPa": fit["delivery"],
        "fuel_kg_s": fit["shaft"] / (fit["efficiency"] * _HEATING_VALUE),
        "turbine_in_C": fit["turbine in"] - ZERO_CELSIUS,
        "back_pressure_kPa": fit["back pressure"],
    }
    ours = load("turbocharger").solve({f"turbocharger.{name}": value for name, value in given.items()})
    yield Check("compressor.outlet_C", round(fit["compressor out"] - ZERO_CELSIUS, 1), ours["compressor.outlet_C"], 2)
    yield within_pct("turbine.inlet_kPa", round(fit["turbine pressure"], 1), ours["turbine.inlet_kPa"], 3)
    yield Check(_WASTE_GATE, round(fit["waste-gate"], 3), ours[_WASTE_GATE], _OF_EXHAUST * fit["air"])


def conditions(plant: Mapping[str, float]) -> dict[str, float]:
    """The inputs of `turbocharger` from a point of `linhares`."""
    suction = plant["engine.intake_kPa"] - plant["engine.intake_loss_kPa"]
    given = {
        "air_kg_s": plant["engine.dry_air_kg_s"],
        "humidity_g_kg": plant["engine.intake_g_kg"],
        "intake_C": plant["engine.intake_C"],
        "suction_kPa": suction,
        "delivery_kPa": suction * plant["turbocharger.pressure_ratio"],
        "fuel_kg_s": plant["engine.fuel_kg_s"],
        "turbine_in_C": plant["turbocharger.turbine_in_C"],
        "back_pressure_kPa": plant["engine.intake_kPa"] + plant["engine.exhaust_loss_kPa"],
    }
    return {f"turbocharger.{name}": value for name, value in given.items()}


@cache
def _matched() -> tuple[Model, Model, dict[str, float]]:
    """The plant, the mean line, and the turbine that gives the surrogate's pressure and waste-gate at the overload."""
    plant, mean_line = load("linhares"), load("turbocharger")
    overload, free = (
        plant.solve(),
        ["turbine.nozzle_angle_deg", "turbine.rotor_angle_deg", "turbine.row_efficiency_pct"],
    )
    targets = {
        "turbine.inlet_kPa": overload["turbocharger.turbine_pressure_kPa"],
        "turbine.exit_swirl_m_s": 0,
        _WASTE_GATE: overload[_WASTE_GATE],
    }
    named = mean_line.dae.named(*size(mean_line.dae, mean_line.parameters(conditions(overload)), free, targets))
    return plant, mean_line, {name: named[name] for name in free}


def _surrogate(values: Mapping[str, float]) -> Iterator[Check]:
    plant, mean_line, turbine = _matched()
    ours = plant.solve(values)
    reference = mean_line.solve(conditions(ours) | turbine)
    yield within_pct(_SPEED, round(reference[_SPEED]), ours[_SPEED], 1)
    allowed = _OF_EXHAUST * ours["engine.exhaust_kg_s"]
    yield Check(_WASTE_GATE, round(reference[_WASTE_GATE], 3), ours[_WASTE_GATE], allowed)


_AGAINST = "In place of a published value stands the mean line's, at the surrogate's flows, boost and temperatures."

SOURCE = Source(
    "turbocharger",
    "A. Chun (2020), master's thesis, Federal University of Espírito Santo, appendix A.3.",
    [
        Case(
            "The mean line at 20 bar",
            _calibration_point,
            "Calibrated here: the diffuser's loss, the turbine's two angles and its efficiency. The speed is not, "
            "but it follows from the thesis's own calibrated backsweep and an assumed width.",
        ),
        *(
            Case(f"The mean line at {bar} bar", partial(_simulated, bar), "Predicted, against the fits to GT-Power.")
            for bar in (21.7, 23.45)
        ),
        Case(
            "The surrogate at the overload",
            lambda: [next(_surrogate({}))],
            f"{_AGAINST} For all that follows, its turbine is calibrated anew at this point, as the surrogate's is.",
        ),
        Case("The surrogate at the rating", partial(_surrogate, {"engine.demand_kW": 8545}), _AGAINST),
        Case("The surrogate without the chiller", partial(_surrogate, {"chiller.enabled": 0}), _AGAINST),
        Case("The surrogate at 75 % of the rating", partial(_surrogate, {"engine.demand_kW": 6400}), _AGAINST),
        Case("The surrogate at half the rating", partial(_surrogate, {"engine.demand_kW": 4270}), _AGAINST),
    ],
)
