"""A vendor's cooling tower, in kelvin and tonnes an hour, for pythonfmu to make an FMU of."""

import math

from pythonfmu import Boolean, Fmi2Causality, Fmi2Slave, Fmi2Variability, Integer, Real


class VendorTower(Fmi2Slave):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.T_in, self.T_set, self.T_out, self.approach = 310.0, 305.0, 305.0, 0.0
        self.flow, self.make_up, self.fan, self.pump, self.cells, self.running = 638.8, 7.0, 40e3, 28e3, 2, True
        for name in ("T_in", "T_set"):
            self.register_variable(Real(name, causality=Fmi2Causality.input))
        for name in ("T_out", "flow", "make_up", "fan", "pump"):
            self.register_variable(Real(name, causality=Fmi2Causality.output))
        discrete, tunable = Fmi2Variability.discrete, Fmi2Variability.tunable
        self.register_variable(Boolean("running", causality=Fmi2Causality.input, variability=discrete))
        self.register_variable(Real("approach", causality=Fmi2Causality.parameter, variability=tunable))
        self.register_variable(Integer("cells", causality=Fmi2Causality.parameter, variability=Fmi2Variability.fixed))

    def do_step(self, time, step):
        self.T_out += (self.T_set + self.approach - self.T_out) * (1 - math.exp(-step / 100))
        self.fan = 20e3 * self.cells * self.running
        return self.approach < 50
