"""The live twin: samples in, results to the store and to whoever asks."""

import contextlib
import logging
import queue
import sqlite3
import threading
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

from twin.advisory.advisor import Advice
from twin.connectors.connector_file import Connector
from twin.connectors.opcua import Link
from twin.estimation.estimator import MARGIN, Estimator, prepare
from twin.samples import Sample
from twin.service.advice_desk import AdviceDesk
from twin.storage.store import Store

_log = logging.getLogger(__name__)

_MOST_WAITING = 100
"""Samples of each set that may queue. Past that the twin has fallen behind, and drops them as a gap."""


@dataclass(frozen=True)
class Latest:
    sample: Sample
    received: float
    """By the monotonic clock."""
    warnings: list[str]
    problem: str | None


class LiveTwin:
    """The link runs in the event loop, and the models in one thread of their own."""

    def __init__(self, connector: Connector, data: Path) -> None:
        self.connector, self.model, file = connector, connector.plan.own_model, connector.file
        prepare(connector.plan)
        self.estimators = {name: Estimator(connector.plan, list(connector.tags), file.values) for name in file.sets}
        self.store = Store(data, simulated=file.simulated is not None)
        self.link = Link(connector, self.receive)
        self.latest: dict[str, Latest] = {}
        self.advice: dict[str, tuple[float, Advice | str]] = {}
        self.samples = self.dropped = 0
        self.store_problem: str | None = None
        self._desk = AdviceDesk(self.model)
        self._queue: queue.Queue[tuple[Sample, float]] = queue.Queue(_MOST_WAITING * len(file.sets))
        self._stopping = threading.Event()
        self.worker = threading.Thread(target=self._work, name="models")

    def is_live(self, set_id: str) -> bool:
        file, latest = self.connector.file, self.latest.get(set_id)
        patience = file.sample_period_s + file.opcua.timeout_s
        return latest is not None and self.link.problem is None and time.monotonic() - latest.received < patience

    def why_no_advice(self, set_id: str) -> str | None:
        """Advice rests on the clean plant's steady state, so it is withheld where the plant is seen to be elsewhere."""
        if not self.is_live(set_id):
            return "There are no live data."
        latest = self.latest[set_id]
        if latest.problem:
            return f"The model cannot follow the plant: {latest.problem}"
        if set_id not in self.advice:
            return "The first advice is being worked out."
        _, advice = self.advice[set_id]
        foreseen = isinstance(advice, str) or any(text.startswith(MARGIN) for text in advice.broken_now)
        if not foreseen and any(text.startswith(MARGIN) for text in latest.warnings):
            return "The crystallization margin is short, for a reason that the plant's model does not show."
        return None

    def close(self) -> None:
        self._stopping.set()
        if self.worker.is_alive():
            self.worker.join()
        self._desk.close()
        for estimator in self.estimators.values():
            estimator.close()
        self.store.close()

    def receive(self, sample: Sample) -> None:
        try:
            self._queue.put_nowait((sample, time.monotonic()))
        except queue.Full:
            if not self.dropped:
                _log.error("The twin cannot keep up with the plant, and is dropping samples.")
            self.dropped += 1

    def _work(self) -> None:
        while not (self._stopping.is_set() and self._queue.empty()):
            with contextlib.suppress(queue.Empty):
                self._process(*self._queue.get(timeout=0.1))
            if not self._stopping.is_set() and (result := self._desk.collect()):
                set_id, plant_time, advice = result
                self.advice[set_id] = plant_time, advice
                self._keep(
                    self.store.add_advice,
                    set_id,
                    plant_time,
                    {"reason": advice} if isinstance(advice, str) else asdict(advice),
                )

    def _process(self, sample: Sample, received: float) -> None:
        estimator, fixed = self.estimators[sample.set_id], self.connector.file.values
        result = estimator.update(sample)
        self._keep(self.store.add, result)
        known = {name: value.value for name, value in result.values.items() if value.value is not None}
        warnings = self.model.warnings({**self.model.values, **fixed, **known})
        self.latest[sample.set_id] = Latest(result, received, warnings, estimator.problem)
        self.samples += 1
        if all(name in known for name in estimator.inputs):
            self._desk.ask(sample.set_id, sample.time, {**fixed, **{name: known[name] for name in estimator.inputs}})

    def _keep(self, write: Callable[..., None], *what: object) -> None:
        """A full disk must not take the margin off the operator's screen."""
        try:
            write(*what)
            self.store_problem = None
        except sqlite3.Error as error:
            if self.store_problem is None:
                _log.error("%s cannot be written: %s", self.store.path, error)
            self.store_problem = f"results are not being stored: {error}"
