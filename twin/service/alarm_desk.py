"""Every set's alarms. Each event is stored together with the state that it leaves, so a restart doubles none."""

import json
import logging
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial

from twin.alarms.panel import Alarm, Event, Panel
from twin.errors import InputError
from twin.estimation.findings import Finding
from twin.service.estimators import Outcome
from twin.storage.store import Store
from twin.systems.model import Model

_log = logging.getLogger(__name__)

_STATE = "alarms"


class AlarmDesk:
    """The panels are touched only while the store is being written, which keeps threads apart."""

    def __init__(self, model: Model, sets: Sequence[str], store: Store) -> None:
        self._store, self._panels = store, {set_id: Panel(model) for set_id in sets}
        self._findings: dict[str, Sequence[Finding]] = dict.fromkeys(sets, ())
        self.failing: set[str] = set()
        self.definitions = self._panels[sets[0]].definitions
        for set_id, panel in self._panels.items():
            try:
                if saved := store.reader.state(_STATE, set_id):
                    panel.restore(json.loads(saved[1]))
            except (InputError, ValueError) as error:
                _log.warning("%s They start afresh.", error, extra={"set": set_id})
        self.listed: dict[str, list[Alarm]] = {set_id: panel.listed for set_id, panel in self._panels.items()}

    def see(self, outcome: Outcome) -> None:
        """Call it inside the `writing` that stores the sample."""
        set_id = outcome.results.set_id
        if outcome.diagnosis:  # an estimator that has failed has cured nothing
            self._findings[set_id] = outcome.diagnosis.findings
        try:
            self._record(set_id, self._panels[set_id].update(outcome.results, self._findings[set_id], outcome.problem))
            self.failing.discard(set_id)
        except Exception:  # its results, and all of the other sets', must still be served
            if set_id not in self.failing:
                _log.exception("The alarms cannot be worked out.", extra={"set": set_id})
            self.failing.add(set_id)

    def act(self, set_id: str, action: Callable[[Panel], list[Event]], comment: str = "") -> None:
        with self._store.writing():
            self._record(set_id, action(self._panels[set_id]), comment)

    def _record(self, set_id: str, events: list[Event], comment: str = "") -> None:
        panel = self._panels[set_id]
        for event in events:
            content = {**asdict(event.alarm), "event": event.what, "quiet": event.quiet, "comment": comment}
            self._store.add_event("alarm", set_id, event.time, content, event.by)
            about = {"set": set_id, "who": event.by} if event.by else {"set": set_id}
            _log.info("Alarm %s: %s", event.what, event.alarm.title, extra=about)
        if events:
            self._store.put_state(_STATE, set_id, json.dumps(panel.state()).encode())
        self._store.afterwards(partial(self.listed.update, {set_id: panel.listed}))
