"""A desorber in which solution falls over rows of level tubes, while the heating fluid rises through them."""

from itertools import pairwise
from math import pi

from twin.components.conventions import Conventions
from twin.components.desorber import PlainDesorber
from twin.components.finned_tubes import Tubes
from twin.components.fluids import SOLUTION, STEAM, TRACE_FLOW, forward
from twin.components.junctions import VapourMixer
from twin.components.thermal import ThermalMass
from twin.maths import Real
from twin.media import libr, transport
from twin.modelling import Caution, Equations, Inlet, Input, Outlet, Output, Parameter, Variable, assign, connect
from twin.units import GRAVITY

_LAMINAR_NUSSELT = 4.36
_SHARED = ("metal", "cleanliness", "retained", "vapour_conductance")


class _StirredRow(PlainDesorber):
    """Its heat is driven by the two temperatures that leave it."""

    @property
    def other_temperature(self) -> Real:
        return self.medium_out

    def other_rate(self, shell_temperature: Real) -> Real:
        return 1e5 * self.conductance

    def inlet_offset(self, as_it_enters: bool = False) -> Real:
        return 0.0


class FilmDesorber(Tubes):
    """Takes the place of a `DesorberShell`. Each row is a small one, with Chun and Seban's (1972) laminar film.

    As published, each row is stirred on both sides, in place of the log mean.
    """

    solution_in = Inlet(SOLUTION)
    solution_out = Outlet(SOLUTION)
    vapour = Outlet(STEAM)

    medium_in = Input("C", "Temperature of the heating fluid that enters", minimum=-50, maximum=400)
    medium_flow = Input("kg_s", "Flow of the heating fluid", minimum=0)
    medium_capacity = Parameter("kJ_kgK", "Heat capacity of the heating fluid", 2.721, minimum=0.1)
    medium_conductivity = Parameter("W_mK", "Conductivity of the heating fluid", 0.198, minimum=0.01)
    medium_viscosity = Parameter("mPa_s", "Viscosity of the heating fluid", 1.39, minimum=0.01)
    diameter = Parameter("mm", "Outer diameter of a tube", 12.7, minimum=8, maximum=80)
    tube_price = Parameter("EUR_m", "Price of the tubes", 8.42, minimum=0)
    plate_price = Parameter("EUR_m2", "Price of the casing's plate", 30, minimum=0)
    retained = Parameter("kg_m2", "Solution that clings to the tubes, per area", 0.2, minimum=0.01)
    drain_time = Parameter("s", "Time in which the rest runs down them", 12, minimum=1)
    metal = Parameter("kJ_m2K", "Heat capacity of tubes and casing, per area", 8, minimum=0.01)
    cleanliness = Parameter("pct", "Share of the clean conductance that is left", 100, minimum=0, maximum=200)
    vapour_conductance = Parameter("kg_s_m2_kPa", "Vapour flow per area and pressure drop", 0.1, minimum=1e-6)
    room = ThermalMass.room

    medium_out = Variable("C", "Temperature of the heating fluid that leaves")
    reynolds = Variable(
        "",
        "Reynolds number of the heating fluid",
        caution=Caution("the heating fluid is turbulent, so the desorber's heat transfer is understated", above=2310),
    )
    overall = Variable("W_K", "Conductance from the heating fluid to the film, UA")
    pressure = Output("kPa", "Pressure at the lowest row")
    heat = Output("kW", "Heat taken from the heating fluid")
    temperature = Output("C", "Temperature of the solution that leaves")
    fraction = Output("pct", "LiBr by mass in the solution that leaves")

    def __init__(self, rows: int, published: bool = False, **defaults: float) -> None:
        super().__init__(**defaults)
        kind = _StirredRow if published else PlainDesorber
        self.rows = [kind(Conventions(vapour="outlet"), temperature=80) for _ in range(rows)]
        self._mixers = [VapourMixer() for _ in range(rows - 1)]

    @property
    def charge(self) -> Real:
        return self.retained * self.surface * len(self.rows)

    @property
    def conductance(self) -> Real:
        return self.overall

    def equations(self) -> Equations:
        rows, lowest = self.rows, self.rows[-1]
        flow = forward(self.medium_flow) + TRACE_FLOW
        yield connect(self.solution_in, rows[0].solution_in)
        yield connect(lowest.solution_out, self.solution_out)
        yield assign(lowest.medium_in, self.medium_in)
        vapour = rows[0].vapour
        for (upper, lower), mixer in zip(pairwise(rows), self._mixers, strict=True):
            yield connect(upper.solution_out, lower.solution_in)
            yield assign(upper.medium_in, lower.medium_out)
            yield connect(vapour, mixer.first)
            yield connect(lower.vapour, mixer.second)
            vapour = mixer.outlet
        yield connect(vapour, self.vapour)
        for row in rows:
            yield from (assign(getattr(row, name), getattr(self, name)) for name in _SHARED)
            yield assign(row.medium_rate, flow * self.medium_capacity)
            yield assign(row.area, self.surface)
            yield assign(row.drain_time, self.drain_time / len(rows))
            yield assign(row.coefficient, self._coefficient(row))
        for name in ("pressure", "temperature", "fraction"):
            yield name, getattr(self, name) == getattr(lowest, name)
        yield "Reynolds number", self.reynolds == 4 * flow / (pi * self.bore * self.medium_viscosity * self.tubes)
        yield "medium", self.medium_out == rows[0].medium_out
        yield "heat", self.heat == sum(row.heat for row in rows)
        yield "overall", self.overall == sum(row.conductance for row in rows)
        yield "cost", self.cost == self._cost()

    def _coefficient(self, row: PlainDesorber) -> Real:
        state = row.temperature, row.fraction
        viscosity = transport.solution_viscosity(*state)
        reynolds = 4 * self.per_tube(row.solution_out.flow) / (2 * self.length * viscosity)
        scale = ((viscosity / libr.density(*state)) ** 2 / GRAVITY) ** (1 / 3)
        film = 1.1 * transport.solution_conductivity(*state) / (scale * reynolds ** (1 / 3))
        # On the outer area, the inner coefficient is as if the tube were that wide.
        inside = _LAMINAR_NUSSELT * self.medium_conductivity / self.diameter
        return 1 / (1 / film + self.wall_resistance + 1 / inside)

    def _cost(self) -> Real:
        """Of the tubes, set two diameters apart, and the box round them."""
        count, length = len(self.rows), self.length
        height, width = (2 * count + 1.5) * self.diameter, 2 * self.diameter * self.tubes
        casing = 2 * (height * width + height * length + length * width)
        return self.tube_price * length * self.tubes * count + self.plate_price * casing
