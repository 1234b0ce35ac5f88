"""Alarms: the list, the history, acknowledging and shelving."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Body, Depends, HTTPException, Path
from pydantic import BaseModel, Field

from twin.alarms.definitions import PRIORITIES, Priority
from twin.alarms.panel import LONGEST_SHELF, Event, Panel, What
from twin.errors import listing
from twin.service.live import LiveTwin
from twin.service.routes.common import AnySet, Commented, Limit, Operator, SetId, Span, Time, Twin, refusals
from twin.units import HOUR

router = APIRouter(prefix="/api/alarms", responses=refusals(404))


class Alarm(BaseModel):
    set: str
    name: str
    title: str
    priority: Priority
    cause: str
    action: str
    text: str = Field(description="What was seen")
    active: bool
    acknowledged: bool
    since: Time | None
    shelved_until: Time | None


class AlarmEvent(Alarm):
    """With the alarm as the event left it."""

    id: int
    event: What
    time: Time = Field(description="By the plant's clock")
    logged: Time = Field(description="By the twin's own")
    who: str | None = Field(description="Null for the twin")
    comment: str
    quiet: bool = Field(description="It happened on the shelf, and called nobody")


class Shelving(Commented):
    hours: float = Field(ge=0.01, le=LONGEST_SHELF / HOUR)


async def _name(twin: Twin, name: Annotated[str, Path(examples=["low-margin"])]) -> str:
    if name not in twin.alarms.definitions:
        raise HTTPException(404, f"There is no such alarm. The alarms are {listing(twin.alarms.definitions, 20)}.")
    return name


Name = Annotated[str, Depends(_name)]
Note = Annotated[Commented, Body(default_factory=Commented)]


def alarms_of(twin: LiveTwin, set_id: str | None) -> list[Alarm]:
    sets = [set_id] if set_id else twin.sets
    found = [Alarm(set=own, **vars(alarm)) for own in sets for alarm in twin.alarms.listed[own]]
    return sorted(
        found, key=lambda a: (bool(a.shelved_until), not a.active, PRIORITIES.index(a.priority), a.acknowledged)
    )


@router.get("")
def alarms(twin: Twin, set_id: AnySet) -> list[Alarm]:
    """Those that are active, unacknowledged or shelved: the most urgent first."""
    return alarms_of(twin, set_id)


@router.get("/history")
def alarm_history(twin: Twin, set_id: AnySet, span: Span, limit: Limit = 500) -> list[AlarmEvent]:
    """The newest first."""
    return [AlarmEvent(**event.flat()) for event in twin.store.reader.events("alarm", set_id, *span, limit)]


@router.post("/{id}/{name}/acknowledge")
def acknowledge(twin: Twin, caller: Operator, set_id: SetId, name: Name, note: Note) -> list[Alarm]:
    """Gives the set's alarms afterwards, as shelving does."""
    return _act(twin, set_id, note, lambda panel: panel.acknowledge(name, twin.pace.now(), caller.name))


@router.post("/{id}/{name}/shelve")
def shelve(twin: Twin, caller: Operator, set_id: SetId, name: Name, note: Shelving) -> list[Alarm]:
    return _act(twin, set_id, note, lambda panel: panel.shelve(name, twin.pace.now(), note.hours * HOUR, caller.name))


@router.post("/{id}/{name}/unshelve")
def unshelve(twin: Twin, caller: Operator, set_id: SetId, name: Name, note: Note) -> list[Alarm]:
    return _act(twin, set_id, note, lambda panel: panel.unshelve(name, twin.pace.now(), caller.name))


def _act(twin: LiveTwin, set_id: str, note: Commented, action: Callable[[Panel], list[Event]]) -> list[Alarm]:
    twin.alarms.act(set_id, action, note.comment)
    return alarms_of(twin, set_id)
