"""Throttles into a shell. Enthalpy is kept, so liquid that is too hot for the new pressure flashes."""

from twin.components.fluids import SOLUTION, STEAM, WATER
from twin.maths import maximum, smooth_max
from twin.media import libr, water
from twin.modelling import Component, Equations, Inlet, Outlet, Variable

_FLASH_PER_KELVIN = 1e-3  # only scales the iteration variable, and does not affect the result


class RefrigerantValve(Component):
    liquid = Inlet(WATER)
    mixture = Outlet(STEAM)

    flash = Variable("pct", "Share that flashes")

    def equations(self) -> Equations:
        boiling = water.saturation_temperature(self.mixture.pressure)
        saturated = water.enthalpy(boiling)
        latent = water.vapour_enthalpy(boiling, self.mixture.pressure) - saturated
        yield "mass", self.mixture.flow == self.liquid.flow
        yield "energy", self.mixture.enthalpy == water.enthalpy(self.liquid.temperature)
        yield "flash", self.flash == maximum(self.mixture.enthalpy - saturated, 0.0) / latent


class SolutionValve(Component):
    """The flash cools and concentrates the solution, so this is where it comes closest to crystallizing."""

    inlet = Inlet(SOLUTION)
    outlet = Outlet(SOLUTION)
    vapour = Outlet(STEAM)

    flash = Variable("pct", "Share that flashes")
    excess = Variable(
        "K", "If positive, a measure of the flash; if negative, the subcooling", 0, minimum=-200, maximum=200
    )

    def equations(self) -> Equations:
        inlet, outlet, vapour = self.inlet, self.outlet, self.vapour
        flashing = smooth_max(self.excess, 0.0, width=0.05)
        boiling = libr.boiling_temperature(vapour.pressure, outlet.fraction)
        yield "flash", self.flash == _FLASH_PER_KELVIN * flashing
        yield "equilibrium", outlet.temperature == boiling + self.excess - flashing
        yield "vapour flow", vapour.flow == self.flash * inlet.flow
        yield "mass", outlet.flow == inlet.flow - vapour.flow
        yield "salt", outlet.fraction == inlet.fraction / (1 - self.flash)
        yield "vapour state", vapour.enthalpy == water.vapour_enthalpy(outlet.temperature, vapour.pressure)
        leaving = (1 - self.flash) * libr.enthalpy(outlet.temperature, outlet.fraction) + self.flash * vapour.enthalpy
        yield "energy", libr.enthalpy(inlet.temperature, inlet.fraction) == leaving
