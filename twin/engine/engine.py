"""The gas engine with its generator, turbocharger, thermal lags and derating."""

from functools import reduce

from twin.components.fluids import AIR, EXHAUST, composition
from twin.components.thermal import ThermalMass
from twin.engine import cylinders
from twin.engine.turbocharger import Turbocharger
from twin.maths import Real, maximum, minimum, smooth_max, smooth_min
from twin.media import exhaust, humid_air
from twin.media.exhaust import Composition
from twin.modelling import (
    Assembly,
    Caution,
    Component,
    Equations,
    Inlet,
    Input,
    Outlet,
    Output,
    Parameter,
    State,
    Variable,
    der,
)  # fmt: skip

LEAST_POWER = 2.5e6
"""W, where the maker's table ends. Below it all flows shrink in proportion, which serves for start and stop."""

_COOLER_PRESSURE_RATIO = 1.02  # compressor outlet over manifold; Chun 2020, eqs. A.57 and A.116
_DUCT_FLOW = 16.0  # kg/s at which the duct losses are stated


class NaturalGas(Component):
    """The fuel by volume. The shares are scaled to add up to one."""

    methane = Parameter("pct", "Methane", 100, minimum=50, maximum=100)
    ethane = Parameter("pct", "Ethane", 0, minimum=0, maximum=30)
    propane = Parameter("pct", "Propane", 0, minimum=0, maximum=30)
    butane = Parameter("pct", "Butane", 0, minimum=0, maximum=30)
    pentane = Parameter("pct", "Pentane and heavier", 0, minimum=0, maximum=30)
    carbon_dioxide = Parameter("pct", "Carbon dioxide", 0, minimum=0, maximum=30)
    nitrogen = Parameter("pct", "Nitrogen", 0, minimum=0, maximum=30)

    @property
    def properties(self) -> exhaust.Fuel:
        return exhaust.fuel({name: getattr(self, name) for name in exhaust.SPECIES})


