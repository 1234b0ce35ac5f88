"""What is assumed of each kind of sensor, where the model file's [sensors] does not say."""

import math
from dataclasses import dataclass, replace

from twin.modelling.declarations import Signal
from twin.systems.model import Model


@dataclass(frozen=True)
class Grade:
    """Standard deviations, in the signal's unit or, if `relative`, as shares of the reading."""

    accuracy: float
    """Of the offset of a sound sensor."""
    noise: float
    """The least that is assumed. More is learned from the readings."""
    misfit: float
    """Of what the model gets wrong here from hour to hour."""
    relative: bool = False


_WATER = Grade(0.1, 0.03, 0.02)
_AIR = Grade(0.3, 0.05, 0.1)
_METER = Grade(0.01, 0.002, 0.003, relative=True)

# The engine is a surrogate, so what it gets wrong for good counts as part of these sensors' offsets.
_BY_NAME = {
    "ambient.temperature_C": _AIR,
    "ambient.relative_humidity_pct": Grade(2.0, 0.3, 0.5),
    "ambient.pressure_kPa": Grade(0.1, 0.02, 0.02),
    "coil.air_out_C": _AIR,
    "engine.manifold_C": _AIR,
    "engine.electric_kW": Grade(0.005, 0.001, 0.002, relative=True),
    "engine.fuel_kg_s": Grade(0.02, 0.002, 0.005, relative=True),
    "engine.charge_air_kPa": Grade(0.02, 0.002, 0.005, relative=True),
    "engine.exhaust_C": Grade(10.0, 0.3, 3.0),
    "exhaust_hx.gas_out_C": Grade(3.0, 0.3, 3.0),
    "turbocharger.compressor_out_C": Grade(2.0, 0.1, 0.7),
    "radiator.water_out_C": Grade(0.15, 0.03, 0.15),
    "chiller.hot_water_out_C": Grade(0.1, 0.03, 0.04),
}
_BY_UNIT = {"C": _WATER, "pct": Grade(1.0, 0.3, 0.3), "kg_s": _METER, "kW": _METER, "rpm": _METER}
_INSIDE = {"C": Grade(0.3, 0.05, 0.15), "kPa": Grade(0.02, 0.005, 0.01, relative=True), "pct": Grade(0.2, 0.05, 0.05)}
"""In the chiller's shells, which are not as well stirred as their models."""


def is_order(model: Model, signal: Signal) -> bool:
    """Whether it is one of the control system's own numbers, such as a setpoint, which no sensor measures."""
    name = signal.name
    sensed = name.startswith("ambient.") or name in model.dae.boundary or name == "chiller.solution_kg_s"
    return name in model.dae.known_index and not sensed


def patience(model: Model, signal: Signal) -> float:
    """Seconds for which a reading holds in a record that has no new one. An order is recorded when it changes."""
    return math.inf if is_order(model, signal) else 5400.0 if signal.name.startswith("ambient.") else 300.0


def grade(model: Model, signal: Signal) -> Grade | None:
    """None for what no sensor measures."""
    quantity, key = signal.name.partition(".")[2], signal.unit.key
    inside = quantity in ("temperature_C", "pressure_kPa", "fraction_pct")
    found = _BY_NAME.get(signal.name) or (_INSIDE if inside else _BY_UNIT).get(key, _METER if key == "kPa" else None)
    if found is None or is_order(model, signal):
        return None
    if stated := model.file.sensors.get(signal.name):
        relative = stated.sigma is None
        accuracy = stated.sigma or (stated.sigma_pct or 0.0) / 100
        if relative != found.relative:
            return Grade(accuracy, 0.2 * accuracy, 0.3 * accuracy, relative)
        return replace(found, accuracy=accuracy)
    return found
