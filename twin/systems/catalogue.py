"""Builds the system that a model file names: one of ours, or a user's own class."""

import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from twin import cache
from twin.errors import InputError, TwinError, listing, suggestion
from twin.files import parse, read_text
from twin.modelling import Component
from twin.systems.structures import SYSTEMS


def own_source(system: str, model_path: Path) -> Path | None:
    """The Python file of a system written as FILE.py:CLASS."""
    return model_path.parent / system.rpartition(":")[0] if ".py:" in system else None


def check_structure(system: str, structure: dict[str, Any], where: str) -> None:
    if system in SYSTEMS:
        parse(SYSTEMS[system], structure, where)


def build(system: str, structure: dict[str, Any], model_path: Path) -> tuple[str, Component]:
    if source := own_source(system, model_path):
        return _build_own(source, system.rpartition(":")[2], structure)
    if system not in SYSTEMS:
        raise InputError(
            f"there is no system '{system}'. Use {listing(SYSTEMS)}, or FILE.py:CLASS.{suggestion(system, SYSTEMS)}"
        )
    return parse(SYSTEMS[system], structure, "[structure]").build()


def _build_own(source: Path, class_name: str, structure: dict[str, Any]) -> tuple[str, Component]:
    spec = importlib.util.spec_from_file_location(f"twin_model_{cache.digest(read_text(source))}", source)
    assert spec is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    with own_faults(source):
        exec(compile(read_text(source), source, "exec"), vars(module))
        made = getattr(module, class_name, None)
        if not (isinstance(made, type) and issubclass(made, Component)):
            raise InputError(f"{source} has no component {class_name}.{suggestion(class_name, vars(module))}")
        return source.stem, made(**structure)


@contextmanager
def own_faults(source: Path | None) -> Iterator[None]:
    """Reports a fault in a user's Python by its line."""
    try:
        yield
    except Exception as error:
        if source is None or isinstance(error, TwinError):
            raise
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(source)]
        where = f"{source}, line {lines[-1]}" if lines else source
        raise InputError(f"{where}: {type(error).__name__}: {error}") from error
