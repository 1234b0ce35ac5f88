"""The single-stage ammonia-water cycle, whatever heats and cools it."""

from twin.components.ammonia.absorber import AbsorberVessel
from twin.components.ammonia.condenser import CondenserVessel
from twin.components.ammonia.evaporator import EvaporatorVessel
from twin.components.ammonia.generator import GeneratorVessel
from twin.components.ammonia.pump import SolutionPump
from twin.components.ammonia.rectifier import Rectifier
from twin.components.ammonia.recuperator import Recuperator
from twin.components.ammonia.valve import Throttle
from twin.components.fluids import TRACE_FLOW, forward
from twin.modelling import Equations, Input, Output, Parameter, assign, connect
from twin.systems.chiller import Chiller


class AmmoniaCycle(Chiller):
    """The evaporator holds the ammonia that has been boiled out of the solution. A subclass makes the vessels."""

    generator: GeneratorVessel
    rectifier: Rectifier
    condenser: CondenserVessel
    evaporator: EvaporatorVessel
    absorber: AbsorberVessel

    solution = Input("kg_s", "Flow of the solution pump", minimum=0)
    retained = Parameter("kg_m2", "Solution in the generator, per area of it", 1, minimum=0.01)
    sump_ratio = Parameter("", "Solution charged into the absorber, over that in the generator", 3, minimum=0.5)
    pool_ratio = Parameter("", "Refrigerant charged into the evaporator, over that solution", 2, minimum=0.5)
    charge = Parameter("pct", "Ammonia by mass in the solution as it is charged", 45, minimum=1, maximum=99)
    circulation_ratio = Output("", "Rich solution over refrigerant; zero for a stopped machine")

    def __init__(self) -> None:
        super().__init__()
        self.solution_hx, self.subcooler = Recuperator(coefficient=800), Recuperator(coefficient=200)
        self.solution_pump, self.solution_valve, self.refrigerant_valve = SolutionPump(), Throttle(), Throttle()

    def cycle(self) -> Equations:
        generator, rectifier, evaporator, absorber = self.generator, self.rectifier, self.evaporator, self.absorber
        exchanger, subcooler, condenser = self.solution_hx, self.subcooler, self.condenser
        yield connect(absorber.solution_out, self.solution_pump.solution, exchanger.cold, generator.solution_in)
        yield connect(generator.solution_out, exchanger.hot, self.solution_valve.liquid, absorber.solution_in)
        yield connect(generator.vapour, rectifier.vapour_in)
        yield connect(rectifier.reflux, generator.reflux)
        yield connect(rectifier.vapour_out, condenser.vapour)
        yield connect(condenser.condensate, subcooler.hot, self.refrigerant_valve.liquid, evaporator.refrigerant)
        yield connect(evaporator.vapour, subcooler.cold, absorber.vapour)
        yield assign(absorber.draw, self.solution)
        yield assign(rectifier.wash, absorber.fraction)
        for vessel, share in ((generator, 1.0), (absorber, self.sump_ratio), (evaporator, self.pool_ratio)):
            yield assign(vessel.charge, share * self.retained * generator.area)
        for vessel in (generator, absorber):
            yield assign(vessel.charge_fraction, self.charge)
        rich, refrigerant = forward(absorber.solution_out.flow), forward(condenser.vapour.flow)
        idle = 1e-3 * rich + TRACE_FLOW
        yield "circulation ratio", self.circulation_ratio == rich * refrigerant**3 / (refrigerant**4 + idle**4)
        yield "electric power", self.electric == self.solution_pump.electric
