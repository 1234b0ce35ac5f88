from twin.components.fluids import AIR
from twin.components.water_exchanger import WaterExchanger
from twin.modelling import Equations, Stream


class ChargeAirCooler(WaterExchanger):
    """Cools the compressed air. Condensation is a fault here and is not modelled: see the dew-point clearance."""

    air = Stream(AIR)

    def equations(self) -> Equations:
        yield from self.against_air(self.air, self.conductance, sign=1)
