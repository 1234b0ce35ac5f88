"""A calibration from end to end: size, choice of parameters, fit, and the test on points that it has not seen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from twin.calibration import cautions, findings
from twin.calibration.choice import Free, chosen, shapes
from twin.calibration.findings import Agreement, Fitted
from twin.calibration.fit import Fit, Fitter
from twin.calibration.measurements import Measurements, Rows, measurements
from twin.calibration.predictor import Predictor
from twin.calibration.series import SeriesPredictor, windows
from twin.calibration.size import resized, size_factor
from twin.connectors.history import History, Mask
from twin.errors import InputError, SolveError, listing
from twin.maths import Vector
from twin.systems.model import Model

_STEADY_SPACING = 900.0
"""Seconds. Rows further apart show nothing of a plant's dynamics."""
_MOST_POINTS, _ONE_BY_ONE, _FOLDS = 400, 25, 5
_STRONG_EVIDENCE = 3.0
"""The logarithm of odds of twenty to one."""
_UNSEEN = 0.05
"""A parameter is not worth fitting if a whole spread of it moves the outputs by fewer standard errors."""


@dataclass(frozen=True)
class Request:
    fixed: Mapping[str, float] = field(default_factory=dict)
    free: Sequence[str] = ()
    size: float | None = None
    steady: bool | None = None


@dataclass(frozen=True)
class Calibration:
    data: Measurements
    size: float
    parameters: dict[str, Fitted]
    conditions: dict[str, float]
    """The other values that the fitted model needs: those scaled, set or taken from the data."""
    agreement: dict[str, Agreement]
    held_out_by: str | None
    fitted: Vector
    held_out: Vector
    warnings: list[str]


def calibrate(model: Model, history: History, request: Request) -> Calibration:
    dae = model.dae
    model.parameters(request.fixed)
    if history.times is not None and not request.steady:
        smooth = [s.name for s in dae.knowns if s.name in history.columns and not s.declared.switch]
        history = history.filled(_STEADY_SPACING, smooth)
    notes = list(history.notes)
    data = measurements(dae, history, notes)
    if both := [signal.name for signal in data.inputs if signal.name in request.fixed]:
        raise InputError(f"{listing(both)} is given both by {history.label} and by --set. Remove one.")
    in_time = _in_time(data, request.steady, notes)
    data = windows(data, notes) if in_time else _points(data, notes)
    data = data.without_empty_outputs(notes)

    values = {s.name: float(s.unit.from_si(p)) for s, p in zip(dae.knowns, model.parameters({}), strict=True)}
    stored = {name: value for name, value in history.fixed.items() if name in dae.known_index}
    size = request.size or size_factor(model, values | stored, data)
    conditions = (resized(model, values, size) if size != 1 else {}) | stored | dict(request.fixed)
    values |= conditions
    fixed = {*request.fixed, *(signal.name for signal in data.inputs)}
    free = chosen(model, values, request.free, fixed)

    def prepared(free: list[Free]) -> Fitter:
        if not free:
            outputs = listing(signal.name for signal in data.outputs)
            raise InputError(f"None of the usual parameters of {model.name} moves {outputs}. Name some with --free.")
        kind = SeriesPredictor if in_time else Predictor
        return Fitter(kind(dae, values, data, [item.signal.name for item in free]), free, in_time)

    fitter, everything = prepared(free), np.arange(len(data))
    before = fitter.predict(np.zeros(len(free)), everything)[0]
    residuals, slopes = fitter.misfit(np.zeros(len(free)), everything)
    rows = _solvable(model, values, data, np.asarray(np.isfinite(residuals).all(axis=1)), notes)
    if not request.free:
        effects = np.sqrt((slopes[rows] ** 2).sum(axis=1).mean(axis=0))
        unseen = [item.signal.name for item, effect in zip(free, effects, strict=True) if not effect > _UNSEEN]
        if unseen:
            notes.append(f"The data say nothing of these, which are not fitted: {listing(unseen)}.")
            fitter = prepared(free := [item for item in free if item.signal.name not in unseen])
    fit = fitter.fit(rows, np.zeros(len(free)))
    if not request.free and not in_time and (extra := shapes(model, values, free, fixed)):
        fitter, fit = _better(fitter, fit, prepared(free + extra), rows)
    if not fit.converged:
        raise SolveError(f"The fit of {model.name} did not converge. Name fewer parameters with --free.")
    fitted = fitter.predict(fit.x, everything)[0]
    held_out_by, held_out = _held_out(fitter, fit, rows, in_time)

    parameters = findings.parameters(fitter.free, fit)
    conditions |= _operating_point(data, whole=size != 1)
    conditions = {name: value for name, value in conditions.items() if name not in parameters}
    columns = zip(data.outputs, data.measured.T, before.T, fitted.T, held_out.T, strict=True)
    agreement = {signal.name: findings.agreement(*rest) for signal, *rest in columns}
    notes += cautions.assumptions(model, values, data, {*parameters, *request.fixed}, size)
    notes += cautions.doubts(data, parameters, fitted)
    return Calibration(data, size, parameters, conditions, agreement, held_out_by, fitted, held_out, notes)


