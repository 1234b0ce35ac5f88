import math

import pytest

from twin.modelling import Component, Output, Parameter
from twin.modelling.compile import compile_model
from twin.modelling.sizing import size


@pytest.mark.parametrize(("least", "wanted"), [(-math.inf, -300), (-math.inf, 500), (0, 500)])
def test_a_size_that_starts_near_zero_gets_away_from_it(least, wanted):
    class Heater(Component):
        extra = Parameter("kW", "Extra heat", 1e-6, minimum=least)
        heat = Output("kW", "Heat")

        def equations(self):
            yield "heat", self.heat == 10e3 + self.extra

    dae = compile_model(Heater(), "it")
    found = dae.named(*size(dae, dae.parameters({}), ["it.extra_kW"], {"it.heat_kW": wanted}))
    assert found["it.extra_kW"] == pytest.approx(wanted - 10)
