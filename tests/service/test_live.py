"""The product as it is run: separate processes, real OPC UA, SQLite and HTTP."""

import json
from itertools import islice

import pytest
from asyncua.sync import Client
from prometheus_client.parser import text_string_to_metric_families

from tests.helpers import eventually, twin_command
from twin.connectors.opcua.results import NAMESPACE
from twin.storage.reader import Reader

MARGIN = "chiller.crystallization_margin_K"


def test_the_api_gives_measured_expected_and_the_margin(demo):
    assert [entry["id"] for entry in demo.get("/api/sets").json()] == ["1", "2"]
    state = demo.get("/api/sets/2").json()
    signals = state["signals"]
    assert 5 < signals[MARGIN]["value"] < 60
    assert signals["engine.exhaust_C"]["source_time"] == state["time"]
    assert 0 < abs(signals["engine.exhaust_C"]["value"] - signals["engine.exhaust_C.expected"]["value"]) < 20
    assert 0.5 < signals["chiller.cop"]["value"] < 0.9
    assert signals["plant.net_kW"]["quality"] == "good"
    health = demo.get("/healthz").json()
    assert (health["status"], health["failed_steps"]) == ("ok", 0)
    assert eventually(lambda: demo.get("/api/sets/2/advice").json()["target"])["engine.demand_kW"] > 8545


def test_history_is_what_was_served_and_stored(demo):
    state = demo.get("/api/sets/1").json()
    history = demo.get(f"/api/sets/1/history?signal={MARGIN}&from={state['time']}&to={state['time']}").json()
    served = {key: [state["signals"][MARGIN][key]] for key in ("value", "sigma", "quality")}
    assert history == {"time": [state["time"]], "thinned": False, **served}
    assert len(demo.get("/api/sets/1/history", params={"signal": MARGIN}).json()["time"]) >= 15
    assert eventually(lambda: Reader(demo.data).events("advice", "1"))


def test_a_backup_while_it_runs(demo, tmp_path):
    served = len(demo.get("/api/sets/1/history", params={"signal": MARGIN}).json()["time"])
    assert twin_command("backup", tmp_path / "copy.sqlite", "--data", demo.data).returncode == 0
    copied = list(Reader(tmp_path / "copy.sqlite").results("1"))
    assert len(copied) >= served
    assert copied == list(islice(Reader(demo.data).results("1"), len(copied)))


def test_the_overview_and_the_metrics_have_every_set(demo):
    overview = demo.get("/api/overview").json()
    assert [entry["id"] for entry in overview["sets"] if 5 < entry["signals"][MARGIN]["value"] < 60] == ["1", "2"]
    assert list(demo.get("/api/overview?signal=chiller.cop").json()["sets"][0]["signals"]) == ["chiller.cop"]
    assert demo.get("/api/sets/1/tags").json()["engine.exhaust_C"]["value"] > 200
    samples = [s for family in text_string_to_metric_families(demo.get("/metrics").text) for s in family.samples]
    assert [s.labels["set"] for s in samples if s.labels.get("signal") == MARGIN and 5 < s.value < 60] == ["1", "2"]
    assert next(s.value for s in samples if s.name == "twin_sample_delay_seconds_count") > 30


def test_values_are_pushed_with_a_heartbeat(demo):
    events = {}
    with demo.stream("GET", "/api/stream?set=2", headers={"Accept": "text/event-stream"}) as response:
        lines = response.iter_lines()
        while min(len(events.get(name, ())) for name in ("heartbeat", "set", "overview")) < 2:
            if (line := next(lines)).startswith("event: "):
                events.setdefault(line[7:], []).append(json.loads(next(lines).removeprefix("data: ")))
    assert events["set"][0]["time"] < events["set"][1]["time"]
    assert events["set"][0].keys() == demo.get("/api/sets/2").json().keys()
    assert demo.get("/api/stream").text.count("event: heartbeat") == 1


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("/api/sets/9", 404, "The sets are 1, 2"),
        ("/api/sets/1/history?signal=chiller.cp", 404, "Did you mean chiller.cop"),
        ("/api/sets/1/history?signal=chiller.cop&from=2025-01-01T00:00", 422, "timezone"),
        ("/openapi.json", 200, "/api/sets/{id}/advice"),
    ],
)
def test_requests(demo, path, status, words):
    response = demo.get(path)
    assert response.status_code == status
    assert words in response.text


def test_a_second_twin_cannot_use_the_same_folder_or_port(demo):
    assert "in use" in twin_command("demo", "--port", 0, "--data", demo.data).stderr
    assert "--port" in twin_command("demo", "--port", demo.base_url.port).stderr


def test_the_diagnosis_and_the_meaning_of_every_signal(demo):
    diagnosis = eventually(lambda: (found := demo.get("/api/sets/1/diagnosis").json())["losses"] and found)
    sensor = diagnosis["sensors"]["chiller.chilled_water_out_C"]
    assert (sensor["state"], sensor["residual"]) == ("good", pytest.approx(sensor["reading"] - sensor["estimate"]))
    described, served = demo.get("/api/plant").json()["signals"], demo.get("/api/sets/1").json()["signals"]
    assert described.keys() == served.keys()
    assert described["chiller.time_to_limit_s"]["unit"] == "s"
    assert served[MARGIN]["sigma"] > 2


def test_its_own_opc_ua_server_has_what_the_api_has(demo):
    with Client(demo.opcua, timeout=60) as client:
        index = client.get_namespace_index(NAMESPACE)
        shown = client.get_node(f"ns={index};s=2/Estimates/{MARGIN}").read_data_value(False)
    at = shown.SourceTimestamp.isoformat()
    history = demo.get("/api/sets/2/history", params={"signal": MARGIN, "from": at, "to": at}).json()
    assert history["value"] == [shown.Value.Value]
