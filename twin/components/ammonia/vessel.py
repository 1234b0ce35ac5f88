"""The vessels that hold a stirred pool of ammonia-water."""

from collections.abc import Sequence

from twin.components.ammonia.fluid import AMMONIA_WATER, leaves_as_liquid
from twin.components.fluids import forward
from twin.components.shell import Boiling, Shell
from twin.maths import Real, positive_part, smooth_step
from twin.media import ammonia_water
from twin.modelling import Caution, Equations, Inlet, Inventory, Outlet, Output, Parameter, State, Variable, der, start
from twin.modelling.declarations import Lifted
from twin.modelling.ports import Port
from twin.units import HOUR

_HEAT_CAPACITY = 4500.0  # J/(kg K); only for the loss to the room
_STORED_AT = 1e6  # Pa; the pool's energy is counted at one pressure, which matters little to a liquid
_DRY, _COVERED = 0.05, 0.25  # levels between which a pool's outflow fades


class Vessel(Shell):
    """The pool is at its bubble point. The vapour above it holds no mass."""

    charge = Parameter("kg", "Liquid held at the start", 100, minimum=1e-6)
    charge_fraction = Parameter("pct", "Ammonia by mass in it", 45, minimum=1, maximum=99)
    ammonia = Inventory("kg", "Ammonia held", minimum=1e-12)
    moisture = Inventory("kg", "Water held", minimum=1e-12)
    temperature = State("C", "Temperature of the pool", 40, minimum=-43, maximum=226)
    fraction = Output("pct", "Ammonia by mass in the pool")
    level = Variable("pct", "Liquid held, over the charge")
    pressure = Output(
        "kPa",
        "Pressure in the vessel",
        caution=Caution("the properties are extrapolated", above=ammonia_water.PRESSURES[1] / 1e3),
    )

    @property
    def covered(self) -> Real:
        """From 1 down to 0 as the pool runs dry."""
        return smooth_step((self.level - _DRY) / (_COVERED - _DRY))

    def pool(self, inlets: Sequence[Port], outlets: Sequence[Port], heat_gained: Real) -> Equations:
        mass, metal = self.ammonia + self.moisture, self.metal * self.area
        streams = [(forward(port.flow), port) for port in inlets] + [(-forward(port.flow), port) for port in outlets]
        stored = mass * ammonia_water.liquid_enthalpy(self.temperature, _STORED_AT, self.ammonia / mass)
        yield start(self.ammonia, self.charge * self.charge_fraction)
        yield start(self.moisture, self.charge * (1 - self.charge_fraction))
        yield "concentration", self.fraction == self.ammonia / mass
        yield "level", self.level == mass / self.charge
        yield "equilibrium", self.pressure == ammonia_water.bubble_pressure(self.temperature, self.fraction)
        for port in inlets:
            yield f"pressure at {port.name}", port.pressure == self.pressure
        yield "ammonia", der(self.ammonia) == sum(flow * port.fraction for flow, port in streams)
        yield "water", der(self.moisture) == sum(flow * (1 - port.fraction) for flow, port in streams)
        carried = sum(flow * port.enthalpy for flow, port in streams)
        yield from self.stores(
            carried + heat_gained, metal + mass * _HEAT_CAPACITY, self.temperature, stored + metal * self.temperature
        )


class BoilingVessel(Vessel, Boiling):
    vapour = Outlet(AMMONIA_WATER)

    vapour_conductance = Parameter("kg_s_m2_kPa", "Vapour flow per area and pressure drop", 1e-3, minimum=1e-6)
    # In so large a unit because it spans the whole lift of a machine that starts or stops.
    vapour_drop = Lifted("MPa", "Pressure drop of the vapour that leaves", 0)

    opening = 50.0

    def drop_to(self, vapour: Port) -> Real:
        """The drop is a tiny part of the pressure, so the solvers must always iterate on it. A ratio makes them."""
        return (vapour.pressure + self.vapour_drop) / self.pressure == 1


class SolutionVessel(Vessel):
    solution_in = Inlet(AMMONIA_WATER)
    solution_out = Outlet(AMMONIA_WATER)

    approach = Variable("K", "Temperature difference between the pool and the medium that enters")

    def glide(self, sign: int) -> Real:
        """How far the bubble point of the entering solution is above (1) or below (-1) the pool's temperature.

        A pool that stands still has no such profile, which is taken as less than one turnover an hour.
        """
        moving = smooth_step(forward(self.solution_in.flow) * HOUR / self.charge)
        bubble = ammonia_water.bubble_temperature(self.pressure, self.solution_in.fraction)
        return moving * positive_part(sign * (bubble - self.temperature), width=0.01)

    def drained(self, flow: Real) -> Equations:
        yield "outflow", self.solution_out.flow == flow
        yield "outlet pressure", self.solution_out.pressure == self.pressure
        yield from leaves_as_liquid("solution", self.solution_out, self.temperature, self.fraction)
