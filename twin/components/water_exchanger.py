"""What the counterflow exchangers with a water side have in common."""

from collections.abc import Callable

from twin.components.fluids import TRACE_FLOW, WATER, forward
from twin.components.heat_transfer import capacity_rate, counterflow
from twin.components.thermal import Exchanger
from twin.components.volume import WaterVolume
from twin.maths import Real
from twin.media import humid_air, water
from twin.modelling import Equations, Parameter, Stream
from twin.modelling.ports import Passage


class WaterExchanger(Exchanger):
    water = Stream(WATER)

    holdup = Parameter("kg", "Water held, with the metal as its equivalent", 1000, minimum=1e-3)

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._water_side = WaterVolume(temperature=50)

    def gained(self, conductance: Real, flow: Real, temperature: Real, enthalpy: Callable[[Real], Real]) -> Real:
        """The heat that the water gains from another stream, given by its flow, inlet and enthalpy function."""
        ends = temperature, self.water.inlet.temperature
        rates = capacity_rate(flow, enthalpy, *ends), capacity_rate(self.water.flow, water.enthalpy, *ends)
        return counterflow(conductance, *rates) * (ends[0] - ends[1])

    def water_side(self, gained: Real) -> Equations:
        yield from self._water_side.serve(self.water, self.holdup, gained)

    def against_air(self, air: Passage, conductance: Real, sign: int) -> Equations:
        """All the equations, for dry heat transfer. `heat` is what the water gains, times the sign."""
        inlet, outlet = air.inlet, air.outlet

        def enthalpy(temperature: Real) -> Real:
            return humid_air.enthalpy(temperature, inlet.humidity)

        gained = self.gained(conductance, air.flow, inlet.temperature, enthalpy)
        leaving = enthalpy(inlet.temperature) - gained / (forward(air.flow) + TRACE_FLOW)
        yield "heat transfer", self.heat == sign * gained
        yield "air energy", outlet.temperature == humid_air.temperature(leaving, inlet.humidity)
        yield "air humidity", outlet.humidity == inlet.humidity
        yield "air pressure", outlet.pressure == inlet.pressure
        yield from self.water_side(gained)
