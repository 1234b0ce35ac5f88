"""Signals as the rows of a table."""

from collections.abc import Iterable, Mapping

from twin.reports.page import Grid, figure
from twin.systems.model import Model


def amount(value: float, unit: str) -> str:
    return f"{figure(value)} {unit}".strip()


def signals(model: Model, values: Mapping[str, float], names: Iterable[str]) -> Grid | None:
    found = map(model.dae.signal, dict.fromkeys(names))
    rows = [[f"{s.name}\n{s.declared.description}", amount(values[s.name], s.unit.label)] for s in found]
    return Grid(("Signal", "Value"), rows, columns=True) if rows else None
