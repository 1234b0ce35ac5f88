"""Humid air up to 5 bar. Humidity is kilograms of vapour, and all else is, per kilogram of dry air.

An ideal mixture, except that saturation includes the enhancement factor, which raises the vapour
content by 1.5 % at manifold pressure. Saturation is over liquid water, also below 0 °C.
"""

from twin.maths import Real, clip, maximum, minimum, polynomial
from twin.media import _fits, water
from twin.media._gas import DRY_AIR, STEAM, TEMPERATURES, Gas, blend, hectokelvin
from twin.media._range import require
from twin.units import ZERO_CELSIUS

__all__ = [
    "dew_point",
    "dry_air_density",
    "enthalpy",
    "entropy",
    "humidity",
    "relative_humidity",
    "temperature",
    "wet_bulb",
]

PRESSURES = (5e4, 6e5)
_MASS_RATIO = DRY_AIR.gas_constant / STEAM.gas_constant
_LATENT_HEAT = water.vapour_enthalpy(ZERO_CELSIUS, 0.0)
_MOST_VAPOUR = 0.95  # mole fraction; keeps the humidity finite near the boiling point
_LEAST_VAPOUR_PRESSURE = 1.0  # Pa; gives dry air a dew point, of about -63 °C


def gas(humidity: Real) -> Gas:
    require("The humidity in kg/kg", humidity, (0.0, 20.0))
    return blend([(1.0, DRY_AIR), (humidity, STEAM)])


def _enhancement(temperature: Real, saturation: Real, pressure: Real) -> Real:
    require("The air pressure in Pa", pressure, PRESSURES)
    t = clip(hectokelvin(temperature), -0.2, 1.0)
    air = maximum(pressure - saturation, 0.0)
    return 1 + air * (polynomial(t, _fits.ENHANCEMENT[:3]) / pressure + polynomial(t, _fits.ENHANCEMENT[3:]) / 1e5)


def _most_vapour_pressure(temperature: Real, pressure: Real) -> Real:
    saturation = water.saturation_pressure(temperature)
    return saturation * _enhancement(temperature, saturation, pressure)


def vapour_pressure(humidity: Real, pressure: Real) -> Real:
    require("The humidity in kg/kg", humidity, (0.0, 20.0))
    return pressure * humidity / (_MASS_RATIO + humidity)


def humidity(temperature: Real, relative_humidity: Real, pressure: Real) -> Real:
    """From a relative humidity between 0 and 1. The vapour is held to 95 % of the moles."""
    require("The relative humidity, as a fraction,", relative_humidity, (0.0, 1.0))
    share = minimum(relative_humidity * _most_vapour_pressure(temperature, pressure) / pressure, _MOST_VAPOUR)
    return _MASS_RATIO * share / (1 - share)


def relative_humidity(temperature: Real, humidity: Real, pressure: Real) -> Real:
    return vapour_pressure(humidity, pressure) / _most_vapour_pressure(temperature, pressure)


def dew_point(humidity: Real, pressure: Real) -> Real:
    vapour = maximum(vapour_pressure(humidity, pressure), _LEAST_VAPOUR_PRESSURE)
    return water.saturation_temperature(vapour / _enhancement(water.saturation_temperature(vapour), vapour, pressure))


def enthalpy(temperature: Real, humidity: Real) -> Real:
    """Zero for dry air and liquid water at 0 °C."""
    return gas(humidity).enthalpy(temperature) + humidity * _LATENT_HEAT


def temperature(enthalpy: Real, humidity: Real) -> Real:
    return gas(humidity).temperature(enthalpy - humidity * _LATENT_HEAT)


def entropy(temperature: Real, humidity: Real, pressure: Real) -> Real:
    require("The air pressure in Pa", pressure, PRESSURES)
    vapour = vapour_pressure(humidity, pressure)
    return DRY_AIR.entropy(temperature, pressure - vapour) + humidity * water.ideal_vapour_entropy(temperature, vapour)


def dry_air_density(temperature: Real, humidity: Real, pressure: Real) -> Real:
    """Kilograms of dry air in a cubic metre of humid air."""
    require("The gas temperature in K", temperature, TEMPERATURES)
    require("The air pressure in Pa", pressure, PRESSURES)
    return pressure / (gas(humidity).gas_constant * temperature)


def _saturated(temperature: Real, pressure: Real) -> Real:
    return humidity(temperature, 1.0, pressure)


def saturation_step(temperature: Real, humidity: Real, pressure: Real) -> tuple[Real, Real]:
    """The water that air takes up on its adiabatic way to saturation, and the cooling per kg/kg of it.

    One Newton step, so good only near saturation. Negative for fog.
    """
    saturated = _saturated(temperature, pressure)
    cooling = _LATENT_HEAT / gas(humidity).heat_capacity(temperature)
    return (saturated - humidity) / (1 + cooling * _saturation_slope(temperature, saturated)), cooling


def _saturation_slope(temperature: Real, saturated: Real) -> Real:
    """Of the saturated humidity with temperature, by Clausius and Clapeyron."""
    latent = water.vapour_enthalpy(temperature, 0.0) - water.enthalpy(temperature)
    return saturated * (1 + saturated / _MASS_RATIO) * latent / (STEAM.gas_constant * temperature**2)


def wet_bulb(temperature: Real, humidity: Real, pressure: Real) -> Real:
    """The adiabatic saturation temperature, for outdoor air. Within 0.01 K up to 55 °C, and 0.1 K beyond."""
    require("The outdoor air's temperature in K", temperature, (water.LIQUID_TEMPERATURES[0], 338.15))
    bulb = temperature
    for _ in range(5):
        saturated = _saturated(bulb, pressure)
        supplied = enthalpy(temperature, humidity) + (saturated - humidity) * water.enthalpy(bulb)
        slope = gas(saturated).heat_capacity(bulb) + _LATENT_HEAT * _saturation_slope(bulb, saturated)
        bulb = bulb + (supplied - enthalpy(bulb, saturated)) / slope
    return bulb
