"""The command that sets the technologies side by side."""

from dataclasses import asdict
from typing import Annotated

import typer

from twin.cli import completion, options
from twin.cli.options import AsJson, Settings, WeatherFile
from twin.cli.reading import with_reading
from twin.connectors.reading import Reading
from twin.errors import InputError, listing, suggestion

_COLUMNS = {
    "design_cop": "Design COP",
    "cop": "Mean COP",
    "duty_met_pct": "Duty met, %",
    "driving_heat_kW": "Heat, kW",
    "electric_kW": "Power, kW",
    "water_t_h": "Water, t/h",
    "machine_cost_USD": "Machine, US$",
    "least_margin_K": "Margin, K",
}


@with_reading
def compare(
    reading: Reading,
    case: Annotated[
        str,
        typer.Argument(
            metavar="[CASE]",
            help="A comparison file, or a shipped one's name.",
            autocompletion=completion.shipped("models/comparisons"),
        ),
    ] = "linhares",
    weather: WeatherFile = None,
    set_: Settings = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this technology. May be repeated.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Size every kind of chiller for one heat source, cooling duty and climate.

    Example: twin compare linhares --weather linhares-2024.csv --set source.hot_water_C=90
    """
    from twin.studies import comparison
    from twin.studies.comparison_file import read_comparison

    path, file = read_comparison(case, options.settings(set_))
    known = file.technologies
    for name in (name for name in only or () if name not in known):
        raise InputError(f"{path} has no technology '{name}'. It has {listing(known)}.{suggestion(name, known)}")
    climate, names, rows = options.weather_or_generated(weather, reading), only or list(known), []
    with options.working() as tell:
        results = comparison.compare(path, file, climate, names)
        for name in names:
            tell(name)
            rows.append(next(results))
    if as_json:
        technologies = [asdict(row) for row in rows]
        options.print_json({"weather": climate.label, "technologies": technologies, "warnings": climate.notes})
        return
    options.print_rows(
        f"{file.title or path.stem}, in {climate.label}",
        ("Technology", *_COLUMNS.values()),
        (
            (
                row.technology,
                *("–" if (value := getattr(row, key)) is None else options.number(value) for key in _COLUMNS),
            )
            for row in rows
        ),
    )
    print("\nRisks", *(f"{row.technology}: {' '.join(row.risks)}" for row in rows if row.risks), sep="\n")
    options.warn(climate.notes)


COMMANDS = (compare,)
