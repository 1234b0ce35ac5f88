"""The vapour-compression cycle that is compared with TESPy. cycle.toml gives its numbers."""

from twin.maths import log
from twin.media.refrigerants import refrigerant
from twin.modelling import Component, Equations, Input, Output, Parameter, Variable


class Cycle(Component):
    """R134a leaves the evaporator and the condenser saturated. Each exchanges heat with a constant temperature."""

    room = Input("C", "Temperature of the cold room", minimum=-20, maximum=30)
    outside = Input("C", "Temperature around the condenser", minimum=0, maximum=60)
    evaporator = Parameter("kW_K", "Conductance of the evaporator", minimum=0)
    condenser = Parameter("kW_K", "Conductance of the condenser", minimum=0)
    suction = Parameter("m3_s", "Flow into the compressor", minimum=0)
    efficiency = Parameter("pct", "Isentropic efficiency", minimum=10, maximum=100)
    boiling = Variable("C", "Boiling temperature", -5, minimum=-30, maximum=30)
    condensing = Variable("C", "Condensing temperature", 55, minimum=0, maximum=90)
    cooling = Output("kW", "Heat taken from the room")
    power = Output("kW", "Power of the compressor")

    def equations(self) -> Equations:
        fluid = refrigerant("R134a")
        low, high = fluid.boiling_at(self.boiling), fluid.boiling_at(self.condensing)
        flow, entering = self.suction * low.vapour.density, low.vapour.enthalpy
        work = (high.isentropic_enthalpy(low, entering) - entering) / self.efficiency
        hot_end, cold_end = high.temperature(entering + work) - self.outside, self.condensing - self.outside
        yield "cooling", self.cooling == flow * (entering - high.liquid.enthalpy)
        yield "power", self.power == flow * work
        yield "evaporator", self.cooling == self.evaporator * (self.room - self.boiling)
        yield (
            "condenser",
            (self.cooling + self.power) * log(hot_end / cold_end) == self.condenser * (hot_end - cold_end),
        )
