"""What was recorded around a plant, as the inputs that drive a replay."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from twin.connectors.history import History, Mask
from twin.connectors.weather import LONGEST_GAP, NAMES, Weather
from twin.errors import InputError, listing
from twin.maths import Vector
from twin.modelling.declarations import Signal
from twin.systems.model import Model
from twin.units import HOUR

LONGEST_RUN = 100 * 8766 * HOUR
DEMAND, POWER = "engine.demand_kW", "engine.electric_kW"

_SLACK = 0.01
"""Of an input's range. A value no further outside than this is a meter's noise."""


@dataclass(frozen=True)
class Series:
    times: Vector
    values: Vector
    stepwise: bool = False
    low: float = -math.inf
    high: float = math.inf

    def at(self, times: Vector) -> Vector:
        return np.clip(self._raw(times), self.low, self.high)

    def known(self, times: Vector) -> Mask:
        """Neither in a long gap nor outside the model's range."""
        after = np.searchsorted(self.times, times).clip(1, len(self.times) - 1)
        begin, end = self.times[after - 1], self.times[after]
        bridged = (begin <= times) & (times <= end) & (end - begin <= LONGEST_GAP)
        return np.asarray(bridged & ~self.outside(self._raw(times)))

    def outside(self, values: Vector) -> Mask:
        slack = _SLACK * (self.high - self.low if math.isfinite(self.high - self.low) else 1)
        return (values < self.low - slack) | (values > self.high + slack)

    def _raw(self, times: Vector) -> Vector:
        if self.stepwise:
            return np.asarray(self.values[(np.searchsorted(self.times, times, "right") - 1).clip(0)])
        return np.interp(times, self.times, self.values)


@dataclass(frozen=True)
class Conditions:
    """Every case of a question runs through the same conditions, and so counts the same hours."""

    label: str
    begin: float
    seconds: float
    series: dict[str, Series] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    health: dict[str, Series] = field(default_factory=dict)
    """Parameters as they were estimated over time."""
    constants: dict[str, float] = field(default_factory=dict)
    """The values that the live twin was given, and estimated parameters that a run cannot change."""

    def known(self, times: Vector) -> Mask:
        known = np.ones(len(times), bool)
        for series in self.series.values():
            known &= series.known(times)
        return known

    def shortened(self, hours: float | None) -> "Conditions":
        if hours is not None and not 0 < hours < math.inf:
            raise InputError(f"--hours must be a number above zero, not {hours:g}.")
        seconds = min(self.seconds, HOUR * (hours or math.inf))
        if seconds > LONGEST_RUN:
            raise InputError(f"The run would last {seconds / HOUR:.0f} h, and the limit is 100 years. Lower --hours.")
        short = [f"{self.label} covers only {seconds / HOUR:g} h."] if hours and seconds < (hours - 1) * HOUR else []
        return replace(self, seconds=seconds, notes=self.notes + short)


CONSTANT = Conditions("constant conditions", 0.0, math.inf)


def from_weather(weather: Weather, model: Model | None, overridden: Collection[str]) -> Conditions:
    if model and not any(name in model.dae.known_index for name in NAMES):
        raise InputError(f"{model.name} has no outdoor air. Give its inputs with --history, or give only --hours.")
    columns = {name: row for name, row in zip(NAMES, weather.columns, strict=True) if name not in overridden}
    return _conditions(weather.label, weather.times, columns, model, weather.notes)


def from_history(history: History, model: Model, overridden: Collection[str]) -> Conditions:
    assert history.times is not None
    recorded = {name: column for name, column in history.columns.items() if np.isfinite(column).sum() > 1}
    inputs = [s.name for s in model.dae.inputs if s.name not in overridden and s.name not in history.fixed]
    notes = history.filled(LONGEST_GAP, [name for name in inputs if name in recorded]).notes
    if DEMAND in inputs and DEMAND not in recorded and POWER in recorded:
        recorded[DEMAND] = recorded[POWER]
        notes.append(f"{history.label} has no {DEMAND}, so {POWER} stands for it: what was derated is not won back.")
    if not recorded.keys() & {signal.name for signal in model.dae.inputs}:
        raise InputError(
            f"{history.label} has no input of {model.name} with two or more values. It needs: {listing(inputs, 15)}."
        )
    if absent := [name for name in inputs if name not in recorded and not name.startswith(("prices.", "plant."))]:
        notes.append(f"{history.label} has no {listing(absent, 15)}, so the model file's values stand.")
    columns = {name: recorded[name] for name in inputs if name in recorded}
    for name, column in columns.items():
        spacing = np.diff(np.concatenate((history.times[:1], history.times[np.isfinite(column)], history.times[-1:])))
        if (gaps := spacing[spacing > LONGEST_GAP]).size:
            notes.append(f"{name} is missing for {gaps.sum() / HOUR:.4g} h, in gaps of over {LONGEST_GAP / HOUR:g} h.")
    if skipped := _skipped(history.times):
        notes.append(f"{history.label} has no rows for {skipped / HOUR:.3g} h in short gaps, which are interpolated.")
    return replace(_conditions(history.label, history.times, columns, model, notes), constants=history.fixed)


def _skipped(times: Vector) -> float:
    """Seconds in gaps that are far longer than the usual spacing, and yet are bridged."""
    spacing = np.diff(times)
    return float(spacing[(spacing > max(3 * np.median(spacing), 600)) & (spacing <= LONGEST_GAP)].sum())


def _conditions(
    label: str, times: Vector, columns: Mapping[str, Vector], model: Model | None, notes: list[str]
) -> Conditions:
    series, notes = {}, list(notes)
    for name, column in columns.items():
        found = series[name] = series_of(times, column, model.dae.known(name) if model else None)
        if count := np.count_nonzero(found.outside(found.values)):
            span = f"{found.low:g} to {found.high:g}"
            notes.append(f"{count} values of {name} are outside the model's range, {span}. That time is left out.")
    return Conditions(label, float(times[0]), float(times[-1] - times[0]), series, notes)


def series_of(times: Vector, column: Vector, signal: Signal | None) -> Series:
    present = np.isfinite(column)
    series = Series(times[present], column[present])
    if signal is None:
        return series
    declared = signal.declared
    # What an operator or a market sets does not drift from one record to the next.
    stepwise = declared.switch or "setpoint" in signal.name or signal.name.startswith("prices.")
    return replace(series, stepwise=stepwise, low=declared.minimum, high=declared.maximum)
