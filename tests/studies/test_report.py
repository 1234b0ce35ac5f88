import re

import numpy as np
import pytest

import twin
from tests.helpers import edited, twin_command
from twin.reports.page import figure
from twin.studies.appraisal import appraisal
from twin.studies.network import Network
from twin.studies.programme import Hour
from twin.studies.report import of_point, of_study
from twin.studies.report.duhring import Cycle
from twin.studies.report.profiles import profiles
from twin.studies.search import optimise

STUDY = """
[objectives.colder]
maximise = "chiller.cooling_kW"
vary.chiller.cooling_water_in_C = { min = 28, max = 34 }
choose.cooling_water = ["series", "parallel"]

[values]"""


def headings(html):
    return re.findall(r"<h2>(.*)</h2>", html)


@pytest.mark.parametrize("name", ["single-effect", "double-lift", "double-effect"])
def test_the_charts_show_the_model_s_own_numbers(name):
    model = twin.load(name)
    named = model.specified({})
    network = Network(model, named)
    cycle = Cycle(network)
    assert cycle.closest[0] == pytest.approx(named["chiller.crystallization_margin_K"])
    assert {tuple(np.round(path[0], 6)) for path in cycle.solution} == {
        tuple(np.round(path[-1], 6)) for path in cycle.solution
    }, "the solution's loops are closed"
    assert {end for path in cycle.refrigerant for end in path} == set(cycle.vessels.values())
    drawn = profiles(network)
    assert {each.name for each in drawn} == {key.partition(".")[0] for key in named if key.endswith(".area_m2")}
    for each in drawn:
        ends = np.subtract(each.hot.temperatures, each.cold.temperatures[::-1])
        conductance = named[f"{each.name}.area_m2"] * named[f"{each.name}.coefficient_W_m2K"]
        assert conductance * np.diff(ends)[0] / np.log(ends[1] / ends[0]) == pytest.approx(each.heat, rel=0.02)


def test_a_plant_has_every_section_and_a_stopped_chiller_no_cycle(linhares):
    html = of_point(linhares, linhares.steady({}), {})
    assert {"Dühring chart", "Temperature profiles", "Energy", "Exergy", "States", "Prices"} <= set(headings(html))
    assert not re.search(r"<script|https?:|\bnan\b", html)
    stopped = of_point(linhares, linhares.steady({"chiller.enabled": 0}), {"chiller.enabled": 0})
    assert "Dühring chart" not in headings(stopped)
    assert "Exergy of the plant" in stopped
    assert "Exergy of the chiller" not in stopped


def test_a_model_without_streams_has_its_numbers_only():
    model = twin.load("store")
    assert headings(of_point(model, model.steady({}), {})) == ["Results", "Inputs", "Sizes"]


def test_a_study_gives_its_limits_and_structures(tmp_path):
    model = edited("models/single-effect.toml", tmp_path, ("\n[values]", STUDY))
    done = twin_command("optimise", model, "--objective", "colder", "--starts", 1, "--report", tmp_path / "out.html")
    assert done.returncode == 0, done.stderr
    html = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert re.search(r"at least 28.00 °C</td><td>\d\d.\d\d kW for 1 K", html)
    assert all(f"cooling_water = {way}</th>" in html for way in ("series", "parallel"))


def test_a_bad_name_is_refused_before_the_work(tmp_path):
    done = twin_command("solve", "no-such-model", "--report", tmp_path / "out.pdf")
    assert (done.returncode, "ends in .html" in done.stderr) == (2, True)


def test_the_margin_inside_a_falling_film_counts():
    model, _ = twin.load("fuel-cell-shelter").chosen({"exchangers": "tubes"})
    named = model.specified({})
    assert Cycle(Network(model, named)).closest[0] == pytest.approx(named["chiller.crystallization_margin_K"])
    html = of_point(model, named, {})
    assert all(words in html for words in ("costs.total_EUR", "absorber: 4.", "no exergy efficiency"))


def test_an_investment_is_appraised():
    model, _ = twin.load("superstructure").chosen({"plant": True})
    named = model.specified({})
    html = of_point(model, named, {})
    assert html.count(figure(appraisal(named).npv)) == 2, "by itself, and in the table of hours and tariffs"


def test_a_freezing_and_crystallizing_machine_is_still_drawn():
    model = twin.load("single-effect")
    html = of_point(model, model.steady({"chiller.chilled_water_kg_s": 0}), {})
    assert re.search(r"would freeze.*margin −\d", html, re.DOTALL)


def test_a_study_over_several_hours_says_which_it_draws(tmp_path):
    model = edited("models/single-effect.toml", tmp_path, ("\n[values]", STUDY))
    hours = [Hour(0.3, {"chiller.hot_water_in_C": 85}), Hour(0.7, {"chiller.hot_water_in_C": 91.5})]
    html = of_study(optimise(model, "colder", {"cooling_water": "series"}, hours=hours, starts=1))
    assert "70 % of the time" in html
    assert "91.50 °C" in html
