"""Prints what an investment is worth."""

from collections.abc import Mapping
from itertools import groupby

from twin.cli import options


def appraised(values: Mapping[str, float]) -> dict[str, float]:
    from twin.studies.appraisal import appraisal

    return dict(values) | (found.values() if (found := appraisal(values)) else {})


def print_appraisal(values: Mapping[str, float]) -> None:
    from twin.studies.appraisal import appraisal

    if (found := appraisal(values)) is None:
        return
    print()
    rows = ((name, "none" if value is None else options.number(value), *rest) for name, value, *rest in found.figures())
    options.print_rows("The investment", ("Figure", "Value", "Unit", "Meaning"), rows)
    grid = [list(row) for _, row in groupby(found.sensitivity(), key=lambda case: case.hours)]
    print()
    options.print_rows(
        "Net present value in US$, with the same design",
        ("Hours a year", *(f"{case.tariff_USD_MWh:.1f} US$/MWh" for case in grid[0])),
        ((f"{row[0].hours:.0f}", *(case.npv for case in row)) for row in grid),
    )
