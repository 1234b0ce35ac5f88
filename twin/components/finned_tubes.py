"""Banks of upright steel tubes with round aluminium fins, in a cross flow of dry air, and what they cost.

Correlations and prices are those of Holten and Houbak-Jensen (2013).
"""

from math import cos, pi

from twin.components.condenser import PlainCondenser
from twin.components.conventions import PHYSICS, Conventions
from twin.components.evaporator import PlainEvaporator
from twin.components.fluids import forward
from twin.components.shell import PlainMedium
from twin.components.tube_bundle import TubeBundle
from twin.maths import Real, interpolate, log, polynomial, sqrt, x_coth_x
from twin.media import transport, water
from twin.modelling import Equations, Output, Parameter, Variable, assign
from twin.units import GRAVITY

ENDLESS_AIR = 1e12
"""W/K. Air of this capacity rate stays at one temperature."""

_ROW_FACTORS = ((1, 0.64), (2, 0.76), (3, 0.84), (4, 0.89), (5, 0.93), (7, 0.96), (10, 0.98), (13, 0.99))
_TUBE_PRICE = (1.2957, 0.442, -0.0058, 8e-5)  # EUR/m, as a polynomial in the diameter in mm
_LEAST_WETTING = 1e-7  # kg/s in a tube; keeps a film's coefficient and its slope finite when the flow stops
_MEAN_OVER_QUALITY = 0.6007  # of (1 - x)^0.23 x^0.34, from the flash's 7.5 % to dry vapour


def fin_efficiency(coefficient: Real, conductivity: Real, thickness: Real, root: Real, tip: Real) -> Real:
    """Of a round fin between two radii, by Schmidt's equivalent height."""
    height = (tip - root) * (1 + 0.35 * log(tip / root))
    return 1 / x_coth_x(height * sqrt(2 * coefficient / (conductivity * thickness)))


class Tubes(TubeBundle):
    """`published` switches on the thesis's conventions, which each kind of exchanger names."""

    published = False

    cost = Output("EUR", "Cost of the material, in 2013")

    def per_tube(self, flow: Real) -> Real:
        return forward(flow) / self.tubes + _LEAST_WETTING


class FinnedTubes(Tubes):
    """Staggered, with the fins of a row touching.

    As published, a fin has one face, the film wets the outer area, the air does not warm, and the tubes' price is that
    of a thousandth of their diameter.
    """

    rows = Parameter("", "Rows of tubes along the air's way", 2, minimum=1, maximum=16)
    fin_ratio = Parameter("", "Height of a fin over the tube's diameter", 1, minimum=0.1, maximum=2)
    fin_pitch = Parameter("mm", "Distance from fin to fin", 2, minimum=1)
    fin_thickness = Parameter("mm", "Thickness of a fin", 0.12, minimum=0.01, maximum=0.9)
    fin_conductivity = Parameter("W_mK", "Conductivity of the aluminium", 237, minimum=1)
    fin_price = Parameter("EUR_m2", "Price of the fins' sheet", 3, minimum=0)
    spare_depth = Parameter("mm", "Depth of the sheets beyond the round fins", 0, minimum=0)
    air_speed = Parameter("m_s", "Speed of the air before the bank", 2.5, minimum=0.5, maximum=10)

    air_coefficient = Variable("W_m2K", "Heat-transfer coefficient of the air")
    fin_efficiency = Variable("pct", "Efficiency of the fins")
    outside = Variable("W_m2K", "Coefficient from the bore to the air, on the bare tubes' area")
    air_rate = Variable("W_K", "The air's flow times its heat capacity")
    face = Variable("m2", "Area that the air enters")
    film_coefficient = Variable("W_m2K", "Mean heat-transfer coefficient of the film")
    overall = Variable("W_K", "Conductance from the film to the air, UA")

    def finned(self, air: Real) -> Equations:
        """The air side at this temperature, by Zukauskas's correlation on the face velocity, and the cost."""
        root, tip = self.diameter / 2, self.diameter * (0.5 + self.fin_ratio)
        density, viscosity = transport.air_density(air), transport.air_viscosity(air)
        conductivity, capacity = transport.air_conductivity(air), transport.air_heat_capacity(air)
        reynolds, prandtl = density * self.air_speed * self.diameter / viscosity, capacity * viscosity / conductivity
        nusselt = 0.35 * reynolds**0.6 * prandtl**0.36 * interpolate(self.rows, _ROW_FACTORS, width=0.01)
        fins = (1 if self.published else 2) * (tip**2 - root**2) / (self.diameter * self.fin_pitch)
        efficiency = fin_efficiency(self.air_coefficient, self.fin_conductivity, self.fin_thickness, root, tip)
        air_resistance = 1 / (self.air_coefficient * (1 + self.fin_efficiency * fins))
        yield "air film", self.air_coefficient == nusselt * conductivity / self.diameter
        yield "fins", self.fin_efficiency == efficiency
        yield "outside", self.outside == 1 / (air_resistance + self.wall_resistance)
        yield "face", self.face == 2 * tip * self.length * self.tubes / self.rows
        yield (
            "air flow",
            self.air_rate == (ENDLESS_AIR if self.published else density * self.air_speed * self.face * capacity),
        )

        depth = 2 * tip * (1 + (self.rows - 1) * cos(pi / 4)) + self.spare_depth
        tube_price = polynomial(self.diameter * (1 if self.published else 1e3), _TUBE_PRICE)
        sheets = self.face * depth / self.fin_pitch
        yield "cost", self.cost == tube_price * self.length * self.tubes + self.fin_price * sheets

    def through(self, film_coefficient: Real) -> Real:
        """The overall coefficient, on the area of the bare tubes."""
        inside = film_coefficient * (1 if self.published else self.bore / self.diameter)
        return inside * self.outside / (inside + self.outside)

    def vapour_speed_of(self, flow: Real, pressure: Real, bore: Real) -> Real:
        density = transport.steam_density(water.saturation_temperature(pressure), pressure)
        return flow / (density * self.tubes * pi * bore**2 / 4)


