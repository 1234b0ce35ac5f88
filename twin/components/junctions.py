"""Where water divides and joins."""

from twin.components.fluids import SOLUTION, STEAM, TRACE_FLOW, WATER, forward
from twin.maths import Real, smooth_min
from twin.media import water
from twin.modelling import Component, Equations, Inlet, Input, Outlet, Parameter, Stream


def blend(share: Real, first: Real, rest: Real) -> Real:
    """The temperature of water that has this share at the first temperature."""
    return water.temperature(share * water.enthalpy(first) + (1 - share) * water.enthalpy(rest))


class Branches(Component):
    """Divides a stream between two branches, and mixes what comes back. Each leaves at its outlet."""

    water = Stream(WATER)
    first = Stream(WATER)
    second = Stream(WATER)

    share = Parameter("pct", "Share of the flow that takes the first branch", 50, minimum=0, maximum=100)

    def equations(self) -> Equations:
        first, second = self.first, self.second
        for name, branch, share in (("first", first, self.share), ("second", second, 1 - self.share)):
            yield f"{name} flow", branch.flow == share * self.water.flow
            yield f"{name} temperature", branch.outlet.temperature == self.water.inlet.temperature
        yield (
            "energy",
            self.water.outlet.temperature == blend(self.share, first.inlet.temperature, second.inlet.temperature),
        )


class ThreeWayValve(Component):
    """Leads a share of a stream through a branch, and mixes what comes back with the rest."""

    water = Stream(WATER)
    branch = Stream(WATER, "leaves at its outlet and returns at its inlet")

    opening = Input("pct", "Share of the flow that takes the branch", 100, minimum=0, maximum=100)

    def equations(self) -> Equations:
        entering = self.water.inlet.temperature
        yield "share", self.branch.flow == self.opening * self.water.flow
        yield "branch temperature", self.branch.outlet.temperature == entering
        yield (
            "energy",
            self.water.outlet.temperature == blend(self.opening, self.branch.inlet.temperature, entering),
        )


class Header(Component):
    """Joins two loops that each have a pump. The smaller flow crosses over; the rest of the larger turns back."""

    primary = Stream(WATER)
    secondary = Stream(WATER)

    rounding = Parameter("kg_s", "Width of the corner where the flows are equal", 1e-12, minimum=1e-12, maximum=10)

    def crossing(self) -> Real:
        return forward(smooth_min(self.primary.flow, self.secondary.flow, self.rounding))

    def equations(self) -> Equations:
        crossing = self.crossing()
        for name, own, other in (
            ("primary", self.primary, self.secondary),
            ("secondary", self.secondary, self.primary),
        ):
            share = crossing / (forward(own.flow) + TRACE_FLOW)
            yield (
                f"{name} energy",
                own.outlet.temperature == blend(share, other.inlet.temperature, own.inlet.temperature),
            )


class Injection(Header):
    """For a design whose primary flow is the smaller. It has no corner where the two are equal, as an optimum may."""

    def crossing(self) -> Real:
        return self.primary.flow


class SolutionSplitter(Component):
    inlet = Inlet(SOLUTION)
    first = Outlet(SOLUTION)
    second = Outlet(SOLUTION)

    share = Parameter("pct", "Share of the flow that takes the first outlet", 50, minimum=0, maximum=100)

    def equations(self) -> Equations:
        yield "share", self.first.flow == self.share * self.inlet.flow
        yield "mass", self.second.flow == self.inlet.flow - self.first.flow
        for name, outlet in (("first", self.first), ("second", self.second)):
            yield f"{name} temperature", outlet.temperature == self.inlet.temperature
            yield f"{name} concentration", outlet.fraction == self.inlet.fraction


class VapourMixer(Component):
    first = Inlet(STEAM)
    second = Inlet(STEAM)
    outlet = Outlet(STEAM)

    def equations(self) -> Equations:
        first, second, outlet = self.first, self.second, self.outlet
        share = forward(second.flow) / (forward(first.flow) + forward(second.flow) + TRACE_FLOW)
        yield "mass", outlet.flow == first.flow + second.flow
        yield "energy", outlet.enthalpy == first.enthalpy + share * (second.enthalpy - first.enthalpy)
        yield "first pressure", first.pressure == outlet.pressure
        yield "second pressure", second.pressure == outlet.pressure
