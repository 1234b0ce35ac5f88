"""Runs an FMU with FMPy."""

import contextlib
import copy
import ctypes
import functools
import importlib
import os
from collections import deque
from collections.abc import Callable
from typing import Any
from weakref import WeakKeyDictionary

from fmpy import calloc, fmi2, fmi3, free
from fmpy.fmi1 import FMICallException

from twin.errors import InputError, SolveError
from twin.fmi.backends import FmuSlave
from twin.fmi.contents import Contents
from twin.fmi.unit import Native

# FMPy's native proxy for FMI 2 logging keeps a single callback for the whole process, so one function
# serves every instance, and the messages are taken straight after the call that failed.
_messages: deque[str] = deque(maxlen=3)
_open: WeakKeyDictionary[Contents, set[Any]] = WeakKeyDictionary()


def _logger(*arguments: Any) -> None:
    status, _category, message = arguments[-3:]
    if status and message:
        _messages.append(message.decode(errors="replace"))


@functools.cache
def _callbacks() -> Any:
    callbacks = fmi2.fmi2CallbackFunctions()
    callbacks.logger = fmi2.fmi2CallbackLoggerTYPE(_logger)
    callbacks.allocateMemory = fmi2.fmi2CallbackAllocateMemoryTYPE(calloc)
    callbacks.freeMemory = fmi2.fmi2CallbackFreeMemoryTYPE(free)
    with contextlib.suppress(OSError):  # without the proxy, a message's arguments are not filled in
        importlib.import_module("fmpy.logging").addLoggerProxy(ctypes.byref(callbacks))
    return callbacks


def _loaded(contents: Contents) -> Any:
    """FMPy takes milliseconds to bind a library's functions, so those of another open instance are used again."""
    for other in tuple(_open.get(contents, ())):
        fmu = copy.copy(other)
        fmu.dll = ctypes.CDLL(other.dll._name)  # which each instance lets go of by itself
        if other in _open[contents]:  # so the library has not been unloaded meanwhile
            return fmu
        fmu.freeLibrary()
    description = contents.description
    return (fmi2.FMU2Slave if contents.version == 2 else fmi3.FMU3Slave)(
        guid=description.guid,
        modelIdentifier=description.coSimulation.modelIdentifier,
        unzipDirectory=str(contents.folder),
        requireFunctions=False,
    )


def _instantiate(contents: Contents) -> Any:
    fmu = _loaded(contents)
    fmu.instantiate(**({"callbacks": _callbacks()} if contents.version == 2 else {"logMessage": _logger}))
    _open.setdefault(contents, set()).add(fmu)
    return fmu


class LibrarySlave(FmuSlave):
    failures = (FMICallException,)

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self._state = ctypes.c_void_p()
        self._running = False
        _messages.clear()
        try:
            with contextlib.chdir(os.getcwd()):  # FMPy changes folder, and stays there if the load fails
                self._fmu = _instantiate(contents)
        except Exception as error:  # FMPy raises no narrower kind
            raise InputError(f"{contents.path} cannot be loaded: {error} {' '.join(self.log())}") from None

    def accessor(self, verb: str, kind: str) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(self._fmu, verb + kind)
        return function

    def log(self) -> list[str]:
        return [_messages.popleft() for _ in range(len(_messages))]

    def native(self) -> Native | None:
        def address(name: str) -> int:
            return ctypes.cast(getattr(self._fmu.dll, name), ctypes.c_void_p).value or 0

        return Native(address, self._fmu.component, ctypes.addressof(self._state), self.log)

    def begin_initialisation(self, time: float) -> None:
        if self.contents.version == 2:
            self.call(self._fmu.setupExperiment, None, time)
            self.call(self._fmu.enterInitializationMode)
        else:
            self.call(self._fmu.enterInitializationMode, None, time)

    def end_initialisation(self) -> None:
        self.call(self._fmu.exitInitializationMode)
        self._running = True

    def step(self, time: float, duration: float) -> None:
        outcome = self.call(self._fmu.doStep, time, duration, not self._state)
        if self.contents.version == 3 and outcome[1]:
            raise SolveError("The FMU asks to end the simulation.")

    def mark(self) -> None:
        self._forget()
        self._state.value = self.call(self._fmu.getFMUState).value

    def roll_back(self) -> None:
        self.call(self._fmu.setFMUState, self._state)

    def save(self) -> bytes:
        state = self.call(self._fmu.getFMUState)
        try:
            fmu = self._fmu
            return bytes(
                self.call(fmu.serializeFMUstate if self.contents.version == 2 else fmu.serializeFMUState, state)
            )
        finally:
            self._fmu.freeFMUState(state)

    def load(self, saved: bytes) -> None:
        fmu = self._fmu
        state = self.call(fmu.deSerializeFMUstate if self.contents.version == 2 else fmu.deserializeFMUState, saved)
        try:
            self.call(fmu.setFMUState, state)
        finally:
            fmu.freeFMUState(state)

    def _forget(self) -> None:
        if self._state:
            self._fmu.freeFMUState(self._state)
            self._state.value = None

    def close(self) -> None:
        with contextlib.suppress(FMICallException):  # an FMU that has failed may refuse these
            self._forget()
            if self._running:
                self._fmu.terminate()
        _open[self.contents].discard(self._fmu)
        self._fmu.freeInstance()
