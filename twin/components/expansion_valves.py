"""Throttles into a shell. Enthalpy is kept, so liquid that is too hot for the new pressure flashes."""

from twin.components.conventions import PHYSICS, Conventions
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

    flashed = Variable("pct", "LiBr by mass after the flash")
    margin = Variable("K", "Crystallization margin after the flash")

    def __init__(self, conventions: Conventions = PHYSICS, **defaults: float) -> None:
        super().__init__(**defaults)
        self.conventions = conventions

    def equations(self) -> Equations:
        inlet, outlet, vapour = self.inlet, self.outlet, self.vapour
        flashing = smooth_max(self.excess, 0.0, width=0.05)
        temperature = libr.boiling_temperature(vapour.pressure, self.flashed) + self.excess - flashing
        yield "flash", self.flash == _FLASH_PER_KELVIN * flashing
        yield "salt", self.flashed == inlet.fraction / (1 - self.flash)
        yield "vapour state", vapour.enthalpy == water.vapour_enthalpy(temperature, vapour.pressure)
        leaving = (1 - self.flash) * libr.enthalpy(temperature, self.flashed) + self.flash * vapour.enthalpy
        yield "energy", libr.enthalpy(inlet.temperature, inlet.fraction) == leaving
        yield "margin", self.margin == libr.crystallization_margin(temperature, self.flashed)
        counted = self.conventions.flash
        yield "equilibrium", outlet.temperature == (temperature if counted else inlet.temperature)
        yield "concentration", outlet.fraction == (self.flashed if counted else inlet.fraction)
        yield "vapour flow", vapour.flow == (self.flash * inlet.flow if counted else 0.0)
        yield "mass", outlet.flow == inlet.flow - vapour.flow
