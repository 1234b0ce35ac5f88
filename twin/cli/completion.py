"""What the shell offers for an argument. Nothing is built, so that it answers at once."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

from twin.errors import InputError


def shipped(folder: str) -> Callable[[], list[str]]:
    """Where no name fits, the shell offers files."""

    def names() -> list[str]:
        from twin.files import SHIPPED

        found = [path.stem for path in sorted((SHIPPED / folder).glob("*.toml"))]
        return found + sorted(path.name for path in Path().glob("*.toml"))

    return names


def objectives(context: typer.Context) -> list[str]:
    return list(_written(context).get("objectives", {}))


def settings(context: typer.Context) -> list[str]:
    """The names that the model file gives a value."""
    from twin.files import dotted

    written = _written(context)
    tables = (written.get("values"), written.get("structure"), written.get("specification", {}).get("given"))
    return [name for table in tables for name in dotted(table or {})]


def faults() -> list[str]:
    from twin.simulator.faults import KINDS

    return list(KINDS)


def _written(context: typer.Context) -> dict[str, Any]:
    from twin import files

    # While an option still lacks its value, the model is among the words that have not been parsed.
    model = context.params.get("model") or next(iter(context.args), "")
    try:
        return files.read_toml(files.locate(model, "models"))
    except InputError:
        return {}
