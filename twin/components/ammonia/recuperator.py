from functools import partial

from twin.components.ammonia.fluid import AMMONIA_WATER, leaves
from twin.components.fluids import TRACE_FLOW, forward
from twin.components.heat_transfer import capacity_rate, counterflow
from twin.components.thermal import Exchanger
from twin.maths import minimum
from twin.media import ammonia_water
from twin.modelling import Equations, Parameter, Stream, Variable


class Recuperator(Exchanger):
    """A hot liquid warms a stream that may boil, in counterflow. It holds neither heat nor mass.

    A capacity rate is the mean between the two inlets, boiling included. So the effectiveness is the heat over the
    lesser of those that would bring one stream to the other's inlet temperature.
    """

    hot = Stream(AMMONIA_WATER)
    cold = Stream(AMMONIA_WATER)

    area = Parameter("m2", "Heat-transfer area; zero leaves it out", 1, minimum=0)
    effectiveness = Variable("", "Share of the greatest possible heat", minimum=0, maximum=1)
    quality = Variable("pct", "Share of the cold stream that leaves as vapour")

    def equations(self) -> Equations:
        hot, cold = self.hot.inlet, self.cold.inlet
        ends = hot.temperature, cold.temperature
        rates = [
            capacity_rate(port.flow, partial(enthalpy, pressure=port.pressure, x=port.fraction), *ends)
            for port, enthalpy in ((hot, ammonia_water.liquid_enthalpy), (cold, ammonia_water.enthalpy))
        ]
        transfer = counterflow(self.conductance, *rates)
        yield "heat transfer", self.heat == transfer * (hot.temperature - cold.temperature)
        yield "effectiveness", self.effectiveness == transfer / minimum(*rates)
        cooled = hot.enthalpy - self.heat / (forward(hot.flow) + TRACE_FLOW)
        warmed = cold.enthalpy + self.heat / (forward(cold.flow) + TRACE_FLOW)
        liquid = ammonia_water.liquid_temperature(cooled, hot.pressure, hot.fraction)
        boiling, quality = ammonia_water.flash(warmed, cold.pressure, cold.fraction)
        yield "hot pressure", self.hot.outlet.pressure == hot.pressure
        yield "cold pressure", self.cold.outlet.pressure == cold.pressure
        yield from leaves("hot", self.hot.outlet, liquid, hot.fraction, cooled)
        yield from leaves("cold", self.cold.outlet, boiling, cold.fraction, warmed)
        yield "quality", self.quality == quality
