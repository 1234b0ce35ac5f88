"""Runs an FMI 2 FMU with PyFMI, which is optional."""

import io
from collections.abc import Callable
from typing import Any

import pyfmi
from pyfmi.exceptions import FMUException

from twin.errors import InputError, SolveError
from twin.fmi.backends import FmuSlave
from twin.fmi.contents import Contents

if tuple(int(part) for part in pyfmi.__version__.split(".")[:2] if part.isdigit()) < (2, 21):
    raise ImportError(f"this is PyFMI {pyfmi.__version__}")

_WARNING = 1


class LibrarySlave(FmuSlave):
    failures = (FMUException,)

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        if contents.version != 2:
            raise InputError(f"{contents.path} is an FMI 3 FMU, which PyFMI cannot co-simulate. Use --backend fmpy.")
        self._state: Any = None
        self._log = io.StringIO()
        try:
            self._fmu = pyfmi.load_fmu(
                str(contents.folder), log_file_name=self._log, kind="CS", allow_unzipped_fmu=True
            )
        except FMUException as error:
            raise InputError(f"{contents.path} cannot be loaded: {error}") from None

    def accessor(self, verb: str, kind: str) -> Callable[..., Any]:
        # Looked up at each call, so that nothing but this object keeps the instance alive.
        return lambda *arguments: getattr(self._fmu, f"{verb}_{kind.lower()}")(*arguments)

    def log(self) -> list[str]:
        lines = self._log.getvalue().splitlines()[-3:]
        self._log.seek(0)
        self._log.truncate()
        return [line.rpartition("] ")[2] for line in lines]

    def begin_initialisation(self, time: float) -> None:
        self.call(lambda: self._fmu.setup_experiment(tolerance_defined=False, start_time=time))
        self.call(self._fmu.enter_initialization_mode)

    def end_initialisation(self) -> None:
        self.call(self._fmu.exit_initialization_mode)

    def step(self, time: float, duration: float) -> None:
        status = self.call(self._fmu.do_step, time, duration, self._state is None)
        if status > _WARNING:
            raise SolveError(" ".join(self.log()) or f"The step ended with status {status}.")

    def mark(self) -> None:
        self._state = self.call(self._fmu.get_fmu_state, self._state)

    def roll_back(self) -> None:
        self.call(self._fmu.set_fmu_state, self._state)

    def save(self) -> bytes:
        raise InputError("The back end pyfmi does not save states. Leave out --backend to use FMPy.")

    def load(self, saved: bytes) -> None:
        raise InputError("The back end pyfmi does not restore states. Leave out --backend to use FMPy.")

    def close(self) -> None:
        if self._state is not None:
            self._fmu.free_fmu_state(self._state)
        # PyFMI's destructor terminates and frees, and would do so a second time after free_instance.
        self._fmu = self._state = None
