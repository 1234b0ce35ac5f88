from functools import partial

from twin.components.conventions import PHYSICS, Conventions
from twin.components.fluids import STEAM, WATER, forward
from twin.components.heat_transfer import against_glide, against_wall, capacity_rate, units_needed
from twin.components.shell import PlainMedium, Shell, WaterTubes
from twin.components.thermal import ThermalMass
from twin.maths import Real, maximum, positive_part
from twin.media import water
from twin.modelling import Component, Equations, Inlet, Input, Outlet, Output, Parameter, State, Variable

_STEAM_HEAT_CAPACITY = 1900.0  # J/(kg K), a first guess


class _Condensing(ThermalMass):
    """Vapour condenses at one temperature and drains at once, as saturated liquid."""

    vapour = Inlet(STEAM)
    condensate = Outlet(WATER)

    pressure = Output("kPa", "Pressure in the shell")
    temperature = State("C", "Condensing temperature", 38, minimum=-20, maximum=200)

    def condense(self, heat: Real, metal: Real) -> Equations:
        yield "saturation", self.pressure == water.saturation_pressure(self.temperature)
        yield "inlet pressure", self.vapour.pressure == self.pressure
        yield "mass", self.condensate.flow == self.vapour.flow
        yield "condensate state", self.condensate.temperature == self.temperature
        released = forward(self.vapour.flow) * (self.vapour.enthalpy - water.enthalpy(self.temperature))
        yield from self.stores(released - heat, metal, self.temperature)


class CondensingTubes(_Condensing):
    """The inside of a desorber's tubes, where the vapour of a hotter one condenses."""

    heat_capacity = Parameter("kJ_K", "Of the tubes", 100, minimum=1e-6)
    heat = Input("kW", "Heat given to the desorber")

    def equations(self) -> Equations:
        yield from self.condense(self.heat, self.heat_capacity)


class _Zone(Component):
    share = Variable("pct", "Share of the area that takes the superheat out", 1)
    heat = Variable("kW", "Heat that it takes")


class CondenserShell(Shell, _Condensing):
    def __init__(self, conventions: Conventions = PHYSICS, **defaults: float) -> None:
        super().__init__(conventions, **defaults)
        self.desuperheating = _Zone() if conventions.superheat == "own zone" else None

    def equations(self) -> Equations:
        rate, approach = self.other_rate(self.temperature), self.temperature - self.other_temperature
        if zone := self.desuperheating:
            superheat, vapour_rate = self._superheat()
            condensing = against_wall(self.conductance * forward(1 - zone.share), rate) * approach
            between = maximum(approach - condensing / rate, 1e-3)
            yield "superheat", zone.heat == vapour_rate * superheat
            yield "zone", zone.share * self.conductance == vapour_rate * units_needed(superheat + between, between)
            heat = condensing + zone.heat
        elif self.conventions.superheat == "whole surface":
            heat = against_glide(self.conductance, rate, approach, self._superheat()[0])
        else:
            heat = against_wall(self.conductance, rate) * approach
        yield "heat transfer", self.heat == heat
        yield "approach", self.approach == self.temperature - self.other_leaving
        yield from self.other_side(self.heat)
        yield from self.condense(self.heat, self.metal * self.area)

    def _superheat(self) -> tuple[Real, Real]:
        """Of the vapour that enters, with its capacity rate."""
        enthalpy = partial(water.vapour_enthalpy, pressure=self.pressure)
        excess = positive_part(self.vapour.enthalpy - enthalpy(self.temperature), width=1.0)
        ends = self.temperature, self.temperature + excess / _STEAM_HEAT_CAPACITY
        return excess / capacity_rate(1.0, enthalpy, *ends), capacity_rate(self.vapour.flow, enthalpy, *ends)


class Condenser(WaterTubes, CondenserShell):
    pass


class PlainCondenser(PlainMedium, CondenserShell):
    pass
