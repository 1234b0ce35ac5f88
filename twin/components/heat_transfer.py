"""Heat-exchanger laws. They equal the log-mean law, but stay finite when temperatures cross or a flow stops."""

from collections.abc import Callable

from twin.components.fluids import TRACE_FLOW, forward
from twin.maths import Real, exp, log, maximum, mean_decay, smooth_step, sqrt, x_coth_x

_TRACE_CONDUCTANCE = 1e-9  # W/K
_PINCH = 0.3  # K; below this approach the log mean's infinite slope is rounded off


def capacity_rate(flow: Real, enthalpy: Callable[[Real], Real], first: Real, second: Real) -> Real:
    """Flow times the mean heat capacity between two temperatures, W/K. Never quite zero."""
    middle, half = (first + second) / 2, sqrt((first - second) ** 2 / 4 + 1e-4)
    return (forward(flow) + TRACE_FLOW) * (enthalpy(middle + half) - enthalpy(middle - half)) / (2 * half)


def counterflow(conductance: Real, first_rate: Real, second_rate: Real) -> Real:
    """Heat per kelvin between the two inlets: effectiveness times the smaller capacity rate."""
    conductance = conductance + _TRACE_CONDUCTANCE
    imbalance = conductance * (1 / first_rate - 1 / second_rate) / 2
    return 1 / ((1 / first_rate + 1 / second_rate) / 2 + x_coth_x(imbalance) / conductance)


def against_wall(conductance: Real, rate: Real) -> Real:
    """Heat per kelvin between a stream's inlet and a wall of one temperature."""
    return conductance * mean_decay(conductance / rate)


def units_needed(entering: Real, leaving: Real) -> Real:
    """The inverse of `against_wall`: conductance over capacity rate, from the differences to the wall at both ends."""
    return log(entering / leaving)


def against_glide(conductance: Real, rate: Real, approach: Real, glide: Real) -> Real:
    """Heat between water and a solution that boils or absorbs in counterflow to it.

    `approach` is the temperature difference where the water enters, and `glide` is how far the solution's
    temperature moves on its way there. The log-mean law is implicit in the difference at the other end.
    Here the water's temperature is integrated exactly along a solution profile, whose curvature is then
    corrected a fixed number of times, which is within 0.3 % of the log mean.
    """
    units = conductance / rate
    glide = glide * smooth_step(approach / _PINCH)
    curvature = 0.0
    for _ in range(4):
        other_end = approach * exp(-units) + glide * mean_decay(units - curvature) / mean_decay(-curvature)
        curvature = log(maximum(approach, 1e-3) / maximum(other_end, 1e-3))
    return rate * (approach + glide - other_end)


def film_scaling(flow: Real, rated: Real, exponent: Real) -> Real:
    """(flow / rated) ** exponent, with a finite slope at zero flow."""
    share = forward(flow) / rated
    return share * ((share + 1e-3) / (1 + 1e-3)) ** (exponent - 1)
