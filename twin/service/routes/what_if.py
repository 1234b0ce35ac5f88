"""What-if runs. They change nothing in the plant or the store, and are forgotten when the twin stops."""

import math
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException
from pydantic import BaseModel, Field

from twin.errors import InputError, suggestion
from twin.modelling.declarations import Signal
from twin.service.live import LiveTwin
from twin.service.routes.common import Operator, SetId, Time, Twin, refusals
from twin.service.what_if.desk import MOST_OPEN, Run, State
from twin.service.what_if.schema import Answer, Question, Task
from twin.units import HOUR

router = APIRouter(responses=refusals(404))

_FOR_ADVICE = "plant.dispatch_limit_kW"
_SHORTEST = 120.0  # seconds


class Lever(BaseModel):
    unit: str
    description: str
    min: float | None
    max: float | None
    switch: bool
    now: float | None = Field(description="Null while the set's present state is unknown")


class Choices(BaseModel):
    levers: dict[str, Lever] = Field(description="What a scenario may change")
    kept_from: Time | None = Field(description="Of the first sample that is still stored")


class WhatIf(BaseModel):
    id: str
    set: str
    question: Question
    state: State
    progress: float = Field(description="From 0 to 1")
    problem: str | None = Field(description="Why it failed")
    answer: Answer | None


async def _run(twin: Twin, run: str) -> Run:
    if (found := twin.what_if.runs.get(run)) is None:
        raise HTTPException(404, "There is no such run. Only the last ones are kept, and none over a restart.")
    return found


KnownRun = Annotated[Run, Depends(_run)]


@router.get("/api/sets/{id}/what-if")
def choices(twin: Twin, set_id: SetId) -> Choices:
    present, levers = _present(twin, set_id), {}
    for name, signal in _levers(twin).items():
        declared = signal.declared
        low, high = (end if math.isfinite(end) else None for end in (declared.minimum, declared.maximum))
        now = None if present is None else (twin.model.values | present).get(name, signal.default)
        levers[name] = Lever(
            unit=signal.unit.label, description=declared.description, min=low, max=high, switch=declared.switch, now=now
        )
    span = twin.store.reader.span(set_id)
    return Choices.model_validate({"levers": levers, "kept_from": span and span[0]})


@router.post("/api/sets/{id}/what-if", status_code=202, responses=refusals(409, 429))
def ask(twin: Twin, caller: Operator, set_id: SetId, question: Question) -> WhatIf:
    """Both sides have the health that was estimated, and start from a steady state."""
    try:
        _check(question, _levers(twin))
    except InputError as error:
        raise HTTPException(422, str(error)) from None
    if (run := twin.what_if.add(_task(twin, set_id, question))) is None:
        raise HTTPException(429, f"{MOST_OPEN} runs are under way. Wait for one to end, or cancel it.")
    return what_if(twin, run)


@router.get("/api/what-if/{run}")
def what_if(twin: Twin, run: KnownRun) -> WhatIf:
    return WhatIf(set=run.task.set_id, question=run.task.question, progress=twin.what_if.progress(run), **vars(run))


@router.delete("/api/what-if/{run}")
def cancel(twin: Twin, caller: Operator, run: KnownRun) -> WhatIf:
    twin.what_if.cancel(run)
    return what_if(twin, run)


def _levers(twin: LiveTwin) -> dict[str, Signal]:
    """The inputs, and the health parameters."""
    dae = twin.model.dae
    health = [name for name, origin in twin.origins.items() if origin == "estimated" and name in dae.known_index]
    return {name: dae.known(name) for name in (*(s.name for s in dae.inputs), *health) if name != _FOR_ADVICE}


def _present(twin: LiveTwin, set_id: str) -> dict[str, float] | None:
    outcome = twin.latest[set_id].outcome if twin.is_live(set_id) else None
    return dict(outcome.plant) if outcome and outcome.plant and not outcome.problem else None


def _check(question: Question, levers: dict[str, Signal]) -> None:
    for name in (*question.values, *question.offsets):
        if name not in levers:
            raise InputError(f"A scenario cannot change {name[:100]!r}.{suggestion(name[:100], levers)}")
        if name in question.values:
            levers[name].checked(question.values[name])
        elif levers[name].declared.switch:
            raise InputError(f"{name} is a switch, so give it a value and no offset.")


def _task(twin: LiveTwin, set_id: str, question: Question) -> Task:
    present, path = _present(twin, set_id), twin.store.path
    if question.start is None or question.end is None:
        if present is None:
            raise HTTPException(409, "The set's present state is unknown. Wait for live data, or choose a past period.")
        return Task(question, set_id, path, twin.latest[set_id].sample.time, HOUR * (question.hours or 0), present, [])
    first, last = twin.store.reader.span(set_id) or (math.inf, -math.inf)
    begin, end = max(question.start.timestamp(), first), min(question.end.timestamp(), last)
    if end - begin < _SHORTEST:
        raise HTTPException(409, "The store holds under two minutes of this period. Choose another.")
    recorded = [name for name in _levers(twin) if name in twin.origins]
    constant = {name: value for name, value in (present or twin.connector.file.values).items() if name not in recorded}
    return Task(question, set_id, path, begin, end - begin, constant, recorded)
