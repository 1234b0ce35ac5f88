"""Arguments and output that several commands share."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from twin.cli import completion
from twin.connectors.reading import AS_IT_SAYS, Reading
from twin.errors import InputError
from twin.units import number as number

if TYPE_CHECKING:
    from twin.connectors.weather import Weather
    from twin.systems.model import Model

ModelName = Annotated[
    str,
    typer.Argument(
        metavar="MODEL", help="A shipped model's name, or a file's path.", autocompletion=completion.shipped("models")
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="An input or parameter. May be repeated.",
        autocompletion=completion.settings,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
AsPublished = Annotated[
    bool, typer.Option("--as-published", help="With the source's own simplifications, to reproduce its tables.")
]
WeatherFile = Annotated[
    Path | None, typer.Option("--weather", metavar="FILE", help="INMET, EPW, or any table of weather.")
]
Faults = Annotated[
    list[str] | None,
    typer.Option(
        "--fault",
        metavar="NAME@HOUR",
        help="A fault of the first set, from that hour of the run on. May be repeated. absorber-fouling, "
        "condenser-fouling, coil-fouling, tower-fouling, radiator-fouling, air-leak, slow-air-leak, "
        "cold-cooling-water, power-loss, sensor-drift, sensor-stuck or sensor-dropout. For the last three, :SIGNAL "
        "may follow.",
        autocompletion=completion.faults,
    ),
]
Hours = Annotated[float | None, typer.Option(help="Hours of plant time to run.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The page's port on 127.0.0.1. Zero picks a free one.")]
Speed = Annotated[float, typer.Option(help="Plant seconds in a real second, from 1 to 10000.")]
Sets = Annotated[int, typer.Option(min=1, max=240, help="How many generating sets.")]
BUILDING = "Loading the model. The first time, it is built and sized."


def check_speed(speed: float) -> None:
    if not 1 <= speed <= 10_000:
        raise InputError(f"--speed must be from 1 to 10000, not {speed:g}.")


def settings(given: Sequence[str] | None) -> dict[str, float]:
    values = {}
    for setting in given or ():
        name, equals, text = (part.strip() for part in setting.rpartition("="))
        if not (name and equals):
            raise InputError(f"--set {setting} must have the form NAME=VALUE.")
        try:
            values[name] = float(text)
        except ValueError:
            raise InputError(f"--set {setting}: '{text}' is not a number. The decimal mark is a point.") from None
    return values


def settings_and_choices(given: Sequence[str] | None) -> dict[str, Any]:
    """A name without a point is a key of [structure], whose value may be a word."""
    choices = dict(setting.split("=", 1) for setting in given or () if re.match(r"\s*\w+\s*=", setting))
    words = {"true": True, "false": False}
    return settings([setting for setting in given or () if setting.partition("=")[0] not in choices]) | {
        key.strip(): int(text) if text.strip().isdecimal() else words.get(text.strip(), text.strip())
        for key, text in choices.items()
    }


@contextmanager
def working(first: str = "") -> Iterator[Callable[[str], object]]:
    """Gives a function that says what is being done, and for how long it has been. Only a terminal shows it."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as shown:
        task = shown.add_task(first)
        yield lambda text: shown.update(task, description=text)


@contextmanager
def counting(title: str, total: float) -> Iterator[Callable[[float], None]]:
    """Gives a function that says how much is done. Only a terminal shows it."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.update(task, completed=done)


def weather_or_generated(path: Path | None, reading: Reading = AS_IT_SAYS) -> "Weather":
    from twin.connectors.weather import generated
    from twin.connectors.weather_file import read_weather

    reading.require_one_of(path)
    return read_weather(path, reading) if path else generated()


def print_json(content: object) -> None:
    print(json.dumps(content, allow_nan=False))


def print_rows(title: str, headings: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [list(row) for row in rows]
    table = Table(box=None, pad_edge=False)
    for place, heading in enumerate(headings):
        numeric = any(not isinstance(row[place], str) for row in cells)
        table.add_column(
            heading, justify="right" if numeric else "left", no_wrap=numeric or place == 0, overflow="fold"
        )
    for row in cells:
        table.add_row(*(Text(cell if isinstance(cell, str) else number(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 160)
    console.print(Text(title, style="bold"))
    console.print(table)


def print_signals(model: "Model", values: Mapping[str, float], names: Iterable[str]) -> None:
    wanted, signals = model.file.specification, map(model.dae.signal, dict.fromkeys(names))
    settable = {*model.dae.known_index, *wanted.given} - {*wanted.size}
    print_rows(
        model.file.title or model.name,
        ("Signal", "Value", "Unit", "Meaning"),
        (
            (s.name, values[s.name], s.unit.label, s.declared.description + " (can be set)" * (s.name in settable))
            for s in signals
        ),
    )


def warn(texts: Iterable[str]) -> None:
    for text in texts:
        print(f"Warning: {text}", file=sys.stderr)
