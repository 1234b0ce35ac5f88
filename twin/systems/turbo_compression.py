"""A Rankine loop on hot water whose turbine drives the compressor of a refrigeration loop, after Young (2018)."""

from twin.components.fluids import TRACE_FLOW
from twin.components.junctions import Branches
from twin.components.plate_exchanger import PlateExchanger
from twin.components.plate_kinds import Boiler, PlateCondenser, PlateEvaporator
from twin.components.refrigerant_circuit import ExpansionValve, FeedPump, LiquidPipe, RefrigerantPipe, VapourPipe
from twin.components.turbocompressor import Turbocompressor
from twin.errors import InputError
from twin.maths import Real, smooth_step
from twin.media.refrigerants import Phase, Refrigerant
from twin.modelling import Equations, Parameter, Variable, assign, connect
from twin.systems import performance
from twin.systems.chiller import WaterChiller
from twin.units import ZERO_CELSIUS

_TITANIUM = 22.1  # W/(m K)


class TurboCompression(WaterChiller):
    """One fluid in both loops. The condensers share the cooling water in parallel."""

    pump_in_cop = Parameter("", "1 to count the feed pump's work as driving heat in the COP", 0, switch=True)
    rankine_efficiency = Variable("pct", "Turbine's power over the driving heat")
    compression_cop = Variable("", "Cooling over the compressor's power")
    charge = Variable("kg", "Refrigerant in both loops")

    def __init__(self, fluid: Refrigerant) -> None:
        super().__init__()
        first = _FirstSizes(fluid)
        power, cooling, warm, cold = first.power_flow, first.cooling_flow, first.warm, first.cold
        self.boiler = Boiler(fluid, plates=first.plates(power, first.hot.vapour), temperature=60)
        self.power_condenser = PlateCondenser(
            fluid, plates=first.plates(power, warm.vapour), plate_conductivity=_TITANIUM, outlet_effectiveness=0.001
        )
        self.condenser = PlateCondenser(
            fluid, plates=first.plates(cooling, warm.vapour), plate_conductivity=_TITANIUM, outlet_effectiveness=0.485
        )
        self.evaporator = PlateEvaporator(
            fluid, plates=first.plates(cooling, cold.vapour), outlet_effectiveness=0.001, temperature=10
        )
        self.turbocompressor = Turbocompressor(fluid, **first.turbocompressor())
        self.feed_pump, self.expansion_valve, self.cooling_split = FeedPump(fluid), ExpansionValve(fluid), Branches()
        self.feed_pipe = LiquidPipe(fluid, "outlet", length=3, diameter=first.bore(power, warm.liquid))
        self.turbine_pipe = VapourPipe(fluid, "inlet", length=3, diameter=first.bore(power, first.hot.vapour))
        self.exhaust_pipe = VapourPipe(fluid, "outlet", length=2, diameter=first.bore(power, warm.vapour))
        self.condensate_pipe = LiquidPipe(fluid, "inlet", length=2, diameter=first.bore(power, warm.liquid))
        self.discharge_pipe = VapourPipe(fluid, "outlet", length=2, diameter=first.bore(cooling, warm.vapour))
        self.liquid_pipe = LiquidPipe(fluid, "inlet", length=3, diameter=first.bore(cooling, warm.liquid))
        self.mixture_pipe = RefrigerantPipe(fluid, "outlet", length=2, diameter=first.bore(cooling / 2, cold.vapour))
        self.suction_pipe = VapourPipe(fluid, "inlet", length=3, diameter=first.bore(cooling, cold.vapour))

    @property
    def exchangers(self) -> list[PlateExchanger]:
        return [part for _, part in self.parts() if isinstance(part, PlateExchanger)]

    @property
    def pipes(self) -> list[RefrigerantPipe]:
        return [part for _, part in self.parts() if isinstance(part, RefrigerantPipe)]

    def equations(self) -> Equations:
        shaft, split = self.turbocompressor, self.cooling_split
        power = self.power_condenser, self.condensate_pipe, self.feed_pump, self.feed_pipe, self.boiler
        cooling = self.condenser, self.liquid_pipe, self.expansion_valve, self.mixture_pipe, self.evaporator
        for machine, loop in (
            (shaft.turbine, (self.exhaust_pipe, *power, self.turbine_pipe)),
            (shaft.compressor, (self.discharge_pipe, *cooling, self.suction_pipe)),
        ):
            yield connect(machine, *(part.refrigerant for part in loop), machine)
        yield connect(self.hot_water.inlet, self.boiler.water, self.hot_water.outlet)
        yield connect(self.chilled_water.inlet, self.evaporator.water, self.chilled_water.outlet)
        yield connect(self.cooling_water.inlet, split.water, self.cooling_water.outlet)
        yield connect(split.first, self.power_condenser.water, split.first)
        yield connect(split.second, self.condenser.water, split.second)

        conductance = 1000 * self.boiler.area
        idle = conductance * performance.IDLE_DIFFERENCE
        yield from self.metered(conductance)
        yield "electric power", self.electric == self.feed_pump.electric
        charges = [part.charge for part in self.exchangers] + [pipe.charge for pipe in self.pipes]
        yield "charge", self.charge == sum(charges)
        yield "Rankine", self.rankine_efficiency == performance.cop(shaft.turbine_power, self.driving_heat, idle)
        yield "compression", self.compression_cop == performance.cop(self.cooling, shaft.compressor_power, idle / 100)

    def spent(self) -> Real:
        return self.driving_heat + self.pump_in_cop * self.feed_pump.shaft

    def sequenced(self, pump_flow: Real, diluting: Real) -> Equations:
        """It starts when the hot water does, and coasts to a stop without it. A pump without power trips it."""
        yield assign(self.turbocompressor.stop_valve, smooth_step(pump_flow / TRACE_FLOW))


