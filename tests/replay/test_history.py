"""A history with sensors, through the estimator."""

import json

import pandas as pd
import pytest

import twin
from tests.helpers import twin_command
from twin.replay.case import Schedule
from twin.replay.estimates import with_estimates
from twin.replay.question import pose

MARGIN, CLEAN = "chiller.crystallization_margin_K", "radiator.cleanliness_pct"


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    """Of the simulated plant, whose radiator fouls."""
    folder = tmp_path_factory.mktemp("recording")
    files = ["--record", folder / "record.csv", "--truth", folder / "truth.csv"]
    assert (
        twin_command("simulate-plant", "linhares", "--hours", 5, "--fault", "radiator-fouling@0.5", *files).returncode
        == 0
    )
    return folder


def test_the_replay_is_of_the_plant_as_it_was(recording, tmp_path):
    arguments = ["--history", recording / "record.csv", "--scenario", "clean-radiator", "-o", tmp_path / "out.csv"]
    found = json.loads(twin_command("replay", "linhares", *arguments, "--json").stdout)
    assert any("radiator" in text for text in found["estimated"]["findings"])
    truth = pd.read_csv(recording / "truth.csv").iloc[-60:].mean(numeric_only=True)
    baseline, clean = (pd.read_csv(tmp_path / name).iloc[-60:] for name in ("out.csv", "out.clean-radiator.csv"))
    as_filed = twin.simulate("linhares", history=recording / "record.csv", estimate=False).iloc[-60:]
    errors = [abs(run["plant.auxiliaries_kW"].mean() - truth["plant.auxiliaries_kW"]) for run in (baseline, as_filed)]
    assert errors[0] < 0.3 * errors[1]
    assert baseline[MARGIN].mean() == pytest.approx(truth[MARGIN], abs=3)
    assert (baseline[CLEAN].mean() < 45, CLEAN in clean) == (True, False)


@pytest.fixture
def short(recording, tmp_path):
    path = tmp_path / "short.csv"
    path.write_text("".join((recording / "record.csv").read_text().splitlines(keepends=True)[:30]))
    return path


def test_another_chiller_does_not_get_what_was_estimated_of_the_old_one(short, scenario):
    question = with_estimates(pose("linhares", history=short), None, lambda share: None)
    other = question.cases[0].under(scenario('chiller = "half-effect"'))
    old, new = (
        {*s.varying, *s.constants} for s in (Schedule(c, question.conditions) for c in (*question.cases, other))
    )
    assert {"chiller.rated_solution_kg_s", "chiller.sump_ratio", "absorber.air_kPa"} <= old - new
    assert {CLEAN, "tower.cleanliness_pct", "chiller.enabled"} <= new


def test_a_what_if_does_not_mislead_the_estimator(short, tmp_path):
    twin_command("estimate", "linhares", short, "-o", tmp_path / "alone.csv")
    twin_command("replay", "linhares", "--history", short, "--set", "chiller.enabled=0", "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.estimated.csv").read_bytes() == (tmp_path / "alone.csv").read_bytes()
    assert pd.read_csv(tmp_path / "out.csv")["chiller.cooling_kW"].max() < 1
