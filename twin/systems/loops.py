"""The controlled water loops of an engine's cooling plant. Each becomes one FMU."""

from twin.components.auxiliary_heat_exchanger import AuxiliaryHeatExchanger
from twin.components.charge_air_cooler import ChargeAirCooler
from twin.components.controller import TemperatureController
from twin.components.exhaust_heat_exchanger import ExhaustHeatExchanger
from twin.components.junctions import Branches, Header, ThreeWayValve
from twin.components.pumps import Pump
from twin.components.radiator import Radiator
from twin.components.sequencer import Sequencer
from twin.components.tower import Tower
from twin.components.volume import WaterVolume
from twin.maths import minimum, smooth_max
from twin.modelling import Assembly, Equations, Input, Parameter, assign, connect
from twin.systems.chiller import WaterChiller


class SequencedChiller(Assembly):
    """A machine with the logic that starts, stops and dilutes it."""

    rated_solution = Parameter("kg_s", "Flow of the machine's own pump when it runs", minimum=1e-6)

    def __init__(self, machine: WaterChiller) -> None:
        super().__init__()
        self.chiller, self.sequencer = machine, Sequencer()

    def equations(self) -> Equations:
        yield from self.chiller.sequenced(self.sequencer.solution * self.rated_solution, self.sequencer.diluting)


class ChillerLoop(SequencedChiller):
    """The machine and its chilled-water loop. A valve on the hot water holds the chilled water's temperature."""

    def __init__(self, machine: WaterChiller) -> None:
        super().__init__(machine)
        self.hot_water_valve = ThreeWayValve()
        self.chilled_water = TemperatureController(gain=10, integral_time=1800)
        self.chilled_pump, self.chilled_tank = Pump(), WaterVolume(mass=12000, temperature=12)
        self.chilled_split = Branches()  # first to the coil, second to the auxiliary exchanger

    def equations(self) -> Equations:
        machine, sequencer, controller = self.chiller, self.sequencer, self.chilled_water
        valve = self.hot_water_valve
        yield from super().equations()
        yield connect(valve.branch, machine.hot_water, valve.branch)
        users = self.chilled_split.water
        yield connect(users, self.chilled_tank.liquid, self.chilled_pump.water, machine.chilled_water, users)
        yield assign(self.chilled_tank.heat, 0)
        yield assign(self.chilled_pump.speed, sequencer.pumps)
        yield assign(controller.measured, machine.chilled_water.outlet.temperature)
        yield assign(controller.released, sequencer.heating)
        yield assign(valve.opening, controller.output)


class TowerLoop(Assembly):
    """The tower and the cooling-water pump. The fan holds the temperature of the water that leaves."""

    running = Input("pct", "Speed of the pump, and release of the fan", 100, minimum=0, maximum=100)

    def __init__(self, cells: int) -> None:
        super().__init__()
        self.tower, self.cooling_pump = Tower(cells), Pump()
        self.cooling_water = TemperatureController(gain=8, integral_time=600)

    def equations(self) -> Equations:
        tower, controller = self.tower, self.cooling_water
        yield connect(tower.water, self.cooling_pump.water)
        yield assign(self.cooling_pump.speed, self.running)
        yield assign(controller.measured, tower.water.outlet.temperature)
        yield assign(controller.released, self.running)
        yield assign(tower.fan, controller.output)


class HeatRecovery(Assembly):
    """A booster pump draws on the engine's water, and the exhaust heats it to the setpoint."""

    running = Input("pct", "Speed of the pump", 100, minimum=0, maximum=100)
    heating = Input("pct", "Release of the exhaust damper", 100, minimum=0, maximum=100)

    def __init__(self) -> None:
        super().__init__()
        self.hot_header, self.hot_pump = Header(), Pump()
        self.exhaust_hx = ExhaustHeatExchanger(coefficient=50, holdup=2000)
        self.hot_water = TemperatureController(gain=-8, integral_time=120)

    def equations(self) -> Equations:
        exchanger, controller = self.exhaust_hx, self.hot_water
        yield connect(self.hot_header.secondary, self.hot_pump.water, exchanger.water)
        yield assign(self.hot_pump.speed, self.running)
        yield assign(controller.measured, exchanger.water.outlet.temperature)
        yield assign(controller.released, self.heating)
        yield assign(exchanger.damper, controller.output)


