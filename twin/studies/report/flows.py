"""The sections on energy, exergy and the streams' states."""

from collections.abc import Iterator

from twin.reports.charts import Chart, colour
from twin.reports.page import Grid, Section, figure
from twin.reports.sankey import Band, sankey
from twin.studies.balances import Balance
from twin.studies.exergy import Analysis

_COLOURS = {"resource": colour(3), "product": colour(1), "loss": colour(0), "destroyed": colour(6)}
_LEGEND = [(role.capitalize(), hue) for role, hue in _COLOURS.items()]
_OWN_BAND = 0.004
"""Of the resource: a component that destroys less is shown with the others."""
_MOST_BANDS = 10
_IDLE = 1e-3  # kW
_COLUMNS = {
    "flow_kg_s": "Flow\nkg/s",
    "temperature_C": "T\n°C",
    "pressure_kPa": "p\nkPa",
    "fraction_pct": "Solute\n% by mass",
    "humidity_g_kg": "Vapour\ng/kg",
    "enthalpy_kJ_kg": "h\nkJ/kg",
    "entropy_kJ_kgK": "s\nkJ/(kg K)",
    "physical_kJ_kg": "Physical\nexergy, kJ/kg",
    "chemical_kJ_kg": "Chemical\nexergy, kJ/kg",
    "exergy_kW": "Exergy\nkW",
}


def energy(analysis: Analysis) -> Section:
    charts = []
    for name, balance in _running(analysis):
        flows = sorted(balance.flows, key=lambda flow: -abs(flow.energy_kW))
        entering, leaving = (
            [
                Band(flow.name, sign * flow.energy_kW, _COLOURS["product" if flow.role == "product" else other])
                for flow in flows
                if sign * flow.energy_kW > _IDLE
            ]
            for sign, other in ((1, "resource"), (-1, "loss"))
        )
        if entering:
            charts.append(sankey(f"Energy of the {name}", entering, leaving))
    text = (
        "A stream that passes through counts by the heat that it gives or takes. "
        "Any other counts from 25 °C, with its water as vapour."
    )
    return Section("Energy", text, charts=charts)


def exergy(analysis: Analysis) -> Section:
    rows = [
        [name, *map(_cell, (b.resource_kW, b.product_kW, b.loss_kW, b.destruction_kW, b.efficiency))]
        for name, b in _running(analysis)
    ]
    grid = Grid(("", "Resource\nkW", "Product\nkW", "Lost\nkW", "Destroyed\nkW", "Efficiency"), rows)
    text = (
        f"The dead state is {analysis.dead_state_C:g} °C and one atmosphere. The product is cold, and work less that "
        "of the machine's own pumps and fans. What is lost leaves unused."
    )
    charts = [_grassmann(analysis, name, balance) for name, balance in _running(analysis)]
    return Section("Exergy", text, grid if rows else None, charts)


def destruction(analysis: Analysis) -> Section:
    rows = [[name, f"{figure(kW)} kW"] for name, kW in analysis.ranking() if abs(kW) > _IDLE]
    noise = "A figure below zero is the error of the property fits." * any(row[1].startswith("−") for row in rows)
    return Section("Exergy destroyed", noise, Grid(("Component", "kW"), rows, columns=True) if rows else None)


def states(analysis: Analysis) -> Section:
    streams = {name: stream for name, stream in analysis.streams.items() if abs(stream.flow_kg_s) > 1e-6}
    columns = [key for key in _COLUMNS if any(getattr(stream, key) is not None for stream in streams.values())]
    rows = [
        [f"{name}\n{s.medium}" + (f", to {s.to}" if s.to else ""), *(_cell(getattr(s, key)) for key in columns)]
        for name, s in streams.items()
    ]
    text = "Streams at rest are left out." + " Humid air counts per kilogram of dry air." * ("humidity_g_kg" in columns)
    return Section("States", text, Grid(("Stream", *map(_COLUMNS.__getitem__, columns)), rows) if rows else None)


def _grassmann(analysis: Analysis, name: str, balance: Balance) -> Chart:
    def bands(role: str) -> list[Band]:
        found = (Band(f.name, abs(f.exergy_kW), _COLOURS[role]) for f in balance.flows if f.role == role)
        return sorted((band for band in found if band.kW > _IDLE), key=lambda band: -band.kW)

    large = [pair for pair in analysis.ranking(name)[:_MOST_BANDS] if pair[1] > _OWN_BAND * balance.resource_kW]
    rest = ("all others", balance.destruction_kW - sum(kW for _, kW in large))
    destroyed = [Band(part, kW, _COLOURS["destroyed"]) for part, kW in (*large, rest) if kW > _IDLE]
    return sankey(f"Exergy of the {name}", bands("resource"), bands("product") + bands("loss") + destroyed, _LEGEND)


def _running(analysis: Analysis) -> Iterator[tuple[str, Balance]]:
    return ((name, balance) for name, balance in analysis.machines.items() if balance.resource_kW > 10 * _IDLE)


def _cell(value: float | None) -> str:
    return "" if value is None else figure(value)
