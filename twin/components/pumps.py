"""Pumps. All their shaft work ends as heat in the liquid; the motor's loss goes to the room."""

from twin.components.fluids import SOLUTION, WATER, forward
from twin.maths import Real
from twin.media import libr, water
from twin.modelling import Component, Equations, Input, Output, Parameter, Stream, Variable


class _Pump(Component):
    efficiency = Parameter("pct", "Hydraulic efficiency", 80, minimum=1, maximum=100)
    motor_efficiency = Parameter("pct", "Efficiency of the motor", 95, minimum=1, maximum=100)
    shaft = Variable("kW", "Shaft power")
    electric = Output("kW", "Electric power")

    def power(self, flow: Real, work: Real) -> Equations:
        yield "shaft power", self.shaft == forward(flow) * work
        yield "electric power", self.electric == self.shaft / self.motor_efficiency


class Pump(_Pump):
    """Sets the flow of a water loop whose resistance is fixed, by the affinity laws."""

    water = Stream(WATER)

    rated_flow = Parameter("kg_s", "Flow at full speed", minimum=1e-6)
    rated_rise = Parameter("kPa", "Pressure rise at full speed", 0, minimum=0)
    speed = Input("pct", "Speed", 100, minimum=0, maximum=100)

    def equations(self) -> Equations:
        entering = self.water.inlet.temperature
        work = self.rated_rise * self.speed**2 / (water.density(entering) * self.efficiency)
        yield "flow", self.water.flow == self.speed * self.rated_flow
        yield "energy", self.water.outlet.temperature == water.temperature(water.enthalpy(entering) + work)
        yield from self.power(self.water.flow, work)


class SolutionPump(_Pump):
    """Lifts the solution from one shell to the next."""

    solution = Stream(SOLUTION)

    rise = Input("kPa", "Pressure rise")

    def equations(self) -> Equations:
        inlet, outlet = self.solution.inlet, self.solution.outlet
        work = forward(self.rise) / (libr.density(inlet.temperature, inlet.fraction) * self.efficiency)
        yield "salt", outlet.fraction == inlet.fraction
        yield (
            "energy",
            outlet.temperature == inlet.temperature + work / libr.heat_capacity(inlet.temperature, inlet.fraction),
        )
        yield from self.power(self.solution.flow, work)
