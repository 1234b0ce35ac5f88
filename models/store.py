"""An example of your own component: a chilled-water store. store.toml gives its numbers.

Try it with: twin solve store --set store.flow_kg_s=0.1
"""

from twin.media import water
from twin.modelling import Component, Equations, Input, Output, Parameter, State, der


class Store(Component):
    """A stirred tank that warms through its wall. Values are declared in any unit; equations see SI."""

    water_in = Input("C", "Temperature of the water that enters", minimum=0, maximum=95)
    flow = Input("kg_s", "Water flow", minimum=0)
    outside = Input("C", "Temperature around the tank")
    mass = Parameter("kg", "Water held", minimum=1)
    wall = Parameter("kW_K", "Conductance of the wall", 1, minimum=0)
    temperature = State("C", "Temperature of the water", 10)
    gain = Output("kW", "Heat that enters through the wall")

    def equations(self) -> Equations:
        own = water.enthalpy(self.temperature)
        yield "wall", self.gain == self.wall * (self.outside - self.temperature)
        yield "energy", der(self.mass * own) == self.flow * (water.enthalpy(self.water_in) - own) + self.gain
