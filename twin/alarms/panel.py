"""The alarms of one set. The states follow ISA-18.2. It has no clock, thread or file: times are the plant's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from twin.alarms.definitions import PRIORITIES, Definition, Level, Priority, Seen, definitions
from twin.errors import InputError, suggestion
from twin.estimation.findings import Finding
from twin.samples import Sample
from twin.systems.model import Model
from twin.units import HOUR

LONGEST_SHELF = 7 * 24 * HOUR
_LEAST_OFF_DELAY = 120.0
"""Seconds for which an alarm's cause must be gone before it ends, so that it cannot chatter."""

What = Literal["raised", "cleared", "acknowledged", "shelved", "unshelved"]


class _State(BaseModel):
    active: bool = False
    acknowledged: bool = True
    since: float | None = None
    text: str = ""
    subjects: tuple[str, ...] = ()
    shelved_until: float | None = None
    changing: float | None = None
    """Since when its level has been on the other side."""


class _Saved(BaseModel):
    format: Literal[1]
    alarms: dict[str, _State]


@dataclass(frozen=True)
class Alarm:
    """One that has ended stays on the list until it is acknowledged."""

    name: str
    title: str
    priority: Priority
    cause: str
    action: str
    text: str
    active: bool
    acknowledged: bool
    since: float | None
    shelved_until: float | None


@dataclass(frozen=True)
class Event:
    """`quiet` events happened on the shelf: they are for the record, and call nobody."""

    time: float
    what: What
    alarm: Alarm
    by: str | None = None
    quiet: bool = False


class Panel:
    def __init__(self, model: Model) -> None:
        self.definitions = {str(definition.name): definition for definition in definitions(model)}
        self._states = {name: _State() for name in self.definitions}

    @property
    def listed(self) -> list[Alarm]:
        """Those that are active, unacknowledged or shelved: the most urgent first."""
        names = [name for name, s in self._states.items() if s.active or not s.acknowledged or s.shelved_until]
        return sorted(map(self._alarm, names), key=lambda a: (not a.active, PRIORITIES.index(a.priority)))

    def update(self, result: Sample, findings: Sequence[Finding], problem: str | None = None) -> list[Event]:
        """With the estimator's results. A sample also shows that the link is up."""
        seen, events = Seen(result.values, findings, problem), self.link(result.time, None)
        for definition in self.definitions.values():
            if definition.moot(seen):
                events += self._follow(definition, result.time, None, at_once=True)
            elif (level := definition.level(seen)) is not None:
                events += self._follow(definition, result.time, level)
        return events

    def link(self, time: float, problem: str | None) -> list[Event]:
        """While no samples come, call this with why. All other alarms then stay as they are."""
        shelf_ended = [name for name, s in self._states.items() if s.shelved_until and time >= s.shelved_until]
        events = [event for name in shelf_ended for event in self.unshelve(name, time, None)]
        level = Level(1, problem) if problem else None
        return events + self._follow(self.definitions["link"], time, level, at_once=problem is None)

    def acknowledge(self, name: str, time: float, by: str) -> list[Event]:
        if (state := self._state(name)).acknowledged:
            return []
        state.acknowledged = True
        return [Event(time, "acknowledged", self._alarm(name), by)]

    def shelve(self, name: str, time: float, seconds: float, by: str) -> list[Event]:
        state = self._state(name)
        if not 0 < seconds <= LONGEST_SHELF:
            raise InputError(f"An alarm can be shelved for at most {LONGEST_SHELF / HOUR:g} hours, and not for none.")
        state.shelved_until, state.acknowledged = time + seconds, True
        return [Event(time, "shelved", self._alarm(name), by)]

    def unshelve(self, name: str, time: float, by: str | None) -> list[Event]:
        """One that is active then calls for attention again."""
        if (state := self._state(name)).shelved_until is None:
            return []
        state.shelved_until, state.acknowledged = None, not state.active
        return [Event(time, "unshelved", self._alarm(name), by)]

    def state(self) -> dict[str, Any]:
        """JSON, which every later version can `restore`."""
        return _Saved(format=1, alarms=self._states).model_dump(mode="json")

    def restore(self, state: Mapping[str, Any]) -> None:
        try:
            saved = _Saved.model_validate(state)
        except ValidationError:
            raise InputError("The alarms' saved state is damaged, or from a later version.") from None
        self._states |= {name: kept for name, kept in saved.alarms.items() if name in self._states}

    def _follow(self, definition: Definition, time: float, level: Level | None, at_once: bool = False) -> list[Event]:
        state, name = self._states[definition.name], definition.name
        sign = -1 if definition.below else 1
        beyond = level is not None and sign * (level.value - definition.threshold) > -definition.deadband * state.active
        news = False
        if level and beyond and state.active:
            news = not set(level.subjects) <= set(state.subjects)
            state.text, state.subjects = level.text, tuple(dict.fromkeys((*state.subjects, *level.subjects)))
        if beyond == state.active:
            state.changing = None
            # While it still calls for attention, one more subject is no news.
            return self._raise(name, time) if news and state.acknowledged else []
        if state.changing is None or state.changing > time:
            state.changing = time
        delay = definition.delay_s if beyond else 0 if at_once else max(definition.delay_s, _LEAST_OFF_DELAY)
        if time - state.changing < delay:
            return []
        state.active, state.changing = beyond, None
        if level and beyond:
            state.text, state.subjects, state.since = level.text, level.subjects, time
            return self._raise(name, time)
        return [Event(time, "cleared", self._alarm(name), quiet=state.shelved_until is not None)]

    def _raise(self, name: str, time: float) -> list[Event]:
        state = self._states[name]
        state.acknowledged = shelved = state.shelved_until is not None
        return [Event(time, "raised", self._alarm(name), quiet=shelved)]

    def _state(self, name: str) -> _State:
        if name not in self._states:
            raise InputError(f"There is no alarm '{name}'.{suggestion(name, self._states)}")
        return self._states[name]

    def _alarm(self, name: str) -> Alarm:
        d, s = self.definitions[name], self._states[name]
        return Alarm(
            name, d.title, d.priority, d.cause, d.action, s.text, s.active, s.acknowledged, s.since, s.shelved_until
        )
