from twin.components.ammonia.fluid import AMMONIA_WATER, leaves_as_liquid
from twin.components.fluids import forward
from twin.components.heat_transfer import against_wall
from twin.components.shell import PlainMedium, Shell, WaterTubes
from twin.media import ammonia_water
from twin.modelling import Equations, Inlet, Outlet, State, Variable


class CondenserVessel(Shell):
    """All the heat passes at the condensate's bubble point, and the condensate drains at once.

    With `pure`, the pressure is that of pure ammonia instead, which leaves the condensate slightly subcooled.
    """

    vapour = Inlet(AMMONIA_WATER)
    condensate = Outlet(AMMONIA_WATER)

    temperature = State("C", "Temperature of the condensate", 40, minimum=-43, maximum=100)
    approach = Variable("K", "That temperature above the entering coolant")

    pure = False

    def equations(self) -> Equations:
        vapour, condensate, metal = self.vapour, self.condensate, self.metal * self.area
        bubble = ammonia_water.bubble_pressure(self.temperature, 1.0 if self.pure else vapour.fraction)
        yield "saturation", self.pressure == bubble
        yield "inlet pressure", vapour.pressure == self.pressure
        yield "outlet pressure", condensate.pressure == self.pressure
        yield "mass", condensate.flow == vapour.flow
        yield from leaves_as_liquid("condensate", condensate, self.temperature, vapour.fraction)
        yield "approach", self.approach == self.temperature - self.other_temperature
        transfer = against_wall(self.conductance, self.other_rate(self.temperature))
        yield "heat transfer", self.heat == transfer * self.approach
        yield from self.other_side(self.heat)
        released = forward(vapour.flow) * (vapour.enthalpy - condensate.enthalpy)
        yield from self.stores(released - self.heat, metal, self.temperature)


class Condenser(WaterTubes, CondenserVessel):
    pass


class PlainCondenser(PlainMedium, CondenserVessel):
    pass
