"""Costs and the time value of money, on floats or symbols. A rate of interest is a fraction a year."""

from twin.maths import Real, log, mean_decay

COST_INDEX = {1987: 323.8, 1997: 386.5, 2000: 394.1, 2016: 541.7, 2017: 562.1, 2018: 591.3, 2019: 594.9}
"""The Chemical Engineering Plant Cost Index, as Chun (2020) tabulates it."""

_NOTHING = 1e-12


def scaled_cost(reference_cost: Real, size: Real, reference_size: Real, exponent: Real) -> Real:
    """The power law of purchase cost. It is zero at no size, and keeps a finite slope there."""
    share = size / reference_size
    return reference_cost * share * (share + _NOTHING) ** (exponent - 1)


def updated(cost: Real, index_then: Real, index_now: Real) -> Real:
    return cost * index_now / index_then


def recovery_factor(interest: Real, years: Real) -> Real:
    """The yearly payment that repays one unit. It holds at zero interest too."""
    force = log(1 + interest)
    return mean_decay(-force) / (years * mean_decay(force * years))
