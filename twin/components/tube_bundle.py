from math import pi

from twin.maths import Real, log
from twin.modelling import Component, Parameter


class TubeBundle(Component):
    """The geometry of straight tubes side by side."""

    tubes = Parameter("", "Number of tubes; round it up to build", 10, minimum=1)
    length = Parameter("m", "Length of a tube", 1, minimum=0.01)
    diameter = Parameter("mm", "Outer diameter of a tube", 15.875, minimum=8, maximum=80)
    wall = Parameter("mm", "Thickness of a tube's wall", 1.651, minimum=0.1, maximum=3.5)
    wall_conductivity = Parameter("W_mK", "Conductivity of the tubes' metal", 15, minimum=1)

    @property
    def bore(self) -> Real:
        return self.diameter - 2 * self.wall

    @property
    def surface(self) -> Real:
        """The outside of one length of all the tubes, without fins."""
        return pi * self.diameter * self.length * self.tubes

    @property
    def wall_resistance(self) -> Real:
        """For a square metre of that."""
        return self.diameter / 2 * log(self.diameter / self.bore) / self.wall_conductivity
