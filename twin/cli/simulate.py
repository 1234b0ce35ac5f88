"""The command that runs the simulated plant."""

import math
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import Faults, Hours, ModelName, Sets, Settings, Speed, WeatherFile
from twin.cli.reading import with_reading
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError


@with_reading
def simulate_plant(
    model: ModelName,
    weather: WeatherFile = None,
    set_: Settings = None,
    hours: Hours = None,
    seed: Annotated[int, typer.Option(min=0, help="For the plant's mismatch and the sensors' errors.")] = 0,
    fault: Faults = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Serve OPC UA on this port of 127.0.0.1.")] = None,
    speed: Speed = 1,
    sets: Sets = 1,
    record: Annotated[
        Path | None, typer.Option(metavar="F.csv", help="Write what the sensors read, each minute.")
    ] = None,
    truth: Annotated[
        Path | None, typer.Option(metavar="F.csv", help="Write the true values, at the same times.")
    ] = None,
    after: Annotated[float, typer.Option(hidden=True)] = -math.inf,
    with_parent: Annotated[bool, typer.Option(hidden=True)] = False,
    reading: Reading = AS_IT_SAYS,
) -> None:
    """Run the simulated plant alone, as an OPC UA server or into files.

    Example: twin simulate-plant linhares --hours 24 --fault air-leak@6 --record sensors.csv --truth truth.csv
    """
    options.check_speed(speed)
    if (port is None) == (record is None and truth is None):
        raise InputError("Give either --port, or --record and --truth.")
    if port is None and sets > 1:
        raise InputError("Files hold one set. Leave out --sets, or use --port.")
    paths = [path.resolve() for path in (weather, record, truth) if path]
    if len(set(paths)) < len(paths):
        raise InputError("--weather, --record and --truth must name different files.")
    from twin.fmi.plan import load_plan
    from twin.replay.run import duration
    from twin.replay.scenario import chosen
    from twin.service import logs
    from twin.simulator.run import Run

    logs.configure(as_json=False)
    records = options.weather_or_generated(weather, reading)
    options.warn(records.notes)
    with options.working(options.BUILDING):
        plan, values = chosen(load_plan(model), options.settings_and_choices(set_))
        run = Run(plan, records, duration(records, hours), seed, after, fault or (), values)
    options.warn(run.notes)
    if port is None:
        with options.counting("Simulating", 1) as progress:
            run.into_files(record, truth, progress)
    else:
        run.as_server(port, speed, sets, with_parent)


COMMANDS = (simulate_plant,)
