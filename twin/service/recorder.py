"""Puts samples into the store: those with results at once, and those that came too late for any in the background."""

from collections import deque
from dataclasses import replace
from itertools import groupby

from twin.samples import Sample
from twin.service.estimators import Outcome
from twin.service.supervisor import STATE
from twin.storage.records import Layout
from twin.storage.store import Store


class Recorder:
    def __init__(self, store: Store, layout: Layout, late: deque[Sample]) -> None:
        self._store, self._layout, self._late = store, layout, late
        self._late_layout = replace(layout, results=layout.readings, late=True)

    def add(self, sample: Sample, outcome: Outcome) -> None:
        """Call it while the store is being written."""
        self._store.add(self._layout, sample, outcome.results)
        if outcome.state:
            self._store.put_state(STATE, sample.set_id, outcome.state, sample.time)

    def tidy(self) -> float:
        """Late samples go set by set, since each change between late and live ones ends a chunk."""
        samples = sorted((self._late.popleft() for _ in range(len(self._late))), key=lambda s: (s.set_id, s.time))
        for _, own in groupby(samples, lambda sample: sample.set_id):
            with self._store.writing():
                for sample in own:
                    self._store.add(self._late_layout, sample, sample)
        return 0.02 if self._store.tidy() else 0.25
