"""What the estimator has learned, in a form that outlives a restart and a change of the model or the tags.

It is JSON, by name. What no longer exists is left out, and what is new starts from its prior.
"""

from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from twin.errors import InputError
from twin.estimation.filter import Filter
from twin.estimation.findings import Findings


class _Saved(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    format: Literal[1]
    time: float | None
    unknowns: list[str]
    mean: list[float]
    covariance: list[list[float]]
    filed: dict[str, float]
    """The model file's values, from which the unknowns count."""
    machines: list[tuple[float, dict[str, float]]]
    """For each that runs, its time and its states in SI."""
    findings: dict[str, float]


def save(filter_: Filter, findings: Findings) -> bytes:
    layout, causes = filter_.layout, filter_.causes
    standing_in = {channel.offset for channel in layout.channels.values() if channel.mapped and channel.standing_in}
    places = [place for place in range(len(layout.unknowns)) if place not in standing_in]
    return _Saved(
        format=1,
        time=filter_.time,
        unknowns=[layout.unknowns[place].name for place in places],
        mean=causes.mean[places].tolist(),
        covariance=causes.covariance[np.ix_(places, places)].tolist(),
        filed={trait.name: filed for trait, filed in zip(layout.traits, layout.filed, strict=True)},
        machines=[
            (run.time, dict(zip((s.name for s in wired.machine.dae.unknowns), wired.machine.w.tolist(), strict=True)))
            for wired, run in zip(layout.wired, filter_.runs, strict=True)
            if wired.machine.running and not run.blind
        ],
        findings=findings.since,
    ).model_dump_json().encode()  # fmt: skip


def restore(state: bytes, filter_: Filter, findings: Findings) -> None:
    layout = filter_.layout
    try:
        saved = _Saved.model_validate_json(state)
        old = np.array(saved.covariance).reshape(len(saved.unknowns), len(saved.mean))
    except (ValidationError, ValueError):
        raise InputError("The estimator's saved state is damaged, or from a later version.") from None
    # After a calibration the file's values hold what was learned, and must not be moved by it once more.
    refiled = any(
        not np.isclose(saved.filed.get(trait.name, filed), filed, rtol=1e-6)
        for trait, filed in zip(layout.traits, layout.filed, strict=True)
    )
    if refiled:
        return
    there = {name: place for place, name in enumerate(saved.unknowns)}
    new = [place for place, unknown in enumerate(layout.unknowns) if unknown.name in there]
    places = [there[layout.unknowns[place].name] for place in new]
    mean, covariance = np.zeros(len(layout.unknowns)), filter_.causes.prior.copy()
    mean[new], covariance[np.ix_(new, new)] = np.array(saved.mean)[places], old[np.ix_(places, places)]
    filter_.resume(saved.time, mean, covariance)
    for wired, run in zip(layout.wired, filter_.runs, strict=True):
        names, wired.machine.running = [signal.name for signal in wired.machine.dae.unknowns], False
        for time, states in saved.machines:
            if list(states) == names:
                run.time, run.saved = time, np.array(list(states.values()))
    subjects = {c.name for c in layout.channels.values() if c.mapped} | {trait.name for trait in layout.traits}
    findings.since = {n: time for n, time in saved.findings.items() if n in subjects}
    for channel in layout.channels.values():
        channel.drifted, channel.standing_in = channel.name in findings.since, not channel.mapped
        filter_.trust(channel)
