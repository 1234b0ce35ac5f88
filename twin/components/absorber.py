from twin.components.fluids import STEAM, WATER, forward
from twin.components.heat_transfer import against_glide
from twin.components.shell import PlainMedium, SolutionShell, WaterTubes
from twin.maths import Real, positive_part, smooth_step
from twin.media import water
from twin.modelling import Equations, Inlet, Input, Output, Parameter

_SUCTION_LEVEL = 0.1  # of the charge; below it the pump starves


class AbsorberShell(SolutionShell):
    """Strong solution takes up vapour while the water cools it. Saturated weak solution leaves the sump.

    The vapour sweeps any air in the machine to this surface. The solution must then be colder or stronger
    to absorb at the same pressure. The flash is taken down to the vapour's partial pressure, since the
    entering solution cools to that equilibrium on the first tubes at the latest.
    """

    vapour = Inlet(STEAM)
    flash = Inlet(STEAM, "vapour that flashed in the solution valve")
    blowdown = Inlet(WATER, "refrigerant let in to dilute the solution")

    charge = Parameter("kg", "Solution in the sump at the start", 2000, minimum=1e-6)
    draw = Input("kg_s", "Flow that the solution pump draws while the sump has solution", minimum=0)
    air = Parameter("kPa", "Partial pressure of air at the solution's surface", 0, minimum=0, maximum=10)
    air_loss = Output("K", "Absorber loss: the shell's saturation temperature above that of the solution's vapour")

    @property
    def air_pressure(self) -> Real:
        return self.air

    def equations(self) -> Equations:
        vapours, blowdown = (self.vapour, self.flash), forward(self.blowdown.flow)
        approach = self.temperature - self.other_temperature
        saturation = water.saturation_temperature
        glide = positive_part(self.inlet_offset(self.conventions.absorber_inlet == "as it enters"), width=0.01)
        yield "vapour pressure", self.vapour.pressure == self.pressure
        yield "absorber loss", self.air_loss == saturation(self.pressure) - saturation(self.pressure - self.air)
        yield "flash pressure", self.flash.pressure == self.pressure - self.air
        yield (
            "suction",
            self.solution_out.flow == self.draw * smooth_step(self.mass / (_SUCTION_LEVEL * self.charge)),
        )
        yield (
            "heat transfer",
            self.heat == against_glide(self.conductance, self.other_rate(self.temperature), approach, glide),
        )
        yield "approach", self.approach == approach
        yield from self.other_side(self.heat)
        taken_up = sum(forward(port.flow) * port.enthalpy for port in vapours)
        yield from self.pool(
            self.charge,
            water_gained=blowdown + sum(forward(port.flow) for port in vapours),
            energy_gained=taken_up + blowdown * water.enthalpy(self.blowdown.temperature) - self.heat,
        )


class Absorber(WaterTubes, AbsorberShell):
    pass


class PlainAbsorber(PlainMedium, AbsorberShell):
    pass
