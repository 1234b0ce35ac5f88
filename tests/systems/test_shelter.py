"""What the published cases of twin/validation/holten.py do not cover."""

import numpy as np
import pytest
from scipy.special import iv, kv

import twin
from twin.components.finned_tubes import fin_efficiency
from twin.modelling.transient import Integrator

AIR, MARGIN, TRIP = "ambient.temperature_C", "chiller.crystallization_margin_K", "chiller.trip_margin_K"
COARSE_TUBES = {"exchangers": "tubes", "absorber_cells": 3, "desorber_rows": 4}


@pytest.fixture(scope="module")
def model():
    return twin.load("fuel-cell-shelter")


@pytest.mark.parametrize("coefficient", [20, 50, 100])
def test_the_fin_efficiency_is_near_the_exact_one(coefficient):
    root, tip, m = 0.008, 0.024, np.sqrt(2 * coefficient / (237 * 0.12e-3))
    inner, outer = m * root, m * tip
    ratio = (kv(1, inner) * iv(1, outer) - iv(1, inner) * kv(1, outer)) / (
        iv(0, inner) * kv(1, outer) + kv(0, inner) * iv(1, outer)
    )
    exact = 2 * root / (m * (tip**2 - root**2)) * ratio
    assert fin_efficiency(coefficient, 237, 0.12e-3, root, tip) == pytest.approx(exact, rel=0.025)


@pytest.mark.parametrize("structure", [{}, COARSE_TUBES])
def test_the_sized_machine_rates_as_specified_and_keeps_its_energy(model, structure):
    own, _ = model.chosen(structure)
    point = own.steady({})
    lost = sum(value for name, value in point.items() if name.endswith(".heat_loss_kW"))
    taken = point["chiller.cooling_kW"] + point["chiller.driving_heat_kW"] + point["solution_pump.shaft_kW"]
    assert point["chiller.cooling_kW"] == pytest.approx(3)
    assert taken == pytest.approx(point["chiller.rejected_heat_kW"] + lost, rel=1e-5)


def test_the_margin_counts_the_cells_of_the_film(model):
    point = model.solve(COARSE_TUBES)
    assert point[MARGIN] == point["absorber.cell_1.margin_K"] < point["solution_valve.margin_K"]


def test_the_default_cop_is_the_true_one_and_misses_the_payback(model):
    point = model.solve()
    assert point["chiller.cop"] == pytest.approx(0.697, abs=0.005)
    fired = (point["chiller.driving_heat_kW"] - 2.5) * 3600 / (0.6 * 15780)
    assert point["absorption.payback_years"] == pytest.approx(4440 / (3514 - 0.5 * 2920 * fired), rel=1e-3)


def test_it_crystallizes_after_a_stop_and_when_forced_in_hot_air(model):
    assert model.solve({AIR: 41}, rate=True)[TRIP] < 0 < model.solve({AIR: 43}, rate=True)[TRIP]
    forced = model.solve({AIR: 41, "coolant.inlet_C": 166}, rate=True)
    assert forced["chiller.cooling_kW"] < 3.01
    assert "crystallizes" in forced.warnings[0]


def test_it_is_sized_for_another_duty_and_heat_source(model):
    wanted = {
        "chiller.cooling_kW": 1500,
        "coolant.inlet_C": 95,
        "coolant.heat_capacity_kJ_kgK": 4.19,
        AIR: 32,
        "evaporator.pressure_kPa": 0.93,
        "condenser.pressure_kPa": 7.4,
        "absorber.fraction_pct": 56.5,
        "desorber.fraction_pct": 60.5,
    }
    point = model.solve(wanted)
    assert {name: point[name] for name in wanted} == pytest.approx(wanted)
    assert point["absorption.investment_EUR"] > point["costs.total_EUR"]
    assert "never pays back" in point.warnings[0]


def test_it_settles_on_its_rating_after_a_step_of_the_air(model):
    dae, p = model.dae, model.parameters({AIR: 28})
    w = dae.vector(model.steady({}))
    integrator, cooling = Integrator(dae, w), []
    for seconds in (5, 7200):
        w = integrator.step(w, p, seconds)
        cooling.append(dae.named(w, p)["chiller.cooling_kW"])
    assert cooling[0] < 3.1
    assert cooling[1] == pytest.approx(model.solve({AIR: 28}, rate=True)["chiller.cooling_kW"], rel=1e-3)


def test_a_double_effect_of_tubes_is_refused(model):
    with pytest.raises(twin.InputError, match="only the single effect"):
        model.solve({"effect": "double", "exchangers": "tubes"})
