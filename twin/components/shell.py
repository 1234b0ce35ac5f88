"""The shells of an absorption machine: a vacuum space round a surface, and what is on its other side."""

from twin.components.conventions import PHYSICS, Conventions
from twin.components.fluids import SOLUTION, WATER, forward
from twin.components.heat_transfer import capacity_rate
from twin.components.thermal import Exchanger, SolutionMass, ThermalMass
from twin.components.volume import CHARGE_FRACTION, TYPICAL_SOLUTION_HEAT_CAPACITY, WaterVolume
from twin.maths import Real, minimum, positive_part, smooth_step
from twin.media import libr, water
from twin.modelling import (
    Caution,
    Equations,
    Inlet,
    Input,
    Inventory,
    Outlet,
    Output,
    Parameter,
    State,
    Stream,
    Variable,
    der,
    start,
)
from twin.modelling.declarations import Lifted
from twin.modelling.ports import Port
from twin.units import HOUR

_ENDLESS = 1e5
"""A capacity rate of this many times the conductance is as good as infinite, and still safe from round-off."""


class Shell(Exchanger, ThermalMass):
    """`WaterTubes` or `PlainMedium` gives it its other side."""

    metal = Parameter("kJ_m2K", "Heat capacity of tubes and shell, per area", 3, minimum=0.01)
    pressure = Output("kPa", "Pressure in the shell")
    approach = Variable("K", "Temperature difference at the narrow end, or for a solution where it leaves")

    def __init__(self, conventions: Conventions = PHYSICS, **defaults: float) -> None:
        super().__init__(**defaults)
        self.conventions = conventions

    @property
    def other_temperature(self) -> Real:
        """Where the other side enters."""
        raise NotImplementedError

    @property
    def other_leaving(self) -> Real:
        raise NotImplementedError

    def other_rate(self, shell_temperature: Real) -> Real:
        raise NotImplementedError

    def other_side(self, heat_gained: Real) -> Equations:
        raise NotImplementedError


class WaterTubes(Shell):
    water = Stream(WATER)

    tube_water = Parameter("kg_m2", "Water in the tubes, per area", 4, minimum=0.01)
    water_drop = Variable("K", "How much the water cools")

    def __init__(self, conventions: Conventions = PHYSICS, **defaults: float) -> None:
        super().__init__(conventions, **defaults)
        self._tubes = WaterVolume()

    @property
    def other_temperature(self) -> Real:
        return self.water.inlet.temperature

    @property
    def other_leaving(self) -> Real:
        return self.water.outlet.temperature

    def other_rate(self, shell_temperature: Real) -> Real:
        return capacity_rate(self.water.flow, water.enthalpy, self.water.inlet.temperature, shell_temperature)

    def other_side(self, heat_gained: Real) -> Equations:
        yield "water's drop", self.water_drop == self.other_temperature - self.other_leaving
        yield from self._tubes.serve(self.water, self.tube_water * self.area, heat_gained)


class PlainMedium(Shell):
    """Known only by its temperature and capacity rate. By default it stays as hot, as condensing steam does."""

    medium_in = Input("C", "Temperature of the medium that enters", minimum=-50, maximum=400)
    medium_rate = Parameter("kW_K", "Its flow times its heat capacity", 1e9, minimum=1e-9)
    medium_out = Variable("C", "Temperature of the medium that leaves")

    @property
    def other_temperature(self) -> Real:
        return self.medium_in

    @property
    def other_leaving(self) -> Real:
        return self.medium_out

    def other_rate(self, shell_temperature: Real) -> Real:
        return minimum(self.medium_rate, _ENDLESS * self.conductance + 1e-9)

    def other_side(self, heat_gained: Real) -> Equations:
        yield "medium", self.medium_out == self.medium_in + heat_gained / self.medium_rate


