import itertools

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import twin
from tests.helpers import edited
from twin.modelling.transient import Integrator
from twin.studies.search import optimise

COOLING, HEAT, HOT_FLOW = "chiller.cooling_kW", "chiller.driving_heat_kW", "chiller.hot_water_kg_s"


@pytest.fixture(scope="module")
def machine():
    return twin.load("turbo-compression")


def test_the_rating_of_the_sized_machine_is_its_design_point(machine):
    assert dict(machine.solve(rate=True)) == pytest.approx(dict(machine.solve()), rel=1e-6, abs=1e-6)


def test_both_wheels_have_their_efficiency_by_coolprop(machine):
    point = machine.solve()
    for wheel, power, factor in (("turbine", -1, 0.8), ("compressor", 1, 1 / 0.8)):
        stem = f"turbocompressor.{wheel}"
        enthalpy, before, after = (1e3 * point[f"{stem}_{key}"] for key in ("in_kJ_kg", "in_kPa", "out_kPa"))
        ideal = PropsSI("H", "P", after, "S", PropsSI("S", "P", before, "H", enthalpy, "R134a"), "R134a") - enthalpy
        assert power * point[f"{stem}_power_kW"] == pytest.approx(
            point[f"{stem}_kg_s"] * ideal * factor / 1e3, rel=1e-3
        )


@pytest.mark.parametrize(("hot", "flow", "cooling"), list(itertools.product((55, 90, 98), (2, 78.5), (15, 32, 40))))
def test_away_from_its_design_it_starts_cold_keeps_both_laws_and_is_stable(machine, hot, flow, cooling):
    given = {"chiller.hot_water_in_C": hot, HOT_FLOW: flow, "chiller.cooling_water_in_C": cooling}
    point = machine.steady(given)
    lost = sum(value for name, value in point.items() if name.endswith("heat_loss_kW"))
    entering = point[COOLING] + point[HEAT] + point["feed_pump.shaft_kW"]
    assert entering == pytest.approx(point["chiller.rejected_heat_kW"] + lost, rel=1e-6)
    source, sink, cold = (273.15 + value for value in (hot, cooling, 12))
    assert point["chiller.cop"] < (1 - sink / source) * cold / (sink - cold)
    slopes = machine.dae.jacobian(machine.dae.vector(point), machine.parameters(given))
    assert np.linalg.eigvals(np.array(slopes)).real.max() < 0


def test_warm_cooling_water_costs_cooling_and_warns_of_surge(machine):
    cool, warm = (machine.solve({"chiller.cooling_water_in_C": value}, rate=True) for value in (32, 40))
    assert warm[COOLING] < 0.7 * cool[COOLING]
    assert warm["economics.investment_USD"] == cool["economics.investment_USD"]
    assert cool.warnings == []
    assert any("flow_coefficient_ratio" in warning for warning in warm.warnings)


@pytest.mark.parametrize("stop", [HOT_FLOW, "turbocompressor.stop_valve_pct"])
def test_it_stops_and_starts_again(machine, stop):
    running = machine.steady({})
    w = machine.dae.vector(running)
    integrator, off, on = Integrator(machine.dae, w), machine.parameters({stop: 0}), machine.parameters({})
    w = integrator.step(w, off, 7200)
    stopped = machine.dae.named(w, off)
    assert stopped[COOLING] == pytest.approx(0, abs=2)
    assert stopped["turbocompressor.speed_rpm"] < 10
    assert machine.dae.named(integrator.step(w, on, 1800), on)[COOLING] == pytest.approx(running[COOLING], rel=1e-3)


def test_it_is_sized_for_a_cooling_duty_with_a_fluid_that_is_not_shipped(machine):
    point = machine.solve({"fluid": "R1234yf", "sized_for": "cooling", COOLING: 300})
    assert point[COOLING] == pytest.approx(300)
    boiling = point["boiler.temperature_C"] + 273.15
    assert 1e3 * point["boiler.pressure_kPa"] == pytest.approx(PropsSI("P", "T", boiling, "Q", 0, "R1234yf"), rel=2e-4)


def test_a_duty_that_the_water_cannot_drive_is_refused(machine):
    with pytest.raises(twin.SolveError, match="nearest found"):
        machine.solve({HEAT: 30000})


def test_a_fluid_that_is_critical_in_the_boiler_is_refused(machine):
    with pytest.raises(twin.InputError, match="boils only from"):
        machine.solve({"fluid": "CarbonDioxide"})


def test_the_least_payback_keeps_the_correlations_range(machine):
    best = optimise("turbo-compression", "payback", starts=1)
    assert best.best.converged
    assert best.objective < best.model.solve()["economics.payback_years"]
    assert max(value for name, value in best.values.items() if name.endswith("reynolds")) < 15000.1


def test_it_drives_the_plant_and_trips_without_power(tmp_path):
    small = ("coil_rows = 7", "coil_rows = 2"), ("tower_cells = 5", "tower_cells = 2")
    plant = twin.load(
        edited("models/linhares.toml", tmp_path, ('chiller = "single-effect"', 'chiller = "turbo-compression"'), *small)
    )
    point = plant.solve({"ambient.temperature_C": 26})
    assert point["chiller.chilled_water_out_C"] == pytest.approx(7, abs=0.01)
    assert point["engine.derating_kW"] == pytest.approx(0, abs=1)
    w, p = plant.dae.vector(plant.steady({})), plant.parameters({"chiller.powered": 0})
    assert plant.dae.named(Integrator(plant.dae, w).step(w, p, 60), p)["turbocompressor.turbine_kg_s"] < 1e-3
