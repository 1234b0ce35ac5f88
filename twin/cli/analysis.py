"""The options `--exergy` and `--report` of a steady point or a study."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from twin.cli import options

if TYPE_CHECKING:
    from twin.studies.exergy import Analysis

WithExergy = Annotated[bool, typer.Option("--exergy", help="Add the exergy of streams and components.")]
DeadState = Annotated[float, typer.Option(metavar="CELSIUS", help="Of the environment that exergy counts from.")]
Report = Annotated[
    Path | None, typer.Option(metavar="OUT.html", help="Write a report: states, charts, exergy and costs.")
]


def check(report: Path | None, dead_state: float) -> None:
    """Before the work, so that a slip does not waste it."""
    from twin.studies.exergy import check_dead_state

    check_dead_state(dead_state)
    if report:
        from twin.reports.page import check_path

        check_path(report)


def print_exergy(analysis: "Analysis") -> None:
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
