"""Keeps the what-if runs, and works through them one at a time in a process that gives way to the live twin."""

import ctypes
import multiprocessing
import secrets
import threading
import time
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from threadpoolctl import threadpool_limits

from twin.errors import TwinError
from twin.service.estimators import Recipe
from twin.service.what_if.schema import Answer, Task
from twin.service.worker import Worker

MOST_OPEN = 4
_MOST_KEPT = 20
_LONGEST_RUN = 3600.0  # seconds
_LONGEST_IDLE = 600.0
"""Seconds after which a worker with nothing to do gives its memory back."""

State = Literal["waiting", "running", "done", "failed", "cancelled"]


@dataclass
class Run:
    task: Task
    id: str = field(default_factory=partial(secrets.token_hex, 6))
    state: State = "waiting"
    problem: str | None = None
    answer: Answer | None = None

    @property
    def open(self) -> bool:
        return self.state in ("waiting", "running")


def _comparer(recipe: Recipe, share: ctypes.c_double) -> object:
    from twin.service.what_if.compare import Comparer

    threadpool_limits(1)
    return Comparer(recipe.plan(), partial(setattr, share, "value"))


class WhatIfDesk:
    def __init__(self, recipe: Recipe) -> None:
        self._recipe, self._lock, self._closed = recipe, threading.Lock(), False
        self._worker: Worker | None = None
        self._share, self._used = ctypes.c_double(), 0.0
        self.runs: dict[str, Run] = {}

    def add(self, task: Task) -> Run | None:
        """None while too many are open."""
        with self._lock:
            ended = [run.id for run in self.runs.values() if not run.open]
            if len(self.runs) - len(ended) >= MOST_OPEN:
                return None
            for old in ended[:-_MOST_KEPT]:
                del self.runs[old]
            run = Run(task)
            self.runs[run.id] = run
            return run

    def progress(self, run: Run) -> float:
        return self._share.value if run.state == "running" else float(run.state == "done")

    def cancel(self, run: Run) -> None:
        with self._lock:
            if run.state == "running" and self._worker:
                self._worker.kill()
            if run.open:
                run.state = "cancelled"

    def work(self) -> float:
        with self._lock:
            run = next((run for run in self.runs.values() if run.state == "waiting"), None)
            if self._worker and not (self._worker.alive and time.monotonic() < self._used + _LONGEST_IDLE):
                self._worker.close()
                self._worker = None
            if run is None or self._closed:
                return 0.1
            if self._worker is None:
                self._share = multiprocessing.get_context("spawn").RawValue(ctypes.c_double)
                self._worker = Worker(partial(_comparer, self._recipe, self._share), nice=10)
            self._share.value, run.state = 0.0, "running"
        answer, problem = None, None
        try:
            answer = self._worker.call("compare", run.task, seconds=_LONGEST_RUN)
        except TwinError as error:
            problem = str(error)
        with self._lock:
            if run.open:
                run.answer, run.problem, run.state = answer, problem, "failed" if problem else "done"
            self._used = time.monotonic()
        return 0.0

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._worker:
                self._worker.kill()
