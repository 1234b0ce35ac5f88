from twin.components.fluids import STEAM, WATER, forward
from twin.components.heat_transfer import against_wall
from twin.components.shell import Shell
from twin.media import water
from twin.modelling import Equations, Inlet, Outlet, State, der


class Condenser(Shell):
    """Vapour condenses at one temperature and drains at once, as saturated liquid."""

    vapour = Inlet(STEAM)
    condensate = Outlet(WATER)

    temperature = State("C", "Condensing temperature", 38, minimum=-20, maximum=200)

    def equations(self) -> Equations:
        metal = self.metal * self.area
        transfer = against_wall(self.conductance, self.water_rate(self.temperature))
        yield "saturation", self.pressure == water.saturation_pressure(self.temperature)
        yield "inlet pressure", self.vapour.pressure == self.pressure
        yield "mass", self.condensate.flow == self.vapour.flow
        yield "condensate state", self.condensate.temperature == self.temperature
        yield "heat transfer", self.heat == transfer * (self.temperature - self.water.inlet.temperature)
        yield from self.water_side(self.heat)
        yield self.loss(metal, self.temperature)
        released = forward(self.vapour.flow) * (self.vapour.enthalpy - water.enthalpy(self.temperature))
        yield "energy", metal * der(self.temperature) == released - self.heat - self.heat_loss
