"""A design study: every structure in turn, from several starts each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from twin import files
from twin.errors import InputError, SolveError, listing
from twin.maths import Vector
from twin.studies.programme import Candidate, Hour, Programme
from twin.systems.layers import Choice, Variant, applied, read_written, spelling
from twin.systems.model import Model, load_variant
from twin.systems.solution import Solution

ONE_POINT = (Hour(1.0, {}),)
STARTS = 2
_SCATTER = 0.3
"""Of a start round the file's design, in the coordinates of the axes."""


@dataclass(frozen=True)
class Trial:
    """A structure, and the best that was found for it. None if no point of it keeps the limits."""

    choices: Mapping[str, Choice]
    absent: tuple[str, ...]
    objective: float | None

    @property
    def name(self) -> str:
        chosen = ", ".join(f"{key} = {spelling(value)}" for key, value in self.choices.items()) or "as in the file"
        return chosen + f", without {listing(name.partition('.')[0] for name in self.absent)}" * bool(self.absent)


@dataclass(frozen=True)
class Optimum:
    """What `twin.optimise` returns. Its public members are `objective`, `structure` and `values`."""

    model: Model
    """Of the best structure."""
    best: Candidate
    trial: Trial
    trials: list[Trial]
    hours: Sequence[Hour]
    fixed: Mapping[str, float]

    @property
    def objective(self) -> float:
        return self.best.objective

    @property
    def structure(self) -> dict[str, Choice]:
        return dict(self.model.file.structure)

    def __repr__(self) -> str:
        return f"Optimum, {self.trial.name}\n{self.values!r}"

    def _repr_html_(self) -> str:
        return f"<p>Optimum, {escape(self.trial.name)}</p>{self.values._repr_html_()}"

    @property
    def values(self) -> Solution:
        """Over several hours, each is its weighted mean, and the warnings are those of any hour."""
        each, shares = [self.model.solution(point) for point in self.best.points], [hour.share for hour in self.hours]
        means = {name: float(np.dot(shares, [solution[name] for solution in each])) for name in each[0]}
        warnings = {text.partition(" is ")[0]: text for solution in each for text in solution.warnings}
        doubt = [] if self.best.converged else ["The search did not converge. This is the best point that it met."]
        file = self.model.file
        shown = dict.fromkeys([file.minimise or file.maximise, *(s.name for s in self.model.shown), *self.best.sizes])
        return Solution(means | self.best.sizes, [*warnings.values(), *doubt], [*map(self.model.dae.signal, shown)])


def optimise(
    model: str | Path,
    objective: str,
    values: Mapping[str, Any] | None = None,
    *,
    as_published: bool = False,
    hours: Sequence[Hour] = ONE_POINT,
    seed: int = 0,
    starts: int = STARTS,
    progress: Callable[[str], object] = lambda _: None,
) -> Optimum:
    """What `values` give is fixed, be it a key of `[structure]`, a known, or a result that the study would vary."""
    path, variant = files.locate(model, "models"), Variant(as_published, objective)
    file = applied(read_written(path), variant, path)
    chosen = {key: value for key, value in (values or {}).items() if key in file.structure}
    fixed = {name: value for name, value in (values or {}).items() if name not in chosen}
    open_ = {key: options for key, options in file.choose.items() if key not in chosen}
    if len(hours) > 1 and file.specification.given:
        raise InputError(
            f"{path.stem} holds its [specification] at one design point, so it cannot be sized for weather. A plant "
            "with controllers can: twin optimise linhares --objective profit --weather FILE."
        )
    if both := [name for name in fixed if name in hours[0].values]:
        raise InputError(f"{both[0]} comes from the weather, so it cannot be set too.")
    random, trials, found = np.random.default_rng(seed), [], []
    for picks in product(*open_.values()):
        choices = chosen | dict(zip(open_, picks, strict=True))
        progress(Trial(choices, (), None).name)
        own = load_variant(path, variant.choosing(choices))
        own_hours = _with_baseline(own, fixed, hours)
        programme = Programme(own, fixed, own_hours)
        centre = np.array([axis.coordinate(axis.start) for axis in programme.axes])
        known: list[Vector] = []
        for absent in _subsets([axis.signal.name for axis in programme.axes if axis.optional]):
            progress(Trial(choices, absent, None).name)
            # One start is the optimum with all the parts, which is seldom far from that with fewer.
            begins = known[: starts - 1]
            begins += [random.normal(centre, _SCATTER) for _ in range(starts - len(begins))]
            tried = [programme.solve(begin, absent) for begin in begins]
            kept = [candidate for candidate in tried if candidate] or filter(None, [programme.solve(centre, absent)])
            best = min(kept, key=lambda each: _rank(each, programme.sign), default=None)
            trials.append(Trial(choices, absent, best.objective if best else None))
            if best:
                known = known or [programme.coordinates(best)]
                found.append((_rank(best, programme.sign), own, best, trials[-1], own_hours))
    if not found:
        raise SolveError(
            f"No design of {path.stem} was found that keeps its limits: {listing(file.limits) or 'the ranges'}. "
            "Ease one of them, or widen a range of [vary]."
        )
    _, own, best, trial, own_hours = min(found, key=lambda entry: entry[0])
    return Optimum(own, best, trial, trials, own_hours, fixed)


def _rank(candidate: Candidate, sign: float) -> float:
    """Of two that are as good, the one that converged."""
    return sign * candidate.objective - 1e-5 * abs(candidate.objective) * candidate.converged


def _subsets(names: list[str]) -> Iterator[tuple[str, ...]]:
    return (subset for count in range(len(names) + 1) for subset in combinations(names, count))


def _with_baseline(model: Model, fixed: Mapping[str, float], hours: Sequence[Hour]) -> Sequence[Hour]:
    baseline = model.file.baseline
    if not baseline.gives:
        return hours
    sources = {name: model.dae.signal(source).name for name, source in baseline.gives.items()}
    points = (model.steady({**fixed, **hour.values, **baseline.values}) for hour in hours)
    return [
        Hour(hour.share, {**hour.values, **{name: point[source] for name, source in sources.items()}})
        for hour, point in zip(hours, points, strict=True)
    ]
