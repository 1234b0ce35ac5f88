from functools import partial

from twin.components.fluids import EXHAUST, TRACE_FLOW, composition, forward
from twin.components.water_exchanger import WaterExchanger
from twin.maths import Real
from twin.media import exhaust
from twin.modelling import Equations, Input, Stream
from twin.modelling.ports import Passage


class ExhaustHeatExchanger(WaterExchanger):
    """Exhaust heats water. A damper leads a share of the gas over the tubes; the rest joins it in the stack."""

    gas = Stream(EXHAUST)

    damper = Input("pct", "Share of the gas that passes the tubes", 100, minimum=0, maximum=100)

    def equations(self) -> Equations:
        inlet, flow = self.gas.inlet, forward(self.gas.flow)
        enthalpy = partial(exhaust.enthalpy, composition=composition(inlet))
        # The gas film governs. A conductance in step with the damper makes the heat linear in it.
        gained = self.gained(self.conductance * self.damper, flow * self.damper, inlet.temperature, enthalpy)
        yield "heat transfer", self.heat == gained
        yield from gas_side(self.gas, -self.heat)
        yield from self.water_side(self.heat)


def gas_side(gas: Passage, heat_gained: Real) -> Equations:
    entering = composition(gas.inlet)
    leaving = exhaust.enthalpy(gas.inlet.temperature, entering) + heat_gained / (forward(gas.flow) + TRACE_FLOW)
    yield "gas energy", gas.outlet.temperature == exhaust.temperature(leaving, entering)
    for before, after in zip(entering, composition(gas.outlet), strict=True):
        yield "gas composition", after == before
