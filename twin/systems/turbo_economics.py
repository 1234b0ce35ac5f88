"""What a turbo-compression machine costs and saves on a ship, by the laws and prices of Young (2018)."""

from twin import finance
from twin.components.plate_exchanger import PlateExchanger
from twin.components.turbocompressor import FOOT
from twin.maths import Real, exp, log, maximum, smooth_step, sqrt
from twin.media.refrigerants import Refrigerant
from twin.modelling import Caution, Component, Equations, Input, Output, Parameter, Variable, assign
from twin.systems.turbo_compression import TurboCompression
from twin.units import GRAVITY, YEAR

_INCH, _GALLON_A_MINUTE = 0.0254, 6.30902e-5
_FITTINGS = 16.67  # in 100 feet of pipe
_PRESSURE_STEPS = ((1620e3, 0.23), (2551e3, 0.12))
_RAMP = 20e3  # Pa below each step, so that an optimiser has a slope
_NEVER = 1000 * YEAR


def _factor(exchanger: str, value: float) -> Parameter:
    return Parameter("", f"Factor on the {exchanger}'s cost: 1 for stainless steel, 1.6 for titanium", value, minimum=0)


class Costs(Component):
    """Of the equipment alone, if it were designed for the point that it runs at."""

    index = Parameter("", "Plant cost index of the prices", finance.COST_INDEX[2016], minimum=1)
    index_2005 = Parameter("", "That of the laws for exchangers and pipes", 468, minimum=1)
    refrigerant_price = Parameter("USD_kg", "Price of the refrigerant", 30, minimum=0)
    boiler_factor, evaporator_factor = _factor("boiler", 1), _factor("evaporator", 1)
    power_condenser_factor, condenser_factor = _factor("power condenser", 1.6), _factor("condenser", 1.6)

    boiler, power_condenser = Variable("USD", "Boiler"), Variable("USD", "Condenser of the power loop")
    evaporator, condenser = Variable("USD", "Evaporator"), Variable("USD", "Condenser of the cooling loop")
    exchangers = Variable("USD", "All four exchangers")
    pipes = Variable("USD", "Refrigerant pipes with their fittings")
    pump = Variable("USD", "Feed pump")
    turbocompressor = Variable("USD", "Turbine and compressor")
    refrigerant = Variable("USD", "Charge of refrigerant")
    total = Variable("USD", "Cost of the equipment, if it were designed for this point")

    def of(self, machine: TurboCompression) -> Equations:
        names = ("boiler", "power_condenser", "condenser", "evaporator")
        for name in names:
            cost = getattr(self, f"{name}_factor") * self._exchanger(getattr(machine, name))
            yield f"cost of the {name}", getattr(self, name) == cost
        sizes = sum((pipe.diameter / _INCH) ** 0.83 * pipe.length / FOOT for pipe in machine.pipes)
        pipes = finance.updated(10 * (0.1 * _FITTINGS + 0.924) * sizes, self.index_2005, self.index)
        wheels = finance.scaled_cost(2620, machine.turbocompressor.turbine_power, 6e3, 0.356915)
        yield "cost of the exchangers", self.exchangers == sum(getattr(self, name) for name in names)
        yield "cost of the pipes", self.pipes == pipes
        yield "cost of the pump", self.pump == self._pump(machine.feed_pump.volume_flow, machine.feed_pump.head)
        yield "cost of the wheels", self.turbocompressor == wheels
        yield "cost of the charge", self.refrigerant == self.refrigerant_price * machine.charge
        yield "cost", self.total == self.exchangers + self.pipes + self.pump + self.turbocompressor + self.refrigerant

    def _exchanger(self, part: PlateExchanger) -> Real:
        pressure = 1 + sum(rise * smooth_step((part.pressure - limit) / _RAMP + 1) for limit, rise in _PRESSURE_STEPS)
        return finance.updated(finance.scaled_cost(1713.8, part.area, 1, 0.54) * pressure, self.index_2005, self.index)

    def _pump(self, volume_flow: Real, head: Real) -> Real:
        """One stage at 3550 rpm, in dollars of 1985. The constants are those of the thesis's worked example.

        The law turns upward again for small pumps, so none costs less than that at its lowest point.
        """
        size = log(maximum(volume_flow / _GALLON_A_MINUTE * sqrt(maximum(head / GRAVITY / FOOT, 1.0)), 470.0))
        base, kind = (
            1.55 * exp(8.833 - 0.6019 * size + 0.0519 * size**2),
            exp(0.0632 + 0.2744 * size - 0.0253 * size**2),
        )
        return finance.updated(base * kind, 325, self.index)


