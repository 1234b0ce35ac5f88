"""Pure refrigerants below their critical point, fitted to CoolProp and on its reference states.

Five are shipped. Any other that CoolProp knows is fitted when it is first named, and then kept in the cache.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from twin import cache
from twin.maths import Real, exp, log, maximum, minimum, polynomial, smooth_clip, smooth_max, sqrt, where
from twin.media import _refrigerant_fits
from twin.media._range import require

__all__ = ["SHIPPED", "Isobar", "Phase", "Refrigerant", "refrigerant"]

SHIPPED = ("R134a", "R152a", "R245fa", "R1234ze(E)", "R600a")

SATURATION_TERMS = 6
"""Of the polynomial in the saturation temperature that each coefficient of a fit for superheated vapour is."""
HALF_SUPERHEAT = 40.0
"""K. Superheat enters its fits as x / (x + this), which stays below one however far they are extrapolated."""
_DEW_WIDTH = 100.0  # J/kg, over which the corner at the dew line is rounded


@dataclass(frozen=True, eq=False)
class Refrigerant:
    """`coldest` and `hottest` bound the saturation temperatures of the fits. `heat_capacity` is the ideal gas's."""

    name: str
    critical_temperature: float
    critical_pressure: float
    coldest: float
    hottest: float
    heat_capacity: float
    fits: Mapping[str, Sequence[float]]

    def boiling_at(self, temperature: Real) -> "Isobar":
        return Isobar(self, temperature, self.saturation_pressure(temperature))

    def at(self, pressure: Real) -> "Isobar":
        return Isobar(self, self.saturation_temperature(pressure), pressure)

    def saturation_pressure(self, temperature: Real) -> Real:
        self._require(temperature)
        reduced = self.critical_temperature / temperature - 1
        return self.critical_pressure * exp(polynomial(reduced, self.fits["pressure"]))

    def saturation_temperature(self, pressure: Real) -> Real:
        reduced = polynomial(log(maximum(pressure, 1.0) / self.critical_pressure), self.fits["temperature"])
        return self._require(self.critical_temperature / (1 + reduced))

    def liquid_enthalpy(self, temperature: Real) -> Real:
        """That at saturation. The liquid's pressure is neglected, which is worth 0.4 K in a boiler's feed."""
        return polynomial(self.coordinate(temperature), self.fits["liquid enthalpy"])

    def liquid_temperature(self, enthalpy: Real) -> Real:
        """The inverse of `liquid_enthalpy`."""
        return self._require(polynomial(enthalpy / (100 * self.heat_capacity), self.fits["liquid temperature"]))

    def coordinate(self, temperature: Real) -> Real:
        """In which the saturated states are smooth. For a symbol it stops a little outside the range."""
        held = smooth_clip(self._require(temperature), self.coldest - 10, self.hottest + 2, width=2.0)
        return sqrt(1 - held / self.critical_temperature)

    def _require(self, temperature: Real) -> Real:
        require(f"The saturation temperature of {self.name} in K", temperature, (self.coldest - 1, self.hottest + 1))
        return temperature


class Phase:
    """The saturated liquid or vapour."""

    def __init__(self, fluid: Refrigerant, phase: str, coordinate: Real) -> None:
        def fitted(name: str) -> Real:
            return polynomial(coordinate, fluid.fits[f"{phase} {name}"])

        self.enthalpy, self.entropy = fitted("enthalpy"), fitted("entropy")
        self.density, self.heat_capacity = exp(fitted("density")), exp(fitted("heat capacity"))
        self.viscosity, self.conductivity = exp(fitted("viscosity")), exp(fitted("conductivity"))


