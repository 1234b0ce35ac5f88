from twin.maths import maximum, smooth_step
from twin.modelling import Component, Equations, Input, Parameter, State, Variable, der


class Sequencer(Component):
    """Starts and stops an absorption chiller.

    On a stop the heat is cut, the refrigerant is let into the solution and the pumps run on: the dilution
    cycle. When the machine loses power, its own pump and valves are dead at once, so it is not diluted. The
    water pumps have another supply and run on as after any stop. Unless the hot-water valve springs shut,
    they go on boiling the solution that stands in the desorber.
    """

    enabled = Input("", "1 to run the chiller, 0 to stop it", 1, switch=True, shared="chiller.enabled")
    powered = Input("", "0 when the chiller has lost power", 1, switch=True, shared="chiller.powered")
    dilution_time = Parameter("s", "About how long the pumps run on after a stop", 900, minimum=10)
    standby = Parameter(
        "pct", "Mean solution flow of a stopped machine, whose pump is jogged", 1, minimum=0.01, maximum=100
    )
    failed_open = Parameter(
        "pct", "Release of the driving heat without power; 0 for a valve that springs shut", 100, minimum=0, maximum=100
    )
    timer = State("", "Follows the run command with a lag", 1, minimum=0, maximum=1)
    pumps = Variable("pct", "Speed of the water pumps")
    solution = Variable("pct", "Speed of the solution pump")
    heating = Variable("pct", "Release of the driving heat")
    diluting = Variable("pct", "Opening of the blowdown valve")

    def equations(self) -> Equations:
        yield "timer", self.dilution_time / 2 * der(self.timer) == self.enabled * self.powered - self.timer
        yield "pumps", self.pumps == smooth_step((self.timer - 0.1) / 0.1)
        yield "solution pump", self.solution == self.powered * maximum(self.pumps, self.standby)
        release = self.powered + (1 - self.powered) * self.failed_open
        yield "heating", self.heating == self.enabled * self.pumps * release
        yield "dilution", self.diluting == self.powered * (1 - self.enabled)
