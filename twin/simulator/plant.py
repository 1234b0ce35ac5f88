"""One simulated generating set, with its sensors and an operator who keeps to a daily plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from twin.connectors.weather import Weather
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import Plan
from twin.modelling.declarations import Signal
from twin.systems.catalogue import PlantStructure
from twin.systems.model import Model
from twin.units import HOUR

# How the plant differs from its model file: factors on parameters. All are invented.
_MISMATCH = {
    "absorber.cleanliness_pct": 0.92,
    "desorber.cleanliness_pct": 1.06,
    "evaporator.cleanliness_pct": 0.95,
    "condenser.cleanliness_pct": 0.94,
    "solution_hx.cleanliness_pct": 1.08,
    "coil.cleanliness_pct": 0.96,
    "tower.cleanliness_pct": 0.95,
    "radiator.cleanliness_pct": 1.05,
    "exhaust_hx.cleanliness_pct": 1.04,
    "charge_air_cooler.cleanliness_pct": 0.97,
    "turbocharger.compressor_efficiency_pct": 0.997,
    "desorber.retained_kg_m2": 1.25,
    "chilled_tank.mass_kg": 0.85,
    "tower.basin_time_s": 1.2,
    "exhaust_hx.holdup_kg": 1.3,
}

# By unit: the standard deviations of noise and of bias, absolute and relative, and the lag in seconds.
_SENSORS = {
    "C": (0.03, 0.06, 0.0, 0.0, 12.0),
    "pct": (0.3, 0.8, 0.0, 0.0, 20.0),
    "kPa": (0.01, 0.03, 0.0, 0.0, 0.0),
    "kg_s": (0.0, 0.0, 0.002, 0.005, 3.0),
}
_METER = (0.0, 0.0, 0.001, 0.002, 0.0)

_DEMAND = "engine.demand_kW"
_PLAN = {0: 8545.0, 3: 7000.0, 9: 8545.0, 12: 9400.0, 20: 10016.0}
"""kW from each hour of the day on, UTC. Linhares is three hours behind, so the peak is in its evening."""
_RAMP = 5.0  # kW/s


def finer(plan: Plan) -> Plan:
    """The same plant with twice the rows in its coil and twice the cells in its tower."""
    model = plan.own_model
    given = model.file.structure
    structure = PlantStructure(**given)
    doubled = {"coil_rows": 2 * structure.coil_rows, "tower_cells": 2 * structure.tower_cells}
    return replace(plan, model=Model(model.path, model.file.model_copy(update={"structure": given | doubled})))


class SimulatedSet:
    """`truth` and `readings` hold the values at `time`."""

    def __init__(self, plan: Plan, weather: Weather, sensors: Sequence[Signal], time: float, seed: int) -> None:
        model, self._weather, self._random = plan.own_model, weather, np.random.default_rng(seed)
        self.time = time
        self._sensed = [signal.name for signal in sensors]
        self._names = list(dict.fromkeys((*self._sensed, *(signal.name for signal in model.shown))))
        # Setpoints and switches are the control system's own numbers, and have no sensor.
        exact = [s.name in model.dae.known_index and not s.name.startswith("ambient.") for s in sensors]
        traits = np.array(
            [(0.0,) * 5 if e else _SENSORS.get(s.unit.key, _METER) for s, e in zip(sensors, exact, strict=True)]
        )
        self._noise, bias, self._relative_noise, gain, self._lag = traits.T
        self._bias, self._gain = self._random.normal(0, bias), self._random.normal(1, gain)
        self._demand = self._planned()
        mismatch = {
            name: factor * model.values.get(name, model.dae.known(name).default or 0.0)
            for name, factor in _MISMATCH.items()
        }
        self._running = CoSimulation(plan, {**mismatch, **self._conditions()})
        self.truth = self._running.read(self._names)
        self._lagged = np.array([self.truth[name] for name in self._sensed])
        self.readings = self._measure()

    def advance(self, seconds: float) -> None:
        self.time += seconds
        self._demand += min(max(self._planned() - self._demand, -_RAMP * seconds), _RAMP * seconds)
        self._running.set(self._conditions())
        self._running.advance(seconds)
        self.truth = self._running.read(self._names)
        now = np.array([self.truth[name] for name in self._sensed])
        self._lagged = now + (self._lagged - now) * self._lag / (self._lag + seconds)
        self.readings = self._measure()

    def close(self) -> None:
        self._running.close()

    def _planned(self) -> float:
        hour = math.floor(self.time / HOUR) % 24
        return _PLAN[max(start for start in _PLAN if start <= hour)]

    def _conditions(self) -> Mapping[str, float]:
        weather = self._weather.at(self.time)
        # The model ends at freezing.
        return {
            **weather,
            "ambient.temperature_C": max(weather["ambient.temperature_C"], 0.0),
            _DEMAND: self._demand,
        }

    def _measure(self) -> dict[str, float]:
        spread = self._noise + self._relative_noise * np.abs(self._lagged)
        values = self._random.normal(self._gain * self._lagged + self._bias, spread)
        return dict(zip(self._sensed, values.tolist(), strict=True))
