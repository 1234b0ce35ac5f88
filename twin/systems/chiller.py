"""What every machine that makes cold from heat has, whatever its cycle."""

from twin.components.fluids import WATER
from twin.maths import Real
from twin.modelling import Assembly, Equations, Output, Stream, Variable
from twin.systems import performance


class Chiller(Assembly):
    cooling = Output("kW", "Heat taken from what is cooled")
    driving_heat = Output("kW", "Heat taken from the heat source")
    rejected_heat = Output("kW", "Heat given to the cooling medium")
    cop = Output("", "Cooling over driving heat; zero for a stopped machine")
    electric = Variable("kW", "Electric power of the machine's own pumps")

    def duties(self, cooling: Real, driving: Real, rejected: Real, driving_conductance: Real) -> Equations:
        """The conductance is that of the exchanger which takes the driving heat. It tells what counts as none."""
        yield "cooling", self.cooling == cooling
        yield "driving heat", self.driving_heat == driving
        yield "rejected heat", self.rejected_heat == rejected
        idle = driving_conductance * performance.IDLE_DIFFERENCE
        yield "COP", self.cop == performance.cop(self.cooling, self.spent(), idle)

    def spent(self) -> Real:
        """What the COP is taken over. Some sources count a pump's work too."""
        return self.driving_heat


class WaterChiller(Chiller):
    """One that can stand in a plant. It has no controls, and its duties are those that meters would give."""

    hot_water = Stream(WATER)
    cooling_water = Stream(WATER)
    chilled_water = Stream(WATER)

    def metered(self, driving_conductance: Real) -> Equations:
        cooling, driving, rejected = (
            performance.heat_given(stream.flow, stream.inlet.temperature, stream.outlet.temperature)
            for stream in (self.chilled_water, self.hot_water, self.cooling_water)
        )
        yield from self.duties(cooling, driving, -rejected, driving_conductance)

    def sequenced(self, pump_flow: Real, diluting: Real) -> Equations:
        """Assigns its own inputs from a sequencer's: the flow of its pump, and the order to dilute after a stop."""
        raise NotImplementedError
