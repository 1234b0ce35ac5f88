"""What a shelter's chiller costs, and the payback of three ways to power and cool the site.

The defaults are those of Holten and Houbak-Jensen (2013), in euros of that year.
"""

from collections.abc import Mapping

from twin.finance import updated
from twin.maths import maximum, smooth_max
from twin.modelling import Assembly, Caution, Component, Equations, Input, Output, Parameter, Variable, assign
from twin.units import YEAR

_LEAST_SAVING = 1 / YEAR


class Price(Component):
    """Of one exchanger, by its conductance."""

    rate = Parameter("GBP_per_W_K", "Price of conductance when the index was `index_then`", minimum=0)
    conductance = Input("W_K", "Conductance when clean, UA")
    cost = Variable("EUR", "Cost at the index `index_now`")
    index_then = Parameter("", "Plant cost index of the rates", 385.5, minimum=1, shared="costs.index_then")
    index_now = Parameter(
        "", "Plant cost index of the results: that of 2013", 630.2, minimum=1, shared="costs.index_now"
    )
    exchange = Parameter("", "Euros to the pound", 1.2, minimum=0, shared="costs.exchange_rate")

    def equations(self) -> Equations:
        yield (
            "cost",
            self.cost == self.exchange * updated(self.rate * self.conductance, self.index_then, self.index_now),
        )


class Costs(Component):
    """Of the exchangers alone: those with a rate, and the material of the others."""

    materials = Input("EUR", "Material of the exchangers that are built of tubes")
    total = Output("EUR", "Cost of the heat exchangers")

    def __init__(self, rates: Mapping[str, float]) -> None:
        super().__init__()
        self.prices = {name: Price(rate=rate) for name, rate in rates.items()}
        vars(self).update(self.prices)

    def equations(self) -> Equations:
        yield "total", self.total == self.materials + sum(price.cost for price in self.prices.values())


class Supply(Component):
    """One way to power and cool the site."""

    hours = Parameter("h_year", "Running time", 2920, minimum=1, maximum=8760, shared="site.running")
    fuel_price = Parameter("EUR_l", "Price of its fuel", minimum=1e-3)
    fuel = Parameter("l_h", "Fuel for the site's power", minimum=0)
    generator = Parameter("EUR", "Price of the generating set or fuel cell", minimum=0)
    chiller = Parameter("EUR", "Price of the whole chiller", minimum=0)
    maintenance = Parameter("EUR_year", "Maintenance", minimum=0)
    life = Parameter("years", "Service life", minimum=0.1)
    fired = Input("l_h", "Fuel that is burnt for more heat")
    exchangers = Input("EUR", "Cost of the chiller's exchangers, which is its price where that is more")

    fuel_cost = Variable("EUR_year", "Cost of all the fuel")
    investment = Variable("EUR", "Capital cost")
    operation = Variable("EUR_year", "Fuel and maintenance")
    ownership = Variable("EUR_year", "Operation, and the investment spread over the life without interest")

    def equations(self) -> Equations:
        yield "fuel", self.fuel_cost == self.fuel_price * (self.fuel + self.fired) * self.hours
        yield "investment", self.investment == self.generator + maximum(self.chiller, self.exchangers)
        yield "operation", self.operation == self.fuel_cost + self.maintenance
        yield "ownership", self.ownership == self.operation + self.investment / self.life


class Alternative(Supply):
    saving = Variable(
        "EUR_year",
        "Saving in operation against diesel",
        caution=Caution("this supply never pays back, whatever its payback says", below=1),
    )
    payback = Output("years", "Simple payback against diesel")

    def against(self, diesel: Supply) -> Equations:
        yield "saving", self.saving == diesel.operation - self.operation
        extra = maximum(self.investment - diesel.investment, 0.0)
        yield "payback", self.payback == extra / maximum(self.saving, _LEAST_SAVING)


class Site(Assembly):
    """Diesel, or a methanol fuel cell with a compression or an absorption chiller. A burner adds to the cell's heat."""

    cooling = Input("kW", "Cooling of the absorption chiller")
    driving_heat = Input("kW", "Heat that the chiller takes")
    waste_heat = Parameter("kW", "Heat that the fuel cell gives for nothing", 2.5, minimum=0.01)
    heating_value = Parameter("kJ_l", "Lower heating value of the fuel: 60 % of methanol's", 9468, minimum=1)
    wanted_payback = Parameter("years", "The longest payback that is accepted", 1.5, minimum=0.1)
    burner = Output("kW", "Heat that a burner must add to the fuel cell's")
    allowed_heat = Variable("kW", "The most that the burner may add within the wanted payback")
    least_cop = Output("", "The COP that the wanted payback needs")

    def __init__(self) -> None:
        super().__init__()
        cell = {"fuel_price": 0.5, "maintenance": 200, "life": 3}
        self.diesel = Supply(fuel_price=0.72, fuel=3, generator=4260, chiller=2500, maintenance=1057, life=5)
        self.compression = Alternative(fuel=4, generator=12500, chiller=2500, **cell)
        self.absorption = Alternative(fuel=2.5, generator=7500, chiller=3700, **cell)

    def equations(self) -> Equations:
        diesel, ours = self.diesel, self.absorption
        heat_price = ours.fuel_price * ours.hours / self.heating_value
        spare = ours.saving - (ours.investment - diesel.investment) / self.wanted_payback
        yield "burner", self.burner == smooth_max(self.driving_heat - self.waste_heat, 0.0, width=10.0)
        yield "allowed heat", self.allowed_heat == self.burner + spare / heat_price
        yield "least COP", self.least_cop == self.cooling / (self.waste_heat + maximum(self.allowed_heat, 0.0))
        yield assign(ours.fired, self.burner / self.heating_value)
        for other in (diesel, self.compression):
            yield assign(other.fired, 0)
            yield assign(other.exchangers, 0)
        yield from self.compression.against(diesel)
        yield from ours.against(diesel)
