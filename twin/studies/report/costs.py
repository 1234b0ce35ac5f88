"""The sections on money."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from twin.reports.page import Grid, Section, figure
from twin.studies.appraisal import Appraisal, appraisal
from twin.studies.report.tables import amount, signals
from twin.systems.model import Model

_CURRENCIES = ("USD", "EUR")


def sections(model: Model, values: Mapping[str, float]) -> Iterator[Section]:
    if found := appraisal(values):
        yield from _investment(found)
    money = [s for s in model.dae.signals if s.listed and s.unit.key.startswith(_CURRENCIES) and values[s.name]]
    results = sorted((s for s in money if s.name not in model.dae.known_index), key=lambda s: s.unit.key)
    if results:
        yield Section("Costs and earnings", grid=signals(model, values, (s.name for s in results)))
        yield Section("Prices", grid=signals(model, values, (s.name for s in money if s not in results)))


def _investment(found: Appraisal) -> Iterator[Section]:
    rows = [
        [f"{name}\n{meaning}", "none" if value is None else amount(value, unit)]
        for name, value, unit, meaning in found.figures()
    ]
    terms = (
        f"{amount(found.investment, 'US$')} over {found.years:g} years at {100 * found.interest:g} %, with "
        f"{found.hours:.0f} hours a year, electricity at {found.tariff_USD_MWh:g} US$/MWh and fuel at "
        f"{found.fuel_USD_kg:g} US$/kg."
    )
    yield Section("The investment", terms, Grid(("Figure", "Value"), rows, columns=True))
    cases = [list(row) for _, row in groupby(found.sensitivity(), key=lambda case: case.hours)]
    headings = ("Hours a year", *(f"{case.tariff_USD_MWh:.1f}\nUS$/MWh" for case in cases[0]))
    grid = Grid(headings, [[f"{row[0].hours:.0f}", *(figure(case.npv) for case in row)] for row in cases])
    yield Section("Sensitivity", "Net present value in US$ of the same design, at other hours and tariffs.", grid)
