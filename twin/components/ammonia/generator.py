from twin.components.ammonia.fluid import AMMONIA_WATER, leaves
from twin.components.ammonia.vessel import BoilingVessel, SolutionVessel
from twin.components.exhaust_tubes import ExhaustTubes
from twin.components.heat_transfer import against_glide
from twin.components.shell import WaterTubes, overflow
from twin.media import ammonia_water
from twin.modelling import Equations, Inlet, Parameter


class GeneratorVessel(BoilingVessel, SolutionVessel):
    """Boils ammonia out of the rich solution. Saturated poor solution leaves over a weir.

    A boiler is well mixed, so its vapour is as hot as the poor solution, and wet. In a `column` the solution runs
    down against the vapour and the heating medium, and the vapour leaves in equilibrium with the feed.
    """

    reflux = Inlet(AMMONIA_WATER)

    drain_time = Parameter("s", "Time constant of the solution above the weir", 2, minimum=0.1)

    column = False

    def equations(self) -> Equations:
        rate, glide = self.other_rate(self.temperature), self.glide(-1) if self.column else 0.0
        top = self.temperature - glide, self.pressure
        made = ammonia_water.equilibrium(*top)[1]
        yield "approach", self.approach == self.other_temperature - self.temperature
        yield "heat transfer", self.heat == against_glide(self.conductance, rate, self.approach, glide)
        yield from self.other_side(-self.heat)
        yield from self.boiled_off(self.vapour, self.covered)
        yield from leaves("vapour", self.vapour, top[0], made, ammonia_water.vapour_enthalpy(*top, made))
        yield from self.drained(overflow(self.level * self.charge, self.charge, self.drain_time))
        yield from self.pool([self.solution_in, self.reflux], [self.solution_out, self.vapour], self.heat)


class Generator(WaterTubes, GeneratorVessel):
    pass


class ExhaustGenerator(ExhaustTubes, GeneratorVessel):
    pass
