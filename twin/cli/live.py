"""Commands that run the twin in real time."""

from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import Port, Sets, Speed, WeatherFile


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
    options.prepare_to_run(speed)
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
    options.prepare_to_run()
    from contextlib import closing

    from twin.connectors.connector_file import load_connector
    from twin.service.listener import listening
    from twin.service.live import LiveTwin
    from twin.service.run import run

    with listening(port) as listener, closing(LiveTwin(load_connector(connector), data)) as twin:
        run(twin, listener)


COMMANDS = (demo, serve)
