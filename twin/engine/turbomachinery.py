"""A radial compressor and an axial turbine, each of constant efficiency. Gases are per kilogram of `flow`."""

from twin.maths import Real, maximum, sqrt
from twin.media._gas import Gas


def compression_work(gas: Gas, temperature: Real, pressure_ratio: Real, efficiency: Real) -> Real:
    ideal = gas.isentropic_temperature(temperature, pressure_ratio)
    return (gas.enthalpy(ideal) - gas.enthalpy(temperature)) / efficiency


def expansion_work(gas: Gas, temperature: Real, pressure_ratio: Real, efficiency: Real) -> Real:
    return -efficiency * compression_work(gas, temperature, 1 / pressure_ratio, 1.0)


def rotor_speed(work: Real, work_coefficient: Real, radius: Real) -> Real:
    """rad/s, by Euler's equation: the work is a fixed share of the tip speed squared."""
    return sqrt(maximum(work, 1.0) / work_coefficient) / radius


def turbine_inlet_pressure(gas: Gas, flow: Real, temperature: Real, outlet_pressure: Real, area: Real) -> Real:
    """The pressure that drives this flow through the nozzles, by Stodola's ellipse."""
    return sqrt(outlet_pressure**2 + (flow / area) ** 2 * gas.gas_constant * temperature)
