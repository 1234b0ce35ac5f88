"""Ammonia-water. `x` is the mass fraction of ammonia, in the phase or the whole mixture that a function is about.

All follows from the Gibbs energies of Ibrahim and Klein (1993). Each pure liquid has about zero enthalpy at 0 °C.
"""

import casadi

from twin.maths import Real, clip, exp, log, maximum, minimum, where
from twin.media import _ibrahim_klein as gibbs
from twin.media._ibrahim_klein import AMMONIA, GAS_CONSTANT, WATER
from twin.media._traced import root, traced

__all__ = [
    "bubble_pressure",
    "bubble_temperature",
    "dew_temperature",
    "enthalpy",
    "entropy",
    "equilibrium",
    "flash",
    "liquid_density",
    "liquid_enthalpy",
    "vapour_enthalpy",
]

TEMPERATURES = (230.0, 500.0)
PRESSURES = (1e3, 5e6)

_SHARE = (0.0, 1.0)
_property = traced(
    {
        "temperature": ("The temperature of ammonia-water in K", TEMPERATURES),
        "pressure": ("The pressure of ammonia-water in Pa", PRESSURES),
        "enthalpy": ("The enthalpy of ammonia-water in J/kg", (-6e5, 3e6)),
        # A root that lies outside the box of its search would come out as the edge of that box.
        "bubble_pressure": ("The bubble pressure of ammonia-water in Pa", (2.0, 1.9 * PRESSURES[1])),
        **dict.fromkeys(
            ("bubble_temperature", "dew_temperature", "flash"),
            ("The temperature of ammonia-water in K", (200.0, 550.0)),
        ),
        "x": ("The ammonia mass fraction", _SHARE),
    }
)
_SOUGHT = (180.0, 600.0)  # K; where an iteration may go


def _moles(x: Real) -> tuple[Real, Real]:
    """The mole fraction of ammonia, and the moles in a kilogram."""
    total = x / AMMONIA.molar_mass + (1 - x) / WATER.molar_mass
    return x / AMMONIA.molar_mass / total, total


def _by_mass(mole: Real) -> Real:
    return mole * AMMONIA.molar_mass / (mole * AMMONIA.molar_mass + (1 - mole) * WATER.molar_mass)


def _gibbs(temperature: Real, pressure: Real, x: Real, liquid: bool) -> Real:
    """Per kilogram, without the ideal entropy of mixing."""
    (mole, total), pure = _moles(x), gibbs.pure_liquid if liquid else gibbs.pure_gas
    ideal = mole * pure(AMMONIA, temperature, pressure) + (1 - mole) * pure(WATER, temperature, pressure)
    return total * (ideal + gibbs.excess(temperature, pressure, mole) if liquid else ideal)


def _enthalpy(temperature: Real, pressure: Real, x: Real, liquid: bool) -> Real:
    energy = _gibbs(temperature, pressure, x, liquid)
    return energy - temperature * casadi.gradient(energy, temperature)


@_property
def liquid_enthalpy(temperature: Real, pressure: Real, x: Real) -> Real:
    return _enthalpy(temperature, pressure, x, liquid=True)


@_property
def vapour_enthalpy(temperature: Real, pressure: Real, x: Real) -> Real:
    return _enthalpy(temperature, pressure, x, liquid=False)


@_property
def liquid_density(temperature: Real, pressure: Real, x: Real) -> Real:
    return 1 / casadi.gradient(_gibbs(temperature, pressure, x, liquid=True), pressure)


@_property
def _entropies(temperature: Real, pressure: Real, x: Real) -> tuple[Real, ...]:
    """As liquid and as vapour."""
    mole, total = _moles(x)
    mixing = -GAS_CONSTANT * total * sum(share * log(maximum(share, 1e-300)) for share in (mole, 1 - mole))
    return tuple(
        mixing - casadi.gradient(_gibbs(temperature, pressure, x, each), temperature) for each in (True, False)
    )


@_property
def _volatilities(temperature: Real, pressure: Real, mole: Real) -> tuple[Real, ...]:
    """Of ammonia and of water: the mole fraction in the vapour over that in the liquid, at equal potentials."""
    excess = gibbs.excess(temperature, pressure, mole)
    slope = casadi.gradient(excess, mole)
    return tuple(
        exp(
            (gibbs.pure_liquid(fluid, temperature, pressure) - gibbs.pure_gas(fluid, temperature, pressure) + partial)
            / (GAS_CONSTANT * temperature)
        )
        for fluid, partial in ((AMMONIA, excess + (1 - mole) * slope), (WATER, excess - mole * slope))
    )


def _boiling(temperature: Real, pressure: Real, mole: Real) -> tuple[Real, Real]:
    """The sum of the vapour's mole fractions, which is one at the bubble point, and the vapour's mass fraction."""
    ammonia, water = _volatilities(temperature, pressure, mole)
    total = ammonia * mole + water * (1 - mole)
    return total, _by_mass(ammonia * mole / total)


def _rough_bubble(pressure: Real, mole: Real) -> Real:
    """Within about 10 K, as a start: Clausius–Clapeyron lines from the normal boiling points."""
    normal = 240 + 133 * (1 - mole) ** 2.3
    return normal / (1 - log(pressure / 1e5) / (11.7 + 1.1 * (1 - mole)))


