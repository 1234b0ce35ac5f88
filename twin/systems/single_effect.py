"""A single-effect LiBr absorption machine, fired by hot water, without controls."""

from functools import reduce

from twin.components.absorber import Absorber
from twin.components.condenser import Condenser
from twin.components.desorber import Desorber
from twin.components.evaporator import Evaporator
from twin.components.expansion_valves import RefrigerantValve, SolutionValve
from twin.components.fluids import WATER
from twin.components.junctions import Branches
from twin.components.pumps import SolutionPump
from twin.components.solution_heat_exchanger import SolutionHeatExchanger
from twin.components.volume import CHARGE_FRACTION
from twin.maths import Real, exp, maximum, minimum
from twin.media import libr
from twin.modelling import Assembly, Caution, Equations, Input, Output, Parameter, Stream, assign, connect
from twin.modelling.ports import Passage
from twin.systems import performance
from twin.units import ZERO_CELSIUS


class SingleEffect(Assembly):
    """Its duties are those of the water streams, as meters would give them."""

    hot_water = Stream(WATER)
    cooling_water = Stream(WATER)
    chilled_water = Stream(WATER)

    solution = Input("kg_s", "Flow of the solution pump", minimum=0)
    dilution = Input("pct", "Opening of the valve that lets refrigerant into the solution", 0, minimum=0, maximum=100)
    circulation_slope = Parameter(
        "pct_K", "Rise of that flow with the hot water above 90 °C, as in small machines", 0, minimum=0, maximum=10
    )
    sump_ratio = Parameter("", "Solution in the absorber's sump over that in the rest", 2, minimum=0.5)
    diluted = Parameter("pct", "LiBr by mass with all the refrigerant in the solution", 45, minimum=30, maximum=54)

    cooling = Output("kW", "Heat taken from the chilled water")
    driving_heat = Output("kW", "Heat taken from the hot water")
    rejected_heat = Output("kW", "Heat given to the cooling water")
    cop = Output("", "Cooling over driving heat; zero for a stopped machine")
    crystallization_margin = Output(
        "K",
        "Least distance of the solution from its solubility temperature",
        caution=Caution("the solution crystallizes. The other results assume that it still flows", below=0),
    )
    trip_margin = Output("K", "The margin if the machine stopped now and cooled to the room, undiluted")

    def __init__(self, parallel_cooling: bool = False) -> None:
        super().__init__()
        self.evaporator = Evaporator(coefficient=1310)
        self.absorber = Absorber(coefficient=1170, temperature=34)
        self.desorber = Desorber(coefficient=1130, temperature=70)
        self.condenser = Condenser(coefficient=2230)
        self.solution_hx = SolutionHeatExchanger(coefficient=130)
        self.solution_pump, self.solution_valve = SolutionPump(), SolutionValve()
        self.refrigerant_valve = RefrigerantValve()
        self.cooling_split = Branches() if parallel_cooling else None

    def equations(self) -> Equations:
        yield from self._cycle()
        yield from self._water_paths()
        circulating = self.desorber.charge + self.solution_hx.charge
        solution = (1 + self.sump_ratio) * circulating
        yield assign(self.absorber.charge, self.sump_ratio * circulating)
        yield assign(self.evaporator.charge, solution * (CHARGE_FRACTION / self.diluted - 1))

        yield "cooling", self.cooling == _heat_given(self.chilled_water)
        yield "driving heat", self.driving_heat == _heat_given(self.hot_water)
        yield "rejected heat", self.rejected_heat == -_heat_given(self.cooling_water)
        idle = self.desorber.conductance * performance.IDLE_DIFFERENCE
        yield "COP", self.cop == performance.cop(self.cooling, self.driving_heat, idle)
        # The sump counts too: when absorption fails, its solution is nearly as strong, and the coldest.
        strong = (self.desorber.solution_out, self.solution_hx.strong.outlet, self.solution_valve.outlet)
        places = (*strong, self.absorber.solution_out)
        margins = (libr.crystallization_margin(port.temperature, port.fraction) for port in places)
        yield "crystallization margin", self.crystallization_margin == reduce(minimum, margins)
        cold = libr.crystallization_margin(self.desorber.room, reduce(maximum, (port.fraction for port in places)))
        yield "trip margin", self.trip_margin == minimum(cold, self.crystallization_margin)

    def _cycle(self) -> Equations:
        absorber, desorber, exchanger = self.absorber, self.desorber, self.solution_hx
        yield connect(absorber.solution_out, self.solution_pump.solution, exchanger.weak, desorber.solution_in)
        yield connect(desorber.solution_out, exchanger.strong, self.solution_valve.inlet)
        yield connect(self.solution_valve.outlet, absorber.solution_in)
        yield connect(self.solution_valve.vapour, absorber.flash)
        yield connect(desorber.vapour, self.condenser.vapour)
        yield connect(self.condenser.condensate, self.refrigerant_valve.liquid)
        yield connect(self.refrigerant_valve.mixture, self.evaporator.refrigerant)
        yield connect(self.evaporator.vapour, absorber.vapour)
        yield connect(self.evaporator.blowdown, absorber.blowdown)
        firing = self.hot_water.inlet.temperature - (ZERO_CELSIUS + 90)
        yield assign(absorber.draw, self.solution * exp(self.circulation_slope * firing))
        yield assign(self.solution_pump.rise, desorber.pressure - absorber.pressure)
        yield assign(self.evaporator.blowdown_valve, self.dilution)

    def _water_paths(self) -> Equations:
        cooling, split = self.cooling_water, self.cooling_split
        yield connect(self.hot_water.inlet, self.desorber.water, self.hot_water.outlet)
        yield connect(self.chilled_water.inlet, self.evaporator.water, self.chilled_water.outlet)
        if split:
            yield connect(cooling.inlet, split.water, cooling.outlet)
            yield connect(split.first, self.absorber.water, split.first)
            yield connect(split.second, self.condenser.water, split.second)
        else:
            yield connect(cooling.inlet, self.absorber.water, self.condenser.water, cooling.outlet)


def _heat_given(stream: Passage) -> Real:
    return performance.heat_given(stream.flow, stream.inlet.temperature, stream.outlet.temperature)
