"""`twin replay` and `twin sweep`, as a user runs them."""

import json
import os
import random
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pandas as pd
import psutil
import pytest

from tests.helpers import edited, eventually, twin_command
from twin import cache

HOSTILE = "=1+1 <script>alert(1)</script> $x^$"


@contextmanager
def started(*arguments):
    """In a group of its own, as a terminal would start it."""
    command = [sys.executable, "-m", "twin", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            yield process
        finally:
            process.kill()


def interrupt(process):
    children = psutil.Process(process.pid).children()
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    eventually(lambda: not any(child.is_running() and child.status() != "zombie" for child in children))


def test_scenarios_stand_beside_the_baseline_and_the_same_input_gives_the_same_bytes(scenario, weather, tmp_path):
    off = scenario(f"title = '{HOSTILE}'\nvalues.chiller.enabled = 0", "off")
    arguments = ["replay", "linhares", "--weather", weather(range(9)), "--scenario", off, "--scenario", "larger-tower"]
    runs = [
        twin_command(
            *arguments, "-o", tmp_path / run / "out.parquet", "--report", tmp_path / run / "out.html", "--json"
        )
        for run in "ab"
    ]
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / run).iterdir()} for run in "ab")
    assert set(first) == {"out.parquet", "out.off.parquet", "out.larger-tower.parquet", "out.html"}
    assert (first, runs[0].stdout) == (second, runs[1].stdout)

    found = json.loads(runs[0].stdout)
    stopped, table = found["scenarios"]["off"], pd.read_parquet(tmp_path / "a/out.off.parquet")
    assert stopped["totals"]["plant.net_MWh"] == pytest.approx(8e-3 * table["plant.net_kW"].mean(), rel=1e-3)
    assert (
        stopped["difference"]["plant.net_MWh"] == stopped["totals"]["plant.net_MWh"] - found["totals"]["plant.net_MWh"]
    )
    assert found["scenarios"]["larger-tower"]["crossover_fuel_USD_kg"] is None
    price = f"--set=prices.fuel_USD_kg={stopped['crossover_fuel_USD_kg']}"
    again = json.loads(twin_command(*arguments[:-2], price, "--json").stdout)["scenarios"]["off"]
    assert abs(again["difference"]["plant.earnings_USD"]) < 1e-6 * abs(stopped["difference"]["plant.earnings_USD"])

    page = first["out.html"].decode()
    assert "=1+1 &lt;script&gt;alert(1)&lt;/script&gt; $x^$" in page
    assert not re.search(r"<script|<link|\bsrc=|https?:", page)
    assert all(words in page for words in ("CO₂", "2024-01-31", "2024-02-01", "Duration curves", "Trends"))


def test_a_failed_scenario_does_not_lose_the_others(scenario, tmp_path):
    edited("models/store.py", tmp_path)
    model, hot = edited("models/store.toml", tmp_path), scenario("values.store.outside_C = 1e6", "hot")
    done = twin_command("replay", model, "--hours", 1, "--scenario", hot, "-o", tmp_path / "out/a.csv", "--json")
    assert (done.returncode, [path.name for path in (tmp_path / "out").iterdir()]) == (1, ["a.csv"])
    assert "No steady state" in json.loads(done.stdout)["scenarios"]["hot"]["error"]
    (tmp_path / "out/a.hot.csv").write_text("older")
    again = twin_command("replay", model, "--hours", 1, "--scenario", hot, "-o", tmp_path / "out/a.csv")
    assert ["a.hot.csv is still that of an earlier run" in run.stderr for run in (done, again)] == [False, True]


@pytest.mark.parametrize("more", [[], ["--scenario", "no-chiller", "--workers", 2]])
def test_ctrl_c_leaves_the_older_file_and_nothing_else(tmp_path, more):
    (tmp_path / "out.csv").write_text("older")
    arguments = ["--hours", 80_000, "-o", tmp_path / "out.csv", "--report", tmp_path / "out.html", *more]
    with started("replay", "linhares", *arguments) as process:
        eventually(lambda: any(path.stat().st_size for path in tmp_path.glob("*/*/out.csv")))
        interrupt(process)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.csv": "older"}


def unseen():
    """A setting that no earlier run of the tests has left in the cache."""
    return f"--set=prices.water_USD_t={random.SystemRandom().random()}"


def test_an_interrupted_sweep_resumes(tmp_path, linhares):
    arguments = ["sweep", "linhares", "--hours", 24, "--vary", "engine.demand_kW=5000:9000:9", unseen()]
    arguments += ["--workers", 1, "-o", tmp_path / "out.csv"]
    before = set(cache.folder().glob("*.case"))
    with started(*arguments) as process:
        eventually(lambda: set(cache.folder().glob("*.case")) - before)
        interrupt(process)
    assert list(tmp_path.iterdir()) == []
    done = twin_command(*arguments)
    assert 0 < int(re.match(r"(\d+) of the 9 cases were done before", done.stderr)[1]) < 9
    rows = pd.read_csv(tmp_path / "out.csv").iloc[::4]
    expected = [24e-3 * linhares.solve({"engine.demand_kW": demand})["plant.net_kW"] for demand in (5000, 7000, 9000)]
    assert rows["plant.net_MWh"].tolist() == pytest.approx(expected, rel=1e-5)


def test_a_failed_case_has_its_row_and_text_stays_text(scenario, tmp_path):
    edited("models/store.py", tmp_path)
    arguments = ["--hours", 1, "--vary", "store.outside_C=30,1e6", "--scenario", scenario("", "=1+1"), "--workers", 1]
    done = twin_command("sweep", edited("models/store.toml", tmp_path), *arguments, "-o", tmp_path / "out.csv")
    assert done.returncode == 1
    assert "2 of the 4 cases failed" in done.stderr
    rows = pd.read_csv(tmp_path / "out.csv")
    assert rows["scenario"].tolist() == ["baseline", "'=1+1"] * 2
    assert rows["error"].isna().tolist() == rows["replay.counted_h"].notna().tolist() == [True, True, False, False]


def test_a_monte_carlo_run_on_a_dask_cluster(linhares, scenario):
    distributed = pytest.importorskip("distributed")
    arguments = ["--hours", 1, "--vary", "prices.fuel_USD_kg=uniform:0.1:0.3", "--samples", 3, unseen(), "--json"]
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **options) as cluster:
        done = twin_command(
            "sweep", "linhares", *arguments, "--scenario", "no-chiller", "--scheduler", cluster.scheduler_address
        )
        assert cluster.scheduler.n_tasks == 6
    found, fuel = json.loads(done.stdout), 3600 * linhares.solve()["engine.fuel_kg_s"]
    costs = [case["totals"]["plant.fuel_cost_USD"] for case in found["cases"][::2]]
    assert costs == pytest.approx([fuel * case["point"]["prices.fuel_USD_kg"] for case in found["cases"][1::2]])
    assert found["percentiles"][0]["totals"]["plant.fuel_cost_USD"][1] == sorted(costs)[1]
    assert found["percentiles"][1]["totals"]["plant.net_MWh.difference"][2] < -1
