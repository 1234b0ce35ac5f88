"""Signals as the rows of a table."""

from collections.abc import Iterable, Mapping

import numpy as np

from twin.reports.page import Grid, figure
from twin.systems.model import Model


def amount(value: float, unit: str) -> str:
    """A small size or price keeps three figures."""
    small = 1e-9 < abs(value) < 0.01
    text = np.format_float_positional(value, 3, fractional=False, trim="-") if small else figure(value)
    return f"{text} {unit}".strip().replace("-", "−")


def signals(model: Model, values: Mapping[str, float], names: Iterable[str]) -> Grid | None:
    found = map(model.dae.signal, dict.fromkeys(names))
    rows = [[f"{s.name}\n{s.declared.description}", amount(values[s.name], s.unit.label)] for s in found]
    return Grid(("Signal", "Value"), rows, columns=True) if rows else None
