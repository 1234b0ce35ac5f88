"""The flags of every command that reads a data file."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from twin.connectors.reading import Reading, flag

_FLAGS = {
    "columns": ("MAP.toml", "A column map: which of the data's tags is which signal. `twin check` drafts one."),
    "time_zone": ("ZONE", "For times that state none: UTC, -03:00 or America/Sao_Paulo."),
    "date_order": ("dmy|mdy|ymd", "For dates that can be read in several ways."),
    "decimal": ("point|comma", "For numbers that can be read in two ways."),
    "set_id": ("ID", "The generating set, where the data hold several."),
    "from_": ("TIME", "Leave out what is earlier, as 2024-03-12 or 2024-03-12T06:00-03:00."),
    "to": ("TIME", "Leave out what is later."),
}


def with_reading(command: Callable[..., None]) -> Callable[..., None]:
    """Puts the flags in the place of the command's parameter `reading`, which then receives them."""

    @functools.wraps(command)
    def wrapped(**given: Any) -> None:
        command(reading=Reading(**{name: given.pop(name) for name in _FLAGS}), **given)

    own = [item for item in inspect.signature(command).parameters.values() if item.name != "reading"]
    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, typer.Option(flag(name), metavar=metavar, help=text)],
        )
        for name, (metavar, text) in _FLAGS.items()
    ]
    wrapped.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    wrapped.__annotations__ = {item.name: item.annotation for item in (*own, *flags)}
    return wrapped
