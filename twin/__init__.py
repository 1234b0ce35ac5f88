"""A digital twin for waste-heat cooling at engine power plants.

Public: the names in `__all__` here, in `twin.modelling` and in the modules of `twin.media`.
Everything else may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from twin.errors import InputError, SolveError, TwinError

if TYPE_CHECKING:
    from twin import media
    from twin.replay.frame import simulate
    from twin.systems.model import load

__all__ = ["InputError", "SolveError", "TwinError", "load", "media", "simulate"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `twin --help` does not wait for CasADi.
    if name == "load":
        return importlib.import_module("twin.systems.model").load
    if name == "simulate":
        return importlib.import_module("twin.replay.frame").simulate
    if name == "media":
        return importlib.import_module("twin.media")
    raise AttributeError(f"module 'twin' has no attribute {name!r}")
