from functools import partial

from twin.components.fluids import SOLUTION
from twin.components.heat_transfer import capacity_rate, counterflow
from twin.components.thermal import Exchanger
from twin.components.volume import SolutionVolume
from twin.maths import Real, minimum
from twin.media import libr
from twin.modelling import Equations, Parameter, Stream, Variable

_IN_PIPES = 0.01  # kg


class SolutionHeatExchanger(Exchanger):
    """Strong solution preheats the weak, in counterflow. Each side keeps its solution when the pump stops."""

    strong = Stream(SOLUTION)
    weak = Stream(SOLUTION)

    area = Parameter("m2", "Heat-transfer area; zero leaves only the pipes", 100, minimum=0)
    holdup = Parameter("kg_m2", "Solution on each side, per area", 4, minimum=0.01)
    effectiveness = Variable("", "Share of the greatest possible heat", minimum=0, maximum=1)
    margin = Variable("K", "Crystallization margin of the strong solution that leaves")

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._strong_side, self._weak_side = SolutionVolume(temperature=55), SolutionVolume(temperature=50)

    @property
    def charge(self) -> Real:
        return 2 * (self.holdup * self.area + _IN_PIPES)

    def equations(self) -> Equations:
        hot, cold = self.strong.inlet.temperature, self.weak.inlet.temperature
        rates = [
            capacity_rate(side.flow, partial(libr.enthalpy, x=side.inlet.fraction), hot, cold)
            for side in (self.strong, self.weak)
        ]
        transfer = counterflow(self.conductance, *rates)
        yield "heat transfer", self.heat == transfer * (hot - cold)
        yield "effectiveness", self.effectiveness == transfer / minimum(*rates)
        leaving = self.strong.outlet
        yield "margin", self.margin == libr.crystallization_margin(leaving.temperature, leaving.fraction)
        yield from self._strong_side.serve(self.strong, self.charge / 2, -self.heat)
        yield from self._weak_side.serve(self.weak, self.charge / 2, self.heat)
