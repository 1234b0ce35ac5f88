"""What a replay adds up, each from the signals that it needs. docs/replay.md defines them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from twin.maths import Vector
from twin.media import exhaust
from twin.systems.model import Model

MARGIN = "chiller.crystallization_margin_K"
COUNTED, LEFT_OUT, LEAST_MARGIN = "replay.counted_h", "replay.left_out_h", "chiller.least_margin_K"
NET, FUEL, EARNINGS, FUEL_COST = "plant.net_MWh", "engine.fuel_t", "plant.earnings_USD", "plant.fuel_cost_USD"
DERATED, NEAR = "engine.derated_h", "chiller.near_crystallization_h"
BREAK_EVEN = "plant.break_even_fuel_USD_kg"
MEAN = ".mean"

_DERATED_KW = 10.0
_NEAR_K = 5.0
_LEAST_HEAT_KW = 1e-3
_GAS = tuple(f"gas.{species}_pct" for species in exhaust.SPECIES)
_T_H = 3.6  # in one kg/s


@dataclass(frozen=True)
class Total:
    label: str
    unit: str
    needs: Sequence[str]
    hourly: Callable[..., Vector]
    """How fast it grows, from those signals."""


def near_limit(model: Model | None) -> float:
    """The margin below which a chiller counts as near crystallization."""
    low = model.limits(model.values).get(MARGIN, (-np.inf,))[0] if model else -np.inf
    return low if np.isfinite(low) else _NEAR_K


def _carbon_dioxide(flow: Vector, *shares: Vector) -> Vector:
    return np.asarray(_T_H * flow * exhaust.fuel(dict(zip(exhaust.SPECIES, shares, strict=True))).carbon_dioxide)


def definitions(model: Model | None) -> dict[str, Total]:
    near, fuel, water = near_limit(model), "engine.fuel_kg_s", "tower.make_up_kg_s"
    return {
        NET: Total("Net energy", "MWh", ["plant.net_kW"], lambda power: power / 1e3),
        "plant.auxiliaries_MWh": Total("Pumps and fans", "MWh", ["plant.auxiliaries_kW"], lambda power: power / 1e3),
        FUEL: Total("Fuel", "t", [fuel], lambda flow: _T_H * flow),
        "engine.co2_t": Total("CO₂ from the fuel", "t", [fuel, *_GAS], _carbon_dioxide),
        "tower.water_t": Total("Make-up water", "t", [water], lambda flow: _T_H * flow),
        "chiller.cooling_MWh": Total("Cooling", "MWh", ["chiller.cooling_kW"], lambda power: power / 1e3),
        FUEL_COST: Total(
            "Cost of the fuel", "US$", [fuel, "prices.fuel_USD_kg"], lambda f, price: 1e3 * _T_H * f * price
        ),
        EARNINGS: Total(
            "Earnings: electricity less fuel and water", "US$", ["plant.earnings_USD_h"], lambda rate: rate
        ),
        "engine.derating_MWh": Total("Demand not met", "MWh", ["engine.derating_kW"], lambda power: power / 1e3),
        DERATED: Total(
            f"Derated by over {_DERATED_KW:g} kW", "h", ["engine.derating_kW"], lambda kW: 1.0 * (kW > _DERATED_KW)
        ),
        NEAR: Total(f"Within {near:g} K of crystallization", "h", [MARGIN], lambda margin: 1.0 * (margin < near)),
    }


def means(names: Sequence[str]) -> dict[str, Total]:
    """For a model that is not a whole plant. The tally divides these by the counted hours."""
    return {name + MEAN: Total(f"Mean of {name}", "", [name], lambda value: value) for name in names}


def with_overall_cop(sums: Mapping[str, float]) -> dict[str, float]:
    """The plain mean of that ratio would mislead, since a machine cools on stored heat while it gets none."""
    cop, cooling, heat = (f"chiller.{name}{MEAN}" for name in ("cop", "cooling_kW", "driving_heat_kW"))
    if cop in sums and cooling in sums and sums.get(heat, 0.0) > _LEAST_HEAT_KW:
        return {**sums, cop: sums[cooling] / sums[heat]}
    return {name: value for name, value in sums.items() if name != cop}


def labels(model: Model | None) -> dict[str, tuple[str, str]]:
    """The words and the unit of every total."""
    return {name: (total.label, total.unit) for name, total in definitions(model).items()} | {
        LEAST_MARGIN: ("Least crystallization margin", "K"),
        BREAK_EVEN: ("Fuel price at which nothing is earned", "US$/kg"),
        COUNTED: ("Counted", "h"),
        LEFT_OUT: ("Left out for lack of data", "h"),
    }


def break_even_fuel(totals: Mapping[str, float]) -> float | None:
    """US$/kg at which the earnings are zero. Of the differences of two cases: at which they earn the same."""
    if not all(name in totals for name in (EARNINGS, FUEL_COST, FUEL)) or abs(totals[FUEL]) < 1e-6:
        return None
    return (totals[EARNINGS] + totals[FUEL_COST]) / (1e3 * totals[FUEL])


def crystallized(totals: Mapping[str, float]) -> bool:
    return totals.get(LEAST_MARGIN, 0.0) < 0


def difference(totals: Mapping[str, float], baseline: Mapping[str, float]) -> dict[str, float]:
    return {name: value - baseline[name] for name, value in totals.items() if name in baseline}


def crossover(totals: Mapping[str, float], baseline: Mapping[str, float]) -> float | None:
    """The fuel price at which a scenario earns what the baseline does, if there is one."""
    if crystallized(totals) or crystallized(baseline):
        return None
    change = difference(totals, baseline)
    price = break_even_fuel(change)
    # Less than a thousandth of the fuel is too little to tell a price by.
    return price if price is not None and price > 0 and abs(change[FUEL]) > 1e-3 * baseline[FUEL] else None