class _OneFilm(FinnedTubes, PlainMedium):
    """A shell whose surface is the bank, with one mean coefficient of the film in its tubes."""

    metal = Parameter("kJ_m2K", "Heat capacity of tubes and fins, per area of the bare tubes", 8, minimum=0.01)

    def __init__(self, conventions: Conventions = PHYSICS, published: bool = False, **defaults: float) -> None:
        super().__init__(conventions, **defaults)
        self.published = published

    def bank(self, film_coefficient: Real) -> Equations:
        yield from self.finned(self.medium_in)
        yield "film", self.film_coefficient == film_coefficient
        yield "overall", self.overall == self.conductance
        yield assign(self.area, self.surface)
        yield assign(self.coefficient, self.through(self.film_coefficient))
        yield assign(self.medium_rate, self.air_rate)


class FinnedEvaporator(_OneFilm, PlainEvaporator):
    """The refrigerant falls down the tubes as a film. No water condenses out of the air."""

    vapour_speed = Variable("m_s", "Speed of the vapour that leaves the tubes")

    def equations(self) -> Equations:
        boiling, bore = self.temperature, self.bore
        viscosity, conductivity = water.viscosity(boiling), water.conductivity(boiling)
        thinner = transport.steam_viscosity(boiling) / viscosity
        lighter = transport.steam_density(boiling, self.pressure) / water.density(boiling)
        reynolds = 4 * self.per_tube(self.refrigerant.flow) / (pi * bore * viscosity)
        prandtl = water.TYPICAL_HEAT_CAPACITY * viscosity / conductivity
        phases = _MEAN_OVER_QUALITY * reynolds**0.23 * (reynolds / thinner) ** 0.34 * thinner / lighter**0.25
        yield from super().equations()
        yield from self.bank((1.3 + 128 * bore) * prandtl**0.9 * phases * conductivity / bore)
        yield "vapour speed", self.vapour_speed == self.vapour_speed_of(self.vapour.flow, self.pressure, bore)


class FinnedCondenser(_OneFilm, PlainCondenser):
    """Nusselt's wavy film. All the difference to the air is taken to lie across it, which understates it."""

    def equations(self) -> Equations:
        at = self.temperature
        latent = water.vapour_enthalpy(at, self.pressure) - water.enthalpy(at)
        difference = sqrt((at - self.medium_in) ** 2 + 0.01)
        draining = water.density(at) ** 2 * GRAVITY * latent * water.conductivity(at) ** 3 / water.viscosity(at)
        yield from super().equations()
        yield from self.bank(1.13 * (draining / (self.length * difference)) ** 0.25)