def _better(plain: Fitter, fit: Fit, richer: Fitter, rows: Rows) -> tuple[Fitter, Fit]:
    """More parameters are taken only on strong evidence. They can make several minima, so there are two starts."""
    if len(rows) < 3 or fit.scatter.max() < 1:
        return plain, fit
    added = len(richer.free) - len(plain.free)
    starts = (np.append(fit.x, np.zeros(added)), np.append(0 * fit.x, np.ones(added)))
    best = min((richer.fit(rows, x) for x in starts), key=lambda other: (not other.converged, other.surprise))
    return (richer, best) if best.converged and best.surprise < fit.surprise - _STRONG_EVIDENCE else (plain, fit)


def _in_time(data: Measurements, steady: bool | None, notes: list[str]) -> bool:
    if data.times is None or len(data) < 2:
        if steady is False:
            raise InputError("--dynamic needs a table with times, and several rows.")
        return False
    if steady is None and np.median(np.diff(data.times)) > _STEADY_SPACING:
        notes.append("The rows are far apart, so each is taken as a steady point. --dynamic runs through them in time.")
        return False
    return not steady


def _points(data: Measurements, notes: list[str]) -> Measurements:
    rows = np.flatnonzero(~np.isnan(data.measured).all(axis=1))
    if len(rows) > _MOST_POINTS:
        notes.append(f"The fit uses {_MOST_POINTS} of the {len(rows)} points, drawn from the whole table.")
        rows = np.sort(np.random.default_rng(0).choice(rows, _MOST_POINTS, replace=False))
    return data.take(rows)


def _solvable(model: Model, values: Mapping[str, float], data: Measurements, good: Mask, notes: list[str]) -> Rows:
    failed = np.flatnonzero(np.logical_not(good))
    text = f"The model has no solution at {len(failed)} of {len(data)} rows: {listing(map(data.place, failed), 3)}."
    if len(failed) > len(data) / 4:
        try:
            model.steady({**values, **data.at(failed[0])})
        except SolveError as error:
            text += f" {error}"
        raise SolveError(text)
    if len(failed):
        notes.append(f"{text} They are left out.")
    return np.flatnonzero(good)


def _held_out(fitter: Fitter, fit: Fit, rows: Rows, in_time: bool) -> tuple[str | None, Vector]:
    """Each point as a fit without it predicts it."""
    predicted = np.full_like(fitter.predictor.data.measured, np.nan)
    if len(rows) < 3:
        return None, predicted
    if in_time:
        method, folds = "the last third, from a fit to the rest", [rows[2 * len(rows) // 3 :]]
    elif len(rows) <= _ONE_BY_ONE:
        method, folds = "leave-one-out", list(rows[:, None])
    else:
        method, folds = (
            f"{_FOLDS}-fold cross-validation",
            np.array_split(np.random.default_rng(0).permutation(rows), _FOLDS),
        )
    for fold in folds:
        if (without := fitter.fit(np.setdiff1d(rows, fold), fit.x)).converged:
            predicted[fold] = fitter.predict(without.x, fold)[0]
    return method, predicted


def _operating_point(data: Measurements, whole: bool) -> dict[str, float]:
    """The inputs that the data hold constant. For another machine, all of them, at its most central row."""
    spreads = np.ptp(data.given, axis=0)
    distances = np.abs(data.given - np.median(data.given, axis=0)) / np.where(spreads, spreads, 1)
    central = data.at(int(distances.sum(axis=1).argmin()))
    pairs = zip(data.inputs, spreads, strict=True)
    return {s.name: central[s.name] for s, spread in pairs if (whole or not spread) and not s.declared.switch}
