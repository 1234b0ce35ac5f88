"""Makes a fixed list of calls again and again. Those on our own FMUs are made from C, many at a time.

A call through Python costs more than a unit's step does.
"""

import ctypes
import functools
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from twin.errors import SolveError, TwinError
from twin.fmi import compiler
from twin.fmi.calls import Action, Call, Copy, Transfer, Verb
from twin.fmi.unit import Unit

Blame = Callable[[Unit, str], TwinError]
"""The error to raise for a unit's message."""

_FUNCTIONS = {
    Verb.WRITE: "fmi2SetReal",
    Verb.READ: "fmi2GetReal",
    Verb.STEP: "fmi2DoStep",
    Verb.MARK: "fmi2GetFMUstate",
    Verb.ROLL_BACK: "fmi2SetFMUstate",
}
_POINTERS = ("function", "instance", "state", "references", "places", "factor", "offset", "array", "buffer")
_CALL = np.dtype([("kind", np.int64), ("count", np.int64), *((name, np.uintp) for name in _POINTERS)])


@functools.cache
def library() -> Any:
    function = ctypes.CDLL(str(compiler.host_library(Path(__file__).with_suffix(".c")))).make_calls
    function.argtypes = (ctypes.c_void_p, ctypes.c_int, ctypes.c_double, ctypes.c_double)
    return function


def routine(calls: Iterable[Call], blame: Blame) -> Action:
    """The arrays that the calls name must be changed only in place."""
    actions: list[Action] = []
    for native, group in groupby(calls, lambda call: call.unit.native is not None):
        alike = list(group)
        actions += [_Batch(alike, blame).make] if native else [_blamed(call, blame) for call in alike]
    return in_turn(actions)


def in_turn(actions: Sequence[Action]) -> Action:
    def run(time: float, step: float) -> None:
        for action in actions:
            action(time, step)

    return actions[0] if len(actions) == 1 else run


def _blamed(call: Call, blame: Blame) -> Action:
    action = call.action()

    def run(time: float, step: float) -> None:
        try:
            action(time, step)
        except SolveError as error:
            raise blame(call.unit, str(error)) from None

    return run


class _Batch:
    def __init__(self, calls: Sequence[Call], blame: Blame) -> None:
        self._calls, self._blame, self._count = calls, blame, len(calls)
        self._table = np.zeros(len(calls), _CALL)
        self._arrays = [_arrays(call) for call in calls]  # kept alive for the pointers' sake
        for row, call, arrays in zip(self._table, calls, self._arrays, strict=True):
            native = call.unit.native
            assert native
            row["kind"], row["count"] = call.verb, len(arrays.get("places", ()))
            row["instance"], row["state"] = native.instance, native.state
            row["function"] = native.address(_FUNCTIONS[call.verb]) if call.verb in _FUNCTIONS else 0
            for name, array in arrays.items():
                row[name] = array.ctypes.data
        self._make = functools.partial(library(), self._table.ctypes.data, self._count)

    def make(self, time: float, step: float) -> None:
        if (done := self._make(time, step)) < self._count:
            unit = self._calls[done].unit
            assert unit.native
            raise self._blame(unit, " ".join(unit.native.log()))


def _arrays(call: Call) -> dict[str, Any]:
    if isinstance(call, Copy):
        return {"places": call.places, "array": call.array, "buffer": call.source}
    if isinstance(call, Transfer):
        return {name: getattr(call, name) for name in ("places", "factor", "offset", "array")} | {
            "references": np.array([terminal.reference for terminal in call.terminals], np.uintc),
            "buffer": np.zeros(len(call.places)),
        }
    return {}
