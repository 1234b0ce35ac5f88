"""Water and steam, on the IAPWS reference state: the liquid at the triple point.

Liquid properties are those at saturation, fitted from 0 to 200 °C. Steam is good to 5 bar.
Below 0 °C everything refers to supercooled liquid, never to ice.
"""

from twin.maths import Real, exp, log, polynomial, sqrt
from twin.media import _fits
from twin.media._gas import STEAM, TEMPERATURES, hectokelvin
from twin.media._range import require
from twin.units import ZERO_CELSIUS

__all__ = [
    "conductivity",
    "density",
    "enthalpy",
    "entropy",
    "saturation_pressure",
    "saturation_temperature",
    "temperature",
    "vapour_enthalpy",
    "vapour_entropy",
    "viscosity",
]

CRITICAL_TEMPERATURE = 647.096
CRITICAL_PRESSURE = 22.064e6
TYPICAL_HEAT_CAPACITY = 4190.0
LIQUID_TEMPERATURES = (243.15, 473.15)

# Steam as an ideal gas at 0 °C and one atmosphere (IAPWS-95).
_IDEAL_ENTHALPY = 2501.442e3
_IDEAL_ENTROPY = 6798.81
_VIRIAL_POWERS = (3, 8)


def saturation_pressure(temperature: Real) -> Real:
    """Wagner and Pruss (1993), which is also the water function of Pátek and Klomfar (2006)."""
    require("The saturation temperature in K", temperature, (180.0, CRITICAL_TEMPERATURE))
    tau = 1 - temperature / CRITICAL_TEMPERATURE
    root = sqrt(tau)
    series = tau * (-7.85951783 + 1.84408259 * root) + tau**3 * (
        -11.7866497 + 22.6807411 * root - 15.9618719 * tau + 1.80122502 * tau**4 * root
    )
    return CRITICAL_PRESSURE * exp(CRITICAL_TEMPERATURE / temperature * series)


def _antoine_temperature(pressure: Real) -> Real:
    return 39.724 + 3985.44 / (23.4776 - log(pressure))


def saturation_temperature(pressure: Real) -> Real:
    """The inverse of `saturation_pressure`: Antoine's form, corrected twice by its own error."""
    require("The saturation pressure in Pa", pressure, (0.1, 3e6))
    first = temperature = _antoine_temperature(pressure)
    for _ in range(2):
        temperature = temperature + first - _antoine_temperature(saturation_pressure(temperature))
    return temperature


def _liquid(temperature: Real, fit: tuple[float, ...]) -> Real:
    require("The liquid water's temperature in K", temperature, LIQUID_TEMPERATURES)
    return polynomial(hectokelvin(temperature), fit)


def enthalpy(temperature: Real) -> Real:
    return _liquid(temperature, _fits.LIQUID_ENTHALPY)


def entropy(temperature: Real) -> Real:
    return _liquid(temperature, _fits.LIQUID_ENTROPY)


def density(temperature: Real) -> Real:
    return _liquid(temperature, _fits.LIQUID_DENSITY)


def viscosity(temperature: Real) -> Real:
    return exp(_liquid(temperature, _fits.LIQUID_VISCOSITY))


def conductivity(temperature: Real) -> Real:
    return _liquid(temperature, _fits.LIQUID_CONDUCTIVITY)


def temperature(enthalpy: Real) -> Real:
    """The inverse of `enthalpy`."""
    fit = _fits.LIQUID_ENTHALPY
    slope = [k * c for k, c in enumerate(fit)][1:]
    t = enthalpy / (100 * TYPICAL_HEAT_CAPACITY)
    for _ in range(2):
        t = t + (enthalpy - polynomial(t, fit)) / polynomial(t, slope)
    result = ZERO_CELSIUS + 100 * t
    require("The liquid water's temperature in K", result, LIQUID_TEMPERATURES)
    return result


def _virial_terms(temperature: Real, pressure: Real) -> list[tuple[int, Real]]:
    require("The steam's temperature in K", temperature, TEMPERATURES)
    require("The steam's pressure in Pa", pressure, (0.0, 5e5))
    powers = zip(_VIRIAL_POWERS, _fits.STEAM_VIRIAL, strict=True)
    return [(k, pressure * b * (373.15 / temperature) ** k) for k, b in powers]


def vapour_enthalpy(temperature: Real, pressure: Real) -> Real:
    """Saturated or superheated steam. At zero pressure it is the ideal gas."""
    departure = sum((k + 1) * term for k, term in _virial_terms(temperature, pressure))
    return _IDEAL_ENTHALPY + STEAM.enthalpy(temperature) + departure


def ideal_vapour_entropy(temperature: Real, pressure: Real) -> Real:
    """As in humid air. It goes with the enthalpy at zero pressure."""
    return _IDEAL_ENTROPY + STEAM.entropy(temperature, pressure)


def vapour_entropy(temperature: Real, pressure: Real) -> Real:
    departure = sum(k * term for k, term in _virial_terms(temperature, pressure)) / temperature
    return ideal_vapour_entropy(temperature, pressure) + departure


def steam_temperature(specific_enthalpy: float, pressure: float) -> float:
    """Of water in any phase. On numbers only."""
    found: float = saturation_temperature(pressure)
    if specific_enthalpy < enthalpy(found):
        return float(temperature(specific_enthalpy))
    if specific_enthalpy > vapour_enthalpy(found, pressure):
        for _ in range(8):
            found += (specific_enthalpy - vapour_enthalpy(found, pressure)) / STEAM.heat_capacity(found)
    return found


def steam_entropy(specific_enthalpy: float, pressure: float) -> float:
    """Of water in any phase. On numbers only."""
    boiling, found = saturation_temperature(pressure), steam_temperature(specific_enthalpy, pressure)
    liquid = enthalpy(boiling)
    quality = (specific_enthalpy - liquid) / (vapour_enthalpy(boiling, pressure) - liquid)
    if quality >= 1:
        return float(vapour_entropy(found, pressure))
    return float(entropy(found) + max(quality, 0.0) * (vapour_entropy(boiling, pressure) - entropy(boiling)))
