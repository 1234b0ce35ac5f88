"""The design problem of Mussati and others (2016): a steam-fired single effect, its annual cost and its exergy loss."""

from twin import finance
from twin.components.conventions import Conventions
from twin.components.desorber import PlainDesorber
from twin.components.shell import PlainMedium
from twin.maths import Real
from twin.media import water
from twin.modelling import Equations, Output, Parameter, Variable
from twin.systems.libr_chiller import tubes
from twin.systems.libr_cycle import LibrCycle, Shells
from twin.units import YEAR

_SQUARE_FOOT = 0.09290304
_PRICES = {  # the paper's table 7, in US$: a factor, the exponent of the area in ft², and a constant
    "desorber": (1800, 0.8, 24915),
    "evaporator": (5900, 0.552, 0),
    "absorber": (9.976, 1.82, 0),
    "condenser": (2119, 0.497, 0),
    "solution_hx": (2674, 0.465, 0),
}


class SteamChiller(LibrCycle):
    """Absorber and condenser each have their own cooling water."""

    max_area = Parameter("m2", "Most area that a design may have", 100, minimum=1, shared="design.max_area")
    dead_state = Parameter("C", "Temperature at which heat has no exergy", 25, minimum=0, maximum=50)
    interest = Parameter("pct", "Rate of interest, a year", 10.33, minimum=0, maximum=100, shared="cost.interest")
    life = Parameter("years", "Life of the machine", 25, minimum=1, maximum=100, shared="cost.life")
    running = Parameter("h_year", "Hours that it runs", 8600, minimum=0, maximum=8784, shared="cost.running")
    steam_price = Parameter("USD_t", "Price of steam", 3, minimum=0, shared="prices.steam")
    water_price = Parameter("USD_t", "Price of cooling water", 0.0195, minimum=0, shared="prices.cooling_water")

    steam = Variable("kg_s", "Flow of steam")
    absorber_inlet_approach = Variable("K", "Solution that enters the absorber above the water that leaves it")
    area = Output("m2", "Area of all five exchangers", shared="design.area")
    exergy_loss = Output("kW", "Exergy that the four outer streams lose", shared="design.exergy_loss")
    purchase = Output("USD", "Purchase cost", shared="cost.chiller")
    capital = Output("USD_year", "Capital charge", shared="cost.capital")
    operating = Output("USD_year", "Steam and cooling water", shared="cost.operating")
    annual = Output("USD_year", "Total annual cost", shared="cost.annual")

    def __init__(self, conventions: Conventions) -> None:
        super().__init__(Shells(conventions, desorber=PlainDesorber))

    def equations(self) -> Equations:
        desorber, absorber, condenser = self.desorber, self.absorber, self.condenser
        assert isinstance(desorber, PlainMedium)
        yield from self.cycle()
        yield from self.duties(
            self.evaporator.heat, desorber.heat, absorber.heat + condenser.heat, desorber.conductance
        )
        source = desorber.medium_in
        latent = water.vapour_enthalpy(source, water.saturation_pressure(source)) - water.enthalpy(source)
        yield "steam", self.steam == desorber.heat / latent
        yield (
            "inlet approach",
            self.absorber_inlet_approach == absorber.solution_in.temperature - absorber.other_leaving,
        )

        areas = {name: getattr(self, name).area for name in _PRICES}
        prices = (c + finance.scaled_cost(a, areas[name], _SQUARE_FOOT, b) for name, (a, b, c) in _PRICES.items())
        cooling_water = tubes(absorber).flow + tubes(condenser).flow
        yield "area", self.area == sum(areas.values())
        yield "purchase", self.purchase == sum(prices)
        yield "capital", self.capital == self.purchase * finance.recovery_factor(self.interest, self.life / YEAR) / YEAR
        yield (
            "operating",
            self.operating == self.running * (self.steam * self.steam_price + cooling_water * self.water_price),
        )
        yield "annual cost", self.annual == self.capital + self.operating

        streams = [tubes(shell) for shell in (self.evaporator, absorber, condenser)]
        lost = sum(
            s.flow * (self._available(s.inlet.temperature) - self._available(s.outlet.temperature)) for s in streams
        )
        yield "exergy loss", self.exergy_loss == lost + desorber.heat * (1 - self.dead_state / source) + self.electric

    def _available(self, temperature: Real) -> Real:
        return water.enthalpy(temperature) - self.dead_state * water.entropy(temperature)
