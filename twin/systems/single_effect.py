"""A single-effect LiBr absorption machine, fired by hot water, without controls."""

from twin.maths import Real, exp
from twin.modelling import Parameter
from twin.systems.libr_chiller import LibrChiller
from twin.units import ZERO_CELSIUS


class SingleEffect(LibrChiller):
    circulation_slope = Parameter(
        "pct_K",
        "Rise of the solution's flow with the hot water above 90 °C, as in small machines",
        0,
        minimum=0,
        maximum=10,
    )

    def drawn(self) -> Real:
        return self.solution * exp(self.circulation_slope * (self.hot_water.inlet.temperature - (ZERO_CELSIUS + 90)))