class Boiling(Shell):
    """Its vapour leaves through mist eliminators, and only forwards. Their resistance keeps the model at index 1."""

    vapour_conductance = Parameter("kg_s_m2_kPa", "Vapour flow per area and pressure drop", 0.1, minimum=1e-6)
    vapour_drop = Lifted("Pa", "Pressure drop of the vapour that leaves", 0)

    opening = 0.5
    """Pa over which the flow sets in."""

    def drop_to(self, vapour: Port) -> Real:
        return self.vapour_drop == self.pressure - vapour.pressure

    def boiled_off(self, vapour: Port, wetted: Real = 1.0) -> Equations:
        passing = self.vapour_conductance * self.area * positive_part(self.vapour_drop, self.opening)
        yield "vapour's pressure drop", self.drop_to(vapour)
        yield "vapour flow", vapour.flow == wetted * passing


def overflow(held: Real, retained: Real, drain_time: Real) -> Real:
    """The flow over a weir."""
    return positive_part(held - 0.99 * retained, width=0.01 * retained) / drain_time


class SolutionShell(SolutionMass, Shell):
    """Holds a stirred pool of solution in equilibrium with the vapour above it."""

    solution_in = Inlet(SOLUTION)
    solution_out = Outlet(SOLUTION)

    mass = Inventory("kg", "Solution held", minimum=1e-9)
    salt = Inventory("kg", "Salt held", minimum=0)
    temperature = State("C", "Temperature of the solution", minimum=-20, maximum=200)
    fraction = Output(
        "pct",
        "LiBr by mass in the solution that leaves",
        caution=Caution(
            "past the end of the solubility data, so the margin is extrapolated; past 75 all properties are",
            above=100 * libr.SOLUBILITY_FRACTIONS[1],
        ),
    )

    margin = Variable("K", "Crystallization margin of the pool")

    @property
    def feeds(self) -> list[Port]:
        return [self.solution_in]

    @property
    def feed_fraction(self) -> Real:
        return self.solution_in.fraction

    @property
    def air_pressure(self) -> Real:
        """The part of the shell's pressure, at the solution's surface, that is not vapour."""
        return 0.0

    def inlet_offset(self, as_it_enters: bool = False) -> Real:
        """How much hotter than the pool the entering solution is, once in equilibrium with the shell.

        The pool has no such profile when it stands still, which is taken as less than one turnover an hour.
        """
        moving = smooth_step(sum(forward(feed.flow) for feed in self.feeds) * HOUR / self.mass)
        boiling = libr.boiling_temperature(self.pressure - self.air_pressure, self.feed_fraction)
        return moving * ((self.solution_in.temperature if as_it_enters else boiling) - self.temperature)

    def weir(self, charge: Real, drain_time: Real) -> tuple[str, Real]:
        return "weir", self.solution_out.flow == overflow(self.mass, charge, drain_time)

    def pool(self, charge: Real, water_gained: Real, energy_gained: Real) -> Equations:
        """The balances, given what the pool gains besides its solution streams."""
        outlet, fraction = self.solution_out, self.salt / self.mass
        feeds, leaving = [(forward(feed.flow), feed) for feed in self.feeds], forward(outlet.flow)
        own, metal = libr.enthalpy(self.temperature, fraction), self.metal * self.area
        yield start(self.mass, charge)
        yield start(self.salt, CHARGE_FRACTION * charge)
        yield "concentration", self.fraction == fraction
        yield "equilibrium", self.pressure == libr.pressure(self.temperature, fraction) + self.air_pressure
        yield "stirred", outlet.temperature == self.temperature
        yield "stirred salt", outlet.fraction == self.fraction
        yield "mass", der(self.mass) == sum(flow for flow, _ in feeds) - leaving + water_gained
        yield "salt", der(self.salt) == sum(flow * feed.fraction for flow, feed in feeds) - leaving * fraction
        yield "margin", self.margin == libr.crystallization_margin(self.temperature, fraction)
        carried = sum(flow * libr.enthalpy(feed.temperature, feed.fraction) for flow, feed in feeds) - leaving * own
        yield from self.stores(
            carried + energy_gained,
            metal + self.mass * TYPICAL_SOLUTION_HEAT_CAPACITY,
            self.temperature,
            self.mass * own + metal * self.temperature,
        )
