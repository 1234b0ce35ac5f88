from twin.media import humid_air
from twin.modelling import Component, Equations, Input, Output, Variable, assign
from twin.modelling.ports import Port


class Ambient(Component):
    """The outdoor air."""

    temperature = Input("C", "Outdoor temperature", minimum=0, maximum=55)
    relative_humidity = Input("pct", "Outdoor relative humidity", minimum=0, maximum=100)
    pressure = Input("kPa", "Barometric pressure", minimum=70, maximum=110)
    humidity = Variable("g_kg", "Vapour per kilogram of dry air")
    dry_bulb = Variable("C", "The temperature, as other equipment receives it")
    barometer = Variable("kPa", "The pressure, as other equipment receives it")
    wet_bulb = Output("C", "Outdoor wet-bulb temperature")

    def equations(self) -> Equations:
        yield (
            "humidity",
            self.humidity == humid_air.humidity(self.temperature, self.relative_humidity, self.pressure),
        )
        yield "dry bulb", self.dry_bulb == self.temperature
        yield "barometer", self.barometer == self.pressure
        yield "wet bulb", self.wet_bulb == humid_air.wet_bulb(self.temperature, self.humidity, self.pressure)

    def feed(self, *inlets: Port) -> Equations:
        """For the component that contains it: let these inlets draw outdoor air."""
        for inlet in inlets:
            yield assign(inlet.temperature, self.dry_bulb)
            yield assign(inlet.humidity, self.humidity)
            yield assign(inlet.pressure, self.barometer)
