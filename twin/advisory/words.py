"""The reason for a piece of advice, in plain words."""

from collections.abc import Sequence

from twin.advisory.optimiser import CHILLED, DEMAND, ENABLED, POWER, Point
from twin.systems.model import Model

_NAMES = {
    DEMAND: "the engine's load",
    CHILLED: "the chilled water",
    "cooling_water.setpoint_C": "the cooling water",
    "hot_water.setpoint_C": "the hot water",
    "auxiliary.opening_pct": "the auxiliary exchanger's share",
    "chiller.crystallization_margin_K": "the crystallization margin",
    "evaporator.temperature_C": "freezing in the evaporator",
    "engine.manifold_C": "the manifold's temperature",
    "engine.knock_headroom_kW": "knock",
    "engine.dew_point_clearance_K": "the manifold's dew point",
    "engine.excess_air": "the engine's air supply",
    "turbocharger.speed_rpm": "the turbocharger's speed",
    "turbocharger.waste_gate_kg_s": "the waste-gate",
    "exhaust_hx.gas_out_C": "the exhaust's cold end",
    "tower.fan_pct": "the tower's fan",
    "radiator.fan_pct": "the radiator's fans",
}
_EFFECTS = (
    (POWER, 1.0, "kW of power", 5.0),
    ("plant.auxiliaries_kW", 1.0, "kW for fans and pumps", 0.5),
    ("engine.fuel_kg_s", 3600.0, "kg/h of fuel", 0.5),
    ("tower.make_up_kg_s", 3.6, "t/h of water", 0.05),
)


def joined(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))


def named(names: Sequence[str]) -> str:
    return joined([_NAMES.get(name, name) for name in names])


def _amount(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.1f}".removesuffix(".0")


def what_to_do(model: Model, present: dict[str, float], step: dict[str, float]) -> str:
    parts = []
    if step[ENABLED] != present[ENABLED]:
        parts.append("start the chiller" if step[ENABLED] else "stop the chiller with its dilution cycle")
    for name in model.file.advice:
        if _amount(step[name]) != _amount(present[name]):
            verb, unit = "raise" if step[name] > present[name] else "lower", model.dae.signal(name).unit.label
            parts.append(f"{verb} {named([name])} to {_amount(step[name])} {unit}")
    text = joined(parts) or "keep the present setpoints"
    return f"{text[0].upper()}{text[1:]}."


def why_beyond(present: dict[str, float], step: dict[str, float], target: dict[str, float]) -> str:
    """For a step that goes below both the present setpoints and the target."""
    names = [name for name in (DEMAND, CHILLED) if name in step and step[name] < min(present[name], target[name])]
    return f"Lowering {named(names)} is only for a while, to keep the limits as the plant settles." if names else ""


def what_it_brings(present: Point, target: Point, more_steps: bool) -> str:
    parts = []
    for name, factor, words, least in _EFFECTS:
        if abs(change := factor * (target.values[name] - present.values[name])) >= least:
            amount, _, rest = f"{_amount(abs(change))} {words}".partition(" of " if " of " in words else " for ")
            more = "more" if change > 0 else "less"
            parts.append(f"{amount} {more} {rest}" if " of " in words else f"{amount} {more} for {rest}")
    opening = "With the steps that follow, that" if more_steps else "That"
    loss = " The engine then still loses money; consider stopping it." if target.earnings < 0 else ""
    return (f"{opening} means {joined(parts)}." if parts else "") + loss
