"""One simulated generating set, with its sensors and an operator who keeps to a daily plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from twin.connectors.weather import Weather
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import Plan
from twin.maths import Vector
from twin.modelling.declarations import Signal
from twin.simulator.faults import KINDS, Fault, Faults
from twin.systems.model import Model
from twin.systems.structures import PlantStructure
from twin.units import HOUR

# How the plant differs from its model file: a factor on each parameter, and its scatter from set to set. All invented.
_MISMATCH = {
    "absorber.cleanliness_pct": (0.94, 0.03),
    "desorber.cleanliness_pct": (1.06, 0.03),
    "evaporator.cleanliness_pct": (0.95, 0.03),
    "condenser.cleanliness_pct": (0.94, 0.03),
    "solution_hx.cleanliness_pct": (1.08, 0.05),
    "chiller.rated_solution_kg_s": (0.97, 0.03),
    "coil.cleanliness_pct": (0.96, 0.03),
    "tower.cleanliness_pct": (0.95, 0.03),
    "radiator.cleanliness_pct": (1.05, 0.03),
    "exhaust_hx.cleanliness_pct": (1.04, 0.02),
    "charge_air_cooler.cleanliness_pct": (0.97, 0.01),
    "turbocharger.compressor_efficiency_pct": (0.997, 0.002),
    "desorber.retained_kg_m2": (1.25, 0.05),
    "chiller.cooling_time_h": (0.9, 0.05),
    "room.temperature_C": (0.96, 0.04),
    "chilled_tank.mass_kg": (0.85, 0.05),
    "tower.basin_time_s": (1.2, 0.05),
    "exhaust_hx.holdup_kg": (1.3, 0.05),
    "auxiliary_absorber.cleanliness_pct": (0.95, 0.03),
    "auxiliary_desorber.cleanliness_pct": (1.05, 0.03),
    "high_desorber.cleanliness_pct": (0.96, 0.03),
    "chiller.auxiliary_ratio": (1.04, 0.03),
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
    """`truth` and `readings` hold the values at `time`. A reading is None where its sensor gives nothing.

    What is put into `orders` takes the place of the daily plan and of the model file's setpoints. Faults may be
    added to `faults.all`, or taken from it, at any time.
    """

    def __init__(
        self,
        plan: Plan,
        weather: Weather,
        sensors: Sequence[Signal],
        time: float,
        seed: int,
        faults: Sequence[Fault] = (),
        orders: Mapping[str, float] | None = None,
    ) -> None:
        model, self._weather, self._random = plan.own_model, weather, np.random.default_rng(seed)
        self.time = self.began = time
        self.faults, self.orders = Faults(faults), dict(orders or {})
        self._sensed = [signal.name for signal in sensors]
        shown = (signal.name for signal in model.shown)
        targets = [kind.target for kind in KINDS.values() if kind.change and kind.target in model.dae.known_index]
        mismatch = {name: spread for name, spread in _MISMATCH.items() if name in model.dae.known_index}
        self._names = list(dict.fromkeys((*self._sensed, *shown, *model.watched, *mismatch, *targets)))
        # Setpoints and switches are the control system's own numbers, and have no sensor.
        exact = [s.name in model.dae.known_index and not s.name.startswith("ambient.") for s in sensors]
        traits = np.array(
            [(0.0,) * 5 if e else _SENSORS.get(s.unit.key, _METER) for s, e in zip(sensors, exact, strict=True)]
        )
        self._noise, bias, self._relative_noise, gain, self._lag = traits.T
        self._bias, self._gain = self._random.normal(0, bias), self._random.normal(1, gain)
        self._demand = self.orders.get(_DEMAND, self.planned())
        filed = {
            name: model.values.get(name, model.dae.known(name).default or 0.0)
            for name in (*mismatch, *targets, *model.file.advice, "chiller.enabled")
        }
        self._healthy = filed | {
            name: filed[name] * self._random.normal(factor, scatter) for name, (factor, scatter) in mismatch.items()
        }
        self._running = CoSimulation(plan, self._conditions())
        self._look(math.inf)

    def advance(self, seconds: float) -> None:
        self.time += seconds
        wanted = self.orders.get(_DEMAND, self.planned())
        self._demand += min(max(wanted - self._demand, -_RAMP * seconds), _RAMP * seconds)
        before, now = self._given, self._conditions()
        self._running.set({name: value for name, value in now.items() if value != before.get(name)})
        self._running.advance(seconds)
        self._look(seconds)

    def close(self) -> None:
        self._running.close()

    def planned(self) -> float:
        """The load that the daily plan asks for now."""
        hour = math.floor(self.time / HOUR) % 24
        return _PLAN[max(start for start in _PLAN if start <= hour)]

    def _conditions(self) -> Mapping[str, float]:
        weather = self._weather.at(self.time)
        weather["ambient.temperature_C"] = max(weather["ambient.temperature_C"], 0.0)  # where the model ends
        self._told = {**self._healthy, **weather, **self.orders, _DEMAND: self._demand}
        self._given: dict[str, float] = self.faults.on_plant(self.time - self.began, self._told)
        return self._given

    def _look(self, seconds: float) -> None:
        self.truth = self._running.read(self._names)
        shown = self.truth | {name: value for name, value in self._told.items() if ".setpoint_" in name}
        now = np.array([shown[name] for name in self._sensed])
        before = now if math.isinf(seconds) else self._lagged
        self._lagged: Vector = now + (before - now) * self._lag / (self._lag + seconds)
        spread = self._noise + self._relative_noise * np.abs(self._lagged)
        values = self._random.normal(self._gain * self._lagged + self._bias, spread).tolist()
        self.readings = self.faults.on_readings(self.time - self.began, dict(zip(self._sensed, values, strict=True)))
