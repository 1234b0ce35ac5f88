"""Ideal gases whose heat capacity is a polynomial, and their mixtures."""

from collections.abc import Iterable
from dataclasses import dataclass

from twin.maths import Real, log, maximum, polynomial
from twin.media import _fits
from twin.media._range import require
from twin.units import ZERO_CELSIUS

MOLAR_GAS_CONSTANT = 8.314462618
STANDARD_PRESSURE = 101325.0
TEMPERATURES = (220.0, 1100.0)


def hectokelvin(temperature: Real) -> Real:
    """The variable of every fit: hundreds of kelvin above 0 °C."""
    return (temperature - ZERO_CELSIUS) / 100


@dataclass(frozen=True)
class Gas:
    """Enthalpy and entropy are zero at 0 °C and one atmosphere."""

    gas_constant: Real
    coefficients: tuple[Real, ...]

    @property
    def molar_mass(self) -> Real:
        return MOLAR_GAS_CONSTANT / self.gas_constant

    def heat_capacity(self, temperature: Real) -> Real:
        require("The gas temperature in K", temperature, TEMPERATURES)
        return polynomial(hectokelvin(temperature), self.coefficients)

    def enthalpy(self, temperature: Real) -> Real:
        require("The gas temperature in K", temperature, TEMPERATURES)
        t = hectokelvin(temperature)
        return t * polynomial(t, [c * (100 / (k + 1)) for k, c in enumerate(self.coefficients)])

    def temperature(self, enthalpy: Real) -> Real:
        """The inverse of `enthalpy`, by Newton steps that are written out so that it stays explicit."""
        temperature = ZERO_CELSIUS + enthalpy / self.heat_capacity(550.0)
        for _ in range(2):
            temperature = temperature + (enthalpy - self.enthalpy(temperature)) / self.heat_capacity(temperature)
        return temperature

    def entropy(self, temperature: Real, pressure: Real) -> Real:
        require("The gas temperature in K", temperature, TEMPERATURES)
        require("The gas pressure in Pa", pressure, (0.0, 1e8))
        # Divide the heat capacity by t + 2.7315, then integrate quotient and remainder.
        quotient = [self.coefficients[-1]]
        for coefficient in reversed(self.coefficients[:-1]):
            quotient.insert(0, coefficient - quotient[0] * ZERO_CELSIUS / 100)
        remainder = quotient.pop(0)
        t = hectokelvin(temperature)
        return (
            remainder * log(temperature / ZERO_CELSIUS)
            + t * polynomial(t, [c / (k + 1) for k, c in enumerate(quotient)])
            - self.gas_constant * log(maximum(pressure, 1e-30) / STANDARD_PRESSURE)
        )

    def isentropic_temperature(self, temperature: Real, pressure_ratio: Real) -> Real:
        """Where a reversible, adiabatic change of pressure by this ratio ends."""
        end = temperature
        for _ in range(3):
            exponent = self.gas_constant / self.heat_capacity((temperature + end) / 2)
            end = temperature * pressure_ratio**exponent
        return end


def blend(masses: Iterable[tuple[Real, Gas]]) -> Gas:
    """The gas made of these masses. Its properties are per kilogram if they add up to one."""
    parts = list(masses)
    columns = zip(*([mass * c for c in gas.coefficients] for mass, gas in parts), strict=True)
    return Gas(sum(mass * gas.gas_constant for mass, gas in parts), tuple(sum(c) for c in columns))


NITROGEN = Gas(MOLAR_GAS_CONSTANT / 0.02801348, _fits.CP_NITROGEN)
OXYGEN = Gas(MOLAR_GAS_CONSTANT / 0.0319988, _fits.CP_OXYGEN)
ARGON = Gas(MOLAR_GAS_CONSTANT / 0.039948, _fits.CP_ARGON)
CARBON_DIOXIDE = Gas(MOLAR_GAS_CONSTANT / 0.0440098, _fits.CP_CARBONDIOXIDE)
STEAM = Gas(MOLAR_GAS_CONSTANT / 0.018015268, _fits.CP_WATER)

# Dry air by mass. INERT is its nitrogen and argon.
AIR_OXYGEN = 0.2314
AIR_CARBON_DIOXIDE = 0.0006
INERT = blend([(0.9832, NITROGEN), (0.0168, ARGON)])
DRY_AIR = blend(
    [(AIR_OXYGEN, OXYGEN), (AIR_CARBON_DIOXIDE, CARBON_DIOXIDE), (1 - AIR_OXYGEN - AIR_CARBON_DIOXIDE, INERT)]
)
