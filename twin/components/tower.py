"""A wet counterflow cooling tower after Merkel, in cells, with its basin and make-up water."""

from twin.components.air_contact import AirContact
from twin.components.fan import RATED_DENSITY, FanCooled
from twin.components.fluids import TRACE_FLOW, WATER, forward
from twin.components.heat_transfer import film_scaling
from twin.components.volume import WaterVolume
from twin.maths import Real, maximum, x_coth_x
from twin.media import humid_air, water
from twin.modelling import Equations, Input, Output, Parameter, State, Stream, assign, connect

_SATURATION_SLOPE = 6000.0  # J/(kg K) of saturated air near 32 °C; only places the mean within a cell
_FAN_WORK = 241.76  # J/kg of dry air: 196 Pa at an efficiency of 71 %, as in Chun (2020), table 37


class TowerCell(AirContact):
    """What evaporates is made up on the spot, so the water's flow is constant and its energy balance exact."""

    transfer = Input("kg_s", "Mass-transfer conductance", minimum=0)
    make_up = Input("C", "Temperature of the make-up water")
    mass = Parameter("kg", "Water on the fill", minimum=1e-6)
    temperature = State("C", "Temperature of the water that leaves", 33, minimum=-30, maximum=95)

    def equations(self) -> Equations:
        air, entering, flow = self.air.inlet, self.water.inlet.temperature, forward(self.water.flow)
        # The mean of an exponential profile: midway at full flow, the outlet's temperature at none.
        units = self.transfer * _SATURATION_SLOPE / (water.TYPICAL_HEAT_CAPACITY * (flow + TRACE_FLOW)) + 1e-6
        film = self.temperature + (0.5 - (x_coth_x(units / 2) - 1) / units) * (entering - self.temperature)
        closeness, saturated = self.closeness(self.transfer), humid_air.humidity(film, 1.0, air.pressure)
        humidity = air.humidity + closeness * (saturated - air.humidity)
        enthalpy = humid_air.enthalpy(air.temperature, air.humidity)
        enthalpy += closeness * (humid_air.enthalpy(film, saturated) - enthalpy)
        yield from self.air_side(humid_air.temperature(enthalpy, humidity), humidity)

        own = water.enthalpy(self.temperature)
        gained = flow * (water.enthalpy(entering) - own) + self.heat - self.dried * water.enthalpy(self.make_up)
        yield "stirred", self.water.outlet.temperature == self.temperature
        yield from self.stores(gained, self.mass * water.TYPICAL_HEAT_CAPACITY, self.temperature, self.mass * own)


class Tower(FanCooled):
    """The Merkel number varies as (water flow / air flow) ** -exponent. Make-up water is as warm as the air."""

    water = Stream(WATER)

    merkel_number = Parameter("", "Merkel number at the rated flows, when clean", 1, minimum=1e-3)
    exponent = Parameter("", "Exponent of the ratio of water to air", 0.6, minimum=0, maximum=1)
    extra_air_exponent = Parameter(
        "",
        "Added for the air alone, where its flow or spread does not follow the fan law",
        0,
        minimum=-0.5,
        maximum=2.5,
    )
    cleanliness = Parameter("pct", "Share of the clean Merkel number that is left", 100, minimum=0, maximum=200)
    rated_water = Parameter("kg_s", "Rated water flow", minimum=1e-6)
    fill_time = Parameter("s", "Time that the rated flow takes through the fill", 20, minimum=0.1)
    basin_time = Parameter("s", "Time that the rated flow takes through the basin", 180, minimum=0.1)
    cycles = Parameter("", "Cycles of concentration, which set the blowdown", 4, minimum=1.1)
    heat = Output("kW", "Heat rejected")
    evaporation = Output("kg_s", "Water evaporated")
    make_up = Output("kg_s", "Make-up water, for evaporation and blowdown")

    def __init__(self, cells: int, **defaults: float) -> None:
        super().__init__(**defaults)
        self._cells = [TowerCell() for _ in range(cells)]
        self._basin = WaterVolume()

    def matched(self, water_flow: Real) -> Equations:
        """For a design that contains it: rate it for this water, with as much dry air, at the usual fan pressure."""
        yield assign(self.rated_water, water_flow)
        yield assign(self.rated_air, water_flow / RATED_DENSITY)
        yield assign(self.rated_fan, water_flow * _FAN_WORK)

    def equations(self) -> Equations:
        cells, basin, make_up = self._cells, self._basin, self.air.inlet.temperature
        transfer = self.cleanliness * self.merkel_number * self.rated_water
        transfer *= film_scaling(self.water.flow, self.rated_water, 1 - self.exponent)
        transfer *= film_scaling(self.air.flow, self.rated_air_flow, self.exponent + self.extra_air_exponent)
        yield from self.fans()
        yield connect(self.water.inlet, *(cell.water for cell in cells), basin.liquid, self.water.outlet)
        yield connect(self.air.inlet, *(cell.air for cell in reversed(cells)), self.air.outlet)
        yield assign(basin.mass, self.basin_time * self.rated_water)
        yield assign(basin.heat, 0)
        for cell in cells:
            yield assign(cell.transfer, transfer / len(cells))
            yield assign(cell.make_up, make_up)
            yield assign(cell.mass, self.fill_time * self.rated_water / len(cells))
        yield "evaporation", self.evaporation == -sum(cell.dried for cell in cells)
        yield "make-up", self.make_up == maximum(self.evaporation, 0.0) * self.cycles / (self.cycles - 1)
        yield (
            "heat",
            self.heat == -sum(cell.heat for cell in cells) - self.evaporation * water.enthalpy(make_up),
        )
