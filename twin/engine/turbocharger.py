"""An engine's two turbochargers as one, with the waste-gate."""

from twin.engine import turbomachinery
from twin.maths import Real
from twin.media._gas import Gas
from twin.modelling import Component, Equations, Output, Parameter, Variable


class Turbocharger(Component):
    """Its rotor settles within seconds, so it is always in balance. The engine supplies the conditions."""

    compressor_efficiency = Parameter("pct", "Isentropic efficiency", 80, minimum=30, maximum=95)
    turbine_efficiency = Parameter("pct", "Isentropic efficiency, with the bearings", 75, minimum=30, maximum=95)
    turbine_area = Parameter("m2", "Effective nozzle area", 0.023, minimum=1e-3)
    impeller_radius = Parameter("m", "Tip radius of the impeller", 0.16, minimum=0.01)
    work_coefficient = Parameter("", "Compressor work over tip speed squared", 0.88, minimum=0.1)
    least_waste_gate = Parameter("kg_s", "Flow that the boost control always leaves to the waste-gate", 0.05, minimum=0)
    most_speed = Parameter("rpm", "Speed limit", 29500, minimum=1000)
    most_pressure_ratio = Parameter("", "Limit of the compressor's pressure ratio", 5, minimum=1.5)

    speed = Output("rpm", "Rotor speed", minimum=0, maximum=100_000)
    pressure_ratio = Output("", "Pressure ratio of the compressor")
    waste_gate = Output("kg_s", "Exhaust that passes the waste-gate")
    compressor_out = Output("C", "Air after the compressor", minimum=-50, maximum=350)
    turbine_in = Variable("C", "Exhaust before the turbine")
    turbine_pressure = Variable("kPa", "Pressure before the turbine")

    def compress(self, air: Gas, temperature: Real, pressure_ratio: Real) -> Real:
        return turbomachinery.compression_work(air, temperature, pressure_ratio, self.compressor_efficiency)

    def rotor_speed(self, work: Real) -> Real:
        return turbomachinery.rotor_speed(work, self.work_coefficient, self.impeller_radius)

    def drive(self, gas: Gas, flow: Real, outlet_pressure: Real, power: Real) -> Equations:
        """The turbine, which must give this power from this flow."""
        inlet = turbomachinery.turbine_inlet_pressure(gas, flow, self.turbine_in, outlet_pressure, self.turbine_area)
        work = turbomachinery.expansion_work(gas, self.turbine_in, inlet / outlet_pressure, self.turbine_efficiency)
        yield "turbine nozzles", self.turbine_pressure == inlet
        yield "turbocharger shaft", flow * work / power == 1
