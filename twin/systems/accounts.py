"""What a generating set makes, uses and earns."""

from twin.components.costs import Economics
from twin.components.pumps import Pump
from twin.components.radiator import Radiator
from twin.components.tower import Tower
from twin.engine.engine import Engine
from twin.maths import Real, maximum
from twin.modelling import Component, Equations, Input, Output, assign
from twin.systems import performance
from twin.systems.chiller import Chiller


class Accounts(Component):
    electricity_price = Input("USD_MWh", "Price of electricity", minimum=0, shared="prices.electricity")
    fuel_price = Input("USD_kg", "Price of the fuel gas", minimum=0, shared="prices.fuel")
    water_price = Input("USD_t", "Price of make-up water", minimum=0, shared="prices.water")
    dispatch_limit = Input(
        "kW", "Most power that can be sold", 12000, minimum=0, maximum=12000, shared="plant.dispatch_limit"
    )

    generated = Input("kW", "Power at the generator")
    fuel = Input("kg_s", "Fuel flow")
    fuel_heat = Input("kW", "Fuel flow times lower heating value")
    make_up = Input("kg_s", "Make-up water")
    chilled_pump = Input("kW", "Power of the chilled-water pump")
    cooling_pump = Input("kW", "Power of the cooling-water pump")
    hot_pump = Input("kW", "Power of the hot-water pump")
    solution_pump = Input("kW", "Power of the solution pump")
    tower_fan = Input("kW", "Power of the tower's fan")
    radiator_fans = Input("kW", "Power of the radiator's fans")

    auxiliaries = Output(
        "kW", "Power of the cooling plant's pumps and fans", minimum=0, maximum=5000, shared="plant.auxiliaries"
    )
    net = Output("kW", "Net electric power", shared="plant.net")
    heat_rate = Output(
        "kJ_kWh", "Fuel heat, on the lower heating value, over net power; zero when stopped", shared="plant.heat_rate"
    )
    earnings = Output("USD_h", "Electricity less fuel and water", shared="plant.earnings")
    break_even_fuel = Output("USD_kg", "Fuel price at which the earnings are zero", shared="plant.break_even_fuel")

    def kept_for(
        self, engine: Engine, chiller: Chiller, pumps: tuple[Pump, Pump, Pump], tower: Tower, radiator: Radiator
    ) -> Equations:
        """For the plant that contains it. The pumps are those of the chilled, the cooling and the hot water."""
        for target, source in (
            (self.generated, engine.electric),
            (self.fuel, engine.fuel),
            (self.fuel_heat, engine.fuel_heat),
            (self.make_up, tower.make_up),
            *zip((self.chilled_pump, self.cooling_pump, self.hot_pump), (p.electric for p in pumps), strict=True),
            (self.solution_pump, chiller.electric),
            (self.tower_fan, tower.fan_power),
            (self.radiator_fans, radiator.fan_power),
        ):
            yield assign(target, source)

    def appraised(self, economics: Economics, investment: Real) -> Equations:
        """For the component that contains both."""
        income = performance.income(economics.baseline_net, 0.0, self.electricity_price, self.water_price)
        gain = self.earnings - (income - economics.baseline_fuel * self.fuel_price)
        yield from economics.against_baseline(self.net, self.fuel, gain, investment)

    def equations(self) -> Equations:
        pumps = self.chilled_pump + self.cooling_pump + self.hot_pump + self.solution_pump
        income = performance.income(self.net, self.make_up, self.electricity_price, self.water_price)
        yield "auxiliaries", self.auxiliaries == pumps + self.tower_fan + self.radiator_fans
        yield "net power", self.net == performance.net(self.generated, self.auxiliaries)
        yield "heat rate", self.heat_rate == performance.heat_rate(self.fuel_heat, self.net)
        yield "earnings", self.earnings == income - self.fuel * self.fuel_price
        yield (
            "break-even",
            self.break_even_fuel == performance.while_generating(income / maximum(self.fuel, 1e-9), self.net),
        )
