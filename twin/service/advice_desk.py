"""Works out advice in a process of its own, so that a search never holds up a sample."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from twin.advisory.advisor import Advice, Advisor
from twin.errors import TwinError
from twin.systems.model import Model
from twin.systems.model_file import ModelFile

_REST = 2.0
"""Real seconds between two searches for one set. Samples that come faster keep the advice in force."""

_advisor: Advisor | None = None


def _begin(path: Path, file: ModelFile) -> None:
    global _advisor
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides when to stop
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _advisor = Advisor(Model(path, file))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)


def _advise(values: Mapping[str, float], last: Advice | None) -> Advice:
    assert _advisor
    return _advisor.advise(values, last)


class AdviceDesk:
    """One search at a time, for the set that has waited longest. Use it from one thread."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._pool: ProcessPoolExecutor | None = None
        self._waiting: dict[str, tuple[float, Mapping[str, float]]] = {}
        self._busy: tuple[str, float, Future[Advice]] | None = None
        self._last: dict[str, Advice] = {}
        self._rested: dict[str, float] = {}

    def ask(self, set_id: str, plant_time: float, values: Mapping[str, float]) -> None:
        self._waiting[set_id] = plant_time, values

    def collect(self) -> tuple[str, float, Advice | str] | None:
        """A finished search: the set, the sample's time, and the advice or why there is none. Starts the next."""
        result = self._finished()
        rested = (set_id for set_id in self._waiting if time.monotonic() >= self._rested.get(set_id, 0))
        if self._busy is None and (set_id := next(rested, None)):
            plant_time, values = self._waiting.pop(set_id)
            self._pool = self._pool or ProcessPoolExecutor(
                1, multiprocessing.get_context("spawn"), _begin, (self._model.path, self._model.file)
            )
            try:
                self._busy = set_id, plant_time, self._pool.submit(_advise, values, self._last.get(set_id))
            except BrokenProcessPool:
                self.close()
        return result

    def _finished(self) -> tuple[str, float, Advice | str] | None:
        if self._busy is None or not self._busy[2].done():
            return None
        (set_id, plant_time, search), self._busy = self._busy, None
        self._rested[set_id] = time.monotonic() + _REST
        try:
            self._last[set_id] = search.result()
        except TwinError as error:
            return set_id, plant_time, str(error)
        except BrokenProcessPool:
            self.close()
            return set_id, plant_time, "The advisor's process ended, and is being started again."
        return set_id, plant_time, self._last[set_id]

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
            self._pool = None
