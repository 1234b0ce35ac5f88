"""One case through its conditions, by the public function."""

import re

import numpy as np
import pytest

import twin
from tests.helpers import ROOT, edited, shared
from twin import InputError

NET, DEMAND, CLEAN = "plant.net_kW", "engine.demand_kW", "absorber.cleanliness_pct"
MARGIN = "chiller.crystallization_margin_K"


def test_totals_at_constant_conditions_are_the_steady_rates_times_the_hours(linhares):
    values = {"chiller.enabled": 0, "prices.fuel_USD_kg": 0.1}
    totals, point = twin.simulate("linhares", values, hours=2.5).attrs["totals"], linhares.solve(values)
    fuel = 9 * point["engine.fuel_kg_s"]
    expected = {
        "replay.counted_h": 2.5,
        "plant.net_MWh": 2.5e-3 * point[NET],
        "engine.fuel_t": fuel,
        "plant.fuel_cost_USD": 100 * fuel,
        "plant.earnings_USD": 2.5 * point["plant.earnings_USD_h"],
        "plant.break_even_fuel_USD_kg": point["plant.break_even_fuel_USD_kg"],
        "engine.derated_h": 2.5,
        "chiller.near_crystallization_h": 0,
    }
    assert {name: totals[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_a_period_without_a_file_is_refused():
    with pytest.raises(twin.InputError, match="is about a data file"):
        twin.simulate("linhares", hours=1, from_="2024-03-01")


def test_methane_gives_its_molar_ratio_of_carbon_dioxide(linhares):
    gas = {name: 0 for name in linhares.values if name.startswith("gas.")} | {"gas.methane_pct": 100}
    totals = twin.simulate("linhares", gas, hours=0.1).attrs["totals"]
    assert totals["engine.co2_t"] / totals["engine.fuel_t"] == pytest.approx(44.01 / 16.043, rel=1e-3)


def test_totals_and_warnings_agree_with_the_rows(scenario):
    fouling = scenario(f"[[events]]\nhour = 1\nfor_h = 2\nvalues.{CLEAN} = 12\nvalues.hot_water.setpoint_C = 98")
    frame = twin.simulate("linhares", hours=14, scenario=fouling)
    totals, derated = frame.attrs["totals"], (frame["engine.derating_kW"] > 10).sum() / 60
    assert totals["plant.net_MWh"] == pytest.approx(np.trapezoid(frame[NET]) / 60e3)
    assert totals["tower.water_t"] == pytest.approx(0.06 * np.trapezoid(frame["tower.make_up_kg_s"]))
    assert totals["chiller.least_margin_K"] == frame[MARGIN].min()
    assert 1 < totals["engine.derated_h"] == pytest.approx(derated) != 14
    hot = frame[frame["engine.manifold_C"] > 45.001].index
    assert any(
        text.startswith(f"For {len(hot) / 60:.4g} h, first at {hot[0].isoformat()}: engine.manifold_C")
        for text in frame.attrs["warnings"]
    )


def test_hours_near_crystallization_are_those_below_the_models_limit(scenario):
    cold = scenario(
        "[[events]]\nhour = 1\nover_h = 2\nvalues.chiller.cooling_water_in_C = 18\nvalues.chiller.solution_kg_s = 4"
    )
    frame = twin.simulate("single-effect", hours=3, scenario=cold)
    assert frame.attrs["totals"]["chiller.cooling_kW.mean"] == pytest.approx(
        np.trapezoid(frame["chiller.cooling_kW"]) / 180
    )
    near = (frame[MARGIN] < 5).sum() / 60
    assert 0.1 < frame.attrs["totals"]["chiller.near_crystallization_h"] == pytest.approx(near, abs=0.01)


def test_events_step_ramp_repeat_and_end(scenario, weather):
    path = scenario(f"""
        [[events]]
        time = 2024-01-31T18:00:00-03:00
        for_h = 0.5
        every_h = 2
        values.{DEMAND} = 7000
        [[events]]
        hour = 2
        over_h = 2
        values.{CLEAN} = 60
        [[events]]
        hour = 99
        values.{CLEAN} = 50
    """)
    frame = twin.simulate("linhares", {DEMAND: 9000}, weather=weather(range(6)), scenario=path)
    assert list(np.flatnonzero(frame[DEMAND] == 7000)) == [*range(61, 91), *range(181, 211)]
    assert frame["engine.electric_kW"].iloc[[60, 90, 180]].tolist() == pytest.approx([9000, 7000, 9000], abs=1)
    assert frame[CLEAN].iloc[[120, 180, 300]].tolist() == pytest.approx([100, 80, 60], abs=0.2)
    assert any("Event 3 of case comes after the end" in text for text in frame.attrs["warnings"])


def test_a_factor_multiplies_a_sized_value(linhares, scenario):
    frame = twin.simulate("linhares", hours=0.1, scenario=scenario("factors.coil.area_m2 = 0.5"))
    point = linhares.solve({"coil.area_m2": linhares.values["coil.area_m2"] / 2})
    assert frame["coil.air_out_C"].iloc[-1] == pytest.approx(point["coil.air_out_C"], abs=1e-3)


def test_another_chiller_brings_its_own_parameters(linhares, scenario, tmp_path):
    other = twin.load(edited("models/single-effect.toml", tmp_path, ("= 199.169", "= 120"), ("= 6.308", "= 5")))
    frame = twin.simulate("linhares", hours=0.1, scenario=scenario('chiller = "single-effect.toml"'))
    machine = {s.name: other.values.get(s.name, s.default) for s in other.dae.knowns if s not in other.dae.inputs}
    point = linhares.solve(machine | {"chiller.rated_solution_kg_s": 5})
    assert point["chiller.cooling_kW"] < 0.95 * linhares.solve()["chiller.cooling_kW"]
    assert frame["chiller.cooling_kW"].iloc[-1] == pytest.approx(point["chiller.cooling_kW"], rel=1e-4)


def test_another_structure_brings_its_layer_of_the_model_file(scenario, tmp_path):
    layer = "[when.tower_cells.3]\nvalues.tower.water_kg_s = 100\n\n[structure]\n"
    model = edited("models/cooling-tower.toml", tmp_path, ("[structure]\n", layer))
    wanted = twin.load(model).solve({"tower_cells": 3, "tower.water_kg_s": 100})["tower.heat_kW"]
    assert wanted != pytest.approx(twin.load(model).solve()["tower.heat_kW"], rel=0.05)
    for how in ({"scenario": scenario("structure.tower_cells = 3")}, {"values": {"tower_cells": 3}}):
        assert twin.simulate(model, hours=0.1, **how)["tower.heat_kW"].iloc[-1] == pytest.approx(wanted, rel=1e-4)


def test_the_mean_cop_is_all_the_cooling_over_all_the_heat(scenario):
    cooler = scenario("[[events]]\nhour = 0.1\nvalues.chiller.hot_water_in_C = 75")
    frame = twin.simulate("single-effect", hours=0.3, scenario=cooler)
    cooling, heat = (np.trapezoid(frame[f"chiller.{name}_kW"]) for name in ("cooling", "driving_heat"))
    assert frame.attrs["totals"]["chiller.cop.mean"] == pytest.approx(cooling / heat)
    assert cooling / heat != pytest.approx(frame["chiller.cop"].mean(), rel=0.005)


def test_short_gaps_are_bridged_and_long_ones_left_out(weather):
    frame = twin.simulate("linhares", weather=weather([0, 1, 4, 2000, 2001], [20, 24, 30, 25, 25]))
    totals = frame.attrs["totals"]
    assert (totals["replay.counted_h"], totals["replay.left_out_h"], len(frame)) == (5, 1996, 301)
    assert frame["ambient.temperature_C"].iloc[120] == pytest.approx(26)
    assert totals["plant.net_MWh"] == pytest.approx(5e-3 * frame[NET].mean(), rel=1e-4)


def test_the_gaps_of_a_history_are_reported(weather):
    hours = [0, 0.5, 1, 1.5, 2, 5, 5.5, 13]
    frame = twin.simulate("linhares", history=weather(hours, engine__demand_kW=[9000, None, *[8000] * 6]))
    assert (frame[DEMAND].iloc[30], frame.attrs["totals"]["replay.left_out_h"]) == (8500, 7.5)
    notes = " ".join(frame.attrs["warnings"])
    assert all(words in notes for words in (f"1 values of {DEMAND}", "no rows for 3 h", "missing for 7.5 h"))


def test_frost_is_left_out_and_reported(weather):
    frame = twin.simulate("linhares", weather=weather(range(4), [9.45, -10.55, 9.45, 9.45]))
    assert frame.attrs["totals"]["replay.left_out_h"] == pytest.approx(1)
    assert any("outside the model's range" in text for text in frame.attrs["warnings"])


def test_a_history_drives_the_inputs_that_it_has(weather):
    path = weather(range(4), engine__electric_kW=[6000, 8000, 8000, 8000], chiller__enabled=[1, 1, 0, 0])
    frame = twin.simulate("linhares", history=path)
    assert frame[DEMAND].iloc[30] == pytest.approx(7000)
    assert frame["chiller.enabled"].tolist() == [1] * 120 + [0] * 61
    notes = " ".join(frame.attrs["warnings"])
    assert "engine.electric_kW stands for it" in notes
    assert re.search(r"has no .*chilled_water\.setpoint_C", notes)
    assert twin.simulate("linhares", {"chiller.enabled": 1}, history=path)["chiller.cooling_kW"].iloc[-1] > 500


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("values.radiator.cleanlyness_pct = 90", "Did you mean radiator.cleanliness_pct"),
        ("valeus.chiller.enabled = 0", "Did you mean values"),
        ("factors.tower.merkel = 2", "Did you mean tower.merkel_number"),
        ("factors.hot_water.setpoint_C = 1.1", "no meaning"),
        ("factors.engine.demand_kW = 2", "from 0 to 12000"),
        ("values.chiller.cop = 1", "is a result"),
        ("[[events]]\nvalues.chiller.enabled = 0", "either `hour`"),
        ("[[events]]\ntime = 2024-01-01T00:00:00\nvalues.chiller.enabled = 0", "timezone"),
        ("[[events]]\nhour = 900\nvalues.engine.demand = 0", "event 1: .*Did you mean engine.demand_kW"),
        ("[[events]]\nhour = 1\nover_h = 1\nvalues.chiller.enabled = 0", "is a switch"),
        ("[[events]]\nhour = 1\nevery_h = 1\nvalues.chiller.enabled = 0", "needs a `for_h`"),
        ("[[events]]\nhour = 1\nvalues.desorber.area_m2 = 100", "only before the run starts"),
        (f'chiller = "{ROOT.as_posix()}/models/cooling-tower.toml"', "not a model of a chiller"),
        ('chiller = "singel-effect"', "single-effect"),
        ('chiller = "single-effect"\nstructure.chiller = "single-effect"', "one of the two"),
        ("structure.coil_row = 3", "Did you mean coil_rows"),
    ],
)
def test_a_faulty_scenario_is_explained(scenario, text, words):
    with pytest.raises(InputError, match=rf"case\.toml.*{words}"):
        twin.simulate("linhares", hours=1000, scenario=scenario(text))


def test_every_shared_weather_file_replays():
    for path in sorted(shared("data/weather").iterdir()):
        totals = twin.simulate("linhares", weather=path, hours=24).attrs["totals"]
        assert 8 < totals["plant.net_MWh"] / totals["replay.counted_h"] < 10, path
