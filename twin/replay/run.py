"""Steps a co-simulation through weather, or through constant conditions, and adds up the results."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from twin.connectors.weather import NAMES, Weather
from twin.errors import InputError, SolveError
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import Plan
from twin.samples import iso
from twin.units import HOUR

INTERVAL = 60.0
"""Seconds between changes of the weather, and between rows of results."""

_MARGIN = "chiller.crystallization_margin_K"
_SUMS = {  # a total, the rate that it adds up, and the total that one unit of the rate gives in an hour
    "plant.net_MWh": ("plant.net_kW", 1e-3),
    "engine.fuel_t": ("engine.fuel_kg_s", 3.6),
    "chiller.cooling_MWh": ("chiller.cooling_kW", 1e-3),
    "plant.earnings_USD": ("plant.earnings_USD_h", 1.0),
}


@dataclass
class Outcome:
    totals: dict[str, float] = field(default_factory=dict)
    coupling: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def duration(weather: Weather | None, hours: float | None) -> float:
    """In seconds."""
    available = float(weather.times[-1] - weather.times[0]) if weather else math.inf
    if hours is None and not weather:
        raise InputError("Give --weather, or --hours to run at the model's own conditions.")
    if hours is not None and not 0 < hours < math.inf:
        raise InputError(f"--hours must be a number above zero, not {hours:g}.")
    return min(available, HOUR * hours) if hours else available


def replay(
    plan: Plan,
    weather: Weather | None,
    values: Mapping[str, float],
    seconds: float,
    backend: str = "fmpy",
    record: Callable[[float, dict[str, float]], None] = lambda time, row: None,
) -> Outcome:
    """`values` win over the weather. Long gaps in it are run through, but are neither recorded nor counted."""
    begin = float(weather.times[0]) if weather else 0.0

    def conditions(time: float) -> dict[str, float]:
        return {name: value for name, value in weather.at(time).items() if name not in values} if weather else {}

    outcome, warned = Outcome(warnings=list(weather.notes) if weather else []), dict[str, str]()
    totals = outcome.totals = {"replay.counted_h": 0.0, "replay.left_out_h": 0.0}
    with CoSimulation(plan, {**conditions(begin), **values}, backend) as running:
        extra = [name for name in (_MARGIN, *(rate for rate, _ in _SUMS.values())) if running.gives(name)]
        watched = [name for name in plan.model.watched if running.gives(name)] if plan.model else []
        shown = [name for name in NAMES if running.gives(name)] + running.shown
        names = list(dict.fromkeys((*shown, *extra, *watched)))
        before = running.read(names)
        record(begin, {name: before[name] for name in shown})
        for time, step in _grid(begin, seconds):
            try:
                running.set(conditions(time))
                running.advance(step)
            except (InputError, SolveError) as error:
                raise type(error)(f"At {iso(time)}: {error}") from None
            now = running.read(names)
            if weather and weather.in_gap(time):
                totals["replay.left_out_h"] += step / HOUR
            else:
                _add(totals, before, now, step / HOUR)
                record(time, {name: now[name] for name in shown})
                for text in plan.model.warnings({**plan.model.values, **values, **now}) if plan.model else ():
                    warned.setdefault(text.partition(" ")[0], f"First at {iso(time)}: {text}")
            before = now
        outcome.coupling = running.report()
    outcome.warnings += [*outcome.coupling.pop("notes"), *warned.values()]
    return outcome


def _grid(begin: float, seconds: float) -> Iterator[tuple[float, float]]:
    for index in range(math.ceil(seconds / INTERVAL - 1e-9)):
        step = min(INTERVAL, seconds - index * INTERVAL)
        yield begin + index * INTERVAL + step, step


def _add(totals: dict[str, float], before: Mapping[str, float], now: Mapping[str, float], hours: float) -> None:
    totals["replay.counted_h"] += hours
    for total, (rate, factor) in _SUMS.items():
        if rate in now:
            totals[total] = totals.get(total, 0.0) + factor * hours * (before[rate] + now[rate]) / 2
    if _MARGIN in now:
        totals["chiller.least_margin_K"] = min(totals.get("chiller.least_margin_K", before[_MARGIN]), now[_MARGIN])
