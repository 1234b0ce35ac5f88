"""Advice for one operating point, with the chiller running or stopped, whichever earns more."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from twin.advisory.optimiser import EARNINGS, Optimiser, limit_size
from twin.errors import InputError, SolveError
from twin.systems.model import Model

ENABLED = "chiller.enabled"
_DEMAND = "engine.demand_kW"

_SWITCHING = 1.0
"""US$/h that starting or stopping the chiller must earn."""


@dataclass(frozen=True)
class Advice:
    """`predicted` is the steady state with the setpoints. `binding` names the limits and ranges that it touches."""

    setpoints: dict[str, float]
    predicted: dict[str, float]
    gain_USD_h: float
    binding: list[str]
    present: dict[str, float]
    broken_now: list[str] = field(default_factory=list)
    """Limits that the present setpoints break. Keeping them can cost money, so the gain may be negative."""


class Advisor:
    """Use one for each thread."""

    def __init__(self, model: Model) -> None:
        if _DEMAND not in model.file.advice:
            raise InputError(f"{model.path} has no range for {_DEMAND} in [advice], so there is nothing to advise.")
        self._model, self._optimiser = model, Optimiser(model)

    def advise(self, values: Mapping[str, float], last: Advice | None = None) -> Advice:
        """For the model file's values with these in their place. The last advice makes the search shorter."""
        model, ranges = self._model, self._model.file.advice
        present = model.steady(values)
        if present[_DEMAND] < 1:
            raise InputError(f"The engine is stopped, since {_DEMAND} is zero. Advice is for a running engine.")
        middle = {name: (span.min + span.max) / 2 for name, span in ranges.items()}
        load = {_DEMAND: present["engine.electric_kW"]}
        starts = [last.setpoints if last and last.setpoints[ENABLED] else load, middle | load]
        options = []
        for enabled in (1.0, 0.0):
            search = (starts, list(ranges)) if enabled else ([load], [_DEMAND])
            with contextlib.suppress(SolveError):  # the other way of running may still work
                # With its protection on, the engine would hide a broken limit by shedding load.
                conditions = model.steady({**values, **load, ENABLED: enabled, "engine.protection": 0}, present)
                if (best := self._optimiser.best(conditions, *search)) is None:
                    continue
                setpoints = {**best, ENABLED: enabled}
                point = model.steady({**values, **setpoints}, conditions)
                if not model.warnings(point):
                    options.append((point[EARNINGS] - _SWITCHING * (enabled != present[ENABLED]), setpoints, point))
        if not options:
            broken = "; ".join(model.warnings(present))
            raise SolveError(f"No setpoints in the ranges of [advice] were found that keep every limit. Now: {broken}.")
        _, setpoints, point = max(options, key=lambda option: option[0])
        return Advice(
            setpoints=setpoints,
            predicted={name: point[name] for name in (*(s.name for s in model.shown), *model.file.limits, EARNINGS)},
            gain_USD_h=point[EARNINGS] - present[EARNINGS],
            binding=self._binding(point),
            present={name: present[name] for name in setpoints},
            broken_now=model.warnings(present),
        )

    def _binding(self, point: Mapping[str, float]) -> list[str]:
        ranges = {name: (span.min, span.max) for name, span in self._model.file.advice.items()}
        ends = self._model.limits(point) | (ranges if point[ENABLED] else {_DEMAND: ranges[_DEMAND]})
        return [
            name
            for name, pair in ends.items()
            if min(abs(point[name] - end) for end in pair) < 0.01 * limit_size(self._model.dae.signal(name))
        ]
