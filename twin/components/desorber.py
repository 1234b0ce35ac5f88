from twin.components.fluids import STEAM
from twin.components.heat_transfer import against_glide
from twin.components.shell import SolutionShell, vapour_flow
from twin.maths import Real, positive_part
from twin.media import water
from twin.modelling import Equations, Outlet, Parameter


class Desorber(SolutionShell):
    """Hot water boils vapour out of the weak solution. Saturated strong solution leaves over a weir.

    The vapour leaves in equilibrium with the entering solution, as in Herold, Radermacher and Klein (2016).
    """

    vapour = Outlet(STEAM)

    retained = Parameter("kg_m2", "Solution below the weir, per area", 2, minimum=0.01)
    drain_time = Parameter("s", "Time constant of the solution above the weir", 20, minimum=0.1)
    vapour_conductance = Parameter("kg_s_m2_kPa", "Vapour flow per area and pressure drop", 0.1, minimum=1e-6)

    @property
    def charge(self) -> Real:
        return self.retained * self.area

    def equations(self) -> Equations:
        vapour = self.vapour
        approach = self.water.inlet.temperature - self.temperature
        glide = positive_part(-self.inlet_offset(), width=0.01)
        overflow = positive_part(self.mass - 0.99 * self.charge, width=0.01 * self.charge)
        yield "weir", self.solution_out.flow == overflow / self.drain_time
        yield (
            "vapour flow",
            vapour.flow == vapour_flow(self.vapour_conductance * self.area, self.pressure - vapour.pressure),
        )
        yield (
            "vapour state",
            vapour.enthalpy == water.vapour_enthalpy(self.temperature - glide, self.pressure),
        )
        yield (
            "heat transfer",
            self.heat == against_glide(self.conductance, self.water_rate(self.temperature), approach, glide),
        )
        yield from self.water_side(-self.heat)
        yield from self.pool(self.charge, -vapour.flow, self.heat - vapour.flow * vapour.enthalpy)
