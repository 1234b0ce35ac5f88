"""What can be checked of deploy/ without Docker, Grafana or a running systemd. docs/deploy.md says what was not."""

import json
import re
import subprocess
import sys

import typer

from tests.connectors.databases import influxdb, settings_file
from tests.helpers import ROOT, system_program
from twin.cli import app
from twin.connectors.connector_file import load_connector
from twin.connectors.influxdb import QUALITY, RESULTS, SIGMA, Influx
from twin.connectors.influxdb_file import load_influxdb

DEPLOY = ROOT / "deploy"


def test_each_variable_is_an_option_of_the_service():
    options = {parameter.envvar for parameter in typer.main.get_command(app).commands["serve"].params}
    for name in ("Dockerfile", "compose.yaml", "plant-twin.service", "healthcheck.py"):
        used = set(re.findall(r"TWIN_[A-Z_]+", (DEPLOY / name).read_text()))
        assert used
        assert used - options <= {"TWIN_CACHE"}, name


def test_systemd_accepts_the_unit_and_finds_it_hardened(tmp_path):
    analyze, unit = system_program("systemd-analyze"), tmp_path / "plant-twin.service"
    unit.write_text((DEPLOY / unit.name).read_text().replace("/opt/plant-twin/bin/twin", sys.executable))
    verified = subprocess.run([analyze, "verify", unit], capture_output=True, text=True)
    assert (verified.returncode, unit.name in verified.stderr) == (0, False), verified.stderr
    subprocess.run([analyze, "security", "--offline=true", "--threshold=20", unit], check=True, capture_output=True)


def test_each_query_of_the_dashboard_finds_the_twins_signals(tmp_path):
    assert load_influxdb(DEPLOY / "influxdb.toml").server.bucket == "twin"
    connector = load_connector("linhares")
    names = {*connector.tags, *(signal.name for signal in connector.plan.own_model.shown)}
    names |= {f"{name}.expected" for name in connector.tags}
    fields = ",".join(f"{name}{suffix}=1" for name in names for suffix in ("", SIGMA, QUALITY))
    dashboard = json.loads((DEPLOY / "grafana/dashboards/plant-twin.json").read_text())
    variables = {"$plant": "test", "$set": "1", "$timeFilter": "time >= 0ms AND time < 30s", "$__interval": "10s"}

    def ask(query):
        return server.ask(re.sub(r"\$\w+", lambda found: variables[found[0]], query))

    with influxdb(tmp_path) as server:
        lines = [f"{RESULTS},plant=test,set_id={set_id} {fields} {ms}" for set_id in (1, 12) for ms in (0, 20_000)]
        Influx(load_influxdb(settings_file(tmp_path, server.url))).write(lines)
        choices = [[row[1] for row in ask(each["query"])[0]["values"]] for each in dashboard["templating"]["list"]]
        assert choices == [["test"], ["1", "12"]]
        for panel in dashboard["panels"]:
            for target in panel["targets"]:
                series = ask(target["query"])
                assert len(series) == (2 if "each set" in panel["title"] else 1)
                assert [row[1] is None for row in series[0]["values"]] == [False, True, False], "a gap stays one"
