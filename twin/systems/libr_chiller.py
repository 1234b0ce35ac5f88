"""A LiBr machine with water on all its shells."""

from twin.components.junctions import Branches
from twin.components.shell import Shell, WaterTubes
from twin.maths import Real
from twin.modelling import Equations, assign, connect
from twin.modelling.ports import Passage
from twin.systems.chiller import WaterChiller
from twin.systems.libr_cycle import ON_WATER, LibrCycle, Shells


class LibrChiller(WaterChiller, LibrCycle):
    """Cooling water passes the absorbers first, or with `parallel_cooling` beside the condenser."""

    def __init__(self, parallel_cooling: bool = False, shells: Shells = ON_WATER) -> None:
        super().__init__(shells)
        self.cooling_split = Branches() if parallel_cooling else None

    def equations(self) -> Equations:
        cooling, split, absorbers, condenser = (
            self.cooling_water,
            self.cooling_split,
            self.absorbers(),
            tubes(self.condenser),
        )
        yield from self.cycle()
        yield from self.hot_path()
        yield connect(self.chilled_water.inlet, tubes(self.evaporator), self.chilled_water.outlet)
        if split:
            yield connect(cooling.inlet, split.water, cooling.outlet)
            yield connect(split.first, *absorbers, split.first)
            yield connect(split.second, condenser, split.second)
        else:
            yield connect(cooling.inlet, *absorbers, condenser, cooling.outlet)
        yield from self.metered(self.desorber.conductance)

    def hot_path(self) -> Equations:
        yield connect(self.hot_water.inlet, tubes(self.desorber), self.hot_water.outlet)

    def absorbers(self) -> list[Passage]:
        return [tubes(self.absorber)]

    def sequenced(self, pump_flow: Real, diluting: Real) -> Equations:
        yield assign(self.solution, pump_flow)
        yield assign(self.dilution, diluting)


def tubes(shell: Shell) -> Passage:
    assert isinstance(shell, WaterTubes)
    return shell.water
