from twin.components.ammonia.fluid import AMMONIA_WATER, leaves
from twin.components.ammonia.vessel import BoilingVessel
from twin.components.heat_transfer import against_wall
from twin.components.shell import PlainMedium, WaterTubes
from twin.media import ammonia_water
from twin.modelling import Caution, Equations, Inlet, Parameter, State, Variable


class EvaporatorVessel(BoilingVessel):
    """A pool of refrigerant boils. Its water stays behind and raises the boiling point, so some liquid leaves too."""

    refrigerant = Inlet(AMMONIA_WATER)

    charge_fraction = Parameter("pct", "Ammonia by mass in it", 90, minimum=1, maximum=99)
    spill = Parameter("pct", "Share of the outflow that is liquid", 5, minimum=0.1, maximum=50)
    temperature = State(
        "C", "Temperature of the pool", 10, minimum=-43, maximum=120,
        caution=Caution("water would freeze on the surface, which is not modelled", below=0),
    )  # fmt: skip
    approach = Variable("K", "Temperature of what enters to be cooled, above the pool")
    glide = Variable("K", "Temperature of the pool above that at which pure ammonia would boil")

    def equations(self) -> Equations:
        state, spill = (self.temperature, self.pressure), self.spill
        boiled = ammonia_water.vapour_fraction(*state, self.fraction)
        wet = spill * ammonia_water.liquid_enthalpy(*state, self.fraction)
        enthalpy = wet + (1 - spill) * ammonia_water.vapour_enthalpy(*state, boiled)
        yield "approach", self.approach == self.other_temperature - self.temperature
        yield "glide", self.glide == self.temperature - ammonia_water.bubble_temperature(self.pressure, 1.0)
        transfer = against_wall(self.conductance, self.other_rate(self.temperature))
        yield "heat transfer", self.heat == transfer * self.approach
        yield from self.other_side(-self.heat)
        yield from self.boiled_off(self.vapour, self.covered)
        yield from leaves("vapour", self.vapour, self.temperature, boiled + spill * (self.fraction - boiled), enthalpy)
        yield from self.pool([self.refrigerant], [self.vapour], self.heat)


class Evaporator(WaterTubes, EvaporatorVessel):
    pass


class PlainEvaporator(PlainMedium, EvaporatorVessel):
    pass
