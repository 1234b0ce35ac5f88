"""One gas engine with its waste-heat cooling plant, as Chun (2020) proposes it for Linhares."""

from twin.components.ambient import Ambient
from twin.components.coil import Coil
from twin.components.costs import Economics, PlantCost
from twin.engine.engine import Engine
from twin.modelling import Assembly, Equations, assign, connect
from twin.systems.accounts import Accounts
from twin.systems.chiller import WaterChiller
from twin.systems.loops import ChillerLoop, EngineCooling, HeatRecovery, TowerLoop


class EnginePlant(Assembly):
    """Only wiring, so that each of its parts can be a unit of a co-simulation."""

    def __init__(self, machine: WaterChiller, coil_rows: int, tower_cells: int) -> None:
        super().__init__()
        self.ambient, self.coil = Ambient(), Coil(coil_rows)
        self.engine, self.engine_cooling = Engine(), EngineCooling()
        self.heat_recovery, self.chiller = HeatRecovery(), ChillerLoop(machine)
        self.tower, self.accounts = TowerLoop(tower_cells), Accounts()

    def equations(self) -> Equations:
        yield from self._gas_path()
        yield from self._water_loops()
        yield from self._signals()

    def _gas_path(self) -> Equations:
        engine, cooler = self.engine, self.engine_cooling.charge_air_cooler
        yield from self.ambient.feed(
            self.coil.air.inlet, self.tower.tower.air.inlet, self.engine_cooling.radiator.air.inlet
        )
        yield connect(self.coil.air, engine.intake)
        yield connect(engine.charge_air, cooler.air)
        yield assign(engine.cooled_air, cooler.air.outlet.temperature)
        yield connect(engine.exhaust, self.heat_recovery.exhaust_hx.gas)

    def _water_loops(self) -> Equations:
        cooling, recovery, chiller, tower = self.engine_cooling, self.heat_recovery, self.chiller, self.tower
        header = recovery.hot_header
        yield connect(cooling.lt_valve.branch, header.primary, cooling.radiator.water)
        yield connect(recovery.exhaust_hx.water, chiller.hot_water_valve.water, header.secondary)
        yield connect(chiller.chilled_split.first, self.coil.water, chiller.chilled_split.first)
        yield connect(chiller.chilled_split.second, cooling.auxiliary_hx.chilled_water, chiller.chilled_split.second)
        yield connect(tower.cooling_pump.water, chiller.chiller.cooling_water, tower.tower.water)

    def _signals(self) -> Equations:
        engine, cooling, sequencer = self.engine, self.engine_cooling, self.chiller.sequencer
        for target, source in (
            (cooling.jacket.heat, engine.jacket_heat),
            (cooling.oil_cooler.heat, engine.oil_heat),
            (cooling.dew_point, engine.manifold_dew_point),
            (self.tower.running, sequencer.pumps),
            (self.heat_recovery.running, sequencer.pumps),
            (self.heat_recovery.heating, sequencer.heating),
        ):
            yield assign(target, source)
        pumps = self.chiller.chilled_pump, self.tower.cooling_pump, self.heat_recovery.hot_pump
        yield from self.accounts.kept_for(engine, self.chiller.chiller, pumps, self.tower.tower, cooling.radiator)


_EXHAUST_DIFFERENCE = 287.0
"""K, the log mean at the thesis's design point. The exchanger's price goes by the duty that it has there."""


class PricedPlant(EnginePlant):
    """For a design study. The tower's rating follows its pump's."""

    def __init__(self, machine: WaterChiller, coil_rows: int, tower_cells: int) -> None:
        super().__init__(machine, coil_rows, tower_cells)
        self.cost, self.economics = PlantCost(), Economics()

    def equations(self) -> Equations:
        tower, exhaust = self.tower.tower, self.heat_recovery.exhaust_hx
        duty = exhaust.area * exhaust.coefficient * _EXHAUST_DIFFERENCE
        yield from super().equations()
        yield from tower.matched(self.tower.cooling_pump.rated_flow)
        yield from self.cost.of_chiller(self.chiller.chiller)
        yield from self.cost.of_the_rest(self.coil.area, self.engine_cooling.auxiliary_hx.area, duty, tower)
        yield from self.accounts.appraised(self.economics, self.cost.installed)
