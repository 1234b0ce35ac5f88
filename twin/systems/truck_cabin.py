"""The ammonia-water chiller of Noor-E-Mustafa for a truck's cabin, with the exhaust and the air round it."""

from twin.components.ambient import Ambient
from twin.components.ammonia.absorber import PlainAbsorber
from twin.components.ammonia.condenser import PlainCondenser
from twin.components.ammonia.evaporator import PlainEvaporator
from twin.components.ammonia.generator import ExhaustGenerator
from twin.components.ammonia.rectifier import Rectifier
from twin.components.fluids import EXHAUST
from twin.maths import Real, smooth_step
from twin.modelling import Caution, Equations, Input, Parameter, Stream, Variable, assign, connect
from twin.systems.ammonia_cycle import AmmoniaCycle
from twin.units import ZERO_CELSIUS

_BAND = 20.0  # K, over which the damper shuts


class TruckCabin(AmmoniaCycle):
    """The air at each coil stays at one temperature. A damper protects the generator; nothing else is controlled."""

    generator: ExhaustGenerator
    condenser: PlainCondenser
    evaporator: PlainEvaporator
    absorber: PlainAbsorber

    exhaust = Stream(EXHAUST)

    cabin = Input("C", "Temperature in the cabin", 20, minimum=-10, maximum=60, shared="cabin.temperature")
    hottest = Parameter(
        "C", "Temperature at which the damper is shut", 185, minimum=60, maximum=220, shared="generator.hottest"
    )
    air_offset = Input(
        "K", "Air at the absorber above the outdoor air", 0, minimum=-60, maximum=60, shared="absorber.air_offset",
        caution=Caution("an absorber so cool needs a coolant that is colder than the outdoor air", below=-0.01),
    )  # fmt: skip

    def __init__(self, column: bool = False) -> None:
        super().__init__()
        self.ambient, self.rectifier = Ambient(), Rectifier()
        self.generator = ExhaustGenerator(temperature=100, vapour_conductance=4e-3)
        self.generator.column = column
        self.condenser, self.evaporator, self.absorber = PlainCondenser(), PlainEvaporator(), PlainAbsorber()

    def equations(self) -> Equations:
        generator, absorber, outdoors = self.generator, self.absorber, self.ambient.temperature
        yield from self.cycle()
        yield connect(self.exhaust.inlet, generator.gas, self.exhaust.outlet)
        yield assign(generator.damper, smooth_step((self.hottest - generator.temperature) / _BAND))
        yield assign(generator.room, self.ambient.dry_bulb)
        yield assign(absorber.medium_in, outdoors + self.air_offset)
        yield assign(self.condenser.medium_in, outdoors)
        yield assign(self.evaporator.medium_in, self.cabin)
        rejected = absorber.heat + self.condenser.heat + self.rectifier.heat
        yield from self.duties(self.evaporator.heat, generator.heat, rejected, generator.area * generator.coefficient)


class PublishedTruckCabin(TruckCabin):
    """With the thesis's two pressures and its COP."""

    of_line = Variable("pct", "Pressure over that of the thesis's straight line", shared="evaporator.of_line")

    def __init__(self, column: bool = False) -> None:
        super().__init__(column)
        self.condenser.pure = True

    def equations(self) -> Equations:
        line = 291e3 + 15.45e3 * (self.cabin - ZERO_CELSIUS)
        yield from super().equations()
        yield "pressure line", self.of_line == self.evaporator.pressure / line

    def spent(self) -> Real:
        return self.driving_heat + self.solution_pump.shaft
