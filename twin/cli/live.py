"""Commands that run a plant or its twin in real time."""

import logging
import math
from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import Hours, ModelName, WeatherFile
from twin.errors import InputError

Port = Annotated[int, typer.Option(min=0, max=65535, help="The page's port on 127.0.0.1. Zero picks a free one.")]
Speed = Annotated[float, typer.Option(help="Plant seconds in a real second, from 1 to 10000.")]
Sets = Annotated[int, typer.Option(min=1, max=240, help="How many generating sets.")]


def _prepare(speed: float = 1.0) -> None:
    if not 1 <= speed <= 10_000:
        raise InputError(f"--speed must be from 1 to 10000, not {speed:g}.")
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)  # the link reports its own state


def demo(
    weather: WeatherFile = None,
    speed: Speed = 60,
    sets: Sets = 1,
    port: Port = 8000,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the results here, and go on from them.")
    ] = None,
) -> None:
    """Run a simulated plant, the live twin and its page, all on this machine.

    Without --weather the climate is generated. Example: twin demo --weather INMET_2024.CSV --speed 600
    """
    _prepare(speed)
    from twin.cli.demo import run_demo

    run_demo(weather, speed, sets, port, data)


def serve(
    connector: Annotated[str, typer.Argument(metavar="CONNECTOR.toml", help="The server and its tags.")],
    port: Port = 8000,
    data: Annotated[Path, typer.Option(metavar="DIR", help="Where the results are stored.")] = Path("twin-data"),
) -> None:
    """Run the live twin on an OPC UA server. It only reads from the plant.

    Example: twin serve my-plant/connectors/linhares.toml --data /var/lib/plant-twin
    """
    _prepare()
    from contextlib import closing

    from twin.connectors.connector_file import load_connector
    from twin.service.listener import listening
    from twin.service.live import LiveTwin
    from twin.service.run import run

    with listening(port) as listener, closing(LiveTwin(load_connector(connector), data)) as twin:
        run(twin, listener)


def simulate_plant(
    model: ModelName,
    weather: WeatherFile = None,
    hours: Hours = None,
    seed: Annotated[int, typer.Option(min=0, help="For the sensors' noise and bias.")] = 0,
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
) -> None:
    """Run the simulated plant alone, as an OPC UA server or into files.

    Example: twin simulate-plant linhares --hours 24 --record sensors.csv --truth truth.csv
    """
    _prepare(speed)
    if (port is None) == (record is None and truth is None):
        raise InputError("Give either --port, or --record and --truth.")
    if port is None and sets > 1:
        raise InputError("Files hold one set. Leave out --sets, or use --port.")
    paths = [path.resolve() for path in (weather, record, truth) if path]
    if len(set(paths)) < len(paths):
        raise InputError("--weather, --record and --truth must name different files.")
    from twin.replay.run import duration
    from twin.simulator.run import Run

    records = options.weather_or_generated(weather)
    options.warn(records.notes)
    run = Run(model, records, duration(records, hours), seed, after)
    if port is None:
        run.into_files(record, truth)
    else:
        run.as_server(port, speed, sets, with_parent)
