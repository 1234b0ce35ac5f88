"""Works out advice in a process of its own, so that a search never holds up a sample."""

import threading
import time
from dataclasses import asdict
from functools import partial

from twin.advisory.advice import Advice
from twin.advisory.advisor import Advisor
from twin.errors import TwinError
from twin.estimation.estimator import MARGIN
from twin.service.estimators import Outcome, Recipe
from twin.service.worker import Worker
from twin.storage.store import Store

_REST = 2.0
"""Real seconds between two searches for one set. Samples that come faster keep the advice in force."""
_EVERY = 180.0
"""Plant seconds between them."""
_LONGEST_SEARCH = 120.0


def _advisor(recipe: Recipe) -> Advisor:
    return Advisor(recipe.plan())


class AdviceDesk:
    """One search at a time, for the set that has waited longest."""

    def __init__(self, recipe: Recipe, store: Store) -> None:
        self._make, self._store = partial(_advisor, recipe), store
        self._worker: Worker | None = None
        self._lock, self._closed = threading.Lock(), False
        self._waiting: dict[str, Outcome] = {}
        self._rested: dict[str, float] = {}
        self.given: dict[str, tuple[float, Advice | str]] = {}

    def offer(self, outcome: Outcome) -> None:
        set_id, last = outcome.results.set_id, self.given.get(outcome.results.set_id)
        due = last is None or not 0 <= outcome.results.time - last[0] < _EVERY
        if outcome.for_advice and due and time.monotonic() >= self._rested.get(set_id, 0):
            with self._lock:
                self._waiting[set_id] = outcome

    def why_not(self, outcome: Outcome) -> str | None:
        """Advice rests on the clean plant's steady state, so it is withheld where the plant is seen to be elsewhere."""
        if outcome.problem:
            return f"The model cannot follow the plant: {outcome.problem}"
        if outcome.results.set_id not in self.given:
            return "The first advice is being worked out."
        _, advice = self.given[outcome.results.set_id]
        if isinstance(advice, str):
            return advice
        foreseen = any(text.startswith(MARGIN) for text in advice.broken_now)
        if not foreseen and any(text.startswith(MARGIN) for text in outcome.warnings):
            return "The crystallization margin is short, for a reason that the plant's model does not show."
        return None

    def work(self) -> float:
        with self._lock:
            if not self._waiting or self._closed:
                return 0.1
            outcome = self._waiting[set_id := next(iter(self._waiting))]
            if self._worker is None or not self._worker.alive:
                self._worker = Worker(self._make, nice=5)
        try:
            found = self._worker.call("optimum", outcome.for_advice, seconds=_LONGEST_SEARCH)
        except TwinError as error:
            found = str(error)
        if not self._closed:
            with self._store.writing():
                content = {"reason": found} if isinstance(found, str) else asdict(found)
                self._store.add_event("advice", set_id, outcome.results.time, content)
        self.given[set_id], self._rested[set_id] = (outcome.results.time, found), time.monotonic() + _REST
        with self._lock:
            del self._waiting[set_id]
        return 0.0

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._worker:
                self._worker.kill()
