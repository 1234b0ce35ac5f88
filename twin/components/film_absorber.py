"""An air-cooled absorber: solution falls as a wavy laminar film inside finned tubes, cell by cell."""

from itertools import pairwise
from math import pi

from twin.components.absorber import PlainAbsorber
from twin.components.finned_tubes import FinnedTubes
from twin.components.fluids import SOLUTION, STEAM, TRACE_FLOW, WATER, forward
from twin.components.heat_transfer import against_wall
from twin.components.shell import PlainMedium, SolutionShell
from twin.maths import Real
from twin.media import libr, transport
from twin.modelling import Equations, Inlet, Input, Outlet, Output, Parameter, Variable, assign, connect
from twin.units import GRAVITY


class _Subcooled(SolutionShell):
    """Its solution may be colder than equilibrium with the vapour."""

    excess = Variable("kPa", "The vapour's pressure above the solution's")

    @property
    def air_pressure(self) -> Real:
        return self.excess

    def inlet_offset(self, as_it_enters: bool = False) -> Real:
        return 0.0


class FilmCell(PlainMedium, _Subcooled):
    """One height of all the tubes, stirred. Only the film's surface is in equilibrium with the vapour."""

    charge = Parameter("kg", "Solution that clings to the wall", minimum=1e-9)
    drain_time = Parameter("s", "Time constant of the rest", minimum=1e-3)
    vapour_enthalpy = Input("kJ_kg", "Enthalpy of the vapour round it")
    absorbed = Input("kg_s", "Vapour taken up")
    interface = Variable("pct", "LiBr by mass at the film's surface", 56, minimum=5, maximum=76)
    thickness = Variable("mm", "Thickness of the film")
    film_coefficient = Variable("W_m2K", "Heat-transfer coefficient from the film to the wall")

    def equations(self) -> Equations:
        transfer = against_wall(self.conductance, self.other_rate(self.temperature))
        yield self.weir(self.charge, self.drain_time)
        yield "approach", self.approach == self.temperature - self.medium_in
        yield "heat transfer", self.heat == transfer * self.approach
        yield from self.other_side(self.heat)
        yield from self.pool(self.charge, self.absorbed, self.absorbed * self.vapour_enthalpy - self.heat)


class _Sump(_Subcooled, PlainAbsorber):
    """The vapour passes it on its way to the tubes."""

    passing = Input("kg_s", "Vapour that the film takes")
    passing_enthalpy = Input("kJ_kg", "Enthalpy of that vapour")

    def pool(self, charge: Real, water_gained: Real, energy_gained: Real) -> Equations:
        return super().pool(charge, water_gained - self.passing, energy_gained - self.passing * self.passing_enthalpy)


