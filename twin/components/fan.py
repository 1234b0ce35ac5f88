from twin.components.fluids import AIR
from twin.maths import Real
from twin.media import humid_air
from twin.modelling import Component, Equations, Input, Output, Parameter, Stream

RATED_DENSITY = 1.12  # kg of dry air per m³ on a hot, humid day at sea level


class FanCooled(Component):
    """Equipment whose fans draw outdoor air through it, by the fan laws. Their heat is not counted."""

    air = Stream(AIR)

    rated_air = Parameter("m3_s", "Air flow at full speed", minimum=1e-6)
    rated_fan = Parameter("kW", "Electric power at full speed", minimum=0)
    draught = Parameter("pct", "Air flow with the fans at rest, of the rated flow", 5, minimum=0, maximum=50)
    fan = Input("pct", "Fan speed", 100, minimum=0, maximum=100)
    fan_power = Output("kW", "Electric power of the fans")

    @property
    def rated_air_flow(self) -> Real:
        return self.rated_air * RATED_DENSITY

    def fans(self) -> Equations:
        air = self.air.inlet
        density = humid_air.dry_air_density(air.temperature, air.humidity, air.pressure)
        yield (
            "air flow",
            self.air.flow == density * self.rated_air * (self.draught + (1 - self.draught) * self.fan),
        )
        yield "fan power", self.fan_power == self.rated_fan * self.fan**3 * density / RATED_DENSITY
