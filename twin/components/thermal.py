"""What equipment that stores or exchanges heat has in common."""

from twin.maths import Real
from twin.modelling import Component, Equations, Output, Parameter, Variable, der


class ThermalMass(Component):
    """Loses a little heat to the room, which is what sets its temperature once all flows have stopped."""

    room = Parameter("C", "Temperature of the machine room", 28, minimum=0, maximum=60, shared="room.temperature")
    cooling_time = Parameter(
        "h", "Time constant with which stopped equipment cools", 24, minimum=0.1, shared="room.cooling_time"
    )
    heat_loss = Variable("kW", "Heat lost to the room")

    def stores(self, gained: Real, heat_capacity: Real, temperature: Real, energy: Real = None) -> Equations:
        """The energy balance. `gained` is all that comes and goes but the loss to the room.

        Give the `energy` where it is more than a fixed heat capacity times the temperature.
        """
        growth = heat_capacity * der(temperature) if energy is None else der(energy)
        yield "heat loss", self.heat_loss == heat_capacity * (temperature - self.room) / self.cooling_time
        yield "energy", growth == gained - self.heat_loss


class SolutionMass(ThermalMass):
    """Holds solution, whose cooling after a stop decides when it crystallizes."""

    cooling_time = Parameter(
        "h", "Time constant with which standing solution cools", 24, minimum=0.1, shared="chiller.cooling_time"
    )


class Exchanger(Component):
    """A heat-transfer surface."""

    area = Parameter("m2", "Heat-transfer area", 100, minimum=1e-3)
    coefficient = Parameter("W_m2K", "Heat-transfer coefficient when clean", 1000, minimum=0)
    cleanliness = Parameter("pct", "Share of the clean conductance that is left", 100, minimum=0, maximum=200)
    heat = Output("kW", "Heat transferred")

    @property
    def conductance(self) -> Real:
        return self.area * self.coefficient * self.cleanliness
