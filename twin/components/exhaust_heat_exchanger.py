from functools import partial

from twin.components.fluids import EXHAUST, TRACE_FLOW, composition, forward
from twin.components.water_exchanger import WaterExchanger
from twin.media import exhaust
from twin.modelling import Equations, Input, Stream


class ExhaustHeatExchanger(WaterExchanger):
    """Exhaust heats water. A damper leads a share of the gas over the tubes; the rest joins it in the stack."""

    gas = Stream(EXHAUST)

    damper = Input("pct", "Share of the gas that passes the tubes", 100, minimum=0, maximum=100)

    def equations(self) -> Equations:
        inlet, outlet, flow = self.gas.inlet, self.gas.outlet, forward(self.gas.flow)
        enthalpy = partial(exhaust.enthalpy, composition=composition(inlet))
        # The gas film governs. A conductance in step with the damper makes the heat linear in it.
        gained = self.gained(self.conductance * self.damper, flow * self.damper, inlet.temperature, enthalpy)
        leaving = enthalpy(inlet.temperature) - self.heat / (flow + TRACE_FLOW)
        yield "heat transfer", self.heat == gained
        yield "gas energy", outlet.temperature == exhaust.temperature(leaving, composition(inlet))
        for before, after in zip(composition(inlet), composition(outlet), strict=True):
            yield "gas composition", after == before
        yield from self.water_side(self.heat)
