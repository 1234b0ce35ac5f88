"""Commands that ask a model a question."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson, Hours, ModelName, Settings, WeatherFile


def solve(
    model: ModelName,
    set_: Settings = None,
    as_json: AsJson = False,
    everything: Annotated[bool, typer.Option("--all", help="Print every signal and parameter.")] = False,
) -> None:
    """Solve one steady point.

    Example: twin solve linhares --set ambient.temperature_C=35 --set chiller.enabled=0
    """
    from twin.systems.model import load

    loaded = load(model)
    solution = loaded.solve(options.settings(set_))
    if as_json:
        options.print_json({"values": dict(solution), "warnings": solution.warnings})
        return
    signals = [loaded.dae.signal(name) for name in solution] if everything else loaded.shown
    options.print_rows(
        loaded.file.title or loaded.name,
        ("Signal", "Value", "Unit", "Meaning"),
        (
            (
                s.name,
                solution[s.name],
                s.unit.label,
                s.declared.description + " (can be set)" * (s.name in loaded.dae.known_index),
            )
            for s in signals
        ),
    )
    options.warn(solution.warnings)


def advise(model: ModelName, set_: Settings = None, as_json: AsJson = False) -> None:
    """Find the most profitable steady setpoints that keep the limits.

    Example: twin advise linhares --set ambient.temperature_C=26 --set prices.fuel_USD_kg=0.2
    """
    from twin.advisory.advisor import Advisor
    from twin.systems.model import load

    advice = Advisor(load(model)).advise(options.settings(set_))
    if as_json:
        options.print_json(asdict(advice))
        return
    options.print_rows(
        f"Gain: {advice.gain_USD_h:.2f} US$/h",
        ("Setpoint", "Present", "Advised"),
        ((name, advice.present[name], value) for name, value in advice.setpoints.items()),
    )
    print(f"At a limit: {', '.join(advice.binding) or 'nothing'}")
    options.warn(f"with the present setpoints, {text}" for text in advice.broken_now)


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
