"""The design problem of Chun (2020): a hot-water LiBr machine, alone or with all that its profit depends on."""

from functools import reduce

from twin.components.ambient import Ambient
from twin.components.auxiliary_heat_exchanger import AuxiliaryHeatExchanger
from twin.components.coil import Coil
from twin.components.costs import ChillerCost, Economics, PlantCost
from twin.components.exhaust_heat_exchanger import ExhaustHeatExchanger
from twin.components.expansion_valves import SolutionValve
from twin.components.junctions import Branches, Injection
from twin.components.pumps import Pump
from twin.components.radiator import Radiator
from twin.components.tower import Tower
from twin.components.volume import WaterVolume
from twin.engine.engine import Engine
from twin.maths import maximum, minimum
from twin.media import humid_air, libr
from twin.modelling import Assembly, Caution, Equations, Output, Parameter, Variable, assign, connect
from twin.systems.accounts import Accounts
from twin.systems.libr_chiller import LibrChiller
from twin.units import ZERO_CELSIUS


class PricedChiller(Assembly):
    hot_water = Parameter("kg_s", "Flow of hot water", minimum=1e-6)
    cooling_water = Parameter("kg_s", "Flow of cooling water", minimum=1e-6)
    chilled_water = Parameter("kg_s", "Flow of chilled water", minimum=1e-6)

    cooling = Output("kW", "Cooling that the chiller is designed for", minimum=1)
    specific_cost = Output("USD_ton", "Purchase cost of the chiller over its cooling")
    published_clearance = Variable("pct", "LiBr short of the thesis's two limits of solubility, which are unsafe")

    def __init__(self, machine: LibrChiller) -> None:
        super().__init__()
        self.chiller, self.cost = machine, ChillerCost()

    def equations(self) -> Equations:
        machine = self.chiller
        yield from self.waters()
        yield from self.cost.of_chiller(machine)
        yield "cooling", self.cooling == machine.cooling
        yield "specific cost", self.specific_cost == self.cost.chiller / maximum(self.cooling, 1.0)
        # Eq. 4.54 after every valve, and eq. 4.35 before the absorber.
        ports = [part.outlet for _, part in machine.parts() if isinstance(part, SolutionValve)]
        clearances = [0.61341 + 8.09e-4 * (port.temperature - ZERO_CELSIUS) - port.fraction for port in ports]
        last = machine.solution_valve.outlet
        clearances.append((libr.enthalpy(last.temperature, last.fraction) + 1396.67e3) / 2400e3 - last.fraction)
        yield "published limits", self.published_clearance == reduce(minimum, clearances)

    def waters(self) -> Equations:
        yield assign(self.chiller.hot_water.flow, self.hot_water)
        yield assign(self.chiller.cooling_water.flow, self.cooling_water)
        yield assign(self.chiller.chilled_water.flow, self.chilled_water)


class Superstructure(PricedChiller):
    """At one point, without controllers. One stream of water takes the heat of both the engine's circuits."""

    clearance = Parameter("K", "Manifold above its dew point", 2.4, minimum=0)
    recirculated = Variable(
        "kg_s",
        "Hot water that returns to the exhaust exchanger without passing the engine",
        caution=Caution("less than none cannot be. Lower recovery.share_pct", below=-1e-4),
    )

    def __init__(self, machine: LibrChiller) -> None:
        super().__init__(machine)
        self.cost: PlantCost = PlantCost()
        self.ambient, self.coil, self.engine, self.tower = Ambient(), Coil(7), Engine(), Tower(5)
        self.engine_pump, self.engine_water, self.recovery = Pump(), WaterVolume(temperature=88), Branches()
        self.hot_header, self.hot_pump, self.exhaust_hx = Injection(), Pump(), ExhaustHeatExchanger(coefficient=50)
        self.radiator, self.auxiliary_hx = Radiator(), AuxiliaryHeatExchanger()
        self.cooling_pump, self.chilled_pump, self.chilled_split = Pump(), Pump(), Branches()
        self.accounts, self.economics = Accounts(), Economics()

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._gas_path()
        yield from self._books()

    def _gas_path(self) -> Equations:
        engine, charge = self.engine, self.engine.charge_air
        yield from self.ambient.feed(self.coil.air.inlet, self.tower.air.inlet, self.radiator.air.inlet)
        yield connect(self.coil.air, engine.intake)
        yield connect(engine.exhaust, self.exhaust_hx.gas)
        yield assign(engine.cooled_air, engine.manifold_dew_point + self.clearance)
        before, after = (humid_air.enthalpy(end, charge.humidity) for end in (charge.temperature, engine.cooled_air))
        yield assign(self.engine_water.heat, engine.jacket_heat + engine.oil_heat + charge.flow * (before - after))

    def waters(self) -> Equations:
        machine, recovery, header, split = self.chiller, self.recovery, self.hot_header, self.chilled_split
        engine_path = self.engine_pump.water, self.engine_water.liquid, recovery.water, self.radiator.water
        yield connect(self.auxiliary_hx.water, *engine_path, self.auxiliary_hx.water)
        yield connect(recovery.first, header.primary, recovery.first)
        yield connect(recovery.second, recovery.second)
        yield connect(header.secondary, self.hot_pump.water, self.exhaust_hx.water, machine.hot_water, header.secondary)
        yield connect(self.tower.water, self.cooling_pump.water, machine.cooling_water, self.tower.water)
        yield connect(split.water, machine.chilled_water, self.chilled_pump.water, split.water)
        yield connect(split.first, self.coil.water, split.first)
        yield connect(split.second, self.auxiliary_hx.chilled_water, split.second)
        yield assign(self.hot_pump.rated_flow, self.hot_water)
        yield assign(self.chilled_pump.rated_flow, self.chilled_water)
        yield assign(self.cooling_pump.rated_flow, self.cooling_water)
        yield from self.tower.matched(self.cooling_water)
        yield "recirculation", self.recirculated == self.hot_water - header.primary.flow

    def _books(self) -> Equations:
        pumps = self.chilled_pump, self.cooling_pump, self.hot_pump
        yield from self.accounts.kept_for(self.engine, self.chiller, pumps, self.tower, self.radiator)
        yield from self.cost.of_the_rest(self.coil.area, self.auxiliary_hx.area, self.exhaust_hx.heat, self.tower)
        yield from self.accounts.appraised(self.economics, self.cost.installed)
