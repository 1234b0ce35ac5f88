import json
import math

import numpy as np
import pytest

import twin
from tests.helpers import edited, twin_command
from twin.connectors.weather import generated
from twin.studies.appraisal import Appraisal
from twin.studies.design_file import design_text
from twin.studies.programme import Programme
from twin.studies.search import ONE_POINT, optimise
from twin.studies.typical import typical_hours
from twin.systems.layers import Variant
from twin.systems.model import load_variant


def test_slopes_and_curvature_are_those_of_the_steady_states():
    programme = Programme(load_variant("chiller-50kw", Variant(objective="annual-cost")), {}, ONE_POINT)
    x = np.array([axis.coordinate(axis.start) for axis in programme.axes])
    random = np.random.default_rng(0)
    step, weights = 1e-4 * random.normal(size=len(x)), random.normal(size=len(programme.rows(x)))
    slopes, curvature = programme.slopes(x), programme.curvature(x, weights)
    assert programme.rows(x + step) - programme.rows(x - step) == pytest.approx(2 * slopes @ step, rel=1e-3, abs=1e-9)
    change = weights @ (programme.slopes(x + step) - programme.slopes(x - step))
    assert change == pytest.approx(2 * curvature @ step, rel=1e-2, abs=1e-7)


def test_the_price_of_a_limit_is_what_easing_it_gains():
    tight, eased = (optimise("chiller-50kw", "exergy-loss", {"design.max_area_m2": area}) for area in (30, 30.1))
    (price,) = (limit.price for limit in tight.best.active if limit.name == "design.area_m2")
    assert tight.objective - eased.objective == pytest.approx(0.1 * price, rel=0.02)


def test_what_the_user_sets_is_not_varied():
    found = optimise("chiller-50kw", "area", {"evaporator.temperature_C": 8, "chiller.cooling_kW": 80})
    assert (found.values["evaporator.temperature_C"], found.values["chiller.cooling_kW"]) == pytest.approx((8, 80))


def test_the_cheapest_safe_machine_has_no_leftover_and_seeds_agree():
    found = [optimise("superstructure", "specific-cost", {"machine": "single-effect"}, seed=seed) for seed in (0, 1)]
    values = found[0].values
    assert found[0].objective == pytest.approx(found[1].objective, rel=1e-3)
    assert values["solution_hx.area_m2"] == 0
    assert values["design.cooling_kW"] == pytest.approx(2174.6)
    assert values.warnings == []


def test_the_margin_holds_a_design_back_where_the_thesis_line_would_not(tmp_path):
    path = edited("models/superstructure.toml", tmp_path, ("margin_K = { min = 5 }", "margin_K = { min = 25 }"))
    found = optimise(path, "specific-cost", {"machine": "single-effect"})
    assert found.values["chiller.crystallization_margin_K"] == pytest.approx(25, abs=1e-3)
    assert "chiller.crystallization_margin_K" in [limit.name for limit in found.best.active]


def test_a_design_file_gives_the_optimum_back(tmp_path):
    path = tmp_path / "design.toml"
    found = twin_command("optimise", "chiller-50kw", "--objective", "area", "--as-published", "-o", path, "--json")
    best, again = json.loads(found.stdout), twin.load(path).solve()
    assert again["design.area_m2"] == pytest.approx(best["objective"], rel=1e-6)
    assert again["chiller.cooling_kW"] == pytest.approx(50, rel=1e-6)


def test_a_plant_sized_for_a_year_earns_more_than_the_thesis_one_and_is_a_model_file(tmp_path, linhares):
    fixed = {"solution_hx.area_m2": 10}
    hours = typical_hours(generated(), 2)
    found = optimise("linhares", "profit", fixed, hours=hours, starts=1)
    thesis = load_variant("linhares", Variant(objective="profit"))
    assert found.objective > sum(h.share * thesis.solve(h.values)["economics.profit_USD_h"] for h in found.hours) + 3
    path = tmp_path / "linhares.toml"
    path.write_text(design_text(found, path), encoding="utf-8")
    sized = twin.load(path)
    assert "# only the distributor's margin" in path.read_text(encoding="utf-8")
    assert sized.file.limits == linhares.file.limits
    assert "engine.rounding_kW" not in sized.values
    point = found.best.points[0]
    assert sized.values["tower.rated_water_kg_s"] == pytest.approx(point["cooling_pump.rated_flow_kg_s"])
    assert sized.solve(hours[0].values)["plant.net_kW"] == pytest.approx(point["plant.net_kW"], rel=3e-3)


def test_typical_hours_keep_the_mean_and_the_worst():
    weather = generated()
    hours = typical_hours(weather, 6)
    temperatures = [hour.values["ambient.temperature_C"] for hour in hours]
    assert np.dot([hour.share for hour in hours], temperatures) == pytest.approx(weather.columns[0].mean())
    assert [hour.share for hour in hours[-2:]] == pytest.approx([1 / 8760] * 2)
    assert max(temperatures[-2:]) > np.quantile(weather.columns[0], 0.95)


def test_an_investment_that_never_pays_has_no_payback():
    losing = Appraisal(1e6, 1000, 0.07, 0, 39, 0.3, 8000, 0.15, 20, 0.06)
    assert losing.values().keys() == {
        f"economics.{name}" for name in ("cash_flow_USD_year", "npv_USD", "lcoe_USD_MWh", "break_even_fuel_USD_kg")
    }
    assert Appraisal(**vars(losing) | {"fuel_USD_kg": losing.break_even_fuel}).npv == pytest.approx(0, abs=1e-3)
    assert Appraisal(**vars(losing) | {"tariff_USD_MWh": losing.lcoe}).irr == pytest.approx(0.15)
    assert math.isclose(Appraisal(1e6, 1000, 0, 0, 50, 0, 8000, 0, 20, 0).discounted_payback, 2.5)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("optimise chiller-50kw --objective aera", 2, "Did you mean area"),
        ("optimise chiller-50kw --objective area --set design.max_area_m2=5", 1, "keeps its limits"),
        ("optimise chiller-50kw --objective area --set chiller.cop=1", 2, "is a result"),
        ("solve chiller-50kw --set absorber.area_m2=9", 2, "--rate"),
        ("solve chiller-50kw --set desorber.temperature_C=95", 1, "The nearest found"),
        ("solve cooling-tower --as-published", 2, "no [as_published]"),
        ("solve linhares --set chiller=half-efect", 2, "Did you mean half-effect"),
        ("validate --source chum", 2, "Did you mean chun"),
    ],
)
def test_a_bad_question_gets_a_plain_answer(arguments, status, words):
    result = twin_command(*arguments.split())
    assert (result.returncode, result.stdout) == (status, "")
    assert words in result.stderr
