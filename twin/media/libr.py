"""Aqueous lithium bromide. `x` is the mass fraction of LiBr.

Properties follow Pátek and Klomfar (2006), from 273 K or the solubility line to 500 K and up to 75 %, and share water's
reference state. Solubility follows the measurements of Boryta (1970).
"""

from collections.abc import Sequence

from twin.maths import Real, interpolate, log, maximum, minimum, polynomial, smooth_max
from twin.media import _patek_klomfar as terms
from twin.media import water
from twin.media._range import require
from twin.units import ZERO_CELSIUS

__all__ = [
    "boiling_temperature",
    "crystallization_temperature",
    "density",
    "enthalpy",
    "entropy",
    "heat_capacity",
    "pressure",
]

SALT_MOLAR_MASS = 0.08685
WATER_MOLAR_MASS = 0.018015268
TEMPERATURES = (273.0, 500.0)
FRACTIONS = (0.0, 0.7628)  # to a mole fraction of 0.4, the last of the paper's check values

_CRITICAL = water.CRITICAL_TEMPERATURE
_TRIPLE = 273.16

# These continue the fits into the crystal region, so that a model there still solves and reports its margin.
_SUPERCOOLED_HEAT_CAPACITY = 1650.0
_ELEVATION_SLOPE = 200.0  # K per unit of mass fraction

# Mass fraction and °C, J. Chem. Eng. Data 15, 142–144. Four pairs of nearly equal measurements above
# 67 % are averaged, since one pair is not monotonic.
_SOLUBILITY = (
    (0.452, -53.6), (0.4803, -49.32), (0.4963, -42.12), (0.5009, -36.32), (0.505, -32.96),
    (0.512, -29.17), (0.517, -25.24), (0.5195, -16.11), (0.537, -13.47), (0.5475, -8.94),
    (0.5592, -4.54), (0.5681, 1.11), (0.5722, 5.1), (0.5808, 9.93), (0.5867, 18.99),
    (0.6063, 24.29), (0.625, 33.14), (0.6396, 38.26), (0.6517, 44.27), (0.6582, 50.35),
    (0.6616, 57.58), (0.6655, 63.42), (0.6738, 71.295), (0.68295, 82.895), (0.6902, 91.59),
    (0.7006, 101.535),
)  # fmt: skip
SOLUBILITY_FRACTIONS = (0.452, 0.7008)


def _moles(x: Real) -> tuple[Real, Real]:
    """The mole fraction of salt, and the moles in a kilogram of solution."""
    require("The LiBr mass fraction", x, FRACTIONS)
    x = minimum(x, FRACTIONS[1])  # only a symbol gets past the check
    salt = x / SALT_MOLAR_MASS
    total = salt + (1 - x) / WATER_MOLAR_MASS
    return salt / total, total


def _by_power(table: Sequence[tuple[float, int, int, int]], mole: Real) -> list[Real]:
    """A table's terms, summed for each power of its temperature variable."""
    rising, falling = [1.0], [1.0]
    for _ in range(8):
        rising.append(rising[-1] * mole)
        falling.append(falling[-1] * (0.4 - mole))
    sums: list[Real] = [0.0] * (1 + max(t for *_, t in table))
    for a, m, n, t in table:
        sums[t] = sums[t] + a * rising[m] * falling[n]
    return sums


def _tau(T: Real) -> Real:
    require("The solution's temperature in K", T, TEMPERATURES)
    return 1 - T / _CRITICAL


def _water_series(table: Sequence[tuple[float, float]], T: Real) -> Real:
    root = _tau(T) ** (1 / 6)  # every exponent is in sixths, and whole powers cost far less
    return 1 + sum(alpha * root ** round(6 * beta) for alpha, beta in table)


def _per_kilogram(table: Sequence[tuple[float, int, int, int]], of_water: Real, T: Real, x: Real) -> Real:
    mole, moles = _moles(x)
    return moles * ((1 - mole) * of_water + polynomial(_CRITICAL / (T - 221.0), _by_power(table, mole)))


def _elevation(x: Real) -> tuple[Real, Real]:
    """The solution boils this constant, plus this share of its temperature, above water."""
    constant, slope = _by_power(terms.PRESSURE, _moles(x)[0])
    return constant + _ELEVATION_SLOPE * maximum(x - FRACTIONS[1], 0.0), slope / _CRITICAL


def _sound(T: Real, x: Real) -> Real:
    """The nearest temperature at which the caloric fits behave.

    Well inside the crystal region they do not: at 70 % and 17 °C the enthalpy falls with temperature.
    Below this floor, which lies at least 7 K under the solubility line, a constant heat capacity takes over.
    """
    require("The solution's temperature in K", T, TEMPERATURES)
    return smooth_max(T, 273.0 + 475 * (minimum(x, FRACTIONS[1]) - 0.58), width=2.0)


def pressure(T: Real, x: Real) -> Real:
    """Vapour pressure, Pa."""
    require("The solution's temperature in K", T, TEMPERATURES)
    constant, share = _elevation(x)
    return water.saturation_pressure(T - constant - share * T)


def boiling_temperature(p: Real, x: Real) -> Real:
    """The inverse of `pressure`, K."""
    constant, share = _elevation(x)
    T = (water.saturation_temperature(p) + constant) / (1 - share)
    require("The solution's boiling temperature in K", T, TEMPERATURES)
    return T


def enthalpy(T: Real, x: Real) -> Real:
    """J/kg, with the heat of mixing."""
    at = _sound(T, x)
    fitted = 37548.5 * _per_kilogram(terms.ENTHALPY, _water_series(terms.WATER_ENTHALPY, at), at, x)
    return fitted + _SUPERCOOLED_HEAT_CAPACITY * (T - at)


def entropy(T: Real, x: Real) -> Real:
    """J/(kg K)."""
    at = _sound(T, x)
    fitted = 79.3933 * _per_kilogram(terms.ENTROPY, _water_series(terms.WATER_ENTROPY, at), at, x)
    return fitted + _SUPERCOOLED_HEAT_CAPACITY * log(T / at)


def heat_capacity(T: Real, x: Real) -> Real:
    """J/(kg K)."""
    at = _sound(T, x)
    of_water = sum(a * _tau(at) ** beta * (at / _TRIPLE) ** gamma for a, beta, gamma in terms.WATER_HEAT_CAPACITY)
    return 76.0226 * _per_kilogram(terms.HEAT_CAPACITY, of_water, at, x)


def density(T: Real, x: Real) -> Real:
    """kg/m³."""
    (mole, moles), of_water = _moles(x), _water_series(terms.WATER_DENSITY, T)
    of_salt = polynomial(T / _CRITICAL, _by_power(terms.DENSITY, mole))
    return 17873.0 * ((1 - mole) * of_water + of_salt) / moles


def crystallization_temperature(x: Real) -> Real:
    """The temperature below which salt comes out of solution, K. Measured from 45.2 to 70.1 %."""
    require("The LiBr mass fraction, for solubility,", x, SOLUBILITY_FRACTIONS)
    return ZERO_CELSIUS + interpolate(x, _SOLUBILITY, width=0.001)


def crystallization_margin(T: Real, x: Real) -> Real:
    """Kelvin above the solubility line.

    A solution weaker than the data is treated as 45.2 %, which understates its margin. For a symbol
    the line goes on straight above 70.1 %; the models declare a caution there.
    """
    return T - crystallization_temperature(maximum(x, SOLUBILITY_FRACTIONS[0]))
