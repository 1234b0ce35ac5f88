"""Film coefficients and friction in channels, as between herringbone plates, by the correlations of Young (2018).

Thonon's are for one phase, from a Reynolds number of 50 to 15,000. Hsieh and Lin (2002) measured boiling, and Kuo
and others (2005) condensation, both of R410A. Two phases are taken at a quality of one half.
"""

from dataclasses import dataclass
from typing import Protocol

from twin.components.heat_transfer import film_scaling
from twin.components.refrigerant_circuit import friction_gradient
from twin.maths import Real, sqrt
from twin.media import water
from twin.media.refrigerants import Isobar
from twin.units import GRAVITY


class Transport(Protocol):
    heat_capacity: Real
    viscosity: Real
    conductivity: Real


class WaterAt:
    def __init__(self, temperature: Real) -> None:
        self.heat_capacity: Real = water.TYPICAL_HEAT_CAPACITY
        self.viscosity, self.conductivity = water.viscosity(temperature), water.conductivity(temperature)


@dataclass(frozen=True)
class Channel:
    """`flux` is the flow per section, and `diameter` the hydraulic one."""

    flux: Real
    diameter: Real

    def reynolds(self, phase: Transport) -> Real:
        return self.flux * self.diameter / phase.viscosity

    def thonon(self, phase: Transport) -> Real:
        return self._film(phase, 0.2998, 0.645, 1 / 3)

    def dittus_boelter(self, phase: Transport, heated: bool) -> Real:
        return self._film(phase, 0.023, 0.8, 0.4 if heated else 0.3)

    def kern(self, phase: Transport) -> Real:
        """Across the tubes of a baffled shell, from a Reynolds number of 2000."""
        return self._film(phase, 0.36, 0.55, 1 / 3)

    def boiling(self, state: Isobar, boiling_number: Real) -> Real:
        return self._liquid_alone(state) * 88 * sqrt(boiling_number)

    def condensing(self, state: Isobar, boiling_number: Real) -> Real:
        convection = state.vapour.density / state.liquid.density
        root_of_froude = film_scaling(self.flux, state.liquid.density * sqrt(GRAVITY * self.diameter), 0.5)
        return self._liquid_alone(state) * (0.25 * convection**-0.45 * root_of_froude + 75 * boiling_number**0.75)

    def friction(self, viscosity: Real, density: Real) -> Real:
        """Pa/m, of one phase."""
        return friction_gradient((0.6857, -0.172), self.flux, self.diameter, viscosity, density)

    def boiling_friction(self, state: Isobar) -> Real:
        return self._two_phase_friction(state, 61000, -1.25)

    def condensing_friction(self, state: Isobar, boiling_number: Real) -> Real:
        return self._two_phase_friction(state, 21500 * boiling_number**-0.085, -1.14)

    def _two_phase_friction(self, state: Isobar, factor: Real, exponent: float) -> Real:
        liquid, vapour = state.liquid, state.vapour
        equivalent = (1 + sqrt(liquid.density / vapour.density)) / 2
        density = 2 / (1 / liquid.density + 1 / vapour.density)
        return friction_gradient((factor, exponent), self.flux, self.diameter, liquid.viscosity / equivalent, density)

    def _liquid_alone(self, state: Isobar) -> Real:
        return self._film(state.liquid, 0.2092, 0.78, 1 / 3)

    def _film(self, phase: Transport, factor: float, of_reynolds: float, of_prandtl: float) -> Real:
        prandtl = phase.viscosity * phase.heat_capacity / phase.conductivity
        nusselt = factor * film_scaling(self.reynolds(phase), 1.0, of_reynolds) * prandtl**of_prandtl
        return nusselt * phase.conductivity / self.diameter