class EngineCooling(Assembly):
    """The LT and HT circuits, the radiator and the auxiliary exchanger.

    LT water cools the charge air and the oil, and then takes the HT circuit's heat. Its valve sends out as
    much as keeps the manifold just above its dew point. That water returns through the radiator and the
    auxiliary exchanger.
    """

    dew_point = Input("C", "Dew point of the charge air")
    clearance = Parameter("K", "Aim of the manifold above its dew point", 2.4, minimum=0)
    least_manifold = Parameter("C", "Aim of the manifold in dry weather", 36, minimum=10, maximum=70)
    supply_approach = Parameter("K", "Aim of the returning water below the manifold", 6, minimum=0)
    auxiliary_drop = Parameter("K", "Most cooling that the radiator leaves to the auxiliary exchanger", 10, minimum=0)

    def __init__(self) -> None:
        super().__init__()
        self.lt_pump, self.lt_valve, self.lt_pipes = (
            Pump(),
            ThreeWayValve(),
            WaterVolume(mass=400, temperature=36),
        )
        self.charge_air_cooler = ChargeAirCooler(coefficient=100, area=800, holdup=400)
        self.oil_cooler = WaterVolume(mass=600, temperature=70)
        self.ht_pump, self.ht_valve, self.ht_pipes = (
            Pump(),
            ThreeWayValve(),
            WaterVolume(mass=400, temperature=76),
        )
        self.ht_header, self.jacket = Header(), WaterVolume(mass=2000, temperature=85)
        self.radiator = Radiator(holdup=2000)
        self.auxiliary, self.auxiliary_hx = ThreeWayValve(), AuxiliaryHeatExchanger(holdup=400)
        self.manifold = TemperatureController(gain=2, integral_time=120)
        self.jacket_water = TemperatureController(gain=3, integral_time=120, setpoint=76)
        self.radiator_water = TemperatureController(gain=3, integral_time=300)

    def equations(self) -> Equations:
        lt_path = (
            self.lt_pipes.liquid,
            self.charge_air_cooler.water,
            self.oil_cooler.liquid,
            self.ht_header.primary,
        )
        yield connect(self.lt_valve.water, self.lt_pump.water, *lt_path, self.lt_valve.water)
        ht_path = self.ht_pump.water, self.ht_pipes.liquid, self.jacket.liquid
        yield connect(self.ht_valve.water, *ht_path, self.ht_valve.water)
        yield connect(self.ht_valve.branch, self.ht_header.secondary, self.ht_valve.branch)
        yield connect(self.radiator.water, self.auxiliary.water, self.lt_valve.branch)
        yield connect(self.auxiliary.branch, self.auxiliary_hx.water, self.auxiliary.branch)
        for pipes in (self.lt_pipes, self.ht_pipes):
            yield assign(pipes.heat, 0)
        for pump in (self.lt_pump, self.ht_pump):
            yield assign(pump.speed, 1)
        yield from self._controls()

    def _controls(self) -> Equations:
        aim = smooth_max(self.dew_point + self.clearance, self.least_manifold, width=0.5)
        supply = self.auxiliary.water.outlet.temperature
        after_radiator = self.radiator.water.outlet.temperature - self.auxiliary_drop
        yield assign(self.manifold.setpoint, aim)
        yield assign(self.radiator_water.setpoint, aim - self.supply_approach)
        # The HT circuit cannot take more water than the LT circuit has.
        yield assign(self.jacket_water.most, minimum(0.999 * self.lt_pump.rated_flow / self.ht_pump.rated_flow, 1.0))
        for controller, measured, actuator in (
            (self.manifold, self.charge_air_cooler.air.outlet.temperature, self.lt_valve.opening),
            (self.jacket_water, self.ht_pipes.temperature, self.ht_valve.opening),
            (self.radiator_water, smooth_max(supply, after_radiator, width=0.5), self.radiator.fan),
        ):
            yield assign(controller.measured, measured)
            yield assign(controller.released, 1)
            yield assign(actuator, controller.output)
