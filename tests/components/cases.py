"""Every component at an ordinary operating point. Each is named `it`; `size` and `by` make a design point."""

from dataclasses import dataclass

from tests.components import ammonia_cases
from twin.components.absorber import Absorber
from twin.components.ambient import Ambient
from twin.components.auxiliary_heat_exchanger import AuxiliaryHeatExchanger
from twin.components.charge_air_cooler import ChargeAirCooler
from twin.components.coil import Coil
from twin.components.condenser import Condenser
from twin.components.controller import TemperatureController
from twin.components.conventions import MUSSATI
from twin.components.desorber import Desorber
from twin.components.evaporator import Evaporator
from twin.components.exhaust_heat_exchanger import ExhaustHeatExchanger
from twin.components.expansion_valves import RefrigerantValve, SolutionValve
from twin.components.film_absorber import FilmAbsorber
from twin.components.film_desorber import FilmDesorber
from twin.components.finned_tubes import FinnedCondenser, FinnedEvaporator
from twin.components.junctions import Branches, Header, Injection, SolutionSplitter, ThreeWayValve, VapourMixer
from twin.components.plate_kinds import Boiler, PlateCondenser, PlateEvaporator
from twin.components.pumps import Pump, SolutionPump
from twin.components.radiator import Radiator
from twin.components.refrigerant_circuit import ExpansionValve, FeedPump, RefrigerantPipe
from twin.components.sequencer import Sequencer
from twin.components.shell_and_tube import ShellAndTube
from twin.components.solution_heat_exchanger import SolutionHeatExchanger
from twin.components.tower import Tower
from twin.components.turbocompressor import Turbocompressor
from twin.components.volume import SolutionVolume, WaterVolume
from twin.engine.engine import Engine
from twin.media.refrigerants import refrigerant
from twin.systems.double_effect import DoubleEffect
from twin.systems.single_effect import SingleEffect
from twin.systems.two_lift import DoubleLift, HalfEffect


@dataclass
class Case:
    make: object
    given: str
    size: str
    by: str

    @property
    def values(self):
        pairs = (pair.split("=") for pair in self.given.split())
        return {name if "." in name else f"it.{name}": float(value) for name, value in pairs}


OUTDOORS = "air_in_C=31 air_in_g_kg=22 air_in_kPa=101"
COIL = "area_m2=800 coefficient_W_m2K=51 rated_air_kg_s=15 rated_water_kg_s=40 air_kg_s=15 water_kg_s=40 water_in_C=7"
SOLUTION = "inlet_kg_s=5.6 inlet_pct=61 vapour_kPa=0.9"
MACHINE = (
    "hot_water_kg_s=10 hot_water_in_C=95 cooling_water_kg_s=60 cooling_water_in_C=30 chilled_water_kg_s=25 "
    "chilled_water_in_C=12 solution_kg_s=2.5"
)
R134A = refrigerant("R134a")

