from twin.components.ammonia.fluid import AMMONIA_WATER, leaves, leaves_as_liquid
from twin.components.fluids import WATER, forward
from twin.components.volume import WaterVolume
from twin.maths import smooth_max, smooth_min
from twin.media import ammonia_water
from twin.modelling import Component, Equations, Inlet, Input, Outlet, Output, Parameter, Stream

_RICHEST_REFLUX = 0.93
"""Of the entering vapour's fraction. A reflux as rich as that vapour would leave nothing to go on."""


class Rectifier(Component):
    """Condenses water out of the vapour. Its cooling is throttled to hold the purity, so it has no size.

    Both streams leave saturated. Vapour that is pure enough passes unchanged.
    """

    vapour_in = Inlet(AMMONIA_WATER)
    vapour_out = Outlet(AMMONIA_WATER)
    reflux = Outlet(AMMONIA_WATER)

    purity = Parameter("pct", "Least ammonia by mass in the vapour that leaves", 99, minimum=90, maximum=99.9)
    wash = Input("pct", "Ammonia by mass in the reflux, if the vapour is rich enough", minimum=0, maximum=100)
    heat = Output("kW", "Heat given off")

    def equations(self) -> Equations:
        wet, dry, reflux = self.vapour_in, self.vapour_out, self.reflux
        made = smooth_max(self.purity, wet.fraction, width=1e-4)
        returned = smooth_min(self.wash, _RICHEST_REFLUX * wet.fraction, width=0.01)
        dew = smooth_min(ammonia_water.dew_temperature(dry.pressure, self.purity), wet.temperature, width=0.1)
        yield "pressure", wet.pressure == dry.pressure
        yield "ammonia", reflux.flow == forward(wet.flow) * (made - wet.fraction) / (made - returned)
        yield "mass", dry.flow == forward(wet.flow) - reflux.flow
        yield from leaves("vapour", dry, dew, made, ammonia_water.vapour_enthalpy(dew, reflux.pressure, made))
        bubble = ammonia_water.bubble_temperature(reflux.pressure, returned)
        yield from leaves_as_liquid("reflux", reflux, bubble, returned)
        yield "energy", self.heat == sum(port.flow * (wet.enthalpy - port.enthalpy) for port in (dry, reflux))


class WaterCooledRectifier(Rectifier):
    water = Stream(WATER)

    holdup = Parameter("kg", "Water held, with the metal as its equivalent", 100, minimum=1e-3)

    def __init__(self, **defaults: float) -> None:
        super().__init__(**defaults)
        self._tubes = WaterVolume()

    def equations(self) -> Equations:
        yield from super().equations()
        yield from self._tubes.serve(self.water, self.holdup, self.heat)
