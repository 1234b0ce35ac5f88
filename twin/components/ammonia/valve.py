from twin.components.ammonia.fluid import AMMONIA_WATER, leaves
from twin.media import ammonia_water
from twin.modelling import Component, Equations, Stream, Variable


class Throttle(Component):
    """A float valve: it passes whatever liquid comes, at one enthalpy, down to the pressure of what it feeds."""

    liquid = Stream(AMMONIA_WATER)

    flash = Variable("pct", "Share that flashes")

    def equations(self) -> Equations:
        inlet, outlet = self.liquid.inlet, self.liquid.outlet
        temperature, quality = ammonia_water.flash(inlet.enthalpy, outlet.pressure, inlet.fraction)
        yield from leaves("throttled", outlet, temperature, inlet.fraction, inlet.enthalpy)
        yield "flash", self.flash == quality
