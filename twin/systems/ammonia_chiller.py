"""An ammonia-water machine with water on all its vessels."""

from twin.components.ammonia.absorber import Absorber
from twin.components.ammonia.condenser import Condenser
from twin.components.ammonia.evaporator import Evaporator
from twin.components.ammonia.generator import Generator
from twin.components.ammonia.rectifier import WaterCooledRectifier
from twin.components.junctions import Branches
from twin.maths import Real
from twin.modelling import Equations, assign, connect
from twin.systems.ammonia_cycle import AmmoniaCycle
from twin.systems.chiller import WaterChiller


class AmmoniaChiller(WaterChiller, AmmoniaCycle):
    """Cooling water passes the absorber first, or with `parallel_cooling` beside the condenser and the rectifier."""

    generator: Generator
    rectifier: WaterCooledRectifier
    condenser: Condenser
    evaporator: Evaporator
    absorber: Absorber

    def __init__(self, parallel_cooling: bool = False, column: bool = True) -> None:
        super().__init__()
        self.generator = Generator(coefficient=1100, temperature=80, vapour_conductance=3e-4)
        self.generator.column = column
        self.rectifier, self.condenser = WaterCooledRectifier(purity=99.8), Condenser(coefficient=1500)
        self.evaporator = Evaporator(coefficient=1200, temperature=6, spill=3)
        self.absorber = Absorber(coefficient=900, temperature=35)
        self.cooling_split = Branches() if parallel_cooling else None

    def equations(self) -> Equations:
        cooling, split = self.cooling_water, self.cooling_split
        absorber, high_side = self.absorber.water, (self.condenser.water, self.rectifier.water)
        yield from self.cycle()
        yield connect(self.hot_water.inlet, self.generator.water, self.hot_water.outlet)
        yield connect(self.chilled_water.inlet, self.evaporator.water, self.chilled_water.outlet)
        if split:
            yield connect(cooling.inlet, split.water, cooling.outlet)
            yield connect(split.first, absorber, split.first)
            yield connect(split.second, *high_side, split.second)
        else:
            yield connect(cooling.inlet, absorber, *high_side, cooling.outlet)
        yield assign(self.rectifier.holdup, self.condenser.tube_water * self.condenser.area / 4)
        yield from self.metered(self.generator.conductance)

    def sequenced(self, pump_flow: Real, diluting: Real) -> Equations:
        """Nothing can crystallize, so there is nothing to dilute."""
        yield assign(self.solution, pump_flow)
