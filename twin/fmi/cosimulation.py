"""A running co-simulation, addressed by signal names."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from twin.errors import InputError, SolveError, suggestion
from twin.fmi import saved, wiring
from twin.fmi.assembly import assemble
from twin.fmi.master import Master
from twin.fmi.plan import Plan
from twin.fmi.rig import Place
from twin.fmi.wiring import Address
from twin.maths import Vector


class CoSimulation:
    """Starts at the model's steady state for these values. Close it, or use it in a `with`."""

    def __init__(self, plan: Plan, values: Mapping[str, float] | None = None, backend: str = "fmpy") -> None:
        self._plan = plan
        self._rig = rig = assemble(plan, values or {}, backend)
        self._readers: dict[tuple[str, ...], Callable[[], dict[str, float]]] = {}
        self._given: dict[str, float] = {}
        self.shown = rig.shown
        try:
            self.master = Master(rig.units, rig.connections, rig.stepping)
            self.master.observer = rig.cuts
            self._write(rig.starts | self._addressed(values or {}))
            self.master.start()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._rig.close()

    def gives(self, name: str) -> bool:
        return name in self._rig.readable

    def set(self, values: Mapping[str, float]) -> None:
        """Inputs and parameters, from now on."""
        changed = {name: value for name, value in values.items() if self._given.get(name) != value}
        addressed = self._addressed(changed)
        for address in addressed:
            if wiring.terminal(self._rig.units, address).fixed:
                raise InputError(f"{':'.join(address)} can be set only before the run starts.")
        if addressed:
            self._write(addressed)
            self._given |= changed
            self.master.refresh()

    def state(self) -> bytes:
        """Inputs, parameters, states, the time and the master's step. The figures of `report` are not part of it."""
        return saved.pack(self._plan.build, self.master.save())

    def restore(self, state: bytes) -> None:
        """Returns to a `state` of this or any other instance of the same plan."""
        self.master.load(saved.unpack(self._plan.build, state))
        self._given.clear()

    def advance(self, seconds: float) -> None:
        self.master.advance(seconds)

    def read(self, names: Sequence[str]) -> dict[str, float]:
        key = tuple(names)
        if key not in self._readers:
            self._readers[key] = self._reader(key)
        return self._readers[key]()

    def report(self) -> dict[str, Any]:
        """How good the coupling has been so far. docs/fmi.md defines the figures."""
        master, cuts = self.master, self._rig.cuts
        lost = cuts.lost() if cuts else None
        return {
            "notes": master.notes,
            "steps": master.steps,
            "rollbacks": master.rollbacks,
            "coupling_error": float(master.worst.max(initial=0.0)),
            "worst_connection": str(master.connections[master.worst.argmax()]) if master.connections else None,
            "energy_lost_kWh": None if lost is None else sum(lost.values()),
            "energy_lost_by_cut_kWh": lost,
        }

    def _addressed(self, values: Mapping[str, float]) -> dict[Address, float]:
        model, settable, addressed = self._plan.model, self._rig.settable, dict[Address, float]()
        for name, value in values.items():
            if model and ":" not in name:
                value = model.dae.known(name).checked(value)
            if name not in settable:
                raise InputError(f"No unit of {self._plan.path} lets {name} be set.{suggestion(name, settable)}")
            addressed |= {place.address: place.factor * value + place.offset for place in settable[name]}
        return addressed

    def _write(self, values: Mapping[Address, float]) -> None:
        by_unit: dict[str, dict[str, float]] = defaultdict(dict)
        for (name, variable), value in values.items():
            by_unit[name][variable] = value
        for name, given in by_unit.items():
            unit = self._rig.units[name]
            try:
                unit.slave.writer([unit.terminals[variable] for variable in given])(np.array(list(given.values())))
            except SolveError as error:
                raise InputError(f"The unit {name} refuses a value. {error}") from None

    def _reader(self, names: Sequence[str]) -> Callable[[], dict[str, float]]:
        readable, units = self._rig.readable, self._rig.units
        by_unit: dict[str, dict[str, Place]] = defaultdict(dict)
        for name in names:
            if name not in readable:
                raise InputError(f"No unit of {self._plan.path} gives {name}.{suggestion(name, readable)}")
            by_unit[readable[name].address[0]][name] = readable[name]
        parts: list[tuple[list[str], Callable[[], Vector], Vector, Vector]] = [
            (
                list(places),
                units[unit].slave.reader([wiring.terminal(units, place.address) for place in places.values()]),
                np.array([place.factor for place in places.values()]),
                np.array([place.offset for place in places.values()]),
            )
            for unit, places in by_unit.items()
        ]

        def read() -> dict[str, float]:
            values = dict.fromkeys(names, 0.0)
            for keys, reader, factor, offset in parts:
                values.update(zip(keys, ((reader() - offset) / factor).tolist(), strict=True))
            return values

        return read
