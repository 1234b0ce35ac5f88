"""Air along a surface of one temperature, with a Lewis number of one."""

from twin.components.fluids import AIR, TRACE_FLOW, WATER, forward
from twin.components.thermal import ThermalMass
from twin.maths import Real, exp
from twin.media import humid_air
from twin.modelling import Equations, Stream, Variable


class AirContact(ThermalMass):
    """One slice of a coil or a tower. The air holds nothing, and passes in no time."""

    air = Stream(AIR)
    water = Stream(WATER)

    heat = Variable("kW", "Enthalpy that the air loses")
    dried = Variable("kg_s", "Vapour that the air loses")

    def closeness(self, mass_conductance: Real) -> Real:
        """How far the air gets on its way to the surface's state."""
        return 1 - exp(-mass_conductance / (forward(self.air.flow) + TRACE_FLOW))

    def air_side(self, temperature: Real, humidity: Real) -> Equations:
        """The balances, given the state that leaves."""
        inlet, outlet, flow = self.air.inlet, self.air.outlet, forward(self.air.flow)
        drop = humid_air.enthalpy(inlet.temperature, inlet.humidity) - humid_air.enthalpy(temperature, humidity)
        yield "air temperature", outlet.temperature == temperature
        yield "air humidity", outlet.humidity == humidity
        yield "air pressure", outlet.pressure == inlet.pressure
        yield "air energy", self.heat == flow * drop
        yield "air moisture", self.dried == flow * (inlet.humidity - humidity)
