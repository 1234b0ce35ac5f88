"""A time series: the model runs through it by the second-order backward formula, and its slopes run with it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from twin.calibration.measurements import Measurements, Rows
from twin.calibration.predictor import Predictor, solved
from twin.maths import Vector
from twin.modelling.dae import Dae, bounds, scales
from twin.modelling.evaluator import Evaluator
from twin.modelling.newton import Problem, newton

_LONGEST_STEP = 60.0  # s, unless that takes more than _MOST_STEPS between two rows
_MOST_STEPS = 5
_SETTLING = 1800.0
"""Seconds after a start, which has to assume a steady plant, that are not scored: at most a quarter of a stretch."""
_MOST_ROWS, _WINDOWS = 1500, 6
_FINEST = 10.0  # s; closer rows are thinned when there are too many


def _stretches(times: Vector) -> list[Rows]:
    """Runs of rows with no long gap."""
    spacing = np.diff(times)
    longest = max(10 * float(np.median(spacing)), 600.0) if len(spacing) else 0.0
    return np.split(np.arange(len(times)), np.flatnonzero(spacing > longest) + 1)


def windows(data: Measurements, notes: list[str]) -> Measurements:
    """As much of a record as a fit can run through again and again, without the outputs just after each start."""
    assert data.times is not None
    count = len(data)
    if count > _MOST_ROWS:
        period = np.clip(np.ptp(data.times) / _MOST_ROWS, _FINEST, _LONGEST_STEP)
        data = data.take(np.unique((data.times - data.times[0] + 1e-3) // period, return_index=True)[1])
    if len(data) > 1.1 * _MOST_ROWS:
        starts = np.linspace(0, len(data) - _MOST_ROWS // _WINDOWS, _WINDOWS).astype(int)
        data = data.take((starts[:, None] + np.arange(_MOST_ROWS // _WINDOWS)).ravel())
    if len(data) < count:
        notes.append(f"The fit uses {len(data)} of the {count} rows, spread over the whole record.")
    assert data.times is not None
    measured = data.measured.copy()
    for rows in _stretches(data.times):
        age = data.times[rows] - data.times[rows[0]]
        measured[rows[age < min(_SETTLING, age[-1] / 4)]] = np.nan
    return replace(data, measured=measured)


@dataclass(frozen=True)
class _Point:
    time: float
    w: Vector
    moves: Vector
    jacobian: Any = None


class SeriesPredictor(Predictor):
    """Inputs follow straight lines between the rows. Each stretch starts from its first row's steady state."""

    def __init__(self, dae: Dae, values: Mapping[str, float], data: Measurements, free: Sequence[str]) -> None:
        super().__init__(dae, values, data, free)
        assert data.times is not None
        self._times, self._starts = data.times - data.times[0], {rows[0] for rows in _stretches(data.times)}
        self._residual, self._jacobian = Evaluator(dae.residual), Evaluator(dae.jacobian)
        self._residual_slopes = self._slopes(dae.residual(self._w_symbol, self._p_symbol))
        self._switches = np.array([signal.declared.switch for signal in dae.knowns])
        self._bounds, self._scale = bounds(dae.unknowns), scales(dae.unknowns, dae.start_vector(self._p[0]))

    def _states(self, rows: Rows) -> list[tuple[Vector, Vector] | None]:
        states: list[tuple[Vector, Vector] | None] = []
        trail: list[_Point] = []
        for row in range(rows.max() + 1):
            if row in self._starts or not trail:
                state = self._steady(row)
                trail = [_Point(self._times[row], *state)] if state else []
            else:
                trail = self._advance(trail, row)
            states.append((trail[-1].w, trail[-1].moves) if trail else None)
        return [states[row] for row in rows]

    def _advance(self, trail: list[_Point], row: int) -> list[_Point]:
        """The last two points on the way to this row; none if it cannot be reached."""
        begin, end = self._times[row - 1 : row + 1]
        step = usual = (end - begin) / np.clip(round((end - begin) / _LONGEST_STEP), 1, _MOST_STEPS)
        while trail[-1].time < end:
            time = end if trail[-1].time + 1.01 * step > end else trail[-1].time + step
            p = self._p[row] + (self._p[row - 1] - self._p[row]) * ~self._switches * (end - time) / (end - begin)
            if point := self._step(trail, time, p):
                trail, step = [trail[-1], point], min(2 * step, usual)
            elif (step := step / 4) < 1e-3:
                return []
        return trail

    def _step(self, trail: list[_Point], time: float, p: Vector) -> _Point | None:
        older, last = trail[0], trail[-1]
        ratio = (time - last.time) / (last.time - older.time) if older is not last else math.inf
        ratio = ratio if ratio < 2.4 else 0.0  # past which the formula is unstable; zero makes it Euler's
        carry = ratio**2 / (1 + 2 * ratio)
        inertia = self._inertia * (1 + 2 * ratio) / ((1 + ratio) * (time - last.time))
        base = last.w + carry * (last.w - older.w)
        problem = Problem(
            lambda w: self._residual(w, p) - inertia @ (w - base),
            lambda w: self._jacobian.matrix(w, p) - inertia,
            self._scale,
            *self._bounds,
        )
        # The Jacobian costs the most, and the last point's mostly serves.
        quick = replace(problem, jacobian=lambda w: last.jacobian - inertia)
        w = None if last.jacobian is None else newton(quick, last.w, tolerance=1e-4, iterations=4)
        if w is None and (w := newton(problem, last.w, tolerance=1e-4, iterations=12)) is None:
            return None
        matrix, carried = self._residual_slopes.matrix(w, p), last.moves + carry * (last.moves - older.moves)
        return _Point(
            time,
            w,
            solved(matrix[:, : len(w)] - inertia, -matrix[:, len(w) :] - inertia @ carried),
            matrix[:, : len(w)],
        )
