"""The mean-line turbocharger of Chun (2020), appendix A.3: velocity triangles from the geometry.

It is a check on the surrogate's turbocharger. Gases are perfect, with the heat capacity at their mean temperature.
Angles are the flow's and count from the through-flow direction, so they hold slip and deviation. No loss depends on
incidence, and surge is not modelled.
"""

from twin.engine.mean_line.compressor import RadialCompressor
from twin.engine.mean_line.gas_state import GasState
from twin.engine.mean_line.turbine import AxialTurbine
from twin.media import exhaust, humid_air
from twin.modelling import Assembly, Caution, Equations, Input, Output, Parameter


class MeanLineTurbocharger(Assembly):
    """Equal machines side by side. The boost sets their speed, and the gas that they do not need goes round them."""

    count = Parameter("", "How many machines share the flows", 2, minimum=1)
    air = Input("kg_s", "Flow of dry air", minimum=0.01)
    humidity = Input("g_kg", "Vapour per kilogram of dry air", minimum=0, maximum=100)
    intake = Input("C", "Total temperature before the compressor", minimum=-30, maximum=60)
    suction = Input("kPa", "Total pressure before the compressor", minimum=50, maximum=110)
    delivery = Input("kPa", "Total pressure after the compressor", minimum=120, maximum=600)
    fuel = Input("kg_s", "Fuel flow, taken as methane", minimum=1e-4)
    turbine_in = Input("C", "Total temperature before the turbine", minimum=200, maximum=800)
    back_pressure = Input("kPa", "Total pressure after the turbine", minimum=50, maximum=150)

    speed = Output(
        "rpm", "Rotor speed", 26000, minimum=1000, maximum=100_000,
        caution=Caution("above the maker's limit", above=29500),
    )  # fmt: skip
    waste_gate = Output(
        "kg_s",
        "Exhaust that passes the waste-gate",
        caution=Caution("the turbine needs more gas than there is, so this boost cannot be reached", below=0),
    )

    def __init__(self) -> None:
        super().__init__()
        self.compressor, self.turbine = RadialCompressor(), AxialTurbine()

    def equations(self) -> Equations:
        compressor, turbine, wet = self.compressor, self.turbine, 1 + self.humidity
        air, methane = humid_air.gas(self.humidity), exhaust.fuel({"methane": 1.0})
        warm = air.heat_capacity((self.intake + compressor.outlet) / 2)
        inlet = GasState(self.intake, self.suction, warm / wet, air.gas_constant / wet)
        yield from compressor.compress(inlet, self.air * wet / self.count, self.delivery, self.speed)
        gas = exhaust.gas(exhaust.burn(methane, self.air / (self.fuel * methane.stoichiometric_air), self.humidity))
        hot = gas.heat_capacity((self.turbine_in + turbine.outlet) / 2)
        inlet = GasState(self.turbine_in, turbine.inlet, hot, gas.gas_constant)
        yield from turbine.expand(inlet, self.back_pressure, self.speed, compressor.power)
        yield "waste-gate", self.waste_gate == self.air * wet + self.fuel - self.count * turbine.flow
