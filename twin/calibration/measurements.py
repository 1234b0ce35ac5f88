"""A table, sorted into what drives a model and what the model is to reproduce."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from twin.connectors.history import History
from twin.errors import InputError, listing
from twin.maths import Vector
from twin.modelling.dae import Dae
from twin.modelling.declarations import Signal

Rows = NDArray[np.intp]

_RUNNING = ("chiller.enabled", "chiller.powered")
"""A chiller alone has no such switches, and cannot know that its pump stood still."""
_OVERSHOOT = 0.03
"""How far a sensor may read past the end of an input's range, as a share of its greatest reading."""
_TEMPERATURE_ERROR = 0.2  # K
_HOT_ERROR = 0.003  # of the reading in °C, where that is more
_RELATIVE_ERROR = 0.01


@dataclass(frozen=True)
class Measurements:
    """Values are in the signals' own units, with a row for each point. Only `measured` and `sigmas` hold NaN."""

    inputs: list[Signal]
    given: Vector
    outputs: list[Signal]
    measured: Vector
    sigmas: Vector
    times: Vector | None
    numbers: Rows
    """Each row's place in the history."""
    history: History

    def __len__(self) -> int:
        return len(self.numbers)

    def take(self, rows: Rows) -> Self:
        times = None if self.times is None else self.times[rows]
        cut = {name: getattr(self, name)[rows] for name in ("given", "measured", "sigmas", "numbers")}
        return replace(self, times=times, **cut)

    def without_empty_outputs(self, notes: list[str]) -> Self:
        kept = np.flatnonzero(~np.isnan(self.measured).all(axis=0))
        if not len(kept):
            raise InputError(f"{self.history.label} has results only just after a start or a gap. Try --steady.")
        outputs = [self.outputs[at] for at in kept]
        notes += [f"{s.name} has no value in the rows that are used." for s in self.outputs if s not in outputs]
        return replace(self, outputs=outputs, measured=self.measured[:, kept], sigmas=self.sigmas[:, kept])

    def at(self, row: int) -> dict[str, float]:
        return {signal.name: float(value) for signal, value in zip(self.inputs, self.given[row], strict=True)}

    def place(self, row: int | np.intp) -> str:
        return self.history.place(self.numbers[row])

    def instrument_errors(self) -> Vector:
        """For each output, the standard error of a plant's instrument: all that one point can be judged by."""
        typical = np.sqrt(np.nanmean(self.measured**2, axis=0))
        return np.array([_error(signal, size) for signal, size in zip(self.outputs, typical, strict=True)])


def _error(signal: Signal, typical: float) -> float:
    if signal.unit.base == {"K": 1}:
        return max(_TEMPERATURE_ERROR, _HOT_ERROR * typical)
    return _RELATIVE_ERROR * (typical or signal.unit.nominal)


def offered(dae: Dae) -> list[str]:
    """The headings that a calibration can use."""
    names = [signal.name for signal in dae.signals if signal.listed]
    return [
        *names,
        *(f"{name}.sigma" for name in names),
        *(_RUNNING if "chiller.solution_kg_s" in dae.known_index else ()),
    ]


def measurements(dae: Dae, history: History, notes: list[str]) -> Measurements:
    if history.unused:
        notes.append(f"These are not signals of {dae.name}, and are left out: {listing(history.unused)}.")
    filled = {name: column for name, column in history.columns.items() if not np.isnan(column).all()}
    notes += [f"{name} has no value in {history.label}." for name in history.columns if name not in filled]
    inputs = [dae.signal(name) for name in filled if name in dae.known_index]
    outputs = [dae.signal(name) for name in filled if name in dae.index and name not in dae.known_index]
    if not outputs:
        raise InputError(f"{history.label} holds no result of {dae.name}, so there is nothing to fit. Add a column.")

    def table(names: list[str]) -> Vector:
        blank = np.full(history.rows, np.nan)
        return np.array([filled.get(name, blank) for name in names]).reshape(len(names), history.rows).T

    data = Measurements(
        inputs,
        table([signal.name for signal in inputs]),
        outputs,
        table([signal.name for signal in outputs]),
        table([f"{signal.name}.sigma" for signal in outputs]),
        history.times,
        np.arange(history.rows),
        history,
    )
    data.sigmas[data.sigmas <= 0] = np.nan
    for signal, column in zip(inputs, data.given.T, strict=True):
        _confine(signal, column, data, history.label)
    lacking = np.isnan(data.given)
    usable = ~lacking.any(axis=1)
    names = listing(signal.name for signal, column in zip(inputs, lacking.T, strict=True) if column.any())
    if not usable.all():
        notes.append(f"{np.count_nonzero(~usable)} of {len(data)} rows lack a possible value of {names}: left out.")
    for name in (name for name in _RUNNING if name in filled and name not in dae.index):
        if "chiller.solution_kg_s" not in filled and (stopped := filled[name] == 0).any():
            notes.append(f"{np.count_nonzero(stopped)} rows in which {name} is 0 are left out.")
            usable = usable & ~stopped
    if unseen := [s.name for s, c in zip(outputs, data.measured[usable].T, strict=True) if np.isnan(c).all()]:
        raise InputError(" ".join([f"{history.label} has no usable row with {unseen[0]}.", *notes[-3:]]))
    return data.take(np.flatnonzero(usable))


def _confine(signal: Signal, column: Vector, data: Measurements, label: str) -> None:
    """In a record, an impossible input is a sensor's fault. In a table of points it is the writer's."""
    declared = signal.declared
    inside = np.clip(column.round() if declared.switch else column, declared.minimum, declared.maximum)
    impossible = np.abs(inside - column) > _OVERSHOOT * np.nanmax(np.abs(inside))
    for row in np.flatnonzero(impossible) if data.times is None else ():
        try:
            signal.checked(column[row])
        except InputError as error:
            raise InputError(f"{label}, {data.place(row)}: {error}") from None
    column[:] = np.where(impossible, np.nan, inside)
