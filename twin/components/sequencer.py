from twin.maths import maximum, smooth_step
from twin.modelling import Component, Equations, Input, Parameter, State, Variable, der


class Sequencer(Component):
    """Starts and stops an absorption chiller.

    On a stop the heat is cut, the refrigerant is let into the solution and the pumps run on: the dilution
    cycle. Without power everything stops at once, undiluted.
    """

    enabled = Input("", "1 to run the chiller, 0 to stop it", 1, switch=True, shared="chiller.enabled")
    powered = Input("", "0 when the chiller and its pumps have lost power", 1, switch=True, shared="chiller.powered")
    dilution_time = Parameter("s", "About how long the pumps run on after a stop", 900, minimum=10)
    standby = Parameter(
        "pct", "Mean solution flow of a stopped machine, whose pump is jogged", 1, minimum=0.01, maximum=100
    )
    timer = State("", "Follows the run command with a lag", 1, minimum=0, maximum=1)
    pumps = Variable("pct", "Speed of the water pumps")
    solution = Variable("pct", "Speed of the solution pump")
    heating = Variable("pct", "Release of the driving heat")
    diluting = Variable("pct", "Opening of the blowdown valve")

    def equations(self) -> Equations:
        yield "timer", self.dilution_time / 2 * der(self.timer) == self.enabled * self.powered - self.timer
        yield "pumps", self.pumps == self.powered * smooth_step((self.timer - 0.1) / 0.1)
        yield "solution pump", self.solution == maximum(self.pumps, self.powered * self.standby)
        yield "heating", self.heating == self.enabled * self.pumps
        yield "dilution", self.diluting == self.powered * (1 - self.enabled)
