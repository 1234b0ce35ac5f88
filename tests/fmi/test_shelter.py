"""The shelter's chiller as an FMU. The shared suite exports its exchangers of tubes."""

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

import twin

AIR = "ambient.temperature_C"


def test_it_is_valid_and_goes_from_its_design_point_to_its_rating(export):
    path = str(export("fuel-cell-shelter") / "fuel-cell-shelter.fmu")
    assert validate_fmu(path) == []
    step = np.array([(0, 35), (60, 35), (60, 28), (7200, 28)], dtype=[("time", float), (AIR, float)])
    run = fmpy.simulate_fmu(path, stop_time=7200, output_interval=60, input=step)
    model, names = twin.load("fuel-cell-shelter"), run.dtype.names[1:]
    for row, point in ((run[0], model.steady({})), (run[-1], model.steady({AIR: 28}))):
        assert {name: row[name] for name in names} == pytest.approx({name: point[name] for name in names}, 1e-3, 1e-4)
