"""The evaporator, boiler and condenser that a plate exchanger can be."""

from collections.abc import Generator
from typing import Any

from twin.components.fluids import forward
from twin.components.heat_transfer import capacity_rate, counterflow
from twin.components.plate_channels import Channel, WaterAt
from twin.components.plate_exchanger import (
    LEAST_SPAN,
    TRACE_RATE,
    TYPICAL_COEFFICIENT,
    TYPICAL_SPAN,
    PlateExchanger,
    Zone,
    moving_zone,
    zone_share,
)
from twin.maths import Real, positive_part, smooth_max
from twin.media.refrigerants import Isobar
from twin.modelling import Parameter

_ROUNDING = 500.0  # J/kg round saturation at the inlet, where a zone opens


class PlateEvaporator(PlateExchanger):
    """Takes the mixture that an expansion valve gives. The water runs with the refrigerant."""

    sign = 1

    warm_viscosity = Parameter("", "1 to give the boiling liquid the viscosity it had before the valve", 0, switch=True)

    def two_phase(self, channel: Channel, state: Isobar) -> tuple[Real, Real]:
        fluid = self.fluid
        warm, seen = fluid.liquid_temperature(self.refrigerant.inlet.enthalpy), fluid.boiling_at(self.temperature)
        seen.liquid.viscosity += self.warm_viscosity * (fluid.boiling_at(warm).liquid.viscosity - seen.liquid.viscosity)
        return super().two_phase(channel, seen)

    def water_film(self, channel: Channel, properties: WaterAt) -> Real:
        return channel.thonon(properties)

    def inlet_density(self, state: Isobar) -> Real:
        return state.density(self.refrigerant.inlet.enthalpy)

    def meeting_outlet(self, water_rate: Real) -> Real:
        return self.water.inlet.temperature - self.phase_heat / water_rate

    def meeting_two_phases(self, change_in_outlet_zone: Real) -> Real:
        return self.water.inlet.temperature


class _ThreeZones(PlateExchanger):
    """In counterflow."""

    inlet_zone = zone_share("Share of the area before the outlet's zone in which the refrigerant reaches saturation")

    @property
    def inlet_share(self) -> Real:
        return forward(self.inlet_zone)

    def entering(self, state: Isobar) -> tuple[Real, Real, Real]:
        """Of the inlet's zone: the refrigerant's first temperature, its capacity rate and its film coefficient."""
        raise NotImplementedError

    def inlet_credit(self, state: Isobar, rate: Real) -> Real:
        """A factor on the heat of the inlet's zone."""
        return 1.0

    def before_saturation(
        self, state: Isobar, area: Real, warmth: Real, water_rate: Real
    ) -> Generator[Any, None, Zone]:
        stream, (first, rate, film) = self.refrigerant, self.entering(state)
        conductance, span = self.coefficient(film) * area, positive_part(self.sign * (warmth - first), LEAST_SPAN)
        given = self.inlet_credit(state, rate) * counterflow(conductance, rate, water_rate) * span
        lacking = self.sign * (self.ends(state)[0].enthalpy - stream.inlet.enthalpy)
        needed = forward(stream.flow) * smooth_max(lacking, 0.0, _ROUNDING)
        yield moving_zone(
            "inlet zone", self.inlet_zone, (needed - given) / (TYPICAL_SPAN * TYPICAL_COEFFICIENT * self.area)
        )
        return given, conductance

    def meeting_outlet(self, water_rate: Real) -> Real:
        return self.water.inlet.temperature

    def meeting_two_phases(self, change_in_outlet_zone: Real) -> Real:
        return self.water.inlet.temperature - self.sign * change_in_outlet_zone


class Boiler(_ThreeZones):
    """Preheats, boils and superheats."""

    sign = 1

    saturated_capacity = Parameter(
        "", "1 to size the preheating zone as if its liquid had the heat capacity at saturation", 0, switch=True
    )

    def entering(self, state: Isobar) -> tuple[Real, Real, Real]:
        fluid, stream = self.fluid, self.refrigerant
        feed = fluid.liquid_temperature(stream.inlet.enthalpy)
        rate = capacity_rate(stream.flow, fluid.liquid_enthalpy, feed, self.temperature)
        return feed, rate, self.channel(stream.flow).thonon(fluid.boiling_at(feed).liquid)

    def inlet_credit(self, state: Isobar, rate: Real) -> Real:
        saturated = forward(self.refrigerant.flow) * state.liquid.heat_capacity
        return 1 + self.saturated_capacity * (saturated - rate) / (rate + TRACE_RATE * self.area)


class PlateCondenser(_ThreeZones):
    """Desuperheats, condenses and subcools."""

    sign = -1

    def two_phase(self, channel: Channel, state: Isobar) -> tuple[Real, Real]:
        return channel.condensing(state, self.boiling_number), channel.condensing_friction(state, self.boiling_number)

    def entering(self, state: Isobar) -> tuple[Real, Real, Real]:
        stream = self.refrigerant
        first = state.temperature(stream.inlet.enthalpy)
        rate = capacity_rate(stream.flow, state.vapour_enthalpy, first, self.temperature)
        return first, rate, self.channel(stream.flow).thonon(state.vapour)
