"""A plate exchanger in which a refrigerant boils or condenses against water, in a zone for each phase.

The plates and the refrigerant store heat at the saturation temperature. The zones' shares of the area move: that at
the inlet until the refrigerant leaves it saturated, and that at the outlet until it has the effectiveness which a
level control or an expansion valve is set to. A receiver makes up the mass that this takes.
"""

import math
from collections.abc import Generator
from typing import Any

from twin.components.fluids import WATER, forward
from twin.components.heat_transfer import against_wall, capacity_rate, counterflow
from twin.components.plate_channels import Channel, WaterAt
from twin.components.refrigerant_circuit import BLASIUS, REFRIGERANT, HoldsRefrigerant, friction_gradient, lowered
from twin.components.thermal import ThermalMass
from twin.components.volume import WaterVolume
from twin.maths import Real, positive_part, smooth_max, smooth_min
from twin.media import water
from twin.media.refrigerants import Isobar, Phase, Refrigerant
from twin.modelling import Caution, Equations, Output, Parameter, State, Stream, Variable, der

# These three set how fast the zones move, and not where they stop.
TYPICAL_COEFFICIENT = 300.0  # W/(m² K)
TYPICAL_SPAN = 10.0  # K
_ZONE_TIME = 20.0  # s

LEAST_SPAN = 0.005  # K
_LARGEST_ZONE = 0.9
_ZONE_LEAK = 1e-5  # so that a zone closes when nothing flows
TRACE_RATE = 1e-3  # W/(m² K)
_WATER_DENSITY = 1000.0
_HEADER_LOSS, _TEE_LOSS = 0.9, 2.0  # velocity heads along a header, and into or out of a channel


Zone = tuple[Real, Real]


def zone_share(description: str) -> State:
    return State("pct", description, 5, minimum=0, maximum=100)


