from twin.components.ammonia.fluid import AMMONIA_WATER
from twin.components.ammonia.vessel import SolutionVessel
from twin.components.heat_transfer import against_glide
from twin.components.shell import PlainMedium, WaterTubes
from twin.modelling import Equations, Inlet, Input


class AbsorberVessel(SolutionVessel):
    """Poor solution takes up the refrigerant, in counterflow to the coolant. Saturated rich solution leaves."""

    vapour = Inlet(AMMONIA_WATER)

    draw = Input("kg_s", "Flow that the solution pump draws while the sump has solution", minimum=0)

    def equations(self) -> Equations:
        rate = self.other_rate(self.temperature)
        yield "approach", self.approach == self.temperature - self.other_temperature
        yield "heat transfer", self.heat == against_glide(self.conductance, rate, self.approach, self.glide(1))
        yield from self.other_side(self.heat)
        yield from self.drained(self.draw * self.covered)
        yield from self.pool([self.solution_in, self.vapour], [self.solution_out], -self.heat)


class Absorber(WaterTubes, AbsorberVessel):
    pass


class PlainAbsorber(PlainMedium, AbsorberVessel):
    pass
