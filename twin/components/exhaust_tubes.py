from functools import partial

from twin.components.exhaust_heat_exchanger import gas_side
from twin.components.fluids import EXHAUST, composition
from twin.components.heat_transfer import capacity_rate, film_scaling
from twin.components.shell import Shell
from twin.maths import Real
from twin.media import exhaust
from twin.modelling import Equations, Input, Parameter, Stream

_FILM_EXPONENT = 0.6  # of gas across a bank of tubes


class ExhaustTubes(Shell):
    """Exhaust as a shell's other side. A damper leads a share of it over the tubes; the rest joins it in the stack."""

    gas = Stream(EXHAUST)

    rated_gas = Parameter("kg_s", "Flow over the tubes at which the coefficient holds", 1, minimum=1e-6)
    damper = Input("pct", "Share of the gas that passes the tubes", 100, minimum=0, maximum=100)

    @property
    def conductance(self) -> Real:
        return super().conductance * film_scaling(self.gas.flow * self.damper, self.rated_gas, _FILM_EXPONENT)

    @property
    def other_temperature(self) -> Real:
        return self.gas.inlet.temperature

    def other_rate(self, shell_temperature: Real) -> Real:
        enthalpy = partial(exhaust.enthalpy, composition=composition(self.gas.inlet))
        return capacity_rate(self.gas.flow * self.damper, enthalpy, self.other_temperature, shell_temperature)

    def other_side(self, heat_gained: Real) -> Equations:
        yield from gas_side(self.gas, heat_gained)
