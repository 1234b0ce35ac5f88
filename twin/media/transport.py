"""Viscosity, conductivity and diffusivity of LiBr solution, dry air and thin steam, in SI.

The solution's fits are held at the ends of their ranges, so that a model which passes through there still solves.
"""

from twin.maths import Real, exp, log, polynomial, smooth_clip, smooth_max, smooth_min
from twin.media import libr
from twin.media._gas import DRY_AIR, STANDARD_PRESSURE, STEAM

# Each is a polynomial in the per cent of LiBr.
_VISCOSITY = ((-494.122, 16.3967, -0.14511), (28606.4, -934.568, 8.52755), (70.3848, -2.35014, 0.0207809))
# A polynomial in mol/l, for 1e-9 m²/s.
_DIFFUSIVITY = (1.523, -0.6082, 0.5984, -0.1836, 0.02385, -0.001407, 3.11e-5)


def _within_data(x: Real) -> Real:
    return smooth_clip(x, 0.44, 0.66, width=0.01)


def solution_viscosity(T: Real, x: Real) -> Real:
    """The usual fit to the measurements of Lee et al. (1990), which cover 45 to 65 % from 40 °C up."""
    T = smooth_max(T, 295.0, width=5.0)
    constant, inverse, logarithmic = (polynomial(100 * _within_data(x), fit) for fit in _VISCOSITY)
    return 1e-3 * exp(constant + inverse / T + logarithmic * log(T))


def solution_conductivity(T: Real, x: Real) -> Real:
    """A straight line through the usual fits at 40 and 60 °C."""
    cool, warm = 0.62979 - 0.3081 * _within_data(x), 0.65388 - 0.3191795 * _within_data(x)
    return cool + (warm - cool) * (T - 313.0) / 20


def solution_diffusivity(T: Real, x: Real) -> Real:
    """Of water in the solution: the fit of Holten and Houbak-Jensen (2013). Above 59 % it is their extrapolation."""
    molarity = _within_data(x) * libr.density(T, _within_data(x)) / libr.SALT_MOLAR_MASS / 1e3
    return 1e-9 * polynomial(smooth_min(molarity, 13.5, width=0.3), _DIFFUSIVITY)


def air_density(T: Real) -> Real:
    """At one atmosphere."""
    return STANDARD_PRESSURE / (DRY_AIR.gas_constant * T)


def air_heat_capacity(T: Real) -> Real:
    return DRY_AIR.heat_capacity(T)


def air_viscosity(T: Real) -> Real:
    """Like the conductivity, a power law for 0 to 60 °C."""
    return 1.854e-5 * (T / 300) ** 0.78


def air_conductivity(T: Real) -> Real:
    return 0.02638 * (T / 300) ** 0.845


def steam_density(T: Real, p: Real) -> Real:
    """As an ideal gas, for the vacuum of a chiller."""
    return p / (STEAM.gas_constant * T)


def steam_viscosity(T: Real) -> Real:
    """Of saturated vapour from 0 to 60 °C."""
    return 9.76e-6 * (T / 300) ** 0.98
