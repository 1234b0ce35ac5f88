"""The tables of `twin solve --exergy`."""

from twin.cli import options
from twin.studies.exergy import Analysis


def print_exergy(analysis: Analysis) -> None:
    def cell(value: float | None) -> str | float:
        return "" if value is None else value

    print()
    options.print_rows(
        f"Streams, against a dead state of {analysis.dead_state_C:g} °C",
        ("Stream", "Medium", "kg/s", "°C", "Physical kJ/kg", "Chemical kJ/kg", "Exergy kW"),
        (
            (
                name,
                s.medium,
                *map(cell, (s.flow_kg_s, s.temperature_C, s.physical_kJ_kg, s.chemical_kJ_kg, s.exergy_kW)),
            )
            for name, s in analysis.streams.items()
        ),
    )
    print()
    options.print_rows("Exergy destroyed", ("Component", "kW"), analysis.ranking())
    print()
    options.print_rows(
        "Exergy balance",
        ("Machine", "Resource kW", "Product kW", "Lost kW", "Destroyed kW", "Efficiency"),
        (
            (name, b.resource_kW, b.product_kW, b.loss_kW, b.destruction_kW, cell(b.efficiency))
            for name, b in analysis.machines.items()
        ),
    )
