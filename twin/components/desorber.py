from twin.components.fluids import SOLUTION, STEAM, TRACE_FLOW, forward
from twin.components.heat_transfer import against_glide
from twin.components.shell import Boiling, PlainMedium, SolutionShell, WaterTubes
from twin.maths import Real, positive_part
from twin.media import water
from twin.modelling import Equations, Inlet, Outlet, Parameter
from twin.modelling.ports import Port


class DesorberShell(Boiling, SolutionShell):
    """Hot water boils vapour out of the weak solution. Saturated strong solution leaves over a weir.

    The vapour leaves in equilibrium with the entering solution, as in Herold, Radermacher and Klein (2016).
    """

    vapour = Outlet(STEAM)

    retained = Parameter("kg_m2", "Solution below the weir, per area", 2, minimum=0.01)
    drain_time = Parameter("s", "Time constant of the solution above the weir", 20, minimum=0.1)

    @property
    def charge(self) -> Real:
        return self.retained * self.area

    def equations(self) -> Equations:
        vapour = self.vapour
        approach = self.other_temperature - self.temperature
        glide = positive_part(-self.inlet_offset(self.conventions.desorber_inlet == "as it enters"), width=0.01)
        cooler = positive_part(-self.inlet_offset(), width=0.01) if self.conventions.vapour == "inlet" else 0.0
        yield self.weir(self.charge, self.drain_time)
        yield from self.boiled_off(vapour)
        yield (
            "vapour state",
            vapour.enthalpy == water.vapour_enthalpy(self.temperature - cooler, self.pressure),
        )
        yield (
            "heat transfer",
            self.heat == against_glide(self.conductance, self.other_rate(self.temperature), approach, glide),
        )
        yield "approach", self.approach == approach
        yield from self.other_side(-self.heat)
        yield from self.pool(self.charge, -vapour.flow, self.heat - vapour.flow * vapour.enthalpy)


class Desorber(WaterTubes, DesorberShell):
    pass


class PlainDesorber(PlainMedium, DesorberShell):
    pass


class _TwoFeeds(DesorberShell):
    """Takes weak solution too, beside what returns from a hotter desorber."""

    weak_in = Inlet(SOLUTION)

    @property
    def feeds(self) -> list[Port]:
        return [self.solution_in, self.weak_in]

    @property
    def feed_fraction(self) -> Real:
        weak, other = self.weak_in, self.solution_in
        share = forward(other.flow) / (forward(weak.flow) + forward(other.flow) + TRACE_FLOW)
        return weak.fraction + (self.conventions.two_feeds == "mixed") * share * (other.fraction - weak.fraction)


class TwoFeedDesorber(WaterTubes, _TwoFeeds):
    pass


class PlainTwoFeedDesorber(PlainMedium, _TwoFeeds):
    pass
