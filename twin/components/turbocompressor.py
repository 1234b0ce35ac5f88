"""A radial turbine that drives a centrifugal compressor on one shaft.

At the rated point each has its stated efficiency, and the speed and the wheels follow from the Cordier lines of Young
(2018). That work has nothing away from this point, so the rest is assumed: the compressor's head goes with the square
of the speed, the turbine's efficiency is a parabola in its velocity ratio, and the compressor's work rises with the
square of the change in its flow coefficient. Surge is not modelled.
"""

from twin.components.fluids import forward
from twin.components.refrigerant_circuit import REFRIGERANT, HoldsRefrigerant
from twin.components.thermal import ThermalMass
from twin.maths import Real, positive_part, smooth_max, smooth_step, sqrt
from twin.modelling import Equations, Input, Output, Parameter, State, Stream, Variable, der
from twin.units import GRAVITY, UNITS

FOOT = 0.3048

_LAG = 3.0  # s, of each flow behind what drives it
_LEAST_HEAD = 0.05  # of the rated; what the compressor's own passages take


def _rated(unit: str, what: str, value: float) -> Parameter:
    return Parameter(unit, f"{what} at the rated point", value, minimum=1e-6)


class Turbocompressor(HoldsRefrigerant):
    turbine = Stream(REFRIGERANT)
    compressor = Stream(REFRIGERANT)

    nozzle_area = Parameter("m2", "Effective section of the turbine's nozzles", 6e-4, minimum=1e-8)
    rated_turbine_head = _rated("kJ_kg", "Isentropic head of the turbine", 18)
    rated_compressor_head = _rated("kJ_kg", "Isentropic head of the compressor", 24)
    rated_exhaust = _rated("m3_s", "Flow out of the turbine", 0.22)
    rated_suction = _rated("m3_s", "Flow into the compressor", 0.3)
    turbine_efficiency = Parameter("pct", "Isentropic efficiency at the rated point", 80, minimum=10, maximum=100)
    compressor_efficiency = Parameter("pct", "Isentropic efficiency at the rated point", 80, minimum=10, maximum=100)
    shaft_efficiency = Parameter("pct", "Compressor's power over the turbine's", 95, minimum=10, maximum=100)
    flow_sensitivity = Parameter("", "Rise of the compressor's work at no flow", 1, minimum=0, maximum=2.5)
    specific_speed = Parameter("", "Of the turbine, in rpm, ft³/s and ft", 115, minimum=10, maximum=300)

    stop_valve = Input("pct", "Share of the turbine's nozzles that is open", 100, minimum=0, maximum=100)

    turbine_flow = State("kg_s", "Flow through the turbine", 0, minimum=0)
    compressor_flow = State("kg_s", "Flow through the compressor", 0, minimum=0)

    turbine_power = Output("kW", "Power of the turbine")
    compressor_power = Output("kW", "Power of the compressor")
    speed = Output("rpm", "Speed of the shaft")
    heat_loss = Variable("kW", "Heat of the bearings, lost to the room")
    turbine_head_ratio = Variable("", "Turbine's isentropic head over the rated")
    compressor_head_ratio = Variable("", "Compressor's isentropic head over the rated")
    exhaust_ratio = Variable("", "Turbine's volume flow over the rated")
    suction_ratio = Variable("", "Compressor's volume flow over the rated")
    flow_coefficient_ratio = Variable("", "Compressor's volume flow per speed, over the rated")
    exhaust_quality = Variable("pct", "Vapour in the turbine's exhaust; above 100 it is superheated")
    compressor_specific_speed = Variable("", "At the rated point, in rpm, ft³/s and ft")
    turbine_diameter = Variable("m", "Diameter of the turbine's wheel")
    compressor_diameter = Variable("m", "Diameter of the compressor's wheel")

    room = ThermalMass.room

    def equations(self) -> Equations:
        turning = sqrt(smooth_max(self.compressor_head_ratio, _LEAST_HEAD, width=_LEAST_HEAD))
        yield from self._turbine(turning)
        yield from self._compressor(turning)
        yield "bearings", self.heat_loss == (1 - self.shaft_efficiency) * self.turbine_power

        turbine = _cordier(self.rated_turbine_head, self.rated_exhaust)
        compressor = _cordier(self.rated_compressor_head, self.rated_suction)
        rated_speed, specific = self.specific_speed * turbine[0], self.compressor_specific_speed
        yield "speed", self.speed == rated_speed * turning * smooth_step(self.exhaust_ratio / 0.05)
        yield "specific speed", specific == rated_speed / compressor[0]
        yield "turbine wheel", self.turbine_diameter == 2 * (self.specific_speed / 50) ** -0.515 * turbine[1]
        yield "compressor wheel", self.compressor_diameter == 1.75 * (specific / 80) ** -0.3802 * compressor[1]

    def _turbine(self, turning: Real) -> Equations:
        inlet, outlet, flow = self.turbine.inlet, self.turbine.outlet, forward(self.turbine_flow)
        before, after = self.fluid.at(inlet.pressure), self.fluid.at(outlet.pressure)
        head = inlet.enthalpy - after.isentropic_enthalpy(before, inlet.enthalpy)
        velocity_ratio = turning / sqrt(smooth_max(self.turbine_head_ratio, 1e-3, width=1e-3))
        efficiency = self.turbine_efficiency * smooth_max(velocity_ratio * (2 - velocity_ratio), 0.0, width=0.1)
        # Stodola's ellipse, with a finite slope where the flow begins
        drive = positive_part(1 - (outlet.pressure / inlet.pressure) ** 2, width=1e-3)
        swallowed = sqrt(before.density(inlet.enthalpy) * inlet.pressure) * drive / (drive**2 + 1e-4) ** 0.25
        opening = self.stop_valve * self.nozzle_area
        yield "turbine flow", self.turbine.flow == self.turbine_flow
        yield "nozzles", _LAG * der(self.turbine_flow) == opening * swallowed - self.turbine_flow
        yield "turbine head", self.turbine_head_ratio == head / self.rated_turbine_head
        yield "expansion", outlet.enthalpy == inlet.enthalpy - efficiency * forward(head)
        yield "turbine power", self.turbine_power == flow * (inlet.enthalpy - outlet.enthalpy)
        yield "exhaust", self.exhaust_ratio == flow / after.density(outlet.enthalpy) / self.rated_exhaust
        yield "exhaust quality", self.exhaust_quality == after.quality(outlet.enthalpy)

    def _compressor(self, turning: Real) -> Equations:
        inlet, outlet, flow = self.compressor.inlet, self.compressor.outlet, forward(self.compressor_flow)
        before, after = self.fluid.at(inlet.pressure), self.fluid.at(outlet.pressure)
        head, rated = after.isentropic_enthalpy(before, inlet.enthalpy) - inlet.enthalpy, self.rated_compressor_head
        mismatch = 1 + self.flow_sensitivity * (self.flow_coefficient_ratio - 1) ** 2
        work = rated * turning**2 * mismatch / self.compressor_efficiency
        spare = self.shaft_efficiency * self.turbine_power - self.compressor_flow * work
        yield "compressor flow", self.compressor.flow == self.compressor_flow
        yield "shaft", _LAG * der(self.compressor_flow) == spare / work
        yield "compressor head", self.compressor_head_ratio == head / rated
        yield "suction", self.suction_ratio == flow / before.density(inlet.enthalpy) / self.rated_suction
        yield "flow coefficient", self.flow_coefficient_ratio == self.suction_ratio / turning
        yield "compression", outlet.enthalpy == inlet.enthalpy + work
        yield "compressor power", self.compressor_power == flow * work


def _cordier(head: Real, volume_flow: Real) -> tuple[Real, Real]:
    """The speed and the diameter, in SI, of a wheel whose specific speed and diameter in US units are one."""
    feet, root = head / GRAVITY / FOOT, sqrt(volume_flow / FOOT**3)
    return UNITS["rpm"].to_si(feet**0.75 / root), FOOT * root / feet**0.25
