"""The sections on money."""

from collections.abc import Iterator, Mapping

from twin.reports.page import Section
from twin.studies.report.tables import signals
from twin.systems.model import Model


def sections(model: Model, values: Mapping[str, float]) -> Iterator[Section]:
    money = [s for s in model.dae.signals if s.listed and s.unit.key.startswith(("USD", "EUR")) and values[s.name]]
    results = [s for s in money if s.name not in model.dae.known_index]
    if results:
        ordered = sorted(results, key=lambda s: s.unit.key)
        yield Section("Costs and earnings", grid=signals(model, values, (s.name for s in ordered)))
        yield Section("Prices", grid=signals(model, values, (s.name for s in money if s not in results)))
