from twin.components.fan import FanCooled
from twin.components.heat_transfer import film_scaling
from twin.components.water_exchanger import WaterExchanger
from twin.modelling import Equations, Parameter


class Radiator(WaterExchanger, FanCooled):
    """A dry cooler, taken as counterflow. The coefficient holds at full fan speed, and the air film governs it."""

    air_exponent = Parameter("", "Of the air flow, in the coefficient", 0.6, minimum=0, maximum=1)

    def equations(self) -> Equations:
        yield from self.fans()
        conductance = self.conductance * film_scaling(self.air.flow, self.rated_air_flow, self.air_exponent)
        yield from self.against_air(self.air, conductance, sign=-1)
