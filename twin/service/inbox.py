"""The samples that wait for one worker."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from twin.samples import Sample

_MOST_WAITING = 20_000


class Waiting(NamedTuple):
    sample: Sample
    taken: float
    arrived: float
    """Both by the monotonic clock."""


class Inbox:
    """A worker that has fallen behind goes on with each set's newest sample: a late margin is of no use."""

    longest_wait = 8.0  # seconds

    def __init__(self, pass_over: Callable[[Sample], None]) -> None:
        self._pass_over, self._waiting, self._changed = pass_over, deque[Waiting](), threading.Condition()

    def put(self, sample: Sample, taken: float) -> None:
        with self._changed:
            self._waiting.append(Waiting(sample, taken, time.monotonic()))
            if len(self._waiting) > _MOST_WAITING:
                self._pass_over(self._waiting.popleft().sample)
            self._changed.notify()

    def put_back(self, items: Sequence[Waiting]) -> None:
        with self._changed:
            self._waiting.extendleft(reversed(items))

    def get(self, seconds: float, most: int) -> list[Waiting]:
        with self._changed:
            if not self._changed.wait_for(lambda: self._waiting, seconds):
                return []
            if (now := time.monotonic()) - self._waiting[0].arrived > self.longest_wait:
                # In the order in which the sets were waiting, so that none is left out for ever.
                newest = {item.sample.set_id: item for item in self._waiting}
                for item in self._waiting:
                    if item is not newest[item.sample.set_id]:
                        self._pass_over(item.sample)
                self._waiting = deque(item._replace(arrived=now) for item in newest.values())
            return [self._waiting.popleft() for _ in range(min(most, len(self._waiting)))]
