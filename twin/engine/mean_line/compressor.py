import math

from casadi import tan

from twin.engine.mean_line.gas_state import GasState
from twin.maths import Real, minimum, sqrt
from twin.modelling import Caution, Component, Equations, Output, Parameter, Variable

_NEARLY_CHOKED = 0.99


class RadialCompressor(Component):
    """Air enters without swirl, leaves a backswept impeller, and crosses a free vortex to the diffuser's vanes."""

    inlet_tip = Parameter("m", "Tip radius of the inducer", 0.11, minimum=1e-3)
    inlet_hub = Parameter("m", "Hub radius of the inducer", 0.04, minimum=0)
    impeller_radius = Parameter("m", "Radius of the impeller", 0.16, minimum=1e-3)
    vane_radius = Parameter("m", "Radius at which the diffuser's vanes begin", 0.18, minimum=1e-3)
    outlet_radius = Parameter("m", "Radius at which they end", 0.25, minimum=1e-3)
    width = Parameter("m", "Width of the impeller's exit and of the diffuser", 0.07, minimum=1e-3)
    backsweep = Parameter("deg", "Relative angle at the impeller's exit", 45, minimum=0, maximum=75)
    impeller_efficiency = Parameter("pct", "Isentropic, total to total", 81.92, minimum=30, maximum=100)
    diffuser_loss = Parameter("pct", "Total pressure lost, of the dynamic pressure at the vanes", 3, minimum=0)

    inlet_velocity = Variable("m_s", "Axial velocity at the inducer", 150, minimum=0, maximum=330)
    exit_velocity = Variable("m_s", "Radial velocity at the impeller's exit", 50, minimum=0, maximum=300)
    vane_velocity = Variable("m_s", "Radial velocity at the vanes", 40, minimum=0, maximum=300)
    outlet_velocity = Variable("m_s", "Radial velocity after the vanes", 20, minimum=0, maximum=300)
    tip_speed = Output("m_s", "Speed of the impeller's rim")
    outlet = Output("C", "Total temperature of the air that leaves", 180, minimum=-50, maximum=400)
    vane_mach = Output("", "Mach number at the vanes", caution=Caution("the diffuser would not work", above=1))
    choking = Output(
        "pct",
        "Air flow over that which chokes the inducer",
        caution=Caution(
            "this inducer cannot pass the air. The results but its velocity and the reaction hold for a wider one",
            above=100 * _NEARLY_CHOKED,
        ),
    )
    reaction = Output("pct", "Static share of the enthalpy rise")
    efficiency = Output("pct", "Isentropic, total to static")
    power = Output("kW", "Shaft power of one machine")

    def compress(self, inlet: GasState, flow: Real, pressure: Real, speed: Real) -> Equations:
        eye = math.pi * (self.inlet_tip**2 - self.inlet_hub**2)
        most = eye * inlet.throat_flux(0.0, 1.0)
        passing = eye * self.inlet_velocity * inlet.moving(self.inlet_velocity**2).density
        yield "choking", self.choking == flow / most
        yield "inducer", passing == minimum(flow, _NEARLY_CHOKED * most)

        rim = speed * self.impeller_radius
        swirl = rim - self.exit_velocity * tan(self.backsweep)
        rise = rim * swirl / (inlet.heat_capacity * inlet.temperature)
        ratio = (1 + self.impeller_efficiency * rise) ** (1 / inlet.exponent)
        driven = inlet._replace(temperature=inlet.temperature * (1 + rise), pressure=inlet.pressure * ratio)
        at_exit = swirl**2 + self.exit_velocity**2
        at_vanes = (swirl * self.impeller_radius / self.vane_radius) ** 2 + self.vane_velocity**2
        vanes, leaving = driven.moving(at_vanes), driven._replace(pressure=pressure).moving(self.outlet_velocity**2)
        for name, radius, radial, static in (
            ("impeller", self.impeller_radius, self.exit_velocity, driven.moving(at_exit)),
            ("vaneless space", self.vane_radius, self.vane_velocity, vanes),
            ("diffuser", self.outlet_radius, self.outlet_velocity, leaving),
        ):
            yield name, flow == math.tau * radius * self.width * radial * static.density
        yield "delivery", pressure == driven.pressure - self.diffuser_loss * (driven.pressure - vanes.pressure)
        yield "energy", self.outlet == driven.temperature
        yield "power", self.power == flow * rim * swirl
        yield "tip speed", self.tip_speed == rim
        yield "Mach number", self.vane_mach == sqrt(at_vanes) / vanes.sound
        yield "reaction", self.reaction == 1 - (at_exit - self.inlet_velocity**2) / (2 * rim * swirl)
        yield "efficiency", self.efficiency == ((leaving.pressure / inlet.pressure) ** inlet.exponent - 1) / rise
