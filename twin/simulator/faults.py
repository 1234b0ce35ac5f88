"""What can go wrong in the simulated plant. The sizes and speeds are invented."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from twin.errors import InputError, listing, suggestion
from twin.units import HOUR

FOULING = 0.2
"""The share of a conductance that is lost, in the course of an hour."""

DRIFT = 1.5
"""How far a sensor drifts in three hours: kelvin, or tens of per cent of any other reading."""

_LEAK, _MOST_AIR = 0.5, 6.0  # kPa an hour, and kPa
_COLDER = 12.0  # K


@dataclass(frozen=True)
class _Kind:
    """`change` gives the target's value from its healthy one and the hours since the fault began."""

    target: str
    change: Callable[[float, float], float] | None = None


def _fouled(healthy: float, hours: float) -> float:
    return healthy * (1 - FOULING * min(hours, 1))


KINDS = {
    "absorber-fouling": _Kind("absorber.cleanliness_pct", _fouled),
    "condenser-fouling": _Kind("condenser.cleanliness_pct", _fouled),
    "coil-fouling": _Kind("coil.cleanliness_pct", _fouled),
    "tower-fouling": _Kind("tower.cleanliness_pct", _fouled),
    "radiator-fouling": _Kind("radiator.cleanliness_pct", _fouled),
    "air-leak": _Kind("absorber.air_kPa", lambda healthy, hours: min(healthy + _LEAK * hours, _MOST_AIR)),
    "slow-air-leak": _Kind("absorber.air_kPa", lambda healthy, hours: min(healthy + _LEAK / 10 * hours, _MOST_AIR)),
    # The fan's controller aims lower than the control system says, and gets as far as the weather allows.
    "cold-cooling-water": _Kind("cooling_water.setpoint_C", lambda healthy, hours: max(healthy - _COLDER, 1.0)),
    "power-loss": _Kind("chiller.powered", lambda healthy, hours: 0.0),
    "sensor-drift": _Kind("chiller.cooling_water_in_C"),
    "sensor-stuck": _Kind("chiller.hot_water_in_C"),
    "sensor-dropout": _Kind("chiller.chilled_water_out_C"),
}


@dataclass(frozen=True)
class Fault:
    """From `hour` of the run on, it acts on `target`: an input or parameter of the plant, or a sensor."""

    name: str
    hour: float
    target: str

    @property
    def of_sensor(self) -> bool:
        return KINDS[self.name].change is None


def parse_fault(text: str, sensors: Collection[str]) -> Fault:
    """NAME@HOUR, and for a sensor's fault also NAME@HOUR:SIGNAL."""
    name, at, rest = text.partition("@")
    when, _, sensor = rest.partition(":")
    if name not in KINDS:
        raise InputError(f"--fault {text}: the faults are {listing(KINDS, 20)}.{suggestion(name, KINDS)}")
    try:
        hour = float(when)
    except ValueError:
        hour = math.nan
    if not (at and 0 <= hour < math.inf):
        raise InputError(f"--fault {text} must have the form NAME@HOUR, such as {name}@6, with an hour from zero on.")
    fault = Fault(name, hour, sensor or KINDS[name].target)
    if sensor and not fault.of_sensor:
        raise InputError(f"--fault {text}: only the fault of a sensor takes a signal's name. Write {name}@{when}.")
    if fault.of_sensor and fault.target not in sensors:
        raise InputError(f"--fault {text}: there is no sensor {fault.target}.{suggestion(fault.target, sensors)}")
    return fault


class Faults:
    """The faults of one set. Times are seconds from the start of its run."""

    def __init__(self, faults: Collection[Fault]) -> None:
        self.all = list(faults)
        self._stuck: dict[Fault, float | None] = {}

    def acting(self, time: float) -> list[tuple[Fault, float]]:
        """With the hours since each began."""
        return [(fault, time / HOUR - fault.hour) for fault in self.all if time >= fault.hour * HOUR]

    def on_plant(self, time: float, healthy: Mapping[str, float]) -> dict[str, float]:
        values = dict(healthy)
        for fault, hours in self.acting(time):
            if change := KINDS[fault.name].change:
                values[fault.target] = change(values[fault.target], hours)
        return values

    def on_readings(self, time: float, healthy: Mapping[str, float]) -> dict[str, float | None]:
        readings: dict[str, float | None] = dict(healthy)
        for fault, hours in self.acting(time):
            reading = readings.get(fault.target)
            if fault.name == "sensor-drift" and reading is not None:
                size = 1.0 if fault.target.endswith("_C") else 0.1 * reading
                readings[fault.target] = reading + size * DRIFT * min(hours / 3, 1)
            elif fault.name == "sensor-stuck":
                readings[fault.target] = self._stuck.setdefault(fault, reading)
            elif fault.name == "sensor-dropout":
                readings[fault.target] = None
        return readings