class Economics(Component):
    """Cooling is worth the fuel that an electric chiller would have needed for it."""

    cooling = Input("kW", "Cooling")
    electric = Input("kW", "Electric power of the machine")
    estimate = Input("USD", "Cost of the equipment")

    investment = Parameter("USD", "What the machine was bought for", 250e3, minimum=1)
    displaced_cop = Parameter("", "COP of the electric chiller", 4, minimum=0.1)
    running = Parameter("h_year", "Hours at sea", 7446, minimum=1, maximum=8760)
    generator_efficiency = Parameter("pct", "Efficiency of the generator", 97.5, minimum=1, maximum=100)
    engine_efficiency = Parameter("pct", "Efficiency of its engine", 40, minimum=1, maximum=100)
    heating_value = Parameter("kJ_kg", "Lower heating value of the fuel", 42806, minimum=1)
    fuel_price = Parameter("USD_kg", "Price of the fuel", 0.5335, minimum=0)
    emission = Parameter("", "Carbon dioxide per fuel, by mass", 3.179, minimum=0)
    interest = Parameter("pct", "Rate of return, a year", 10, minimum=0, maximum=100)
    life = Parameter("years", "Life of the machine", 30, minimum=1)
    maintenance = Parameter("pct", "Of the investment, a year", 3, minimum=0, maximum=100)
    selling = Parameter("h_year", "Hours that the cost of cooling is spread over", 7446, minimum=1, maximum=8760)
    pump_charged = Parameter("", "1 to count the feed pump's fuel in the cost of cooling", 1, switch=True)
    electric_chiller_price = Parameter("USD_kW", "Price of an electric chiller, per cooling", 120, minimum=0)
    genset_price = Parameter("USD_kW", "Price of its generating set, per power", 350, minimum=0)
    electric_interest = Parameter("pct", "Rate of return on those two, a year", 10, minimum=0, maximum=100)

    cover = Variable("", "Investment over the cost of the equipment")
    fuel_saved = Variable("t_year", "Fuel saved")
    co2_saved = Output("t_year", "Carbon dioxide saved")
    saving = Output("USD_year", "Worth of the fuel saved")
    payback = Output("years", "Simple payback", caution=Caution("the machine never pays back", above=100))
    cooling_cost = Output("USD_MWh", "Price of cooling at which the investment just earns its rate of return")
    electric_cooling_cost = Output("USD_MWh", "The same for an electric chiller with its generating set")

    def equations(self) -> Equations:
        fuel = 1 / (self.generator_efficiency * self.engine_efficiency * self.heating_value)
        power_price, cooling = fuel * self.fuel_price, maximum(self.cooling, 1.0)
        yield "cover", self.cover == self.investment / self.estimate
        yield "fuel", self.fuel_saved == self.running * fuel * (self.cooling / self.displaced_cop - self.electric)
        yield "carbon dioxide", self.co2_saved == self.emission * self.fuel_saved
        yield "saving", self.saving == self.fuel_price * self.fuel_saved
        yield "payback", self.payback == self.investment / maximum(self.saving, self.investment / _NEVER)
        own = self.investment * self._burden(self.interest) + self.pump_charged * self.electric * power_price
        yield "cost of cooling", self.cooling_cost == own / cooling
        capital = (self.electric_chiller_price + self.genset_price / self.displaced_cop) * self._burden(
            self.electric_interest
        )
        yield "cost of electric cooling", self.electric_cooling_cost == capital + power_price / self.displaced_cop

    def _burden(self, interest: Real) -> Real:
        """What a dollar of investment costs in a second of running, before tax.

        It is spent in thirds at the start of each of three years of building. The first half year yields half.
        """
        growth, recovery = 1 + interest, finance.recovery_factor(interest, self.life / YEAR)
        yearly = recovery * (growth + growth**2 + growth**3) / 3 + self.maintenance
        return yearly / (1 - recovery / 4 / growth) / (self.selling * YEAR)


class PricedTurboCompression(TurboCompression):
    def __init__(self, fluid: Refrigerant) -> None:
        super().__init__(fluid)
        self.cost, self.economics = Costs(), Economics()

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self.cost.of(self)
        yield assign(self.economics.cooling, self.cooling)
        yield assign(self.economics.electric, self.electric)
        yield assign(self.economics.estimate, self.cost.total)
