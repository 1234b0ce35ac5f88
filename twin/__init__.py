"""A digital twin for waste-heat cooling at engine power plants.

Public: the names in `__all__` here, in `twin.modelling` and in the modules of `twin.media`. Of a class, only the
members that its docstring names. Everything else may change.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from twin.errors import InputError, SolveError, TwinError, suggestion

__all__ = [
    "InputError",
    "Model",
    "Optimum",
    "Solution",
    "SolveError",
    "TwinError",
    "load",
    "media",
    "optimise",
    "simulate",
]

if TYPE_CHECKING:
    from twin import media
    from twin.replay.frame import simulate
    from twin.studies.public import optimise
    from twin.studies.search import Optimum
    from twin.systems.model import Model, load
    from twin.systems.solution import Solution

    __version__: str
else:
    _HOMES = {
        "Model": "twin.systems.model",
        "Optimum": "twin.studies.search",
        "Solution": "twin.systems.solution",
        "load": "twin.systems.model",
        "optimise": "twin.studies.public",
        "simulate": "twin.replay.frame",
    }

    def __getattr__(name):
        # Imported on first use, so that `twin --help` does not wait for CasADi.
        if name in _HOMES:
            return getattr(importlib.import_module(_HOMES[name]), name)
        if name == "media":
            return importlib.import_module("twin.media")
        if name == "__version__":
            return importlib.import_module("importlib.metadata").version("plant-twin")
        raise AttributeError(f"module 'twin' has no attribute {name!r}.{suggestion(name, __all__)}")

    def __dir__():
        return [*__all__, "__version__"]
