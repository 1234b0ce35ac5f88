"""The libraries that can run an FMU, and what they have in common."""

import importlib
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from twin.errors import InputError, SolveError, listing, suggestion
from twin.fmi.contents import Contents
from twin.fmi.description import TOOL
from twin.fmi.unit import Native, Slave, Terminal, Unit
from twin.maths import Vector

BACKENDS = ("fmpy", "pyfmi")


class LoadedSlave(Slave, Protocol):
    def native(self) -> Native | None: ...


def require(backend: str) -> Callable[[Contents], LoadedSlave]:
    if backend not in BACKENDS:
        raise InputError(
            f"There is no back end '{backend}'. Use one of: {listing(BACKENDS)}.{suggestion(backend, BACKENDS)}"
        )
    try:
        slave: Callable[[Contents], LoadedSlave] = importlib.import_module(f"twin.fmi.{backend}_backend").LibrarySlave
    except ImportError as error:
        raise InputError(
            f"The back end {backend} cannot be loaded ({error}). PyFMI 2.21 or later is needed, and PyPI's release "
            "is too old: get it with `conda install -c conda-forge pyfmi`, or leave out --backend to use FMPy."
        ) from None
    return slave


def fmu_unit(name: str, contents: Contents, backend: str) -> Unit:
    """Loads the FMU's binary, which runs its code."""
    abilities, ours = contents.description.coSimulation, contents.description.generationTool == TOOL
    slave = require(backend)(contents)
    return Unit(
        name,
        dict(contents.terminals),
        slave,
        can_roll_back=bool(abilities.canGetAndSetFMUstate),
        can_save=bool(abilities.canSerializeFMUstate),
        can_vary_step=bool(abilities.canHandleVariableCommunicationStepSize),
        answers_at_once=contents.version == 3 or ours,
        native=slave.native() if ours and contents.version == 2 else None,
    )


class FmuSlave:
    """Sorts variables by type and turns a library's failures into errors. A back end adds the calls."""

    failures: tuple[type[Exception], ...]

    def __init__(self, contents: Contents) -> None:
        self.contents = contents  # which keeps the unpacked files for as long as they are in use

    def accessor(self, verb: str, kind: str) -> Callable[..., Any]:
        """The library's function to get or set the variables of a type."""
        raise NotImplementedError

    def log(self) -> list[str]:
        """The FMU's last messages."""
        raise NotImplementedError

    def native(self) -> Native | None:
        """None if the library does not give the addresses away."""
        return None

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except self.failures as error:
            raise SolveError(" ".join(self.log()) or str(error)) from None

    def writer(self, terminals: Sequence[Terminal]) -> Callable[[Vector], None]:
        groups = self._groups("set", terminals)

        def write(values: Vector) -> None:
            for function, references, places, whole in groups:
                chosen = values[places]
                self.call(function, references, (chosen.round().astype(int) if whole else chosen).tolist())

        return write

    def reader(self, terminals: Sequence[Terminal]) -> Callable[[], Vector]:
        groups = self._groups("get", terminals)

        def read() -> Vector:
            values = np.empty(len(terminals))
            for function, references, places, _ in groups:
                values[places] = self.call(function, references)
            return values

        return read

    def _groups(
        self, verb: str, terminals: Sequence[Terminal]
    ) -> list[tuple[Callable[..., Any], list[int], Any, bool]]:
        places = defaultdict(list)
        for place, terminal in enumerate(terminals):
            places[terminal.type].append(place)
        return [
            (
                self.accessor(verb, kind),
                [terminals[p].reference for p in group],
                np.array(group),
                not kind.startswith(("Real", "Float")),
            )
            for kind, group in places.items()
        ]
