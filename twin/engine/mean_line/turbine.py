import math

from casadi import cos

from twin.engine.mean_line.gas_state import GasState
from twin.maths import Real, maximum, sqrt
from twin.modelling import Component, Equations, Output, Parameter, Variable


class AxialTurbine(Component):
    """One stage in a straight annulus. A row that chokes keeps its throat's flow, and its jet turns as it expands."""

    tip = Parameter("m", "Tip radius", 0.26, minimum=1e-3)
    hub = Parameter("m", "Hub radius", 0.20, minimum=0)
    nozzle_edges = Parameter("m", "Trailing edges of all the vanes together", 0.024, minimum=0)
    rotor_edges = Parameter("m", "Trailing edges of all the blades together", 0.159, minimum=0)
    nozzle_angle = Parameter("deg", "Angle of the nozzles' throats", 75, minimum=20, maximum=88)
    rotor_angle = Parameter("deg", "Angle of the rotor's throats", 77, minimum=20, maximum=88)
    row_efficiency = Parameter("pct", "Polytropic efficiency of each row", 90, minimum=30, maximum=100)

    inlet = Output("kPa", "Total pressure before the turbine", 300, minimum=50, maximum=1000)
    between = Variable("", "Static pressure between the rows over that", 0.83, minimum=0.05, maximum=0.9999)
    exit_ratio = Variable("", "Static over total pressure at the exit", 0.95, minimum=0.4, maximum=1)
    outlet = Output("C", "Total temperature of the gas that leaves", 350, minimum=0, maximum=800)
    flow = Output("kg_s", "Gas through one machine", 6.5, minimum=0)
    blade_speed = Output("m_s", "At the mean radius")
    exit_swirl = Output("m_s", "Tangential velocity of the gas that leaves, with the blades")
    exit_mach = Output("", "Relative Mach number after the rotor")
    reaction = Output("pct", "The rotor's share of the enthalpy drop")
    efficiency = Output("pct", "Isentropic, total to static")

    def expand(self, inlet: GasState, pressure: Real, speed: Real, power: Real) -> Equations:
        blade = speed * (self.tip + self.hub) / 2

        def row(total: GasState, into: Real, edges: Real, angle: Real) -> tuple[Real, GasState, Real, Real]:
            """The flow that it passes, and the static state with the axial and tangential velocity after it."""
            area = (math.pi * (self.tip + self.hub) - edges) * (self.tip - self.hub)
            flow = area * cos(angle) * total.throat_flux(into, self.row_efficiency)
            static, jet = total.expanded(into, self.row_efficiency)
            axial = flow / (area * static.density)
            return flow, static, axial, sqrt(maximum(jet**2 - axial**2, 1e-6))

        flow, middle, axial, swirl = row(inlet, self.between * inlet.pressure, self.nozzle_edges, self.nozzle_angle)
        yield "nozzles", self.flow == flow
        relative = middle.moving(-(axial**2) - (swirl - blade) ** 2)
        flow, static, axial, backwards = row(relative, self.exit_ratio * pressure, self.rotor_edges, self.rotor_angle)
        yield "rotor", self.flow == flow
        leaving, work = static.moving(-(axial**2) - (blade - backwards) ** 2), blade * (swirl + backwards - blade)
        yield "back pressure", leaving.pressure == pressure
        yield "shaft", self.flow * work == power
        yield "energy", self.outlet == leaving.temperature
        yield "blade speed", self.blade_speed == blade
        yield "exit swirl", self.exit_swirl == blade - backwards
        yield "Mach number", self.exit_mach == sqrt(axial**2 + backwards**2) / static.sound
        yield "reaction", self.reaction == inlet.heat_capacity * (middle.temperature - static.temperature) / work
        ideal = inlet.temperature * (1 - (static.pressure / inlet.pressure) ** inlet.exponent)
        yield "efficiency", self.efficiency == work / (inlet.heat_capacity * ideal)
