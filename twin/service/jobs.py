"""The threads of the live twin."""

import logging
import threading
from collections.abc import Callable
from typing import Protocol

from twin.errors import TwinError

_log = logging.getLogger(__name__)


class Job(threading.Thread):
    """Calls `step` until it is stopped, and after each call waits for the seconds that it returns."""

    def __init__(self, name: str, step: Callable[[], float]) -> None:
        super().__init__(name=name, daemon=True)
        self._step, self._stopping = step, threading.Event()
        self.problem: str | None = None

    def run(self) -> None:
        pause = retry = 0.0
        while not self._stopping.wait(pause):
            try:
                pause, retry = self._step(), 0.0
            except Exception as error:  # the twin goes on, and its health says what is wrong
                if self._stopping.is_set():
                    return
                plain = isinstance(error, TwinError)
                problem = f"{self.name}: {error if plain else type(error).__name__}"
                if problem != self.problem:
                    _log.error("%s", problem, exc_info=not plain)
                self.problem, pause = problem, (retry := min(2 * retry + 0.25, 4.0))
            else:
                if self.problem:
                    _log.info("%s works again.", self.name)
                self.problem = None

    def stop(self) -> None:
        self._stopping.set()


class Feed(Protocol):
    """Sends on what is in the store."""

    name: str
    waiting: int
    rejected: int

    def send_some(self) -> bool:
        """Whether more is waiting."""

    def close(self) -> None: ...


def feeding(feed: Feed) -> Job:
    return Job(feed.name, lambda: 0.05 if feed.send_some() else 1.0)
