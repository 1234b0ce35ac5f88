from twin.components.ammonia.fluid import AMMONIA_WATER, leaves
from twin.components.fluids import forward
from twin.components.pumps import _Pump
from twin.media import ammonia_water
from twin.modelling import Equations, Stream


class SolutionPump(_Pump):
    """Lifts the rich solution, taken as incompressible, to the pressure of what it feeds."""

    solution = Stream(AMMONIA_WATER)

    def equations(self) -> Equations:
        inlet, outlet = self.solution.inlet, self.solution.outlet
        density = ammonia_water.liquid_density(inlet.temperature, inlet.pressure, inlet.fraction)
        work = forward(outlet.pressure - inlet.pressure) / (density * self.efficiency)
        temperature = ammonia_water.liquid_temperature(inlet.enthalpy + work, outlet.pressure, inlet.fraction)
        yield from leaves("solution", outlet, temperature, inlet.fraction, inlet.enthalpy + work)
        yield from self.power(self.solution.flow, work)