class PlateExchanger(HoldsRefrigerant, ThermalMass):
    """`sign` is 1 where the refrigerant gains heat, and -1 where it loses it."""

    sign: int

    water = Stream(WATER)
    refrigerant = Stream(REFRIGERANT)

    plates = Parameter("", "Number of plates, not rounded", 100, minimum=3)
    plate_length = Parameter("m", "Length of a plate", 1.32, minimum=0.02)
    plate_conductivity = Parameter("W_mK", "Thermal conductivity of a plate", 13.3, minimum=0.1)
    cleanliness = Parameter("pct", "Share of the clean conductance that is left", 100, minimum=1, maximum=200)
    friction = Parameter("pct", "Pressure drop over that of the correlations", 100, minimum=0)
    outlet_effectiveness = Parameter(
        "", "Superheat or subcooling over the most that the water allows", 0.4, minimum=0, maximum=0.95
    )
    width = Parameter("m", "Width of a plate", 1.17, minimum=0.01, shared="plates.width")
    thickness = Parameter("m", "Thickness of a plate", 0.0007, minimum=1e-5, shared="plates.thickness")
    gap = Parameter("m", "Gap between two plates", 0.0045, minimum=1e-4, shared="plates.gap")
    header = Parameter("m", "Diameter of a header", 0.35, minimum=0.01, shared="plates.header")
    metal = Parameter(
        "kJ_m2K", "Heat capacity of plates and refrigerant, per area", 5, minimum=0.01, shared="plates.heat_capacity"
    )
    boiling_number = Parameter(
        "", "Of the two-phase correlations", 0.003409, minimum=1e-5, maximum=0.1, shared="plates.boiling_number"
    )
    still_film = Parameter(
        "W_m2K", "Two-phase film coefficient without flow; assumed", 100, minimum=1, shared="plates.still_film"
    )
    glide = Parameter(
        "pct", "Share of the two-phase pressure drop at which that zone's temperature is taken", 50,
        minimum=0, maximum=100, shared="plates.glide",
    )  # fmt: skip
    filled = Parameter(
        "pct", "Share of the gaps that hold refrigerant", 50, minimum=0, maximum=100, shared="plates.filled"
    )

    temperature = State("C", "Saturation temperature at the inlet", 30, minimum=-40, maximum=200)
    outlet_zone = zone_share("Share of the area that superheats or subcools")

    heat = Output("kW", "Heat transferred")
    pressure = Output("kPa", "Pressure at the inlet")
    drop = Variable("kPa", "Pressure drop of the refrigerant")
    area = Variable("m2", "Heat-transfer area")
    conductance = Variable("kW_K", "Sum over the zones of coefficient times area")
    phase_heat = Variable("kW", "Heat transferred in the two-phase zone")
    phase_coefficient = Variable("W_m2K", "Heat-transfer coefficient of the two-phase zone")
    phase_effectiveness = Variable("", "Effectiveness of the two-phase zone")
    approach = Variable("K", "From the saturation temperature to the water that leaves the two-phase zone")
    leaving = Variable("C", "Temperature of the refrigerant at the outlet")
    charge = Variable("kg", "Refrigerant held")
    vapour_reynolds = Variable(
        "", "Reynolds number of the vapour in a channel",
        caution=Caution("its film coefficient is extrapolated beyond 15000", above=16500),
    )  # fmt: skip
    fit_margin = Variable(
        "K", "Distance of the saturation temperature from the nearer end of the fluid's fitted range",
        caution=Caution("the fluid is too cold or too near its critical point, so no result holds", below=0),
    )  # fmt: skip

    def __init__(self, fluid: Refrigerant, **defaults: float) -> None:
        super().__init__(fluid, **defaults)
        self._water_side = WaterVolume()

    @property
    def inlet_share(self) -> Real:
        return 0.0

    def ends(self, state: Isobar) -> tuple[Phase, Phase]:
        """The phase at the inlet, and that at the outlet."""
        return (state.liquid, state.vapour) if self.sign > 0 else (state.vapour, state.liquid)

    def two_phase(self, channel: Channel, state: Isobar) -> tuple[Real, Real]:
        """The film coefficient and the pressure gradient."""
        return channel.boiling(state, self.boiling_number), channel.boiling_friction(state)

    def water_film(self, channel: Channel, properties: WaterAt) -> Real:
        return channel.dittus_boelter(properties, heated=self.sign < 0)

    def before_saturation(
        self, state: Isobar, area: Real, warmth: Real, water_rate: Real
    ) -> Generator[Any, None, Zone]:
        """The inlet's zone, given its area and its water's first temperature. Returns its heat and its conductance."""
        yield from ()
        return 0.0, 0.0

    def meeting_outlet(self, water_rate: Real) -> Real:
        """The temperature of the water that enters the outlet's zone."""
        raise NotImplementedError

    def meeting_two_phases(self, change_in_outlet_zone: Real) -> Real:
        raise NotImplementedError

    def inlet_density(self, state: Isobar) -> Real:
        return self.ends(state)[0].density

    def channel(self, flow: Real) -> Channel:
        section = self.width * self.gap
        return Channel(forward(flow) / (section * (self.plates - 1) / 2), 2 * section / (self.width + self.gap))

    def coefficient(self, film: Real) -> Real:
        between = (self.water.inlet.temperature + self.water.outlet.temperature) / 2
        other = self.water_film(self.channel(self.water.flow), WaterAt(between))
        wall = self.thickness / self.plate_conductivity
        return self.cleanliness / (1 / (film + 1e-6) + wall + 1 / (other + 1e-6))

    def equations(self) -> Equations:
        inlet, outlet, fluid = self.refrigerant.inlet, self.refrigerant.outlet, self.fluid
        state = fluid.boiling_at(self.temperature)
        first, last = self.inlet_share, forward(self.outlet_zone)
        shares = first * (1 - last), (1 - first) * (1 - last), last
        capacity, margins = self.metal * self.area, (self.temperature - fluid.coldest, fluid.hottest - self.temperature)
        yield "area", self.area == (self.plates - 1) * self.width * self.plate_length
        yield "saturation", self.pressure == state.pressure
        yield "inlet pressure", inlet.pressure == self.pressure
        yield "outlet pressure", outlet.pressure == lowered(self.pressure, self.drop)
        yield "range", self.fit_margin == smooth_min(*margins, width=1.0)
        yield from self._flow(state, shares)
        yield from self._zones(state, shares)
        carried = forward(self.refrigerant.flow) * (inlet.enthalpy - outlet.enthalpy)
        yield from self.stores(carried + self.sign * self.heat, capacity, self.temperature)
        yield from self._water_side.serve(self.water, _WATER_DENSITY * self.area * self.gap / 2, -self.sign * self.heat)

    def _flow(self, state: Isobar, shares: tuple[Real, Real, Real]) -> Equations:
        """The pressure drop and the charge. Half the flow passes the middle of a header."""
        channel, (first, last) = self.channel(self.refrigerant.flow), self.ends(state)
        densities = self.inlet_density(state), last.density
        section, length = math.pi / 4 * self.header**2, self.plates * self.thickness + (self.plates - 2) * self.gap
        flux, narrowing = forward(self.refrigerant.flow) / 2 / section, 1 - self.width * self.gap / section
        drop = self.two_phase(channel, state)[1] * shares[1] * self.plate_length
        for phase, density, share, sudden in zip(
            (first, last), densities, shares[::2], (narrowing / 2, narrowing**2), strict=True
        ):
            drop += channel.friction(phase.viscosity, density) * share * self.plate_length
            drop += friction_gradient(BLASIUS, flux, self.header, phase.viscosity, density) * length
            drop += (_HEADER_LOSS * flux**2 + (_TEE_LOSS + sudden) * channel.flux**2) / (2 * density)
        mean = shares[0] * densities[0] + shares[1] * sum(densities) / 2 + shares[2] * densities[1]
        yield "pressure drop", self.drop == self.friction * drop
        yield "charge", self.charge == self.filled * self.area * self.gap * mean + section * length * sum(densities)
        yield "Reynolds number", self.vapour_reynolds == channel.reynolds(state.vapour)

    def _zones(self, state: Isobar, shares: tuple[Real, Real, Real]) -> Equations:
        sign, stream, channel = self.sign, self.refrigerant, self.channel(self.refrigerant.flow)
        end, supply = self.fluid.at(stream.outlet.pressure), self.water.inlet.temperature
        water_rate = capacity_rate(self.water.flow, water.enthalpy, supply, self.temperature)
        typical = TYPICAL_COEFFICIENT * self.area

        # The outlet's zone
        enthalpy = end.vapour_enthalpy if sign > 0 else self.fluid.liquid_enthalpy
        span = positive_part(sign * (self.meeting_outlet(water_rate) - end.boiling), LEAST_SPAN)
        aim = end.boiling + sign * self.outlet_effectiveness * span
        rate = capacity_rate(stream.flow, enthalpy, end.boiling, aim) + TRACE_RATE * self.area
        of_outlet = self.coefficient(channel.thonon(self.ends(end)[1])) * shares[2] * self.area
        transfer = counterflow(of_outlet, rate, water_rate)
        yield "outlet temperature", self.leaving == end.boiling + sign * span * transfer / rate
        yield "outlet state", stream.outlet.enthalpy == enthalpy(self.leaving)
        yield moving_zone("outlet zone", self.outlet_zone, (self.outlet_effectiveness * rate - transfer) / typical)

        # Two phases
        arriving = self.meeting_two_phases(transfer * span / water_rate)
        lead, fall = sign * (arriving - self.temperature), self.glide * (self.temperature - end.boiling)
        film = smooth_max(self.two_phase(channel, state)[0], self.still_film, width=self.still_film / 2)
        of_phases = self.phase_coefficient * shares[1] * self.area
        change = self.phase_heat / water_rate
        yield "two-phase coefficient", self.phase_coefficient == self.coefficient(film)
        yield "two-phase heat", self.phase_heat == against_wall(of_phases, water_rate) * (lead + sign * fall)
        yield "effectiveness", self.phase_effectiveness == change * lead / (lead**2 + 1e-9)
        yield "approach", self.approach == lead - change

        between = arriving - sign * change
        given, of_inlet = yield from self.before_saturation(state, shares[0] * self.area, between, water_rate)
        yield "heat transfer", self.heat == transfer * span + self.phase_heat + given
        yield "conductance", self.conductance == of_outlet + of_phases + of_inlet


def moving_zone(name: str, share: Real, lack: Real) -> tuple[str, Real]:
    aim = smooth_min(share + lack, _LARGEST_ZONE, width=0.05)
    return name, _ZONE_TIME * der(share) == (1 - _ZONE_LEAK) * aim - share
