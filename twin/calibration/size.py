"""Brings a model to the size of the machine that was measured, where that is quite another."""

from collections.abc import Mapping

import numpy as np

from twin.calibration.measurements import Measurements
from twin.errors import TwinError
from twin.modelling.declarations import Signal
from twin.systems.model import Model
from twin.units import UNITS

_EXTENSIVE = ("kg", "kg_s", "m2", "m3", "m3_s", "kW", "kW_K", "kJ", "kJ_K")
_ANOTHER_MACHINE = 2.0
"""A smaller ratio may be wear or part load, and is left to the fit."""


def extensive(signal: Signal) -> bool:
    """Whether two machines side by side have twice as much of it."""
    return any(signal.unit.base == UNITS[key].base for key in _EXTENSIVE)


def resized(model: Model, values: Mapping[str, float], factor: float) -> dict[str, float]:
    return {s.name: factor * values[s.name] for s in model.dae.knowns if s.listed and extensive(s) and values[s.name]}


def size_factor(model: Model, values: Mapping[str, float], data: Measurements) -> float:
    """One, unless every flow and duty in the data says otherwise and the model is the same at any size."""
    flows = [
        np.abs(column).max() / values[signal.name]
        for signal, column in zip(data.inputs, data.given.T, strict=True)
        if extensive(signal) and values[signal.name] > 0 and column.any()
    ]
    duties = _duty_ratios(model, values, data)
    ratios = np.array([*flows, *duties])
    if not len(ratios) or not ((ratios > _ANOTHER_MACHINE).all() or (ratios < 1 / _ANOTHER_MACHINE).all()):
        return 1.0
    factor = float(f"{np.exp(np.mean(np.log(duties or flows))):.3g}")
    return factor if _scales(model, values, factor) else 1.0


def _duty_ratios(model: Model, values: Mapping[str, float], data: Measurements) -> list[float]:
    """Measured over modelled, at the measured temperatures and the model's own flows."""
    ratios = []
    for signal, column in zip(data.outputs, np.abs(data.measured.T), strict=True):
        if extensive(signal) and np.nanmax(column) > 0:
            row = int(np.nanargmin(np.abs(column - np.nanquantile(column[column > 0], 0.75))))
            conditions = {name: value for name, value in data.at(row).items() if not extensive(model.dae.signal(name))}
            try:
                modelled = abs(model.steady({**values, **conditions})[signal.name])
                usual = abs(model.steady(values)[signal.name])
            except TwinError:
                continue
            if reference := modelled if modelled > 0.1 * usual else usual:
                ratios.append(float(column[row] / reference))
    return ratios


def _scales(model: Model, values: Mapping[str, float], factor: float) -> bool:
    try:
        before, after = model.steady(values), model.steady({**values, **resized(model, values, factor)})
    except TwinError:
        return False
    return all(
        abs(after[s.name] / (factor if extensive(s) else 1) - before[s.name])
        <= 0.01 * max(abs(before[s.name]), s.unit.nominal)
        for s in model.shown
    )
