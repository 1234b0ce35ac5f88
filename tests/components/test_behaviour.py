"""What single components must do beyond the shared suite."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import twin
from tests.components.cases import CASES
from twin.components import heat_transfer
from twin.components.coil import Coil
from twin.components.controller import TemperatureController
from twin.media import humid_air
from twin.modelling.compile import compile_model
from twin.modelling.steady import SteadySolver
from twin.modelling.transient import Integrator


def log_mean(a, b):
    return (a - b) / math.log(a / b)


@pytest.mark.parametrize("rates", [(100, 300), (300, 100), (100, 100.001)])
def test_counterflow_is_the_log_mean_law(rates):
    heat = 50 * heat_transfer.counterflow(180.0, *rates)
    assert heat == pytest.approx(180 * log_mean(50 - heat / rates[1], 50 - heat / rates[0]))


@pytest.mark.parametrize("units", [0.2, 1.5, 3, 6])
@pytest.mark.parametrize(("approach", "glide"), [(1.6, 13), (9, 15), (10, 0.5), (0.5, 10), (20, 12)])
def test_the_gliding_law_is_the_log_mean_law(units, approach, glide):
    exact = brentq(lambda q: q - units * log_mean(approach, approach + glide - q), 1e-9, approach + glide - 1e-12)
    assert heat_transfer.against_glide(units, 1.0, approach, glide) == pytest.approx(exact, rel=3e-3)


def test_heat_never_flows_from_cold_to_hot():
    approach = np.linspace(-20, 20, 4001)
    for rate in (1e-6, 0.1, 1, 100):
        heat = heat_transfer.against_glide(1.0, rate, approach, 15.0)
        assert np.all(heat * approach >= -1e-12)
        assert np.all(np.diff(heat) > -1e-12)


def test_the_coil_passes_the_dew_point_without_a_jump_and_leaves_no_fog():
    dae, values = compile_model(Coil(4), "it"), CASES["wet_coil"].values
    solver, points = SteadySolver(dae), []
    for humidity in np.arange(4, 28.7, 0.1):
        p = dae.parameters(values | {"it.air_in_g_kg": humidity})
        points.append(dae.named(solver.solve(p), p))
    heat, condensate = (np.array([point[f"it.{name}"] for point in points]) for name in ("heat_kW", "condensate_kg_s"))
    assert condensate[0] == 0 < condensate[-1]
    assert np.all(np.diff(heat) > -1e-6)
    assert np.diff(heat).max() < 15 * 0.1e-3 * 2560  # kW: all of one step's vapour condensing
    wettest = points[-1]
    saturation = humid_air.relative_humidity(wettest["it.air_out_C"] + 273.15, wettest["it.air_out_g_kg"] / 1e3, 101e3)
    assert saturation == pytest.approx(1, abs=2e-3)


def test_the_tower_gives_the_thesis_outlet_from_its_merkel_number():
    point = twin.load("cooling-tower").solve()  # Chun 2020, tables 34 to 36
    assert point["tower.water_out_C"] == pytest.approx(31.8, abs=0.15)
    assert point["tower.evaporation_kg_s"] == pytest.approx(1.525, rel=0.03)
    assert point["tower.air_out_C"] == pytest.approx(33.4, abs=0.2)


def test_a_controller_does_not_wind_up():
    dae = compile_model(TemperatureController(gain=5, integral_time=100, setpoint=30), "it")
    hot, cold = (dae.parameters({"it.measured_C": value}) for value in (40, 29))
    integrator = Integrator(dae, dae.start_vector(hot))
    saturated = integrator.step(dae.start_vector(hot), hot, 1e5)
    assert dae.named(saturated, hot)["it.output_pct"] == pytest.approx(100)
    assert dae.named(saturated, cold)["it.output_pct"] == pytest.approx(95, abs=0.01)
    assert dae.named(integrator.step(saturated, cold, 100), cold)["it.output_pct"] == pytest.approx(90, abs=0.01)
