import math

from twin.components.auxiliary_heat_exchanger import AuxiliaryHeatExchanger
from twin.components.fluids import WATER, forward
from twin.components.plate_channels import Channel, WaterAt
from twin.components.refrigerant_circuit import BLASIUS, friction_gradient
from twin.components.tube_bundle import TubeBundle
from twin.media import water
from twin.modelling import Equations, Output, Parameter, Stream, Variable, assign, connect

_ACROSS_TUBES = (math.exp(0.576) / 4, -0.19)
"""Kern's chart of the friction factor, as a power law. It holds from a Reynolds number of 400 to a million."""


class ShellAndTube(TubeBundle):
    """Water in one pass of tubes cools water in a baffled shell, by Kern's method. The tubes stand in squares."""

    water = Stream(WATER, "in the shell")
    tube_water = Stream(WATER)

    shell = Parameter("m", "Inner diameter of the shell", 1, minimum=0.05)
    pitch = Parameter("", "Distance from tube to tube, over their diameter", 1.3, minimum=1.05, maximum=3)
    baffle_spacing = Parameter("m", "Distance from baffle to baffle", 0.5, minimum=0.02)

    heat = Output("kW", "Heat transferred")
    shell_film, tube_film = Variable("W_m2K", "Film coefficient in the shell"), Variable("W_m2K", "That in the tubes")
    shell_drop, tube_drop = Variable("kPa", "Pressure drop in the shell"), Variable("kPa", "That in the tubes")
    overall = Variable("W_m2K", "Heat-transfer coefficient, on the tubes' outer area")
    filled = Variable("pct", "Share of the shell's section that the tubes fill. The method takes it as full")

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._surface = AuxiliaryHeatExchanger()

    def equations(self) -> Equations:
        surface, cell = self._surface, (self.pitch * self.diameter) ** 2
        across = self.shell * (1 - 1 / self.pitch) * self.baffle_spacing
        outside = Channel(forward(self.water.flow) / across, 4 * cell / (math.pi * self.diameter) - self.diameter)
        inside = Channel(forward(self.tube_water.flow) / (self.tubes * math.pi / 4 * self.bore**2), self.bore)
        hot, cold = self.water.inlet.temperature, self.tube_water.inlet.temperature
        yield "shell film", self.shell_film == outside.kern(WaterAt(hot))
        yield "tube film", self.tube_film == inside.dittus_boelter(WaterAt(cold), heated=True)
        films = 1 / (self.shell_film + 1e-6) + self.diameter / self.bore / (self.tube_film + 1e-6)
        yield "coefficient", self.overall == 1 / (films + self.wall_resistance)
        for name, drop, law, channel, temperature, way in (
            ("shell", self.shell_drop, _ACROSS_TUBES, outside, hot, self.shell * self.length / self.baffle_spacing),
            ("tube", self.tube_drop, BLASIUS, inside, cold, self.length),
        ):
            properties = water.viscosity(temperature), water.density(temperature)
            yield f"{name} friction", drop == way * friction_gradient(law, channel.flux, channel.diameter, *properties)
        yield "bundle", self.filled == self.tubes * cell / (math.pi / 4 * self.shell**2)
        yield "heat", self.heat == surface.heat
        yield connect(self.water.inlet, surface.water, self.water.outlet)
        yield connect(self.tube_water.inlet, surface.chilled_water, self.tube_water.outlet)
        yield assign(surface.area, self.surface)
        yield assign(surface.coefficient, self.overall)
