import json

import numpy as np
import pandas as pd
import pytest

from tests.helpers import twin_command

MARGIN = "chiller.crystallization_margin_K"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("recorded")
    arguments = "--hours 2 --fault sensor-dropout@1:chiller.hot_water_out_C --record sensors.csv --truth truth.csv"
    assert twin_command("simulate-plant", "linhares", *arguments.split(), cwd=path).returncode == 0
    return path


@pytest.mark.parametrize("model", ["linhares", "single-effect"])
def test_it_estimates_each_recorded_time(folder, model):
    done = twin_command("estimate", model, "sensors.csv", "-o", f"{model}.csv", "--json", cwd=folder)
    assert done.returncode == 0, done.stderr
    estimates, truth = pd.read_csv(folder / f"{model}.csv"), pd.read_csv(folder / "truth.csv")
    assert list(estimates["time"]) == list(truth["time"])
    assert np.sqrt(np.mean((estimates[MARGIN] - truth[MARGIN]) ** 2)) < 2
    assert estimates[MARGIN + ".sigma"].min() >= 2
    assert estimates["replaced"].iloc[-1] == "chiller.hot_water_out_C"
    assert [finding["subject"] for finding in json.loads(done.stdout)["findings"]] == ["chiller.hot_water_out_C"]


def test_a_missing_inlet_is_not_taken_from_the_design(folder):
    pd.read_csv(folder / "sensors.csv").drop(columns="chiller.hot_water_in_C").to_csv(folder / "few.csv", index=False)
    done = twin_command("estimate", "single-effect", "few.csv", "-o", "none.csv", cwd=folder)
    assert (done.returncode, "chiller.hot_water_in_C" in done.stderr) == (2, True)
    assert not (folder / "none.csv").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("estimate cooling-tower sensors.csv", "no LiBr chiller"),
        ("estimate linhares sensors.csv -o sensors.csv", "is the history"),
        ("simulate-plant linhares --record r.csv --fault air-leek@1", "air-leak"),
        ("simulate-plant linhares --record r.csv --set chiller=half-efect", "Did you mean half-effect"),
        ("simulate-plant linhares --record r.csv --fault air-leak", "NAME@HOUR"),
        ("simulate-plant linhares --record r.csv --fault sensor-stuck@1:chiller.hot_water_C", "hot_water_in_C"),
    ],
)
def test_bad_input(folder, arguments, words):
    done = twin_command(*arguments.split(), cwd=folder)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
