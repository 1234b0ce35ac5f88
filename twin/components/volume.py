"""Stirred volumes. They give every liquid path its lag, and a temperature when it stands still."""

from twin.components.fluids import SOLUTION, WATER, forward
from twin.components.thermal import SolutionMass, ThermalMass
from twin.maths import Real
from twin.media import libr, water
from twin.modelling import Equations, Input, Inventory, Parameter, State, Stream, assign, connect, der, start
from twin.modelling.ports import Passage

CHARGE_FRACTION = 0.55
"""A machine's holdups are stated for solution of this strength."""

TYPICAL_SOLUTION_HEAT_CAPACITY = 2000.0


class _Volume(ThermalMass):
    liquid: Stream
    mass = Parameter("kg", "Liquid held, with the metal around it as its equivalent", 1000, minimum=1e-6)
    heat = Input("kW", "Heat added", 0)
    temperature = State("C", "Temperature", 30, minimum=-30, maximum=200)

    def serve(self, passage: Passage, mass: Real, heat: Real) -> Equations:
        """For the component that contains it: be the inside of that passage."""
        yield connect(passage.inlet, self.liquid, passage.outlet)
        yield assign(self.mass, mass)
        yield assign(self.heat, heat)


class WaterVolume(_Volume):
    liquid = Stream(WATER)

    def equations(self) -> Equations:
        stream, own = self.liquid, water.enthalpy(self.temperature)
        yield "stirred", stream.outlet.temperature == self.temperature
        carried = forward(stream.flow) * (water.enthalpy(stream.inlet.temperature) - own)
        yield from self.stores(
            carried + self.heat, self.mass * water.TYPICAL_HEAT_CAPACITY, self.temperature, self.mass * own
        )


class SolutionVolume(SolutionMass, _Volume):
    liquid = Stream(SOLUTION)
    salt = Inventory("kg", "Salt held", minimum=0)

    def equations(self) -> Equations:
        inlet, outlet, flow = self.liquid.inlet, self.liquid.outlet, forward(self.liquid.flow)
        fraction = self.salt / self.mass
        own = libr.enthalpy(self.temperature, fraction)
        yield start(self.salt, CHARGE_FRACTION * self.mass)
        yield "stirred", outlet.temperature == self.temperature
        yield "concentration", outlet.fraction == fraction
        yield "salt", der(self.salt) == flow * (inlet.fraction - fraction)
        carried = flow * (libr.enthalpy(inlet.temperature, inlet.fraction) - own)
        yield from self.stores(
            carried + self.heat, self.mass * TYPICAL_SOLUTION_HEAT_CAPACITY, self.temperature, self.mass * own
        )
