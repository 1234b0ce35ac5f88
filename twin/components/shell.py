"""The four shells of an absorption machine: a vacuum space round tubes that carry water."""

from twin.components.fluids import SOLUTION, WATER, forward
from twin.components.heat_transfer import capacity_rate
from twin.components.thermal import Exchanger, SolutionMass, ThermalMass
from twin.components.volume import CHARGE_FRACTION, TYPICAL_SOLUTION_HEAT_CAPACITY, WaterVolume
from twin.maths import Real, positive_part, smooth_step
from twin.media import libr, water
from twin.modelling import (
    Caution,
    Equations,
    Inlet,
    Inventory,
    Outlet,
    Output,
    Parameter,
    State,
    Stream,
    der,
    start,
)  # fmt: skip
from twin.units import HOUR


class Shell(Exchanger, ThermalMass):
    water = Stream(WATER)

    tube_water = Parameter("kg_m2", "Water in the tubes, per area", 4, minimum=0.01)
    metal = Parameter("kJ_m2K", "Heat capacity of tubes and shell, per area", 3, minimum=0.01)
    pressure = Output("kPa", "Pressure in the shell")

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._tubes = WaterVolume()

    def water_rate(self, shell_temperature: Real) -> Real:
        return capacity_rate(self.water.flow, water.enthalpy, self.water.inlet.temperature, shell_temperature)

    def water_side(self, heat_gained: Real) -> Equations:
        yield from self._tubes.serve(self.water, self.tube_water * self.area, heat_gained)


def vapour_flow(conductance: Real, pressure_drop: Real) -> Real:
    """Through the mist eliminators, and only forwards. This small resistance keeps the model at index 1."""
    return conductance * positive_part(pressure_drop, width=0.5)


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

    @property
    def air_pressure(self) -> Real:
        """The part of the shell's pressure, at the solution's surface, that is not vapour."""
        return 0.0

    def inlet_offset(self) -> Real:
        """How much hotter than the pool the entering solution is, once in equilibrium with the shell.

        The pool has no such profile when it stands still, which is taken as less than one turnover an hour.
        """
        moving = smooth_step(forward(self.solution_in.flow) * HOUR / self.mass)
        boiling = libr.boiling_temperature(self.pressure - self.air_pressure, self.solution_in.fraction)
        return moving * (boiling - self.temperature)

    def pool(self, charge: Real, water_gained: Real, energy_gained: Real) -> Equations:
        """The balances, given what the pool gains besides its solution streams."""
        inlet, outlet, fraction = self.solution_in, self.solution_out, self.salt / self.mass
        entering, leaving = forward(inlet.flow), forward(outlet.flow)
        own, metal = libr.enthalpy(self.temperature, fraction), self.metal * self.area
        yield start(self.mass, charge)
        yield start(self.salt, CHARGE_FRACTION * charge)
        yield "concentration", self.fraction == fraction
        yield "equilibrium", self.pressure == libr.pressure(self.temperature, fraction) + self.air_pressure
        yield "stirred", outlet.temperature == self.temperature
        yield "stirred salt", outlet.fraction == self.fraction
        yield "mass", der(self.mass) == entering - leaving + water_gained
        yield "salt", der(self.salt) == entering * inlet.fraction - leaving * fraction
        yield self.loss(metal + self.mass * TYPICAL_SOLUTION_HEAT_CAPACITY, self.temperature)
        carried = entering * libr.enthalpy(inlet.temperature, inlet.fraction) - leaving * own
        yield (
            "energy",
            der(self.mass * own + metal * self.temperature) == carried + energy_gained - self.heat_loss,
        )
