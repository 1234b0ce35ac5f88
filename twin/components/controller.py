from twin.maths import smooth_clip
from twin.modelling import Component, Equations, Input, Output, Parameter, State, der


class TemperatureController(Component):
    """A PI controller. Its integral follows the limited output, so it cannot wind up."""

    setpoint = Input("C", "Setpoint", minimum=0, maximum=130)
    measured = Input("C", "Controlled temperature")
    released = Input("pct", "Scales the output; zero holds the actuator shut", 100, minimum=0, maximum=100)
    gain = Parameter("pct_K", "Output per kelvin above the setpoint; negative for heating")
    integral_time = Parameter("s", "Integral time", minimum=1)
    most = Parameter("pct", "Greatest output", 100, minimum=5, maximum=100)
    rounding = Parameter("pct", "Width of the corners at which the output saturates", 1, minimum=0.01, maximum=40)
    integral = State("pct", "Integral part", 60, minimum=0, maximum=100)
    output = Output("pct", "Signal to the actuator")

    def equations(self) -> Equations:
        wanted = self.integral + self.gain * (self.measured - self.setpoint)
        yield "output", self.output == self.released * smooth_clip(wanted, 0.0, self.most, self.rounding)
        yield "integral", self.integral_time * der(self.integral) == self.output - self.integral
