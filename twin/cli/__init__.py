"""The `twin` command. Each command imports what it needs when it runs, so that help is quick."""

import signal
import sys

import typer

from twin.cli import (
    admin,
    calibrate,
    compare,
    estimate,
    files,
    live,
    models,
    opcua,
    optimise,
    replay,
    simulate,
    validate,
)
from twin.errors import InputError, TwinError

app = typer.Typer(
    help="A digital twin for waste-heat cooling at engine power plants.",
    epilog="Example: twin demo",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _module in (live, models, estimate, calibrate, replay, optimise, compare, validate, simulate, files, opcua, admin):
    for _command in _module.COMMANDS:
        app.command()(_command)


def _leave(*_: object) -> None:
    """By the same way as Ctrl-C, which removes temporary files and stops child processes."""
    signal.signal(signal.SIGTERM, lambda *_: None)  # a second signal must not cut that short
    sys.exit(0 if sys.argv[1:2] in (["demo"], ["serve"], ["simulate-plant"]) else 143)


def main() -> None:
    signal.signal(signal.SIGTERM, _leave)
    try:
        app()
    except TwinError as error:
        print(error, file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
