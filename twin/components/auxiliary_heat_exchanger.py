from twin.components.fluids import WATER
from twin.components.volume import WaterVolume
from twin.components.water_exchanger import WaterExchanger
from twin.media import water
from twin.modelling import Equations, Stream


class AuxiliaryHeatExchanger(WaterExchanger):
    """Chilled water cools another water stream, in counterflow."""

    chilled_water = Stream(WATER)

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._chilled_side = WaterVolume(temperature=12)

    def equations(self) -> Equations:
        chilled = self.chilled_water
        gained = self.gained(self.conductance, chilled.flow, chilled.inlet.temperature, water.enthalpy)
        yield "heat transfer", self.heat == -gained
        yield from self.water_side(-self.heat)
        yield from self._chilled_side.serve(chilled, self.holdup, self.heat)