@_property
def bubble_pressure(temperature: Real, x: Real) -> Real:
    mole = _moles(x)[0]
    start = log(1e5 * _boiling(temperature, 1e5, mole)[0])
    box = [(0.0, log(2 * PRESSURES[1]))]
    return exp(root(lambda ln_p: [log(_boiling(temperature, exp(ln_p), mole)[0])], [start], box, 4)[0])


@_property
def bubble_temperature(pressure: Real, x: Real) -> Real:
    mole = _moles(x)[0]
    return root(lambda t: [log(_boiling(t, pressure, mole)[0])], [_rough_bubble(pressure, mole)], [_SOUGHT], 3)[0]


@_property
def vapour_fraction(temperature: Real, pressure: Real, x: Real) -> Real:
    """Of the vapour over a liquid at its bubble point."""
    return _boiling(temperature, pressure, _moles(x)[0])[1]


def _rough_dew(x: Real) -> Real:
    """The mole fraction of the first drop, as a start."""
    return -0.1 * log(1 - 0.9999 * x)


@_property
def dew_temperature(pressure: Real, x: Real) -> Real:
    vapour, start = minimum(_moles(x)[0], 1 - 1e-9), _rough_dew(x)

    def residuals(temperature: Real, odds: Real) -> list[Real]:
        liquid = 1 / (1 + exp(-odds))
        ammonia, water = _volatilities(temperature, pressure, liquid)
        return [log(ammonia * liquid / (vapour + 1e-9)), log(water * (1 - liquid) / (1 - vapour))]

    guess = [_rough_bubble(pressure, start), log((start + 1e-10) / (1 - start))]
    return root(residuals, guess, [_SOUGHT, (-30.0, 30.0)], 4)[0]


@_property
def equilibrium(temperature: Real, pressure: Real) -> tuple[Real, Real]:
    """The fractions of a liquid and its vapour. Both are 1 where even ammonia is liquid, and 0 where water boils."""

    def residuals(mole: Real) -> list[Real]:
        return [_boiling(temperature, pressure, mole)[0] ** 0.7 - 1]

    (mole,) = root(residuals, [0.5], [_SHARE], 5)
    return _by_mass(mole), _boiling(temperature, pressure, mole)[1]


def _phases(temperature: Real, pressure: Real, x: Real) -> tuple[Real, Real, Real]:
    """The share that is vapour, and the fractions of the liquid and the vapour."""
    liquid, vapour = equilibrium(temperature, pressure)
    quality = where(liquid >= 1, 0.0, where(vapour <= 0, 1.0, (x - liquid) / (vapour - liquid)))
    return clip(quality, *_SHARE), minimum(liquid, x), maximum(vapour, x)


@_property
def enthalpy(temperature: Real, pressure: Real, x: Real) -> Real:
    """In whatever phases the mixture has."""
    quality, liquid, vapour = _phases(temperature, pressure, x)
    wet = (1 - quality) * liquid_enthalpy(temperature, pressure, liquid)
    return wet + quality * vapour_enthalpy(temperature, pressure, vapour)


@_property
def liquid_temperature(enthalpy: Real, pressure: Real, x: Real) -> Real:
    return root(lambda t: [liquid_enthalpy(t, pressure, x) - enthalpy], [330.0], [_SOUGHT], 3)[0]


def _rough_flash(enthalpy: Real, pressure: Real, x: Real) -> list[Real]:
    """The temperature and the liquid's mole fraction, as a start: bisection with round figures for the properties."""
    mole = 0.5
    for halving in range(2, 9):
        temperature = _rough_bubble(pressure, mole)
        vapour = 1 / (1 + (1 / mole - 1) * exp(2.2 - (1800 + 1000 * mole) / temperature))
        low = 4400 * (temperature - 273) - 9e5 * mole * (1 - mole)
        quality = (enthalpy - low) / (2.5e6 - 1.21e6 * vapour + 2100 * (temperature - 273) - 0.05 * pressure - low)
        mole = mole + where(quality * vapour + (1 - quality) * mole > x, -1.0, 1.0) / 2**halving
    return [_rough_bubble(pressure, mole), mole]


@_property
def flash(enthalpy: Real, pressure: Real, x: Real) -> tuple[Real, Real]:
    """The temperature, and the share of the mass that is vapour. Past x = 0.999 it may miss near the dew point."""

    def split(temperature: Real, mole: Real) -> tuple[Real, Real, Real]:
        total, vapour = _boiling(temperature, pressure, mole)
        low = liquid_enthalpy(temperature, pressure, _by_mass(mole))
        quality = (enthalpy - low) / (vapour_enthalpy(temperature, pressure, vapour) - low)
        return log(total), quality * vapour + (1 - quality) * _by_mass(mole) - x, quality

    wet = root(lambda *at: split(*at)[:2], _rough_flash(enthalpy, pressure, x), [_SOUGHT, _SHARE], 5)
    quality = split(*wet)[2]
    (dry,) = root(lambda t: [vapour_enthalpy(t, pressure, x) - enthalpy], [wet[0]], [_SOUGHT], 3)
    temperature = where(quality <= 0, liquid_temperature(enthalpy, pressure, x), where(quality >= 1, dry, wet[0]))
    return temperature, clip(quality, *_SHARE)


@_property
def entropy(temperature: Real, pressure: Real, x: Real) -> Real:
    """In whatever phases the mixture has."""
    quality, liquid, vapour = _phases(temperature, pressure, x)
    wet = (1 - quality) * _entropies(temperature, pressure, liquid)[0]
    return wet + quality * _entropies(temperature, pressure, vapour)[1]
