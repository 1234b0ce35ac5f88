from typing import NamedTuple

from twin.maths import Real, maximum, sqrt


class GasState(NamedTuple):
    """A perfect gas. Its methods take it as the total state of a flow."""

    temperature: Real
    pressure: Real
    heat_capacity: Real
    gas_constant: Real

    @property
    def exponent(self) -> Real:
        return self.gas_constant / self.heat_capacity

    def moving(self, speed_squared: Real) -> "GasState":
        """The static state. A negative square leads back to rest."""
        temperature = self.temperature - speed_squared / (2 * self.heat_capacity)
        pressure = self.pressure * (temperature / self.temperature) ** (1 / self.exponent)
        return self._replace(temperature=temperature, pressure=pressure)

    def expanded(self, pressure: Real, efficiency: Real) -> tuple["GasState", Real]:
        """The static state after a polytropic expansion, and the speed that it gives."""
        temperature = self.temperature * (pressure / self.pressure) ** (efficiency * self.exponent)
        speed = sqrt(maximum(2 * self.heat_capacity * (self.temperature - temperature), 1e-6))
        return self._replace(temperature=temperature, pressure=pressure), speed

    def throat_flux(self, pressure: Real, efficiency: Real) -> Real:
        """kg/(s m²) through a converging passage into this pressure, which stops rising once it chokes."""
        power = efficiency * self.exponent
        critical = self.pressure * (2 * (1 - power) / (2 - power)) ** (1 / power)
        static, speed = self.expanded(maximum(pressure, critical), efficiency)
        return static.density * speed

    @property
    def density(self) -> Real:
        return self.pressure / (self.gas_constant * self.temperature)

    @property
    def sound(self) -> Real:
        return sqrt(self.gas_constant * self.temperature / (1 - self.exponent))
