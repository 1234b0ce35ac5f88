"""A system with the numbers of its model file, sized and ready to solve."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from twin import cache, files
from twin.errors import InputError, SolveError, TwinError, suggestion
from twin.maths import Vector
from twin.modelling.component import Component, walk
from twin.modelling.dae import Dae
from twin.modelling.declarations import Output, Signal
from twin.modelling.sizing import Opened, Sizer, opened, size
from twin.systems import catalogue
from twin.systems.layers import PLAIN, Choice, Variant, applied, read_written
from twin.systems.machines import air_side_of, chiller_of
from twin.systems.model_file import Design, ModelFile
from twin.systems.rating import Rating
from twin.systems.solution import Solution

if TYPE_CHECKING:
    import pandas as pd


class _OfThisThread(threading.local):
    def __init__(self) -> None:
        self.ratings = WeakKeyDictionary["Model", Rating]()


_own = _OfThisThread()
_SUSPECT = 200
"""Times the model's own value. W for kW is 1000, and kg/h for kg/s 3600."""


class Model:
    """What `twin.load` returns. Its public members are `name`, `solve` and `sweep`."""

    def __init__(self, path: Path, file: ModelFile, name: str | None = None, variant: Variant = PLAIN) -> None:
        self.name, self.path, self.file, self.variant = name or path.stem, path, file, variant
        self._lift = bool(file.specification.size or file.minimise or file.maximise)
        self._others: dict[str, Model] = {}
        self._source = catalogue.own_source(file.system, path)
        self.key = cache.digest(self.name, file.model_dump_json(include={"system", "structure"}), "lift" * self._lift)
        """Stands for the equations, in the names of whatever is cached."""
        with self._blamed():
            self.dae = self._compiled(self.name, self._whole)
            if self._source:
                self.key = cache.digest(self.key, _fingerprint(self.dae))
            for key, value in file.values.items():
                self.dae.known(key).checked(value)
            designs = file.model_dump_json(include={"values", "design", "specification"})
            self.values = {**file.values, **cache.remembered(self.key + designs, self._sizes)}
            self.dae.parameters(self.values)
            self.limits(self.values)
            self._check_advice()
            for name, sensor in file.sensors.items():
                self.dae.signal(name)
                if (sensor.sigma is None) == (sensor.sigma_pct is None):
                    raise InputError(f"in [sensors], give {name} either a sigma or a sigma_pct.")
            self.watched = self._watched()
            """The signals that `warnings` looks at."""
            self.listed = [signal.name for signal in self.dae.signals if signal.listed]
            outputs = [s for s in self.dae.signals if s.listed and isinstance(s.declared, Output)]
            self.shown = [self.dae.signal(name) for name in file.show] or outputs

    def __repr__(self) -> str:
        return f"<twin.Model {self.name}: {self.file.title or self.file.system}>"

    def solve(
        self, values: Mapping[str, float | str] | None = None, *, rate: bool = False, near: Solution | None = None
    ) -> Solution:
        """The steady state, with these inputs, parameters or keys of `[structure]` in place of the model file's.

        Sizes stay as the file's design points made them. Those of a `[specification]` are found anew, unless `rate`
        is true. `near` is an earlier solution to start from, which is far quicker. Raises `InputError` or `SolveError`.
        """
        model, numbers = self.chosen(values or {})
        if not isinstance(near, Solution | None):
            raise InputError(f"`near` must be what an earlier solve returned, not a {type(near).__name__}.")
        guess = near._everything if near and near._equations == model.key else None
        solution = model.solution(model.steady(numbers, guess) if rate else model.specified(numbers, guess))
        solution.warnings += model.doubts(numbers)
        return solution

    def sweep(self, values: "Mapping[str, Any] | pd.DataFrame", *, rate: bool = False) -> "pd.DataFrame":
        """As `solve`, for each row of a table, or of lists of one length and single values.

        Gives a row for each point, with a column for each signal and one of `warnings`. Each point starts from the
        one before, so it is quickest when they are in order. An error names its row, counting from 0.
        """
        from twin.systems.sweep import sweep

        return sweep(self, values, rate)

    def doubts(self, values: Mapping[str, float]) -> list[str]:
        """About values that are possible, since they have no upper end, but look like a slip of the unit."""
        found = []
        for name, value in values.items():
            signal = self.dae.signal(name)
            usual = self.values.get(name, self.file.specification.given.get(name, signal.default))
            if math.isinf(signal.declared.maximum) and usual and float(value) / usual >= _SUSPECT:
                own = f"{usual:.4g} {signal.unit.label}".strip()
                found.append(f"{name} is {float(value):g}, where {self.name} has {own}. Check the unit.")
        return found

    def solution(self, named: Mapping[str, float]) -> Solution:
        solution = Solution(
            {name: named[name] for name in self.listed}, [*self.warnings(named), *self.file.notes], self.shown
        )
        solution._everything, solution._equations = named, self.key
        return solution

    def chosen(self, values: Mapping[str, Any]) -> tuple["Model", dict[str, float]]:
        """The model with the structure that some of these values choose, and the rest of them."""
        choices: dict[str, Choice] = {key: value for key, value in values.items() if key in self.file.structure}
        numbers = {name: value for name, value in values.items() if name not in choices}
        for name in numbers:
            if "." not in str(name) and name not in self.dae.index and (hint := suggestion(name, self.file.structure)):
                hint = suggestion(name, [*self.file.structure, *self.dae.known_index]) or hint
                raise InputError(f"{self.name} has no signal or key of [structure] '{name}'.{hint}")
        if all(self.file.structure[key] == value for key, value in choices.items()):
            return self, numbers
        if repr(choices) not in self._others:
            self._others[repr(choices)] = load_variant(self.path, self.variant.choosing(choices))
        return self._others[repr(choices)], numbers

    def specified(self, values: Mapping[str, float], guess: Mapping[str, float] | None = None) -> dict[str, float]:
        """Every signal, with the sizes that meet the specification. `values` may change the results that it holds."""
        wanted = self.file.specification
        if not wanted.size:
            return self.steady(values, guess)
        if sized := [name for name in values if name in wanted.size]:
            raise InputError(
                f"{sized[0]} is found from the specification of {self.name}, so it cannot be set. "
                "Add --rate to keep all sizes as they are, and set any of them."
            )
        knowns = {name: value for name, value in values.items() if name not in wanted.given}
        targets = wanted.given | dict(values)
        if guess:
            with suppress(SolveError):
                p = self.parameters(knowns | {name: guess[name] for name in wanted.size})
                return self._named(*self.sizer.solve(p, targets, self.dae.vector(guess)), knowns)
        return self._named(*self.sizer.solve(self.parameters(knowns), targets), knowns)

    @property
    def rating(self) -> Rating:
        ratings = _own.ratings
        return ratings.get(self) or ratings.setdefault(self, Rating(self.dae, self.values))

    @cached_property
    def sizer(self) -> Sizer:
        """For the specification."""
        return Sizer(self.dae, self.opened(self.file.specification.size, list(self.file.specification.given)))

    def opened(self, free: Sequence[str], results: Sequence[str]) -> Opened:
        return cache.remembered(f"{self.key} opened {free} {results}", lambda: opened(self.dae, free, results))

    def parameters(self, values: Mapping[str, object]) -> Vector:
        return self.rating.parameters(values)

    def steady(self, values: Mapping[str, float], guess: Mapping[str, float] | None = None) -> dict[str, float]:
        """Every signal, plumbing too."""
        rating = self.rating
        p = rating.parameters(values)
        w = rating.solve(p, self.dae.vector(guess) if guess else None)
        return self._named(w, p, {**self.values, **values})

    def _named(self, w: Vector, p: Vector, given: Mapping[str, float]) -> dict[str, float]:
        """What was given stays as it was written, free of the round-off of its unit."""
        named = self.rating.named(w, p)
        named.update(zip(given, map(float, given.values()), strict=True))
        return named

    def limits(self, values: Mapping[str, float]) -> dict[str, tuple[float, float]]:
        """The lower and upper limit of each limited signal, given the parameters' values."""

        def end(limit: float | str | None, default: float) -> float:
            if isinstance(limit, str):
                return values.get(limit, self.dae.known(limit).default or 0.0)
            return default if limit is None else limit

        return {
            self.dae.signal(name).name: (end(limit.min, -math.inf), end(limit.max, math.inf))
            for name, limit in self.file.limits.items()
        }

    def warnings(self, named: Mapping[str, float]) -> list[str]:
        found = {s.name: s.warning(named[s.name]) for s in self._cautioned if s.name in named}
        for name, (low, high) in self.limits(named).items():
            stopped = named.get(self.file.limits[name].while_running or "", math.inf) < 1
            if name not in named or found.get(name) or stopped:
                continue
            value, slack = named[name], 1e-5 * self.dae.signal(name).unit.nominal
            if not low - slack <= value <= high + slack:
                side, limit = ("below", low) if value < low else ("above", high)
                found[name] = f"{name} is {value:.5g}, {side} its limit of {limit:g}"
        return [text for text in found.values() if text]

    def part(self, name: str, innermost: bool = False) -> Dae:
        """A part alone, with its open ports as inputs. A loop and its main equipment may share a name."""

        def find() -> tuple[str, Component]:
            root_name, root = self._whole()
            parts = [(n, part) for n, part, _ in walk(root, root_name)]
            matches = [part for n, part in parts[1:] if n == name] or [part for n, part in parts if n == name]
            if not matches:
                raise InputError(f"{self.name} has no part '{name}'.{suggestion(name, dict(parts))}")
            return name, matches[-1 if innermost else 0]

        return self._compiled(name, find, f"part {innermost}")

    @cached_property
    def machines(self) -> list[Dae]:
        """What can run on measured inlets of its own. The chiller is the first."""
        if self.file.system != "engine-plant":
            return [self.dae]
        cuts = {"the chiller": chiller_of, "the air side": air_side_of}
        return [self._compiled(name, partial(self._cut, cut), "machine") for name, cut in cuts.items()]

    def _cut(self, cut: Callable[[Component], tuple[str, Component]]) -> tuple[str, Component]:
        return cut(self._whole()[1])

    @cached_property
    def _cautioned(self) -> list[Signal]:
        return [signal for signal in self.dae.signals if signal.declared.caution]

    def _watched(self) -> list[str]:
        running = (self.dae.signal(limit.while_running) for limit in self.file.limits.values() if limit.while_running)
        return [*(signal.name for signal in (*self._cautioned, *running)), *self.file.limits]

    def _whole(self) -> tuple[str, Component]:
        return catalogue.build(self.file.system, self.file.structure, self.path)

    def _compiled(self, name: str, make: Callable[[], tuple[str, Component]], kind: str = "") -> Dae:
        def build() -> Dae:
            from twin.modelling.compile import compile_model  # which loads SciPy

            with catalogue.own_faults(self._source):
                own_name, component = make()
                dae = compile_model(component, own_name, self._lift)
            dae.name = name
            _ = dae.jacobian  # so that it is cached too
            return dae

        # A user's Python may import or read anything, so only its outcome can tell whether it has changed.
        return build() if self._source else cache.remembered(f"{self.key} {name} {kind}", build)

    def _sizes(self) -> dict[str, float]:
        sizes: dict[str, float] = {}
        for name, design in self.file.design.items():
            with self._blamed(f"[design.{name}]"):
                sizes |= self._size_part(self.part(name, innermost=True), design, {**self.file.values, **sizes})
        if (wanted := self.file.specification).size or wanted.given:
            with self._blamed("[specification]"):
                if known := [name for name in wanted.given if name in self.dae.known_index]:
                    raise InputError(f"{known[0]} is no result. Give it in [values].")
                p = self.dae.parameters({**self.file.values, **sizes})
                named = self.dae.named(*self.sizer.solve(p, wanted.given))
                sizes |= {name: named[name] for name in wanted.size}
        return sizes

    def _size_part(self, dae: Dae, design: Design, values: Mapping[str, float]) -> dict[str, float]:
        if fixed := [name for name in design.size if name in self.file.values]:
            raise InputError(f"{fixed[0]} is sized here and also given in [values]. Remove one of the two.")
        given = {name: value for name, value in {**values, **design.given}.items() if name in dae.known_index}
        targets = {name: value for name, value in design.given.items() if name not in dae.known_index}
        named = dae.named(*size(dae, dae.parameters(given), design.size, targets))
        return {name: named[name] for name in design.size}

    def _check_advice(self) -> None:
        for name, span in self.file.advice.items():
            signal = self.dae.known(name)
            if signal.checked(span.min) > signal.checked(span.max):
                raise InputError(f"in [advice], the min of {name} is above its max.")

    @contextmanager
    def _blamed(self, where: str = "") -> Iterator[None]:
        try:
            yield
        except TwinError as error:
            raise type(error)(f"{where or self.path}: {error}") from None


def _fingerprint(dae: Dae) -> str:
    equations = (function.serialize() for function in (dae.residual, dae.values, dae.start))
    signals = (f"{s.name} {s.default} {s.listed} {type(s.declared)} {vars(s.declared)}" for s in dae.signals)
    return cache.digest(*equations, *signals, *dae.labels)


def load(model: str | Path, *, as_published: bool = False) -> Model:
    """A shipped model by its name, or a model file by its path. `as_published` switches on its source's conventions."""
    return load_variant(model, Variant(as_published))


def load_variant(model: str | Path, variant: Variant) -> Model:
    path = files.locate(model, "models")
    return Model(path, applied(read_written(path), variant, path), variant=variant)
