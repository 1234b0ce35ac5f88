"""What carries a refrigerant from one exchanger to the next: pipes, the feed pump and the expansion valve."""

import functools
import math
from typing import Literal

from twin.components.fluids import STEAM, forward
from twin.components.heat_transfer import film_scaling
from twin.components.pumps import _Pump
from twin.maths import Real, clip, smooth_max
from twin.media.refrigerants import Refrigerant
from twin.modelling import Component, Equations, Medium, Parameter, Stream, Variable
from twin.modelling.ports import Passage

REFRIGERANT = Medium("refrigerant", STEAM.fields, STEAM.enthalpy)
"""What a class declares. Each instance carries its own fluid."""


def _entropy(fluid: Refrigerant, enthalpy: Real, pressure: Real) -> Real:
    return fluid.at(pressure).any_entropy(enthalpy)


@functools.cache
def medium(fluid: Refrigerant) -> Medium:
    return Medium(fluid.name, STEAM.fields, STEAM.enthalpy, functools.partial(_entropy, fluid))


class HoldsRefrigerant(Component):
    def __init__(self, fluid: Refrigerant, **defaults: float) -> None:
        super().__init__(**defaults)
        self.fluid = fluid
        for name, stream in self.declared(Stream).items():
            if stream.medium is REFRIGERANT:
                vars(self)[name] = Passage(medium(fluid), name)


def friction_gradient(law: tuple[Real, float], flux: Real, diameter: Real, viscosity: Real, density: Real) -> Real:
    """Pa/m, where Fanning's friction factor is law[0] * Re ** law[1]. The slope is finite at zero flow."""
    factor, exponent = law
    scale = viscosity / diameter
    return 2 * factor * film_scaling(flux, scale, 2 + exponent) * scale**2 / (density * diameter)


BLASIUS = (0.079, -0.25)


def lowered(pressure: Real, drop: Real) -> Real:
    """Stays positive at flows that no pipe could carry."""
    return pressure * smooth_max(1 - drop / pressure, 0.1, width=0.05)


class RefrigerantPipe(HoldsRefrigerant):
    """Smooth and adiabatic. Its fluid counts as saturated at the pressure of the end where an exchanger is."""

    refrigerant = Stream(REFRIGERANT)

    length = Parameter("m", "Length", 3, minimum=0.01)
    diameter = Parameter("m", "Inner diameter", 0.1, minimum=1e-3)
    friction = Parameter(
        "pct", "Share of the friction by Blasius that pipes have", 100, minimum=1, shared="pipes.friction"
    )
    drop = Variable("kPa", "Pressure drop")
    charge = Variable("kg", "Refrigerant held")

    def __init__(self, fluid: Refrigerant, exchanger_at: Literal["inlet", "outlet"], **defaults: float) -> None:
        super().__init__(fluid, **defaults)
        self._exchanger_at = exchanger_at

    def equations(self) -> Equations:
        inlet, outlet, section = self.refrigerant.inlet, self.refrigerant.outlet, math.pi / 4 * self.diameter**2
        state = self.fluid.at((inlet if self._exchanger_at == "inlet" else outlet).pressure)
        liquid, vapour, quality = state.liquid, state.vapour, self._quality(state.quality(inlet.enthalpy))
        density = 1 / (quality / vapour.density + (1 - quality) / liquid.density)
        viscosity = 1 / (quality / vapour.viscosity + (1 - quality) / liquid.viscosity)
        gradient = friction_gradient(BLASIUS, self.refrigerant.flow / section, self.diameter, viscosity, density)
        yield "friction", self.drop == self.friction * gradient * self.length
        if self._exchanger_at == "inlet":
            yield "pressure", outlet.pressure == lowered(inlet.pressure, self.drop)
        else:
            yield "pressure", inlet.pressure == outlet.pressure + self.drop
        yield "energy", outlet.enthalpy == inlet.enthalpy
        yield "charge", self.charge == density * section * self.length

    def _quality(self, by_enthalpy: Real) -> Real:
        return clip(by_enthalpy, 0.0, 1.0)


class LiquidPipe(RefrigerantPipe):
    def _quality(self, by_enthalpy: Real) -> Real:
        return 0.0


class VapourPipe(RefrigerantPipe):
    def _quality(self, by_enthalpy: Real) -> Real:
        return 1.0


class FeedPump(HoldsRefrigerant, _Pump):
    """Delivers whatever flow the boiler gives off."""

    refrigerant = Stream(REFRIGERANT)

    volume_flow = Variable("m3_s", "Flow by volume")
    head = Variable("kJ_kg", "Pressure rise over density")

    def equations(self) -> Equations:
        inlet, outlet = self.refrigerant.inlet, self.refrigerant.outlet
        density = self.fluid.boiling_at(self.fluid.liquid_temperature(inlet.enthalpy)).liquid.density
        yield "volume flow", self.volume_flow == forward(self.refrigerant.flow) / density
        yield "head", self.head == forward(outlet.pressure - inlet.pressure) / density
        yield "energy", outlet.enthalpy == inlet.enthalpy + self.head / self.efficiency
        yield from self.power(self.refrigerant.flow, self.head / self.efficiency)


class ExpansionValve(HoldsRefrigerant):
    """Passes whatever flow the evaporator gives off."""

    refrigerant = Stream(REFRIGERANT)

    drop = Variable("kPa", "Pressure drop")

    def equations(self) -> Equations:
        inlet, outlet = self.refrigerant.inlet, self.refrigerant.outlet
        yield "pressure", self.drop == inlet.pressure - outlet.pressure
        yield "energy", outlet.enthalpy == inlet.enthalpy
