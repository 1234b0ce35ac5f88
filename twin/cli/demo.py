"""The demo: the simulated plant in a process of its own, and the live twin on its OPC UA server."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from twin.cli import options
from twin.errors import InputError, SolveError
from twin.service.listener import listening
from twin.simulator import scan_period
from twin.storage.store import Store


def run_demo(weather_file: Path | None, speed: float, sets: int, port: int, data: Path | None) -> None:
    weather = options.weather_or_generated(weather_file)
    with ExitStack() as stack:
        listener = stack.enter_context(listening(port))
        data = data or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="twin-demo-")))
        with closing(Store(data, simulated=True)) as store:
            last = store.last_time()
        if last is not None and not weather.times[0] <= last < weather.times[-1] - 120:
            raise InputError(
                f"The results in {data} do not end within this weather. Choose another folder with --data."
            )
        arguments = ["--speed", str(speed), "--sets", str(sets)]
        arguments += ["--weather", str(weather_file)] if weather_file else []
        arguments += [] if last is None else ["--after", str(last)]
        plant = stack.enter_context(_simulated_plant(arguments))
        print(
            "Starting. The first time, the models are sized and compiled, which takes under a minute.", file=sys.stderr
        )

        # Imported only now, while the plant starts up on another core.
        from twin.connectors.connector_file import load_connector
        from twin.service.live import LiveTwin
        from twin.service.run import run

        source = f"the weather of {weather.label}" if weather_file else weather.label
        connector = load_connector("linhares")
        changes = {
            "sets": [str(number) for number in range(1, sets + 1)],
            "sample_period_s": scan_period(speed),
            "simulated": f"A simulated plant at {speed:g} times real speed, on {source}",
        }
        connector.file = connector.file.model_copy(update=changes)
        twin = stack.enter_context(closing(LiveTwin(connector, data)))
        assert plant.stdout
        if not (endpoint := plant.stdout.readline().strip()):
            raise SolveError("The simulated plant did not start.")
        server = connector.file.opcua.model_copy(update={"endpoint": endpoint})
        connector.file = connector.file.model_copy(update={"opcua": server})
        print(f"{connector.file.simulated}.", flush=True)
        run(twin, listener)


@contextmanager
def _simulated_plant(arguments: list[str]) -> Iterator[subprocess.Popen[str]]:
    # -P: a folder of the user's that happens to be called twin must not be taken for this package.
    command = [sys.executable, "-P", "-m", "twin", "simulate-plant", "linhares", "--port", "0", "--with-parent"]
    pipes = subprocess.PIPE
    with subprocess.Popen(command + arguments, stdin=pipes, stdout=pipes, text=True, start_new_session=True) as plant:
        yield plant  # leaving closes its input, which stops it
