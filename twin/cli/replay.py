"""Commands that run a model through recorded conditions."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson, Hours, Settings, WeatherFile


def replay(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A model, a co-simulation file or an SSP package.")],
    weather: WeatherFile = None,
    set_: Settings = None,
    hours: Hours = None,
    backend: Annotated[str, typer.Option(metavar="fmpy|pyfmi", help="The library that runs the FMUs.")] = "fmpy",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.csv", help="Write a row a minute.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Co-simulate over recorded weather, or for some hours at constant conditions.

    Example: twin replay linhares --weather INMET_2024.CSV --hours 168 -o week.csv
    """
    from rich.console import Console
    from rich.progress import Progress

    from twin.connectors.table import table_writer
    from twin.connectors.weather_file import read_weather
    from twin.errors import InputError
    from twin.fmi.plan import load_plan
    from twin.replay import run

    if weather and output and weather.resolve() == output.resolve():
        raise InputError(f"{output} is the weather file. Choose another name for the results.")
    values, records = options.settings(set_), read_weather(weather) if weather else None
    seconds, plan = run.duration(records, hours), load_plan(model)
    bar = Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())
    with table_writer(output) as write, bar:
        task = bar.add_task("Replaying", total=seconds / run.INTERVAL)

        def record(time: float, row: dict[str, float]) -> None:
            write(time, row)
            bar.advance(task)

        outcome = run.replay(plan, records, values, seconds, backend, record)
    if as_json:
        options.print_json(asdict(outcome))
        return
    options.print_rows("Totals", ("Name", "Value"), outcome.totals.items())
    coupling = outcome.coupling
    print(f"{coupling['steps']} steps, and {coupling['rollbacks']} done again.")
    if coupling["worst_connection"]:
        print(f"Coupling error: at most {coupling['coupling_error']:.2g}, at {coupling['worst_connection']}.")
    if coupling["energy_lost_by_cut_kWh"]:
        print(f"Energy lost at the cuts: {coupling['energy_lost_kWh']:.3g} kWh.")
    options.warn(outcome.warnings)


COMMANDS = (replay,)
