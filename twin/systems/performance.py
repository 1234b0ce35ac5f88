"""Performance figures, the same whether their arguments come from the model or from meters."""

from twin.components.fluids import forward
from twin.maths import Real, maximum
from twin.media import water

IDLE_DIFFERENCE = 0.1
"""K. A chiller that takes no more heat than this would drive through its desorber counts as stopped."""

_GENERATING = 1e5  # W


def heat_given(flow: Real, entering: Real, leaving: Real) -> Real:
    return forward(flow) * (water.enthalpy(entering) - water.enthalpy(leaving))


def cop(cooling: Real, driving: Real, idle: Real) -> Real:
    """Fades to zero where the driving heat is no more than `idle`."""
    driving = forward(driving)
    return forward(cooling) * driving**3 / (driving**4 + idle**4 + 1e-12)


def net(generated: Real, auxiliaries: Real) -> Real:
    return generated - auxiliaries


def while_generating(value: Real, net: Real) -> Real:
    return (net > _GENERATING) * value


def heat_rate(fuel_heat: Real, net: Real) -> Real:
    return while_generating(fuel_heat / maximum(net, 1.0), net)


def income(net: Real, make_up: Real, electricity_price: Real, water_price: Real) -> Real:
    """Before the fuel is paid."""
    return net * electricity_price - make_up * water_price