class Isobar:
    """The states at one pressure, by their enthalpy. Vapour is fitted to 80 K of superheat."""

    def __init__(self, fluid: Refrigerant, boiling: Real, pressure: Real) -> None:
        self.fluid, self.boiling, self.pressure = fluid, boiling, pressure
        self._coordinate = fluid.coordinate(boiling)
        self._series: dict[str, list[Real]] = {}

    @functools.cached_property
    def liquid(self) -> Phase:
        return Phase(self.fluid, "liquid", self._coordinate)

    @functools.cached_property
    def vapour(self) -> Phase:
        return Phase(self.fluid, "vapour", self._coordinate)

    def quality(self, enthalpy: Real) -> Real:
        """Below zero for a subcooled liquid, and above one for a superheated vapour."""
        return (enthalpy - self.liquid.enthalpy) / (self.vapour.enthalpy - self.liquid.enthalpy)

    def vapour_enthalpy(self, temperature: Real) -> Real:
        superheat = temperature - self.boiling
        return self.vapour.enthalpy + self.fluid.heat_capacity * superheat / self._superheated("rise", superheat)

    def temperature(self, enthalpy: Real) -> Real:
        """Of wet or superheated vapour."""
        excess = self._excess(enthalpy)
        return self.boiling + excess * self._superheated("superheat", excess)

    def density(self, enthalpy: Real) -> Real:
        """Of wet or superheated vapour. Both phases move at one speed."""
        excess = self._excess(enthalpy)
        wet = minimum(1 - self.quality(enthalpy - excess * self.fluid.heat_capacity), 1.0)
        swelling = 1 + excess / self.boiling * self._superheated("swelling", excess)
        return 1 / ((1 - wet) * swelling / self.vapour.density + wet / self.liquid.density)

    def entropy(self, enthalpy: Real) -> Real:
        """Of wet or superheated vapour: the integral of dh / T from the dew line, by Simpson's rule."""
        above = enthalpy - self.vapour.enthalpy
        ends = 1 / self.boiling + 1 / self.temperature(enthalpy)
        return self.vapour.entropy + above * (ends + 4 / self.temperature(enthalpy - above / 2)) / 6

    def any_entropy(self, enthalpy: Real) -> Real:
        """Of the liquid too, which is taken as compressed without loss from saturation."""
        fluid = self.fluid
        source = fluid.boiling_at(fluid.liquid_temperature(minimum(enthalpy, self.liquid.enthalpy)))
        heat = enthalpy - source.liquid.enthalpy - (self.pressure - source.pressure) / source.liquid.density
        liquid = self.entropy(self.liquid.enthalpy) + source.liquid.entropy - self.liquid.entropy
        return where(enthalpy < self.liquid.enthalpy, liquid + heat / source.boiling, self.entropy(enthalpy))

    def isentropic_enthalpy(self, source: "Isobar", enthalpy: Real) -> Real:
        """Of vapour that is brought to this pressure from another without loss. Two steps of Newton's method."""
        entropy = source.entropy(enthalpy)
        for _ in range(2):
            enthalpy = enthalpy + self.temperature(enthalpy) * (entropy - self.entropy(enthalpy))
        return enthalpy

    def _excess(self, enthalpy: Real) -> Real:
        """The superheat that an ideal gas would have."""
        return smooth_max(enthalpy - self.vapour.enthalpy, 0.0, _DEW_WIDTH) / self.fluid.heat_capacity

    def _superheated(self, name: str, kelvins: Real) -> Real:
        if name not in self._series:
            fit = self.fluid.fits[name]
            rows = (fit[first : first + SATURATION_TERMS] for first in range(0, len(fit), SATURATION_TERMS))
            self._series[name] = [polynomial(self._coordinate, row) for row in rows]
        return polynomial(kelvins / (kelvins + HALF_SUPERHEAT), self._series[name])


@functools.cache
def refrigerant(name: str) -> Refrigerant:
    """By its name in CoolProp, which must be installed for any but those of `SHIPPED`."""
    if name in _refrigerant_fits.FLUIDS:
        return Refrigerant(name, *_refrigerant_fits.FLUIDS[name])
    from twin.media._fitting import fitted

    return cache.remembered(f"refrigerant {name}", lambda: fitted(name))
