"""A double-effect LiBr machine: the vapour of the high desorber heats the low one as it condenses."""

from dataclasses import replace

from twin.components.condenser import CondensingTubes
from twin.components.desorber import PlainDesorber, PlainTwoFeedDesorber
from twin.components.expansion_valves import RefrigerantValve
from twin.components.junctions import VapourMixer
from twin.components.shell import PlainMedium
from twin.modelling import Equations, assign, connect
from twin.modelling.ports import Port
from twin.systems.libr_chiller import LibrChiller, tubes
from twin.systems.libr_cycle import ON_WATER, HighStage, Shells, joined


class DoubleEffectCycle(HighStage):
    def add_effect(self, shells: Shells, parallel_flow: bool) -> None:
        """In parallel flow, weak solution wets the low desorber's tubes, and the high one's joins it in the sump."""
        shells = replace(shells, conventions=replace(shells.conventions, two_feeds="weak"))
        self.add_high_stage(shells, PlainTwoFeedDesorber if parallel_flow else PlainDesorber, parallel_flow)
        self.high_condenser, self.high_refrigerant_valve = CondensingTubes(temperature=70), RefrigerantValve()
        self._condenser_mixer = VapourMixer()

    def both_vapours(self, low: Port, high: Port) -> Equations:
        inside, desorber, valve = self.high_condenser, self.desorber, self.high_refrigerant_valve
        assert isinstance(desorber, PlainMedium)
        yield connect(high, inside.vapour)
        yield connect(inside.condensate, valve.liquid)
        yield from joined(self._condenser_mixer, low, valve.mixture)
        yield connect(self._condenser_mixer.outlet, self.condenser.vapour)
        yield assign(desorber.medium_in, inside.temperature)
        yield assign(desorber.medium_rate, desorber.conductance * 1e9 + 1)
        yield assign(inside.heat, desorber.heat)
        yield assign(inside.heat_capacity, desorber.metal * desorber.area)


class DoubleEffect(DoubleEffectCycle, LibrChiller):
    """Fired by water under pressure, at about 150 °C."""

    def __init__(self, parallel_cooling: bool = False, shells: Shells = ON_WATER, parallel_flow: bool = False) -> None:
        LibrChiller.__init__(self, parallel_cooling, shells)
        self.add_effect(shells, parallel_flow)

    def hot_path(self) -> Equations:
        yield connect(self.hot_water.inlet, tubes(self.high_desorber), self.hot_water.outlet)
