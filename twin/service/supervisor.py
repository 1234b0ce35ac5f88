"""Keeps one worker's estimators going. Whatever goes wrong with a set costs only that set its model values."""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from twin.advisory.situation import Situation
from twin.errors import TwinError
from twin.modelling.declarations import Signal
from twin.samples import UNKNOWN, Quality, Sample, worst
from twin.service.estimators import Estimators, Outcome, Recipe
from twin.service.worker import Worker, WorkerLostError
from twin.storage.reader import Reader

_log = logging.getLogger(__name__)

STATE = "estimator"
_MODELLED = ("estimated", "model")
_STATE_EVERY = 10
"""Samples. Those after the saved state are run again at a restart."""
_LONGEST_START = 60.0  # seconds
_MOST_FROM_STATE = 2
"""Failures in a row after which the saved state itself is suspected, and the estimator starts afresh."""


@dataclass
class _Set:
    started: bool = False
    warm: bool = False
    time: float = -math.inf
    good_samples: int = 0
    failures: int = 0
    """In a row. The set has recovered once its state is saved again, and until then its results are uncertain."""
    problem: str = ""
    resting_until: float = 0.0

    @property
    def saves_next(self) -> bool:
        return (self.good_samples + 1) % _STATE_EVERY == 0


class Supervisor:
    """Use it from one thread."""

    longest_step = 10.0
    """Seconds after which an estimator is taken to hang."""

    def __init__(self, recipe: Recipe, sets: Sequence[str], reader: Reader) -> None:
        self._make, self._reader = partial(Estimators, recipe), reader
        self._sets = {set_id: _Set() for set_id in sets}
        self.worker = Worker(self._make)
        self._lock, self._closed = threading.Lock(), False
        self.origins: dict[str, str] = {}
        self.signals: dict[str, Signal] = {}

    def wait_until_ready(self) -> None:
        """The first time, the models are compiled."""
        self.origins, self.signals = self.worker.call("results", seconds=None)

    def update(self, samples: Sequence[Sample], for_advice: Callable[[Sample], bool]) -> list[Outcome]:
        """Of the first sample, and of as many after it as can go along."""
        first, own = samples[0], self._sets[samples[0].set_id]
        if time.monotonic() < own.resting_until:
            return [self._unknown(first, own.problem)]
        # After the plant's clock has been set back, the estimator would wait for it to catch up.
        own.started = own.started and first.time > own.time
        try:
            self._make_ready(first)
        except TwinError as error:
            return [self._outcome(first, error)]
        together = [first]
        for sample in samples[1:] if own.warm else ():
            other = self._sets[sample.set_id]
            if not (other.started and other.warm and sample.time > other.time):
                break
            if any(sample.set_id == taken.set_id for taken in together):
                break
            together.append(sample)
        calls = [(sample, self._sets[sample.set_id].saves_next, for_advice(sample)) for sample in together]
        results = self.worker.call_each("update", calls, self.longest_step if own.warm else _LONGEST_START)
        return [self._outcome(sample, result) for sample, result in zip(together, results, strict=False)]

    def _outcome(self, sample: Sample, result: Outcome | TwinError) -> Outcome:
        own = self._sets[sample.set_id]
        own.time = sample.time
        if isinstance(result, TwinError):
            if self._closed:
                raise result
            own.started, own.good_samples, own.failures, own.problem = False, 0, own.failures + 1, str(result)
            # Losing the process delays the other sets, so a set that keeps doing it waits much longer.
            unit = 60 if isinstance(result, WorkerLostError) else 1
            own.resting_until = time.monotonic() + unit * (2 ** min(max(own.failures - _MOST_FROM_STATE, 0), 6) - 1)
            _log.error("The estimator failed, and will start again: %s", result, extra={"set": sample.set_id})
            return replace(self._unknown(sample, own.problem), failed_steps=1)
        own.warm = True
        if not result.problem:
            own.failures = 0 if own.saves_next else own.failures
            own.good_samples += 1
        return self._doubted(result) if own.failures else result

    def close(self) -> None:
        """From any thread."""
        with self._lock:
            self._closed = True
            self.worker.close()

    def revive(self) -> None:
        """Starts a worker that has ended. Between samples, this spares the next one the wait."""
        if not self.worker.alive:
            with self._lock:
                self.worker = self.worker if self._closed else Worker(self._make)
            for own in self._sets.values():
                own.started = False
            self.wait_until_ready()

    def _make_ready(self, first: Sample) -> None:
        self.revive()
        if (own := self._sets[set_id := first.set_id]).started:
            return
        saved = self._reader.state(STATE, set_id) if own.failures <= _MOST_FROM_STATE else None
        since: list[Sample] = []
        if saved and saved[0] is not None and not own.failures:
            stored = islice(self._reader.readings(set_id, saved[0], first.time), 2 * _STATE_EVERY)
            since = [sample for sample in stored if saved[0] < sample.time < first.time]
        self.worker.call("start", set_id, saved and saved[1], since, seconds=_LONGEST_START)
        own.started, own.warm = True, False

    def _unknown(self, sample: Sample, problem: str) -> Outcome:
        results = replace(sample, values=dict.fromkeys(self.origins, UNKNOWN) | sample.values)
        return Outcome(results, problem, situation=Situation({}, sample.time, problem=problem))

    def _doubted(self, outcome: Outcome) -> Outcome:
        values = {
            name: v._replace(quality=worst(v.quality, Quality.UNCERTAIN)) if self.origins[name] in _MODELLED else v
            for name, v in outcome.results.values.items()
        }
        warnings = ["The estimator has started again after a failure.", *outcome.warnings]
        return replace(outcome, results=replace(outcome.results, values=values), warnings=warnings)
