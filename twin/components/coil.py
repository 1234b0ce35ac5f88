"""A finned chilled-water coil, row by row in counterflow. Each row is wet or dry as its surface decides."""

from twin.components.air_contact import AirContact
from twin.components.fluids import AIR, TRACE_FLOW, WATER, forward
from twin.components.heat_transfer import against_wall, capacity_rate, film_scaling
from twin.components.thermal import Exchanger
from twin.components.volume import WaterVolume
from twin.maths import positive_part
from twin.media import humid_air, water
from twin.modelling import Equations, Input, Output, Parameter, State, Stream, Variable, assign, connect

_DEW_WIDTH = 2e-5  # kg/kg over which condensation sets in: about 0.03 K of dew point


class CoilRow(AirContact):
    air_conductance = Input("kW_K", "From the air to the surface", minimum=0)
    water_conductance = Input("kW_K", "From the surface to the water", minimum=0)
    heat_capacity = Parameter("kJ_K", "Fins and tubes", minimum=1e-6)
    surface = State("C", "Surface temperature", 15, minimum=-30, maximum=95)
    taken = Variable("kW", "Heat to the water")

    def equations(self) -> Equations:
        air, entering = self.air.inlet, self.water.inlet.temperature
        closeness = self.closeness(self.air_conductance / humid_air.gas(air.humidity).heat_capacity(air.temperature))
        wetness = positive_part(air.humidity - humid_air.humidity(self.surface, 1.0, air.pressure), _DEW_WIDTH)
        temperature = air.temperature + closeness * (self.surface - air.temperature)
        humidity = air.humidity - closeness * wetness
        # The straight path to a wet surface crosses the saturation line. That fog drains with the condensate.
        uptake, warming = humid_air.saturation_step(temperature, humidity, air.pressure)
        fog = positive_part(-uptake, _DEW_WIDTH / 10)
        yield from self.air_side(temperature + warming * fog, humidity - fog)

        rate = capacity_rate(self.water.flow, water.enthalpy, entering, self.surface)
        yield (
            "water film",
            self.taken == against_wall(self.water_conductance, rate) * (self.surface - entering),
        )
        leaving = water.enthalpy(entering) + self.taken / (forward(self.water.flow) + TRACE_FLOW)
        yield "water energy", self.water.outlet.temperature == water.temperature(leaving)
        kept = self.heat - self.dried * water.enthalpy(self.surface) - self.taken
        yield from self.stores(kept, self.heat_capacity, self.surface)


class Coil(Exchanger):
    """`area` and `coefficient` are those of the air side, with the fins' efficiency in the coefficient."""

    air = Stream(AIR)
    water = Stream(WATER)

    water_coefficient = Parameter("W_m2K", "Film coefficient in the tubes", 4000, minimum=0)
    area_ratio = Parameter("", "Outer area over inner area", 16, minimum=1)
    rated_air = Parameter("kg_s", "Dry air flow at which the coefficient holds", minimum=1e-6)
    rated_water = Parameter("kg_s", "Water flow at which the film coefficient holds", minimum=1e-6)
    metal = Parameter("kJ_m2K", "Heat capacity of fins and tubes, per outer area", 0.5, minimum=1e-3)
    holdup = Parameter("kg_m2", "Water in tubes and headers, per outer area", 1, minimum=1e-3)
    condensate = Output("kg_s", "Water taken out of the air")

    def __init__(self, rows: int, **defaults: float) -> None:
        super().__init__(**defaults)
        self._rows = [CoilRow() for _ in range(rows)]
        self._headers = WaterVolume(temperature=12)

    def equations(self) -> Equations:
        rows, headers = self._rows, self._headers
        outside = self.conductance * film_scaling(self.air.flow, self.rated_air, 0.6)
        inside = self.cleanliness * self.water_coefficient * self.area / self.area_ratio
        inside *= film_scaling(self.water.flow, self.rated_water, 0.8)
        yield connect(self.air.inlet, *(row.air for row in rows), self.air.outlet)
        yield connect(self.water.inlet, *(row.water for row in reversed(rows)), headers.liquid, self.water.outlet)
        yield assign(headers.mass, self.holdup * self.area)
        yield assign(headers.heat, 0)
        for row in rows:
            yield assign(row.air_conductance, outside / len(rows))
            yield assign(row.water_conductance, inside / len(rows))
            yield assign(row.heat_capacity, self.metal * self.area / len(rows))
        yield "heat", self.heat == sum(row.taken for row in rows)
        yield "condensate", self.condensate == sum(row.dried for row in rows)
