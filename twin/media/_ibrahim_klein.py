"""The Gibbs energies of ammonia-water, after Ibrahim and Klein (1993), ASHRAE Transactions 99(1), 1495–1502.

They take symbols in K and Pa and give J/mol. `mole` is the mole fraction of ammonia.
"""

from typing import NamedTuple

from twin.maths import Real, log, polynomial

GAS_CONSTANT = 8.314
_TEMPERATURE, _PRESSURE = 100.0, 1e6  # the reducing values
_ENERGY = GAS_CONSTANT * _TEMPERATURE


class Phase(NamedTuple):
    """Reduced: the enthalpy and entropy at the fluid's reference state, and the coefficients of two fits."""

    enthalpy: float
    entropy: float
    heat_capacity: tuple[float, float, float]
    volume: tuple[float, float, float, float]


class Fluid(NamedTuple):
    molar_mass: float
    temperature: float
    pressure: float
    liquid: Phase
    gas: Phase


AMMONIA = Fluid(
    0.01703026, 3.2252, 2.0,
    Phase(4.878573, 1.644773, (16.34519, -6.508119, 1.448937), (3.971423e-2, -1.790557e-5, -1.308905e-2, 3.752836e-3)),
    Phase(26.468873, 8.339026, (3.673647, 9.989629e-2, 3.617622e-2), (-1.049377e-2, -8.288224, -664.7257, -3045.352)),
)  # fmt: skip
WATER = Fluid(
    0.018015268, 5.0705, 3.0,
    Phase(21.821141, 5.733498, (12.14557, -1.898065, 0.2911966), (0.02748796, -1.016665e-5, -4.452025e-3, 8.389246e-4)),
    Phase(60.965058, 13.45343, (4.01917, -5.17555e-2, 1.951939e-2), (2.136131e-2, -31.69291, -46346.11, 0.0)),
)  # fmt: skip

# A row for each power of (2 mole - 1). Its terms are in 1, p, T, p T, 1/T and 1/T².
_EXCESS = (
    (-41.733398, 0.02414, 6.702285, -0.011475, 63.608967, -62.490768),
    (1.761064, 0.008626, 0.387983, -0.004772, -4.648107, 0.836376),
    (-3.553627, 0.000904, 0.0, 0.0, 24.361723, -20.736547),
)


def _at_reference_pressure(phase: Phase, t: Real, t0: float) -> Real:
    a, b, c = phase.heat_capacity
    heat, entropy = (0.0, a, b / 2, c / 3), (0.0, b, c / 2)
    enthalpy = phase.enthalpy - polynomial(t0, heat) + polynomial(t, heat)
    return enthalpy - t * (phase.entropy - polynomial(t0, entropy) + polynomial(t, entropy) + a * log(t / t0))


def pure_liquid(fluid: Fluid, temperature: Real, pressure: Real) -> Real:
    t, p, p0 = temperature / _TEMPERATURE, pressure / _PRESSURE, fluid.pressure
    a, b, c, d = fluid.liquid.volume
    compression = (polynomial(t, (a, c, d)) + b / 2 * (p + p0)) * (p - p0)
    return _ENERGY * (_at_reference_pressure(fluid.liquid, t, fluid.temperature) + compression)


def pure_gas(fluid: Fluid, temperature: Real, pressure: Real) -> Real:
    t, p, t0, p0 = temperature / _TEMPERATURE, pressure / _PRESSURE, fluid.temperature, fluid.pressure
    a, b, c, d = fluid.gas.volume
    virial = a * (p - p0)
    for factor, m, n in ((b, 1, 3), (c, 1, 11), (d / 3, 3, 11)):
        reference = factor * p0**m / t0**n
        virial += factor / t**n * p**m + (n * reference / t0 * t - (n + 1) * reference)
    return _ENERGY * (_at_reference_pressure(fluid.gas, t, t0) + t * log(p / p0) + virial)


def excess(temperature: Real, pressure: Real, mole: Real) -> Real:
    """Of the liquid. The vapour is an ideal solution of the two real gases."""
    t, p = temperature / _TEMPERATURE, pressure / _PRESSURE
    terms = [a + c * t + (e + f / t) / t + (b + d * t) * p for a, b, c, d, e, f in _EXCESS]
    return _ENERGY * mole * (1 - mole) * polynomial(2 * mole - 1, terms)
