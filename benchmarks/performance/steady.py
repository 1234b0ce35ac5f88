"""Steady points of one refrigeration cycle, here and in TESPy."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np
from tespy.components import Compressor, CycleCloser, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network
from timing import Row, faster, in_turn

import twin
from twin.units import ZERO_CELSIUS

INPUTS, RESULTS = ("cycle.room_C", "cycle.outside_C"), ["cycle.cooling_kW", "cycle.power_kW"]
_PHASES = np.linspace(0, 2 * np.pi, 40, endpoint=False)
POINTS = np.column_stack([5 + 5 * np.cos(_PHASES), 30 + 10 * np.sin(_PHASES)])
"""A closed path, so that the first point follows the last as any other does."""
LAPS = 50
"""Ours go round more often, to last long enough to be timed."""


class InTespy:
    def __init__(self, sizes: Mapping[str, float]) -> None:
        self._network, closer, compressor = Network(iterinfo=False), CycleCloser("closer"), Compressor("compressor")
        self._exchangers = evaporator, condenser = SimpleHeatExchanger("evaporator"), SimpleHeatExchanger("condenser")
        parts = (closer, evaporator, compressor, condenser, Valve("valve"), closer)
        self._lines = _, suction, _, liquid, _ = [Connection(a, "out1", b, "in1") for a, b in pairwise(parts)]
        self._network.add_conns(*self._lines)
        compressor.set_attr(eta_s=sizes["cycle.efficiency_pct"] / 100)
        evaporator.set_attr(pr=1)
        condenser.set_attr(pr=1)
        # It needs a start: first with both temperatures given, and then with the conductances in their place.
        suction.set_attr(fluid={"R134a": 1}, x=1, v=sizes["cycle.suction_m3_s"], T=ZERO_CELSIUS)
        liquid.set_attr(x=0, T=ZERO_CELSIUS + 42)
        self._network.solve("design")
        suction.set_attr(T=None)
        liquid.set_attr(T=None)
        evaporator.set_attr(UA=1e3 * sizes["cycle.evaporator_kW_K"])
        condenser.set_attr(UA=1e3 * sizes["cycle.condenser_kW_K"])

    def solve(self, point: list[float]) -> list[float]:
        for exchanger, temperature in zip(self._exchangers, point, strict=True):
            exchanger.set_attr(Tamb=ZERO_CELSIUS + temperature)
        self._network.solve("design", skip_postprocess=True)
        assert self._network.converged
        wet, suction, discharge = (line.h.val_SI for line in self._lines[:3])
        flow = self._lines[0].m.val_SI
        return [flow * (suction - wet) / 1e3, flow * (discharge - suction) / 1e3]


def rows() -> Iterator[Row]:
    model = twin.load(Path(__file__).with_name("cycle.toml"))
    first, many = model.solve(), np.tile(POINTS, (LAPS, 1))
    peer = InTespy(first)

    def singly() -> list[list[float]]:
        solution, found = first, []
        for point in many.tolist():
            solution = model.solve(dict(zip(INPUTS, point, strict=True)), near=solution)
            found.append([solution[name] for name in RESULTS])
        return found

    def batch() -> np.ndarray:
        return model.sweep(dict(zip(INPUTS, many.T, strict=True)))[RESULTS].to_numpy()

    def theirs() -> list[list[float]]:
        return [peer.solve(point) for point in POINTS.tolist()]

    reference = np.tile(theirs(), (LAPS, 1))
    errors = [np.abs(work() / reference - 1).max() for work in (singly, batch)]
    assert max(errors) < 1e-3, f"The two cycles differ by {max(errors):.2%}."
    *ours, their = in_turn(singly, batch, theirs)
    works = ("A steady point of a refrigeration cycle, warm", f"The same, in a batch of {len(many):,}")
    for work, seconds, error, target in zip(works, ours, errors, (20, 100), strict=True):
        accuracy = f"Cooling and power agree to {100 * error:.1g} %"
        yield faster(work, seconds / len(many), "TESPy", their / len(POINTS), target, accuracy)
