"""What the cooling plant costs to buy, after Chun (2020), table 5, and what that comes to in an hour."""

from twin import finance
from twin.components.absorber import AbsorberShell
from twin.components.condenser import CondenserShell
from twin.components.desorber import DesorberShell
from twin.components.evaporator import EvaporatorShell
from twin.components.pumps import SolutionPump
from twin.components.solution_heat_exchanger import SolutionHeatExchanger
from twin.components.tower import Tower
from twin.maths import Real
from twin.modelling import Component, Equations, Input, Output, Parameter, Variable
from twin.units import YEAR

_INDEX_OF_2019 = 594.9
_WATER_DENSITY = 995.0


class ChillerCost(Component):
    """Reference costs are in US$ of 2019. Those of exchangers are for 100 m², and hold from 2 to 2000 m²."""

    index = Parameter("", "Chemical Engineering Plant Cost Index of the year of purchase", _INDEX_OF_2019, minimum=1)
    evaporator = Parameter("USD", "Reference cost of an evaporator", 24152, minimum=0)
    condenser = Parameter("USD", "Reference cost of a condenser", 12076, minimum=0)
    absorber = Parameter("USD", "Reference cost of an absorber", 24907, minimum=0)
    desorber = Parameter("USD", "Reference cost of a desorber", 26417, minimum=0)
    solution_hx = Parameter("USD", "Reference cost of a solution heat exchanger", 18114, minimum=0)
    pump_power = Parameter("pct", "Share of a solution pump's power that is priced", 100, minimum=0, maximum=100)
    chiller = Output("USD", "Purchase cost of the chiller")

    def of_chiller(self, machine: Component) -> Equations:
        references = {
            EvaporatorShell: self.evaporator, CondenserShell: self.condenser, AbsorberShell: self.absorber,
            DesorberShell: self.desorber, SolutionHeatExchanger: self.solution_hx,
        }  # fmt: skip
        parts = [part for _, part in machine.parts()]
        total = sum(
            finance.scaled_cost(cost, part.area, 100, 0.6)  # type: ignore[attr-defined]
            for part in parts
            for kind, cost in references.items()
            if isinstance(part, kind)
        )
        for pump in (part for part in parts if isinstance(part, SolutionPump)):
            priced = self.pump_power
            total += finance.scaled_cost(3170, priced * pump.shaft, 1e4, 0.26) * _odds(pump.efficiency) ** 0.5
            total += finance.scaled_cost(755, priced * pump.electric, 1e4, 0.87) * _odds(pump.motor_efficiency)
        yield "chiller", self.chiller == self.today(total)

    def today(self, cost: Real) -> Real:
        return finance.updated(cost, _INDEX_OF_2019, self.index)


def _odds(efficiency: Real) -> Real:
    return efficiency / (1 - efficiency + 1e-9)


class PlantCost(ChillerCost):
    """Boehm's tower is priced by its water flow at one approach. Other sizes of fill follow the six-tenths rule."""

    installation = Parameter("", "Installed cost over purchase cost, but for the tower", 2.45519, minimum=1)
    tower_merkel = Parameter("", "Merkel number of a tower of the reference price", 0.9586, minimum=0.01)
    coil = Output("USD", "Purchase cost of the coil")
    auxiliary_hx = Output("USD", "Purchase cost of the auxiliary exchanger")
    exhaust_hx = Output("USD", "Purchase cost of the exhaust exchanger")
    tower = Output("USD", "Installed cost of the tower")
    distribution = Output("USD", "Installed cost of the cooling water's pipes, pump and foundation")
    installed = Variable("USD", "Installed cost of all")

    def of_the_rest(self, coil_area: Real, auxiliary_area: Real, exhaust_duty: Real, tower: Tower) -> Equations:
        volume, scaled = tower.rated_water / _WATER_DENSITY, finance.scaled_cost
        yield "coil", self.coil == self.today(scaled(15875, coil_area, 280, 0.6))
        yield "auxiliary", self.auxiliary_hx == self.today(scaled(38582, auxiliary_area, 100, 0.71))
        yield "exhaust", self.exhaust_hx == self.today(scaled(1745, exhaust_duty, 1e3, 0.45))
        by_flow = 128607 * volume / (10 / 60)
        yield "tower", self.tower == self.today(scaled(by_flow, tower.merkel_number, self.tower_merkel, 0.6))
        yield "distribution", self.distribution == self.today(scaled(293959, volume, 1, 0.7))
        bought = self.chiller + self.coil + self.auxiliary_hx + self.exhaust_hx
        yield "installed", self.installed == self.installation * bought + self.tower + self.distribution


class Economics(Component):
    """The investment against the same engine without it."""

    interest = Parameter("pct", "Rate of interest, a year", 15, minimum=0, maximum=100)
    life = Parameter("years", "Life of the investment", 20, minimum=1, maximum=100)
    dispatch = Parameter("h_year", "Hours that the engine runs", 8409.6, minimum=1, maximum=8784)
    maintenance = Parameter("pct", "Maintenance, of the yearly capital charge", 6, minimum=0, maximum=100)
    baseline_net = Input("kW", "Net power without the investment", 0, shared="baseline.net")
    baseline_fuel = Input("kg_s", "Fuel flow without the investment", 0, minimum=0, shared="baseline.fuel")

    investment = Output("USD", "Installed cost of the cooling plant")
    extra_power = Output("kW", "Net power that it adds")
    extra_fuel = Output("kg_s", "Fuel that it adds")
    gain = Output("USD_h", "Earnings that it adds")
    capital = Output("USD_h", "Capital charge and maintenance, over the hours of dispatch")
    profit = Output("USD_h", "The gain less that charge")

    def against_baseline(self, net: Real, fuel: Real, gain: Real, investment: Real) -> Equations:
        charge = investment * finance.recovery_factor(self.interest, self.life / YEAR) * (1 + self.maintenance)
        yield "investment", self.investment == investment
        yield "extra power", self.extra_power == net - self.baseline_net
        yield "extra fuel", self.extra_fuel == fuel - self.baseline_fuel
        yield "gain", self.gain == gain
        yield "capital", self.capital == charge / (self.dispatch * YEAR)
        yield "profit", self.profit == self.gain - self.capital
