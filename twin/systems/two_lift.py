"""LiBr machines that lift their vapour in two steps, and so can use cooler water than a single effect can."""

from twin.components.desorber import Desorber, TwoFeedDesorber
from twin.components.junctions import Branches, VapourMixer
from twin.maths import Real
from twin.modelling import Equations, Parameter, assign, connect
from twin.modelling.ports import Passage, Port
from twin.systems.libr_chiller import LibrChiller, tubes
from twin.systems.libr_cycle import ON_WATER, HighStage, Shells, joined

_WEAKEST = 0.33
"""The evaporator holds enough water to dilute the auxiliary loop this far."""


class HalfEffect(LibrChiller):
    """An auxiliary loop of weaker solution absorbs the desorber's vapour, and boils it off again for the condenser."""

    auxiliary_ratio = Parameter("", "Flow of the auxiliary pump over that of the solution pump", 0.7, minimum=0)

    def __init__(self, parallel_cooling: bool = False, shells: Shells = ON_WATER) -> None:
        super().__init__(parallel_cooling, shells)
        self.auxiliary_absorber, self.auxiliary_desorber = shells.new_absorber(), shells.new_desorber()
        self.auxiliary_pump, self.auxiliary_solution_hx, self.auxiliary_valve = shells.new_stage()

    def vapour_path(self, vapour: Port) -> Equations:
        yield from self.lift(vapour)
        yield connect(self.auxiliary_desorber.vapour, self.condenser.vapour)

    def lift(self, vapour: Port) -> Equations:
        absorber, exchanger, desorber = self.auxiliary_absorber, self.auxiliary_solution_hx, self.auxiliary_desorber
        yield connect(vapour, absorber.vapour)
        yield from self.solution_loop(absorber, self.auxiliary_pump, exchanger, desorber, self.auxiliary_valve)
        yield connect(exchanger.weak, desorber.solution_in)
        yield assign(absorber.draw, self.auxiliary_ratio * self.solution)
        yield assign(absorber.charge, self.sump_ratio * self._auxiliary_charge())
        yield assign(absorber.blowdown.flow, 0)
        yield assign(absorber.blowdown.temperature, absorber.room)

    def _auxiliary_charge(self) -> Real:
        return self.auxiliary_desorber.charge + self.auxiliary_solution_hx.charge

    def refrigerant_charge(self) -> Real:
        return super().refrigerant_charge() + self.water_to_dilute(self._auxiliary_charge(), _WEAKEST)

    def hot_path(self) -> Equations:
        yield connect(self.hot_water.inlet, tubes(self.desorber), tubes(self.auxiliary_desorber), self.hot_water.outlet)

    def absorbers(self) -> list[Passage]:
        return [tubes(self.absorber), tubes(self.auxiliary_absorber)]


class DoubleLift(HighStage, HalfEffect):
    """A single effect whose hot water goes on to drive a half effect, after Schweigler and others (1998).

    With `split`, weak solution also goes straight to the lower desorber: the whole superstructure of Chun (2020).
    """

    def __init__(self, parallel_cooling: bool = False, shells: Shells = ON_WATER, split: bool = False) -> None:
        HalfEffect.__init__(self, parallel_cooling, shells)
        self.add_high_stage(shells, TwoFeedDesorber if split else Desorber, split)
        self.hot_split = Branches(share=100)  # first to the two lower desorbers, second past them
        self._condenser_mixer = VapourMixer()

    def both_vapours(self, low: Port, high: Port) -> Equations:
        yield from self.lift(low)
        yield from joined(self._condenser_mixer, high, self.auxiliary_desorber.vapour)
        yield connect(self._condenser_mixer.outlet, self.condenser.vapour)

    def hot_path(self) -> Equations:
        split = self.hot_split
        yield connect(self.hot_water.inlet, tubes(self.high_desorber), split.water, self.hot_water.outlet)
        yield connect(split.first, tubes(self.desorber), tubes(self.auxiliary_desorber), split.first)
        yield connect(split.second, split.second)
