"""The live twin: samples in, results to the store, and only then to whoever asks."""

import logging
import queue
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from twin.connectors.connector_file import Connector
from twin.samples import Sample
from twin.service.advice_desk import AdviceDesk
from twin.service.estimators import Outcome, Recipe
from twin.service.jobs import Feed, Job, feeding
from twin.service.pace import Pace
from twin.service.supervisor import STATE, Supervisor
from twin.storage.records import Layout
from twin.storage.store import Store
from twin.storage.upkeep import Retention

if TYPE_CHECKING:
    from twin.connectors.opcua import Link

_log = logging.getLogger(__name__)

_SETS_IN_A_WORKER = 60
_MOST_WAITING = 200
"""Samples of each set that may queue. Past that the twin has fallen behind, and drops them as a gap."""
_MOST_LATE = 20_000
_BATCH = 0.1
"""Seconds of work whose results are stored in one transaction."""

_Queue = queue.Queue[tuple[Sample, float]]


@dataclass(frozen=True)
class Latest:
    outcome: Outcome
    taken: float
    """By the monotonic clock."""

    @property
    def sample(self) -> Sample:
        return self.outcome.results


class LiveTwin:
    """The link runs in the event loop. The models run in workers, each of which is served by a thread."""

    def __init__(
        self,
        connector: Connector,
        data: Path,
        retention: Retention | None = None,
        feeds: Sequence[Callable[[Store], Feed]] = (),
        recipe: Recipe | None = None,
    ) -> None:
        self.connector, self.model, self.sets = connector, connector.plan.own_model, connector.file.sets
        self.latest: dict[str, Latest] = {}
        self.samples, self.failed_steps, self.dropped = Counter[str](), Counter[str](), Counter[str]()
        self.listeners: list[Callable[[Latest], None]] = []
        """Each is called, in a worker's thread, with every result that has been stored."""
        self.supervisors: list[Supervisor] = []
        self._queues: dict[str, _Queue] = {}
        self._pace, self._late, recipe = Pace(), deque[Sample](), recipe or recipe_of(connector)
        with ExitStack() as stack:
            self.store = stack.enter_context(closing(Store(data, connector.file.simulated is not None, retention)))
            self.feeds = [stack.enter_context(closing(make(self.store))) for make in feeds]
            self.jobs = [Job("store", self._tidy), *map(feeding, self.feeds)]
            stack.callback(self._stop)
            count = -(-len(self.sets) // _SETS_IN_A_WORKER)
            first = self._add_worker(recipe, self.sets[::count])
            self.link = self.new_link()
            first.wait_until_ready()  # so that only one compiles the models
            for other in [self._add_worker(recipe, self.sets[place::count]) for place in range(1, count)]:
                other.wait_until_ready()
            self.origins, self.signals = first.origins, first.signals
            file = connector.file
            self._layout = Layout(list(connector.tags), list(self.origins), file.sample_period_s, dict(file.values))
            self.advice = stack.enter_context(closing(AdviceDesk(recipe, self.store)))
            self.jobs.append(Job("advice", self.advice.work))
            self._stack = stack.pop_all()

    @property
    def patience(self) -> float:
        """Seconds for which a sample counts as fresh."""
        return self.connector.file.sample_period_s + self.connector.file.opcua.timeout_s

    def new_link(self) -> "Link":
        from twin.connectors.opcua import Link  # only now, while the first worker starts on another core

        return Link(self.connector, self.receive, self.store.reader.last_times(), self._receive_late)

    def is_live(self, set_id: str) -> bool:
        latest = self.latest.get(set_id)
        return latest is not None and self.link.problem is None and time.monotonic() - latest.taken < self.patience

    def start(self) -> None:
        for job in self.jobs:
            job.start()

    def close(self) -> None:
        """Samples that are still waiting were never served, and the next start asks the server's history for them."""
        for job in self.jobs:
            job.stop()
        self._stack.close()

    def receive(self, sample: Sample) -> None:
        try:
            self._queues[sample.set_id].put_nowait((sample, self._pace.taken_at(sample.time, self.link.time)))
        except queue.Full:
            self._drop(sample)

    def _add_worker(self, recipe: Recipe, sets: Sequence[str]) -> Supervisor:
        supervisor, waiting = Supervisor(recipe, sets, self.store.reader), _Queue(_MOST_WAITING * len(sets))
        self.supervisors.append(supervisor)
        self._queues |= dict.fromkeys(sets, waiting)
        self.jobs.append(Job("estimators", partial(self._estimate_some, supervisor, waiting)))
        return supervisor

    def _receive_late(self, sample: Sample) -> None:
        if len(self._late) < _MOST_LATE:
            self._late.append(sample)
        else:
            self._drop(sample)

    def _drop(self, sample: Sample) -> None:
        if self.dropped[sample.set_id] % 1000 == 0:
            _log.error("The twin cannot keep up, and is dropping samples.", extra={"set": sample.set_id})
        self.dropped[sample.set_id] += 1

    def _estimate_some(self, supervisor: Supervisor, waiting: _Queue) -> float:
        done: list[tuple[Sample, Latest]] = []
        with suppress(queue.Empty):
            sample, taken = waiting.get(timeout=0.2)
            end = time.monotonic() + _BATCH
            while True:
                done.append((sample, Latest(supervisor.update(sample), taken)))
                if time.monotonic() > end or done[-1][1].outcome.failed_steps:
                    break
                sample, taken = waiting.get_nowait()
        with self.store.writing():
            for sample, latest in done:
                self.store.add(self._layout, sample, latest.sample)
                if latest.outcome.state:
                    self.store.put_state(STATE, sample.set_id, latest.outcome.state, sample.time)
        for sample, latest in done:
            self.latest[sample.set_id] = latest
            self.samples[sample.set_id] += 1
            self.failed_steps[sample.set_id] += latest.outcome.failed_steps
            self.advice.offer(latest.outcome)
            for listener in self.listeners:
                listener(latest)
        return 0.0

    def _tidy(self) -> float:
        if self._late:
            layout = replace(self._layout, results=self._layout.readings, late=True)
            with self.store.writing():
                for sample in (self._late.popleft() for _ in range(min(len(self._late), 360))):
                    self.store.add(layout, sample, sample)
        return 0.02 if self.store.tidy() or self._late else 0.25

    def _stop(self) -> None:
        deadline = time.monotonic() + 2
        for job in self.jobs:
            if job.is_alive():
                job.join(max(deadline - time.monotonic(), 0))
        for supervisor in self.supervisors:
            supervisor.worker.close()


def recipe_of(connector: Connector) -> Recipe:
    plan, model = connector.plan, connector.plan.own_model
    return Recipe(plan.path, plan.file, model.path, model.file, list(connector.tags), connector.file.values)