class FilmAbsorber(FinnedTubes):
    """Takes the place of an `AbsorberShell`. Its pressure is that at which the film absorbs all the vapour.

    Nusselt's thickness, Seban's (1978) heat transfer and Yih and Chen's (1982) mass transfer, for Re = 4Γ/μ below 300.
    """

    solution_in = Inlet(SOLUTION)
    solution_out = Outlet(SOLUTION)
    vapour = Inlet(STEAM)
    flash = Inlet(STEAM, "vapour that flashed in the solution valve")
    blowdown = Inlet(WATER, "refrigerant let in to dilute the solution")

    medium_in = Input("C", "Temperature of the air", minimum=-50, maximum=100)
    draw = Input("kg_s", "Flow that the solution pump draws while the sump has solution", minimum=0)
    charge = Parameter("kg", "Solution in the sump at the start", 3, minimum=1e-6)
    retained = Parameter("kg_m2", "Solution that clings to the tubes, per area", 0.1, minimum=0.01)
    drain_time = Parameter("s", "Time in which the rest runs down them", 40, minimum=1)
    metal = Parameter("kJ_m2K", "Heat capacity of tubes and fins, per area of the bare tubes", 8, minimum=0.01)
    cleanliness = Parameter("pct", "Share of the clean conductance that is left", 100, minimum=0, maximum=200)
    heat_transfer = Parameter("pct", "Factor on the film's heat transfer", 100, minimum=1)
    mass_transfer = Parameter("pct", "Factor on its Sherwood number", 100, minimum=1)
    diffusion = Parameter("pct", "Factor on the diffusivity", 100, minimum=1)

    pressure = Output("kPa", "Pressure in the tubes", 1.5, minimum=0.01, maximum=100)
    heat = Output("kW", "Heat given to the air")
    temperature = Output("C", "Temperature of the solution that leaves")
    fraction = Output("pct", "LiBr by mass in the solution that leaves")
    medium_out = Variable("C", "Mean temperature of the air that leaves")
    vapour_speed = Variable("m_s", "Speed of the vapour that enters the tubes")

    def __init__(self, cells: int, published: bool = False, **defaults: float) -> None:
        super().__init__(**defaults)
        self.published = published
        self.cells = [FilmCell(temperature=40) for _ in range(cells)]
        self._sump = _Sump(temperature=38, area=0.1, coefficient=0)

    @property
    def film_charge(self) -> Real:
        return self.retained * self.surface

    def equations(self) -> Equations:
        cells, sump, vapour, flash = self.cells, self._sump, self.vapour, self.flash
        entering = forward(vapour.flow) + forward(flash.flow)
        enthalpy = vapour.enthalpy + forward(flash.flow) / (entering + TRACE_FLOW) * (flash.enthalpy - vapour.enthalpy)
        yield from self.finned(self.medium_in)
        yield connect(self.solution_in, cells[0].solution_in)
        for upper, lower in pairwise([*cells, sump]):
            yield connect(upper.solution_out, lower.solution_in)
        yield connect(sump.solution_out, self.solution_out)
        for port in ("vapour", "flash", "blowdown"):
            yield connect(getattr(self, port), getattr(sump, port))
        for name in ("pressure", "medium_in", "draw", "charge"):
            yield assign(getattr(sump, name), getattr(self, name))
        yield "temperature", self.temperature == sump.temperature
        yield "concentration", self.fraction == sump.fraction
        yield assign(sump.passing, sum(cell.absorbed for cell in cells))
        yield assign(sump.passing_enthalpy, enthalpy)
        for cell in cells:
            yield from self._placed(cell, enthalpy)
            yield from self._film(cell)
        yield "vapour", sump.passing == entering
        yield "heat", self.heat == sum(cell.heat for cell in cells)
        yield "air", self.medium_out == sum(cell.medium_out for cell in cells) / len(cells)
        yield "overall", self.overall == sum(cell.conductance for cell in cells)
        yield "mean film", self.film_coefficient == sum(cell.film_coefficient for cell in cells) / len(cells)
        open_bore = self.bore - 2 * cells[0].thickness
        yield "vapour speed", self.vapour_speed == self.vapour_speed_of(entering, self.pressure, open_bore)

    def _placed(self, cell: FilmCell, vapour_enthalpy: Real) -> Equations:
        count = len(self.cells)
        yield assign(cell.pressure, self.pressure)
        yield assign(cell.vapour_enthalpy, vapour_enthalpy)
        yield assign(cell.medium_in, self.medium_in)
        yield assign(cell.medium_rate, self.air_rate / count)
        yield assign(cell.area, self.surface / count)
        yield assign(cell.charge, self.film_charge / count)
        yield assign(cell.drain_time, self.drain_time / count)
        yield assign(cell.metal, self.metal)
        yield assign(cell.cleanliness, self.cleanliness)

    def _film(self, cell: FilmCell) -> Equations:
        state = cell.temperature, cell.fraction
        density, viscosity = libr.density(*state), transport.solution_viscosity(*state)
        conductivity = transport.solution_conductivity(*state)
        diffusivity = self.diffusion * transport.solution_diffusivity(*state)
        wetting, thickness = self.per_tube(cell.solution_out.flow) / (pi * self.bore), cell.thickness
        reynolds = 4 * wetting / viscosity
        nusselt = 0.029 * reynolds**0.53 * (libr.heat_capacity(*state) * viscosity / conductivity) ** 0.344
        sherwood = 0.01099 * reynolds**0.3955 * (viscosity / (density * diffusivity)) ** 0.5
        shape = cell.area * (self.bore - 2 * thickness) / (self.diameter * thickness)
        diffusing = self.mass_transfer * sherwood * diffusivity * density * shape
        released = cell.absorbed * (cell.vapour_enthalpy - libr.enthalpy(*state))
        warmer = libr.boiling_temperature(self.pressure, cell.interface) - cell.temperature
        yield "film thickness", thickness == (3 * viscosity * wetting / (density**2 * GRAVITY)) ** (1 / 3)
        yield "film", cell.film_coefficient == self.heat_transfer * nusselt * conductivity / thickness
        yield "film's surface", released == conductivity * shape * warmer
        yield assign(cell.absorbed, diffusing * (cell.fraction - cell.interface))
        yield assign(cell.coefficient, self.through(cell.film_coefficient))