CASES = {
    "evaporator": Case(
        Evaporator,
        "area_m2=400 water_kg_s=80 water_in_C=12 refrigerant_kg_s=0.7 refrigerant_kJ_kg=165 vapour_kPa=0.8",
        "area_m2", "temperature_C",
    ),
    "condenser": Case(
        Condenser, "area_m2=270 water_kg_s=177 water_in_C=35 vapour_kg_s=0.7 vapour_kJ_kg=2630", "area_m2", "temperature_C"
    ),
    "absorber": Case(
        Absorber,
        "area_m2=240 water_kg_s=177 water_in_C=31 solution_in_kg_s=5.6 solution_in_C=46 solution_in_pct=61 draw_kg_s=7 "
        "vapour_kg_s=0.7 vapour_kJ_kg=2511 flash_kg_s=0.05 flash_kJ_kg=2587 blowdown_kg_s=0.01 blowdown_C=6",
        "area_m2", "temperature_C",
    ),
    "desorber": Case(
        Desorber,
        "area_m2=330 water_kg_s=28 water_in_C=95 solution_in_kg_s=6.3 solution_in_C=50 solution_in_pct=54 vapour_kPa=7.1",
        "area_m2", "heat_kW",
    ),
    "film_absorber": Case(
        lambda: FilmAbsorber(1),
        "tubes=41 length_m=1.3 medium_in_C=35 solution_in_kg_s=0.01 solution_in_C=62 solution_in_pct=63 draw_kg_s=0.02 "
        "vapour_kg_s=0.001 vapour_kJ_kg=2525 flash_kg_s=0.0001 flash_kJ_kg=2600 blowdown_kg_s=0.0001 blowdown_C=13",
        "length_m", "pressure_kPa",
    ),
    "film_desorber": Case(
        lambda: FilmDesorber(2),
        "length_m=1.6 medium_in_C=150 medium_flow_kg_s=0.13 solution_in_kg_s=0.012 solution_in_C=85 solution_in_pct=57 vapour_kPa=17",
        "length_m", "fraction_pct",
    ),
    "finned_evaporator": Case(
        FinnedEvaporator,
        "tubes=23 length_m=0.6 charge_kg=1 medium_in_C=27 refrigerant_kg_s=0.0013 refrigerant_kJ_kg=240 vapour_kPa=1.3",
        "length_m", "temperature_C",
    ),
    "finned_condenser": Case(
        FinnedCondenser, "length_m=0.4 medium_in_C=35 vapour_kg_s=0.0013 vapour_kJ_kg=2686", "length_m", "temperature_C"
    ),
    "solution_hx": Case(
        SolutionHeatExchanger,
        "area_m2=8 strong_kg_s=5.6 strong_in_C=86 strong_in_pct=61 weak_kg_s=6.3 weak_in_C=33 weak_in_pct=54",
        "area_m2", "heat_kW",
    ),
    "flashing_valve": Case(SolutionValve, f"{SOLUTION} inlet_C=66", "inlet_C", "flash_pct"),
    "subcooled_valve": Case(SolutionValve, f"{SOLUTION} inlet_C=40", "inlet_C", "outlet_C"),
    "refrigerant_valve": Case(RefrigerantValve, "liquid_kg_s=0.7 liquid_C=39 mixture_kPa=0.9", "liquid_C", "flash_pct"),
    "pump": Case(Pump, "rated_flow_kg_s=80 rated_rise_kPa=200 speed_pct=80 water_in_C=12", "rated_rise_kPa", "electric_kW"),
    "solution_pump": Case(
        SolutionPump, "solution_kg_s=6 solution_in_C=33 solution_in_pct=54 rise_kPa=6", "rise_kPa", "electric_kW"
    ),
    "wet_coil": Case(lambda: Coil(4), f"{COIL} {OUTDOORS}", "area_m2", "air_out_C"),
    "dry_coil": Case(lambda: Coil(4), f"{COIL} air_in_C=31 air_in_g_kg=3 air_in_kPa=101", "area_m2", "air_out_C"),
    "tower": Case(
        lambda: Tower(3),
        f"merkel_number=1 rated_water_kg_s=177 rated_air_m3_s=158 rated_fan_kW=43 fan_pct=80 water_kg_s=170 water_in_C=37 {OUTDOORS}",
        "merkel_number", "water_out_C",
    ),
    "radiator": Case(
        Radiator,
        f"area_m2=230 rated_air_m3_s=115 rated_fan_kW=78 fan_pct=80 water_kg_s=23 water_in_C=75 {OUTDOORS}",
        "area_m2", "water_out_C",
    ),
    "charge_air_cooler": Case(
        ChargeAirCooler,
        "area_m2=60 air_kg_s=15 air_in_C=204 air_in_g_kg=9 air_in_kPa=444 water_kg_s=24 water_in_C=35",
        "area_m2", "air_out_C",
    ),
    "exhaust_hx": Case(
        ExhaustHeatExchanger,
        "area_m2=4 damper_pct=70 water_kg_s=28 water_in_C=85 gas_kg_s=16 gas_in_C=400 gas_in_water_pct=7 "
        "gas_in_carbon_dioxide_pct=8 gas_in_oxygen_pct=11",
        "area_m2", "heat_kW",
    ),
    "auxiliary_hx": Case(
        AuxiliaryHeatExchanger,
        "area_m2=29 water_kg_s=23 water_in_C=42 chilled_water_kg_s=40 chilled_water_in_C=7",
        "area_m2", "heat_kW",
    ),
    "shell_and_tube": Case(
        ShellAndTube, "tubes=600 length_m=3 water_kg_s=78 water_in_C=90 tube_water_kg_s=150 tube_water_in_C=32", "length_m", "heat_kW"
    ),
    "water_volume": Case(WaterVolume, "liquid_kg_s=30 liquid_in_C=76 heat_kW=1500", "heat_kW", "temperature_C"),
    "solution_volume": Case(
        SolutionVolume, "liquid_kg_s=6 liquid_in_C=40 liquid_in_pct=60 heat_kW=100", "heat_kW", "temperature_C"
    ),
    "three_way_valve": Case(
        ThreeWayValve, "water_kg_s=30 water_in_C=88 branch_in_C=72 opening_pct=70", "opening_pct", "water_out_C"
    ),
    "branches": Case(
        Branches, "water_kg_s=80 water_in_C=7 first_in_C=12 second_in_C=15 share_pct=40", "share_pct", "water_out_C"
    ),
    "header": Case(
        Header, "primary_kg_s=23 primary_in_C=88 secondary_kg_s=28 secondary_in_C=75", "secondary_in_C", "secondary_out_C"
    ),
    "boiler": Case(
        lambda: Boiler(R134A), "plates=162 water_kg_s=78 water_in_C=90 refrigerant_kg_s=11 refrigerant_in_kJ_kg=261", "plates", "temperature_C"
    ),
    "plate_condenser": Case(
        lambda: PlateCondenser(R134A), "plates=90 water_kg_s=250 water_in_C=32 refrigerant_kg_s=5 refrigerant_in_kJ_kg=431", "plates", "temperature_C"
    ),
    "plate_evaporator": Case(
        lambda: PlateEvaporator(R134A), "plates=108 water_kg_s=37 water_in_C=12 refrigerant_kg_s=5 refrigerant_in_kJ_kg=252", "plates", "temperature_C"
    ),
    "turbocompressor": Case(
        lambda: Turbocompressor(R134A),
        "nozzle_area_m2=6e-4 turbine_in_kJ_kg=436 turbine_in_kPa=2700 turbine_out_kPa=1080 compressor_in_kJ_kg=402 compressor_in_kPa=353 compressor_out_kPa=1100",
        "nozzle_area_m2", "compressor_power_kW",
    ),
    "refrigerant_pipe": Case(
        lambda: RefrigerantPipe(R134A, "outlet"), "diameter_m=0.08 refrigerant_kg_s=5 refrigerant_in_kJ_kg=252 refrigerant_out_kPa=360", "diameter_m", "drop_kPa"
    ),
    "feed_pump": Case(
        lambda: FeedPump(R134A), "efficiency_pct=80 refrigerant_kg_s=11 refrigerant_in_kJ_kg=259 refrigerant_in_kPa=1080 refrigerant_out_kPa=2700", "efficiency_pct", "electric_kW"
    ),
    "expansion_valve": Case(
        lambda: ExpansionValve(R134A), "refrigerant_kg_s=5 refrigerant_in_kJ_kg=252 refrigerant_in_kPa=1090 refrigerant_out_kPa=360", "refrigerant_out_kPa", "drop_kPa"
    ),
    "solution_splitter": Case(SolutionSplitter, "inlet_kg_s=6 inlet_C=40 inlet_pct=55 share_pct=30", "share_pct", "first_kg_s"),
    "vapour_mixer": Case(
        VapourMixer, "first_kg_s=0.5 first_kJ_kg=2630 second_kg_s=0.2 second_kJ_kg=2590 outlet_kPa=7", "first_kJ_kg", "outlet_kJ_kg"
    ),
    "injection": Case(
        Injection, "primary_kg_s=23 primary_in_C=88 secondary_kg_s=28 secondary_in_C=75", "secondary_in_C", "secondary_out_C"
    ),
    "zoned_condenser": Case(
        lambda: Condenser(MUSSATI), "area_m2=270 water_kg_s=177 water_in_C=35 vapour_kg_s=0.7 vapour_kJ_kg=2630", "area_m2", "temperature_C"
    ),
    "half_effect": Case(HalfEffect, MACHINE, "solution_kg_s", "crystallization_margin_K"),
    "double_lift": Case(lambda: DoubleLift(split=True), MACHINE, "solution_kg_s", "crystallization_margin_K"),
    "double_effect": Case(
        lambda: DoubleEffect(parallel_flow=True), MACHINE + " hot_water_in_C=125 solution_kg_s=5", "solution_kg_s", "crystallization_margin_K"
    ),
    "single_effect": Case(SingleEffect, MACHINE, "solution_kg_s", "crystallization_margin_K"),
}  # fmt: skip

# These carry signals and no streams, but for the engine, whose balances with its fuel are in tests/engine.
WITHOUT_BALANCES = {
    "controller": Case(
        TemperatureController, "setpoint_C=30 measured_C=31 gain_pct_K=5 integral_time_s=100 most_pct=80", "most_pct", "output_pct"
    ),
    "sequencer": Case(Sequencer, "dilution_time_s=900 standby_pct=2 chiller.enabled=0", "standby_pct", "solution_pct"),
    "ambient": Case(Ambient, "temperature_C=31 relative_humidity_pct=78 pressure_kPa=101", "temperature_C", "wet_bulb_C"),
    "engine": Case(
        Engine, "demand_kW=8000 cooled_air_C=40 intake_C=13 intake_g_kg=9 intake_kPa=101", "demand_kW", "fuel_kg_s"
    ),
}  # fmt: skip
CASES |= {f"ammonia_{name}": Case(*case) for name, case in ammonia_cases.CASES.items()}
BALANCED = list(CASES)
CASES |= WITHOUT_BALANCES