class _FirstSizes:
    """Where sizing starts, whatever the fluid: a rough cycle on 2 MW that boils at 78 °C."""

    def __init__(self, fluid: Refrigerant) -> None:
        if fluid.hottest < ZERO_CELSIUS + 60 or fluid.coldest > ZERO_CELSIUS + 2:
            coldest, hottest = fluid.coldest - ZERO_CELSIUS, fluid.hottest - ZERO_CELSIUS
            raise InputError(
                f"{fluid.name} boils only from {coldest:.0f} to {hottest:.0f} "
                "°C, clear of freezing and of its critical point. Choose a fluid that does from 2 to 60 °C at least."
            )
        hot = fluid.boiling_at(min(ZERO_CELSIUS + 78, fluid.hottest - 2))
        warm, cold = fluid.boiling_at(ZERO_CELSIUS + 42), fluid.boiling_at(ZERO_CELSIUS + 5)
        self.hot, self.warm, self.cold = hot, warm, cold
        self.fall = hot.vapour.enthalpy - warm.isentropic_enthalpy(hot, hot.vapour.enthalpy)
        self.lift = warm.isentropic_enthalpy(cold, cold.vapour.enthalpy) - cold.vapour.enthalpy
        self.power_flow = 2e6 / (hot.vapour.enthalpy - warm.liquid.enthalpy)
        self.cooling_flow = 0.6 * self.power_flow * self.fall / self.lift

    def plates(self, flow: float, vapour: Phase) -> float:
        """For a Reynolds number of 15,000."""
        return float(1 + 4 * flow / (15000 * 1.17 * vapour.viscosity))

    def bore(self, flow: float, phase: Phase) -> float:
        """For a loss of about 1 kPa."""
        return float(0.125 * (flow**2 / phase.density) ** 0.2)

    def turbocompressor(self) -> dict[str, float]:
        hot, warm = self.hot, self.warm
        swallowed = (hot.vapour.density * (hot.pressure - warm.pressure**2 / hot.pressure)) ** 0.5
        sizes = {
            "nozzle_area": self.power_flow / swallowed,
            "rated_turbine_head": self.fall / 1e3,
            "rated_compressor_head": self.lift / 1e3,
            "rated_exhaust": self.power_flow / warm.vapour.density,
            "rated_suction": self.cooling_flow / self.cold.vapour.density,
        }
        return {name: float(size) for name, size in sizes.items()}
