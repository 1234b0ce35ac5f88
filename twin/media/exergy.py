"""Chemical exergy against one environment, so that it balances wherever water evaporates or fuel burns.

After Chun (2020), section 4.5 and appendix C. On numbers only; results are in J/kg.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from twin.media import _gas, ammonia_water, exhaust, humid_air, libr, water

_SALT = 101.6e3 / libr.SALT_MOLAR_MASS
"""Standard chemical exergy of LiBr, within 2 % of what table 21 of the thesis implies. No balance depends on it."""
_AMMONIA = 337.9e3 / 0.01703
"""Standard chemical exergy of the gas, as Szargut has it. No balance depends on it either."""
_SATURATED = 0.607
"""LiBr by mass of the solution that is saturated at 25 °C (Boryta 1970), in which the salt's activity is one."""

# Absolute entropies at 25 °C and one atmosphere, J/(mol K) (Chun 2020, table 77).
_ENTROPY = {
    "methane": 186.251,
    "ethane": 229.098,
    "propane": 270.189,
    "butane": 309.753,
    "pentane": 349.430,
    "carbon_dioxide": 213.665,
    "nitrogen": 191.489,
    "oxygen": 205.028,
    "water": 188.709,
}


@dataclass(frozen=True)
class Environment:
    """The dead state. By default it is Szargut's standard one, with 2.2 kPa of vapour."""

    temperature: float = 298.15
    relative_humidity: float = 0.694
    pressure: float = _gas.STANDARD_PRESSURE

    @cached_property
    def _vapour_pressure(self) -> float:
        return float(self.relative_humidity * water.saturation_pressure(self.temperature))

    @cached_property
    def _mole_fractions(self) -> list[float]:
        """Of water, carbon dioxide, oxygen and the rest."""
        vapour = self._vapour_pressure / self.pressure
        _, *dry = _moles(exhaust.Composition(0.0, _gas.AIR_CARBON_DIOXIDE, _gas.AIR_OXYGEN))
        return [vapour, *((1 - vapour) * moles / sum(dry) for moles in dry)]

    def _vapour_gibbs(self, pressure: float) -> float:
        at = self.temperature
        return float(water.vapour_enthalpy(at, 0.0) - at * water.ideal_vapour_entropy(at, pressure))

    @cached_property
    def of_water(self) -> float:
        """Of the liquid: the work that its evaporation into the environment could give."""
        at = self.temperature
        return float(water.enthalpy(at) - at * water.entropy(at) - self._vapour_gibbs(self._vapour_pressure))

    def of_solution(self, fraction: float) -> float:
        """That of salt and water, less what their mixing destroys.

        The mixing is taken from the models' own enthalpy and entropy. Activities from another fit, as the thesis
        has them, would book the difference between the fits as destruction in absorber and desorber.
        """
        at, of_vapour = self.temperature, self._vapour_gibbs(self._vapour_pressure)

        def gibbs(x: float) -> float:
            return float(libr.enthalpy(at, x) - at * libr.entropy(at, x))

        salt = (gibbs(_SATURATED) - (1 - _SATURATED) * self._vapour_gibbs(libr.pressure(at, _SATURATED))) / _SATURATED
        return gibbs(fraction) - (1 - fraction) * of_vapour + fraction * (_SALT - salt)

    def of_ammonia_water(self, fraction: float) -> float:
        def gibbs(x: float) -> float:
            state = self.temperature, self.pressure, x
            return float(ammonia_water.enthalpy(*state) - self.temperature * ammonia_water.entropy(*state))

        return gibbs(fraction) + fraction * (_AMMONIA - gibbs(1.0)) + (1 - fraction) * (self.of_water - gibbs(0.0))

    def of_humid_air(self, humidity: float) -> float:
        """Per kilogram of dry air."""
        vapour = max(humid_air.vapour_pressure(humidity, self.pressure), 1e-30)
        dry = math.log((self.pressure - vapour) / (self.pressure - self._vapour_pressure))
        wet = math.log(vapour / self._vapour_pressure)
        return float(self.temperature * (_gas.DRY_AIR.gas_constant * dry + humidity * _gas.STEAM.gas_constant * wet))

    def of_exhaust(self, composition: exhaust.Composition) -> float:
        moles = _moles(composition)
        pairs = zip(moles, self._mole_fractions, strict=True)
        mixing = sum(own * math.log(own / sum(moles) / outside) for own, outside in pairs if own > 0)
        return _gas.MOLAR_GAS_CONSTANT * self.temperature * mixing

    def of_fuel(self, moles: Mapping[str, float]) -> float:
        """Of natural gas, from the mole shares of `exhaust.SPECIES`. Like the thesis, it leaves out their mixing."""

        def diluted(name: str, fraction: float) -> float:
            return _ENTROPY[name] - _gas.MOLAR_GAS_CONSTANT * math.log(fraction)

        names = ("water", "carbon_dioxide", "oxygen", "nitrogen")
        vapour, carbon_dioxide, oxygen, nitrogen = map(diluted, names, self._mole_fractions)
        entropy = mass = 0.0
        for name, share in moles.items():
            c, h, o, n, _ = exhaust.SPECIES[name]
            made = c * carbon_dioxide + h / 2 * vapour + n / 2 * nitrogen
            entropy += share * (made - (c + h / 4 - o / 2) * oxygen - _ENTROPY[name])
            mass += share * exhaust.molar_mass(name)
        return float(exhaust.fuel(moles).heating_value + self.temperature * entropy / mass)


def _moles(composition: exhaust.Composition) -> list[float]:
    """In a kilogram."""
    return [mass / gas.molar_mass for mass, gas in exhaust.masses(composition)]
