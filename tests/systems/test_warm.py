"""A start from an earlier point, singly or in a sweep, gives what a cold start does."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import twin
from twin.modelling.steady import SteadySolver

HOT = "chiller.hot_water_in_C"


def assert_same(found, cold, within=1e-6):
    assert {name: found[name] for name in cold} == pytest.approx(dict(cold), rel=1e-7, abs=within)


def test_a_sweep_of_the_plant_equals_cold_solves_through_a_stop_and_a_restart():
    model = twin.load("linhares")
    points = pd.DataFrame(
        {"ambient.temperature_C": [30, 30.5, 38, 38, 25], "chiller.enabled": [1, 1, 1, 0, 1]}, index=list("abcde")
    )
    table = model.sweep(points)
    assert list(table.index) == list("abcde")
    for label, point in points.iterrows():
        cold = model.solve(dict(point))
        assert_same(table.loc[label], cold)
        assert table.loc[label, "warnings"].splitlines() == cold.warnings


def test_a_near_point_needs_no_general_solver(monkeypatch):
    model = twin.load("single-effect")
    first, cold = model.solve(), model.solve({HOT: 93})
    monkeypatch.delattr(SteadySolver, "solve")
    assert_same(model.solve({HOT: 93}, near=first), cold)


def test_a_far_point_or_another_structure_is_still_solved():
    model = twin.load("single-effect")
    first = model.solve()
    for values in ({HOT: 40, "chiller.solution_kg_s": 0.5}, {"cooling_water": "parallel"}):
        # Where no vapour flows, next to nothing fixes its pressure drop.
        assert_same(model.solve(values, near=first), model.solve(values), within=1e-4)


def test_a_sweep_warns_of_the_rows_that_break_a_limit():
    model, cooling_water = twin.load("single-effect"), [31.8, 20]
    table = model.sweep({HOT: [95, 110], "chiller.cooling_water_in_C": cooling_water, "chiller.solution_kg_s": 6.3})
    assert table["warnings"][0] == ""
    assert "chiller.crystallization_margin_K" in table["warnings"][1]
    assert list(table["chiller.cooling_water_in_C"]) == cooling_water


@pytest.mark.parametrize("rate", [False, True])
def test_a_specification_is_met_anew_in_each_row_unless_rated(rate):
    model, name = twin.load("turbo-compression"), "chiller.cooling_water_in_C"
    table = model.sweep({name: [32, 31]}, rate=rate)
    assert_same(table.loc[1], model.solve({name: 31}, rate=rate))
    assert (table["boiler.plates"].nunique() == 1) == rate


def test_threads_share_a_model():
    model, inlets = twin.load("single-effect"), np.linspace(85, 95, 20)
    alone = [model.solve({HOT: inlet})["chiller.cop"] for inlet in inlets]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda inlet: model.solve({HOT: inlet})["chiller.cop"], inlets)) == alone


def test_an_empty_sweep_has_its_columns():
    assert twin.load("single-effect").sweep({HOT: []})["chiller.cop"].empty


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({HOT: [90, 91, np.nan]}, "Row 2 .*finite"),
        ({HOT: [90, "hot"]}, "Row 1 .*must be a number"),
        ({HOT: [90, 900]}, "Row 1 .*from -30 to 200"),
        ({HOT: [90, 91], "chiller.hot_water_kg_s": [20]}, "has 2.* has 1"),
        ({HOT: [[90, 91]]}, "flat list"),
        ({"chiller.hot_water_in": [90]}, HOT),
        ({"cooling_water": ["series", "parallel"]}, "one value for the whole sweep"),
    ],
)
def test_a_bad_sweep_is_refused(values, message):
    with pytest.raises(twin.InputError, match=message):
        twin.load("single-effect").sweep(values)


def test_near_must_be_a_solution():
    with pytest.raises(twin.InputError, match="earlier solve"):
        twin.load("single-effect").solve(near={HOT: 90})


def test_a_sweep_doubts_the_row_with_a_slip_of_the_unit():
    table = twin.load("single-effect").sweep({"chiller.hot_water_kg_s": [28, 28 * 3600]})
    assert ["Check the unit" in text for text in table["warnings"]] == [False, True]
