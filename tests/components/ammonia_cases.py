"""The ammonia-water components, as the arguments of `cases.Case`."""

from twin.components.ammonia.absorber import Absorber
from twin.components.ammonia.condenser import Condenser
from twin.components.ammonia.evaporator import Evaporator
from twin.components.ammonia.generator import ExhaustGenerator, Generator
from twin.components.ammonia.pump import SolutionPump
from twin.components.ammonia.rectifier import WaterCooledRectifier
from twin.components.ammonia.recuperator import Recuperator
from twin.components.ammonia.valve import Throttle
from twin.media import ammonia_water


def stream(port, flow, celsius, percent, kilopascals, set_pressure=False):
    """A vessel sets the pressure at its inlets, so there it only serves to find the enthalpy."""
    enthalpy = ammonia_water.enthalpy(celsius + 273.15, 1e3 * kilopascals, percent / 100) / 1e3
    given = f"{flow} {port}_C={celsius} {port}_pct={percent} {port}_kJ_kg={enthalpy} "
    return given + f"{port}_kPa={kilopascals} " * set_pressure


def column():
    generator = Generator()
    generator.column = True
    return generator


FEED = stream("solution_in", "solution_in_kg_s=1", 80, 54, 2030) + stream("reflux", "reflux_kg_s=0.05", 87, 54, 2030)
GAS = "gas_kg_s=3 gas_in_C=330 gas_in_water_pct=4 gas_in_carbon_dioxide_pct=8 gas_in_oxygen_pct=13 damper_pct=80"

CASES = {
    "boiler": (ExhaustGenerator, f"{FEED} {GAS} area_m2=3 vapour_kPa=2030", "area_m2", "heat_kW"),
    "column": (column, f"{FEED} water_kg_s=5 water_in_C=120 area_m2=30 vapour_kPa=2030", "area_m2", "heat_kW"),
    "rectifier": (
        WaterCooledRectifier,
        stream("vapour_in", "vapour_in_kg_s=0.6", 150, 80.4, 2030)
        + "vapour_out_kPa=2030 reflux_kPa=2030 wash_pct=54 water_kg_s=20 water_in_C=35",
        "wash_pct",
        "heat_kW",
    ),
    "condenser": (
        Condenser,
        stream("vapour", "vapour_kg_s=0.35", 85, 99, 2030) + "area_m2=35 water_kg_s=20 water_in_C=35",
        "area_m2",
        "temperature_C",
    ),
    "evaporator": (
        Evaporator,
        stream("refrigerant", "refrigerant_kg_s=0.35", 8, 99, 600)
        + "area_m2=80 spill_pct=8 water_kg_s=20 water_in_C=24 vapour_kPa=600",
        "area_m2",
        "heat_kW",
    ),
    "absorber": (
        Absorber,
        stream("solution_in", "solution_in_kg_s=0.55", 52, 25, 600)
        + stream("vapour", "vapour_kg_s=0.35", 40, 99, 600)
        + "draw_kg_s=1.2 area_m2=25 water_kg_s=25 water_in_C=33",
        "area_m2",
        "temperature_C",
    ),
    "recuperator": (
        Recuperator,
        stream("hot_in", "hot_kg_s=0.55", 149, 25, 2030)
        + stream("cold_in", "cold_kg_s=0.9", 40, 54, 2030)
        + "area_m2=8 hot_out_kPa=2030 cold_out_kPa=2030",
        "area_m2",
        "heat_kW",
    ),
    "pump": (
        SolutionPump,
        stream("solution_in", "solution_kg_s=0.9", 40, 54, 600, True) + "solution_out_kPa=2030",
        "solution_out_kPa",
        "electric_kW",
    ),
    "throttle": (
        Throttle,
        stream("liquid_in", "liquid_kg_s=0.35", 20, 99, 2030, True) + "liquid_out_kPa=600",
        "liquid_out_kPa",
        "flash_pct",
    ),
}
