"""Cuts a model into units at its parts, and finds the connections between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path

from twin import cache
from twin.errors import InputError, listing
from twin.fmi.export import Options, draft
from twin.fmi.interface import Interface
from twin.fmi.wiring import Address, Connection
from twin.systems.model import Model


class Split:
    """With no parts named, the whole model is the one unit."""

    def __init__(self, model: Model, parts: Sequence[str], step: float) -> None:
        self.model, self.step = model, step
        self.daes = {name: model.part(name) for name in parts} or {model.name: model.dae}
        self._check_cover()
        whole = model.dae
        self.members: dict[str, list[Address]] = defaultdict(list)
        """For each quantity of the whole model, where in the units it appears."""
        for unit, dae in self.daes.items():
            for signal in dae.signals:
                self.members[whole.source[signal.name]].append((unit, signal.name))
        self.connections = [
            Connection(self._provider(signal.name), (unit, signal.name))
            for unit, dae in self.daes.items()
            for signal in dae.knowns
            if signal.name not in whole.known_index
        ]

    def _check_cover(self) -> None:
        owners = defaultdict(list)
        for unit, dae in self.daes.items():
            for state in dae.states:
                owners[state.name].append(unit)
        if twice := next((units for units in owners.values() if len(units) > 1), None):
            raise InputError(f"The units {listing(twice)} overlap. Name each part of the model once.")
        if missing := [state.name for state in self.model.dae.states if state.name not in owners]:
            raise InputError(f"No unit holds {listing(missing, 3)}. Add its part to [units].")

    def _provider(self, name: str) -> Address:
        """The unit that computes this quantity, or else the one that is given it and passes it on."""
        whole = self.model.dae
        candidates = [
            (unit, other)
            for unit, other in self.members[whole.source[name]]
            if other not in self.daes[unit].known_index
            and (
                self.daes[unit].source[other] not in self.daes[unit].known_index
                or self.daes[unit].source[other] in whole.known_index
            )
        ]
        if not candidates:
            raise InputError(f"No unit gives {name}. Add the part that computes it to [units].")
        # At a port if there is one, and there at the outlet, which is where an engineer looks for it.
        return min(candidates, key=lambda at: (at[1] not in self.daes[at[0]].boundary, "_in_" in at[1]))

    @cached_property
    def _point(self) -> dict[str, float]:
        return self.model.steady({})

    def interface(self, unit: str, steady: bool = False) -> Interface:
        outputs = {c.source[1] for c in self.connections if c.source[0] == unit}
        return Interface(self.daes[unit], self._point, outputs | {s.name for s in self.model.shown}, steady)

    def fmus(self, units: Iterable[str], options: Options) -> dict[str, Path]:
        """The units' FMUs in the cache. Those that are missing are built side by side."""
        model = self.model
        key = cache.digest(model.key, model.file.model_dump_json(), *sorted(self.daes), repr(options), str(self.step))
        paths = {unit: cache.place(key + unit, ".fmu") for unit in units}
        missing = sorted((u for u in paths if not paths[u].exists()), key=lambda u: -len(self.daes[u].states))
        title = model.file.title or model.name
        pool = ThreadPoolExecutor(2)
        try:
            builds = {}
            for unit in missing:
                about = title if self.daes[unit] is model.dae else f"The part '{unit}' of {title}"
                builds[unit] = pool.submit(
                    draft(self.interface(unit, options.steady), options, about, self.step).finish
                )
            for unit, build in builds.items():
                cache.made(paths[unit], build.result)
        finally:
            pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the queue
        return paths
