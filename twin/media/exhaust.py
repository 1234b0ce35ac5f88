"""Exhaust gas from the complete combustion of natural gas in humid air. Its water stays vapour."""

from collections.abc import Mapping
from typing import NamedTuple

from twin.errors import InputError, suggestion
from twin.maths import Real
from twin.media import _gas
from twin.media._range import require

__all__ = ["Composition", "Fuel", "burn", "enthalpy", "entropy", "fuel", "temperature"]

REFERENCE_TEMPERATURE = 298.15
"""Heating values hold at this temperature, and the exhaust's enthalpy is zero at it."""

# Atoms of C, H, O and N; lower heating value in J/kg (Chun 2020, table 70).
SPECIES = {
    "methane": (1, 4, 0, 0, 50023e3),
    "ethane": (2, 6, 0, 0, 47508e3),
    "propane": (3, 8, 0, 0, 46330e3),
    "butane": (4, 10, 0, 0, 45348e3),
    "pentane": (5, 12, 0, 0, 44974e3),
    "carbon_dioxide": (1, 0, 2, 0, 0.0),
    "nitrogen": (0, 0, 0, 2, 0.0),
}


class Fuel(NamedTuple):
    """Per kilogram of fuel: joules released, and kilograms made and needed."""

    heating_value: Real
    water: Real
    carbon_dioxide: Real
    oxygen_demand: Real

    @property
    def stoichiometric_air(self) -> Real:
        return self.oxygen_demand / _gas.AIR_OXYGEN


class Composition(NamedTuple):
    """Mass fractions. The rest is nitrogen and argon."""

    water: Real
    carbon_dioxide: Real
    oxygen: Real


def molar_mass(species: str) -> float:
    """From those of its products, so that combustion keeps the mass."""
    c, h, o, n, _ = SPECIES[species]
    made = h / 2 * _gas.STEAM.molar_mass + c * _gas.CARBON_DIOXIDE.molar_mass + n / 2 * _gas.NITROGEN.molar_mass
    return float(made - (c + h / 4 - o / 2) * _gas.OXYGEN.molar_mass)


def fuel(moles: Mapping[str, Real]) -> Fuel:
    """A fuel from the mole shares of its species, which need not add up to one."""
    heat = mass = water = carbon_dioxide = oxygen = 0.0
    for name, share in moles.items():
        if name not in SPECIES:
            raise InputError(f"There is no fuel species '{name}'.{suggestion(name, SPECIES)}")
        require(f"The share of {name}", share, (0.0, 1e9))
        c, h, o, _, heating_value = SPECIES[name]
        made = (h / 2 * _gas.STEAM.molar_mass, c * _gas.CARBON_DIOXIDE.molar_mass)
        needed = (c + h / 4 - o / 2) * _gas.OXYGEN.molar_mass
        mass = mass + share * molar_mass(name)
        heat = heat + share * molar_mass(name) * heating_value
        water, carbon_dioxide = water + share * made[0], carbon_dioxide + share * made[1]
        oxygen = oxygen + share * needed
    require("The fuel's amount in kg", mass, (1e-12, 1e9))
    return Fuel(heat / mass, water / mass, carbon_dioxide / mass, oxygen / mass)


def burn(fuel: Fuel, excess_air_ratio: Real, humidity: Real) -> Composition:
    """The products of a lean flame. Humidity is kilograms of vapour per kilogram of dry air."""
    require("The excess air ratio", excess_air_ratio, (1.0, 100.0))
    require("The humidity in kg/kg", humidity, (0.0, 20.0))
    air = excess_air_ratio * fuel.stoichiometric_air
    total = 1 + air * (1 + humidity)
    return Composition(
        water=(fuel.water + air * humidity) / total,
        carbon_dioxide=(fuel.carbon_dioxide + air * _gas.AIR_CARBON_DIOXIDE) / total,
        oxygen=(air * _gas.AIR_OXYGEN - fuel.oxygen_demand) / total,
    )


def masses(composition: Composition) -> list[tuple[Real, _gas.Gas]]:
    """Of each gas in a kilogram."""
    gases = (_gas.STEAM, _gas.CARBON_DIOXIDE, _gas.OXYGEN, _gas.INERT)
    return list(zip((*composition, 1 - sum(composition)), gases, strict=True))


def gas(composition: Composition) -> _gas.Gas:
    return _gas.blend(masses(composition))


def enthalpy(temperature: Real, composition: Composition) -> Real:
    mixture = gas(composition)
    return mixture.enthalpy(temperature) - mixture.enthalpy(REFERENCE_TEMPERATURE)


def temperature(enthalpy: Real, composition: Composition) -> Real:
    mixture = gas(composition)
    return mixture.temperature(enthalpy + mixture.enthalpy(REFERENCE_TEMPERATURE))


def entropy(temperature: Real, pressure: Real, composition: Composition) -> Real:
    """For differences at one composition: the entropy of mixing is left out."""
    return gas(composition).entropy(temperature, pressure)