class Engine(Assembly, ThermalMass):
    """The load sets the fuel, the fuel the air, and the air the boost that the turbocharger must give.

    Turbine power to spare goes through the waste-gate. When there is none, as with hot or humid intake
    air, the excess air falls. The engine sheds load when the manifold is hot or a limit is reached.
    """

    intake = Inlet(AIR)
    charge_air = Outlet(AIR, "to the charge-air cooler")
    exhaust = Outlet(EXHAUST)

    demand = Input("kW", "Electric power asked of the engine", minimum=0, maximum=12000)
    cooled_air = Input("C", "Charge air after its cooler", minimum=-10, maximum=150)

    rating = Parameter("kW", "Rated electric power", 8545, minimum=3000, maximum=10016)
    overload = Parameter("kW", "Most electric power, with a cool manifold", 10016, minimum=3000, maximum=10100)
    rated_manifold = Parameter("C", "Hottest manifold that allows the rating", 45, minimum=30, maximum=80)
    overload_span = Parameter("K", "How much cooler the manifold must be for the full overload", 4, minimum=0.5)
    derating_slope = Parameter("pct_K", "Share of the rating lost per kelvin of a hotter manifold", 1, minimum=0)
    most_peak_pressure = Parameter("bar", "Limit of the peak cylinder pressure", 186, minimum=50)
    rated_excess_air = Parameter("", "Excess air ratio at and above the rating", 2, minimum=1.5, maximum=3)
    least_excess_air = Parameter("", "Excess air ratio below which load is shed", 1.7, minimum=1.2, maximum=3)
    filling = Parameter("pct", "Volumetric efficiency, against the manifold", 73, minimum=30, maximum=120)
    intake_duct = Parameter("kPa", "Intake loss at 16 kg/s", 1.87, minimum=0, maximum=10)
    exhaust_duct = Parameter("kPa", "Exhaust loss at 16 kg/s", 3.4, minimum=0, maximum=20)
    protection = Parameter("", "0 lets the engine pass its limits, to see by how much it would", 1, switch=True)
    rounding = Parameter("kW", "Width of the corner at which derating sets in", 1e-3, minimum=1e-6, maximum=2000)
    load_time = Parameter("s", "Time constant of a change of load", 45, minimum=1)
    manifold_time = Parameter("s", "Lag of the air flow, and of the manifold behind the cooler", 10, minimum=0.1)
    jacket_time = Parameter("s", "Lag of the heat to the jacket water", 120, minimum=1)
    oil_time = Parameter("s", "Lag of the heat to the oil cooler", 300, minimum=1)
    exhaust_metal = Parameter("kJ_K", "Heat capacity of turbine casing and duct", 700, minimum=1)

    electric = State("kW", "Electric power", 8000, minimum=0, maximum=12000)
    manifold = State("C", "Charge air in the manifold", 40, minimum=-10, maximum=150)
    dry_air = State("kg_s", "Flow of dry air", 13)
    jacket_heat = State("kW", "Heat to the jacket water", 1300)
    oil_heat = State("kW", "Heat to the oil cooler", 1000)
    casing = State("C", "Turbine casing, and the exhaust that leaves it", 400, minimum=-30, maximum=800)
    spare = Variable(
        "",
        "If positive, share of the exhaust that is not needed; if negative, of the air that is lacking",
        0.02,
        minimum=-0.45,
        maximum=0.8,
    )

    fuel = Output("kg_s", "Fuel flow", minimum=0, maximum=2)
    fuel_heat = Variable("kW", "Fuel flow times lower heating value")
    heating_value = Variable("kJ_kg", "Lower heating value of the fuel")
    bmep = Output("bar", "Brake mean effective pressure")
    peak_pressure = Output("bar", "Peak cylinder pressure")
    excess_air = Output("", "Excess air ratio")
    manifold_dew_point = Output("C", "Dew point of the charge air")
    dew_point_clearance = Output("K", "Manifold temperature above its dew point")
    knock_headroom = Output("kW", "Power that the manifold temperature allows beyond the demand")
    derating = Output("kW", "Demand that the engine cannot meet")
    intake_loss = Variable("kPa", "Pressure loss before the compressor")
    exhaust_loss = Variable("kPa", "Pressure loss after the turbine")
    radiation = Variable("kW", "Heat from engine and generator to the room")
    below_range = Variable(
        "kW", "Distance from the nearer of standstill and the least load, when between them",
        caution=Caution("the engine has no data between standstill and 30 % load", above=1),
    )  # fmt: skip

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self.turbocharger, self.gas = Turbocharger(), NaturalGas()

    def equations(self) -> Equations:
        turbocharger, intake, fuel = self.turbocharger, self.intake, self.gas.properties
        power = maximum(self.electric, LEAST_POWER)
        running = self.electric / power
        shaft = power / cylinders.generator_efficiency(power)
        bmep = shaft / cylinders.SWEPT_FLOW
        heat, losses = shaft / cylinders.brake_efficiency(bmep), cylinders.losses(bmep)
        fuel_flow = heat / fuel.heating_value

        surplus = smooth_max(self.spare, 0.0, width=0.003)
        excess_air = self.rated_excess_air * cylinders.excess_air_shape(bmep) * (1 + self.spare - surplus)
        dry_flow = excess_air * fuel.stoichiometric_air * fuel_flow
        air_flow = dry_flow * (1 + intake.humidity)
        gas_flow = air_flow + fuel_flow
        waste_gate = turbocharger.least_waste_gate + surplus * gas_flow
        intake_loss = self.intake_duct * (air_flow / _DUCT_FLOW) ** 2
        exhaust_loss = self.exhaust_duct * (gas_flow / _DUCT_FLOW) ** 2

        air = humid_air.gas(intake.humidity)
        boost = dry_flow * air.gas_constant * self.manifold / (self.filling * cylinders.SWEPT_FLOW)
        pressure_ratio = _COOLER_PRESSURE_RATIO * boost / (intake.pressure - intake_loss)
        work = turbocharger.compress(air, intake.temperature, pressure_ratio)
        speed = turbocharger.rotor_speed(work / (1 + intake.humidity))

        products = exhaust.burn(fuel, excess_air, intake.humidity)
        charge = dry_flow * (air.enthalpy(self.manifold) - air.enthalpy(exhaust.REFERENCE_TEMPERATURE))
        from_cylinders = heat * (1 - sum(losses)) - shaft + charge
        yield (
            "cylinder energy",
            turbocharger.turbine_in == exhaust.temperature(from_cylinders / gas_flow, products),
        )
        yield from turbocharger.drive(
            exhaust.gas(products), gas_flow - waste_gate, intake.pressure + exhaust_loss, dry_flow * work
        )
        yield (
            "compressor energy",
            turbocharger.compressor_out == air.temperature(air.enthalpy(intake.temperature) + work),
        )
        yield "pressure ratio", turbocharger.pressure_ratio == 1 + running * (pressure_ratio - 1)
        yield (
            "manifold pressure",
            self.charge_air.pressure == intake.pressure + running * (boost - intake.pressure),
        )
        yield "heating value", self.heating_value == fuel.heating_value
        yield "excess air", self.excess_air == excess_air
        for name, reported, at_load in (
            ("rotor speed", turbocharger.speed, speed),
            ("waste-gate", turbocharger.waste_gate, waste_gate),
            ("fuel", self.fuel, fuel_flow),
            ("fuel heat", self.fuel_heat, heat),
            ("mean effective pressure", self.bmep, bmep),
            ("peak pressure", self.peak_pressure, cylinders.peak_pressure(bmep)),
            ("exhaust flow", self.exhaust.flow, gas_flow),
            ("intake loss", self.intake_loss, intake_loss),
            ("exhaust loss", self.exhaust_loss, exhaust_loss),
            ("radiation", self.radiation, losses.radiation * heat + shaft - power),
        ):
            yield name, reported == running * at_load
        yield "air lag", self.manifold_time * der(self.dry_air) == running * dry_flow - self.dry_air
        yield "air flow", intake.flow == self.dry_air
        yield "range", self.below_range == minimum(self.electric, power - self.electric)
        yield from self._charge_air()
        yield from self._lags(losses, products, running * (from_cylinders - dry_flow * work))
        yield from self._governor(power)

    def _charge_air(self) -> Equations:
        air = self.charge_air
        yield "charge-air flow", air.flow == self.intake.flow
        yield "charge-air temperature", air.temperature == self.turbocharger.compressor_out
        yield "charge-air humidity", air.humidity == self.intake.humidity
        yield "dew point", self.manifold_dew_point == humid_air.dew_point(air.humidity, air.pressure)
        yield "clearance", self.dew_point_clearance == self.manifold - self.manifold_dew_point

    def _lags(self, losses: cylinders.Losses, products: Composition, to_exhaust: Real) -> Equations:
        yield "manifold lag", self.manifold_time * der(self.manifold) == self.cooled_air - self.manifold
        yield (
            "jacket lag",
            self.jacket_time * der(self.jacket_heat) == losses.jacket * self.fuel_heat - self.jacket_heat,
        )
        yield "oil lag", self.oil_time * der(self.oil_heat) == losses.oil * self.fuel_heat - self.oil_heat
        leaving = self.exhaust.flow * exhaust.enthalpy(self.casing, products)
        yield from self.stores(to_exhaust - leaving, self.exhaust_metal, self.casing)
        yield "exhaust temperature", self.exhaust.temperature == self.casing
        for leaving, made in zip(composition(self.exhaust), products, strict=True):
            yield "exhaust composition", leaving == made

    def _governor(self, power: Real) -> Equations:
        turbocharger = self.turbocharger
        hotter = self.manifold - self.rated_manifold
        above = smooth_max(hotter, 0.0, width=0.1)
        earned = (self.overload - self.rating) * (above - hotter) / self.overload_span
        knock = self.rating * (1 - self.derating_slope * above) + earned
        slack = reduce(
            minimum,
            (
                1 - turbocharger.speed / turbocharger.most_speed,
                1 - turbocharger.pressure_ratio / turbocharger.most_pressure_ratio,
                1 - self.peak_pressure / self.most_peak_pressure,
                self.excess_air / self.least_excess_air - 1,
            ),
        )
        allowed = maximum(minimum(smooth_min(knock, self.overload, self.rounding), power * (1 + slack)), LEAST_POWER)
        target = self.demand - self.protection * maximum(self.demand - allowed, 0.0)
        yield "knock headroom", self.knock_headroom == knock - self.demand
        yield "derating", self.derating == self.demand - target
        yield "governor", self.load_time * der(self.electric) == target - self.electric
