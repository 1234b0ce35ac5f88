import json
import math
import time
from contextlib import closing
from dataclasses import replace

import httpx
import pytest

from tests.connectors.databases import PASSWORD, influxdb, mock_server, settings_file, victoria_metrics
from tests.helpers import eventually
from twin import InputError
from twin.connectors.influxdb import InfluxError
from twin.connectors.influxdb_feed import InfluxFeed
from twin.connectors.influxdb_file import load_influxdb
from twin.connectors.influxdb_history import read_history, stored_sets
from twin.samples import UNKNOWN, Quality, Sample, Value
from twin.storage.records import Layout
from twin.storage.store import Store

LAYOUT = Layout(["a.x_C"], ["a.x_C", "b.y_K"], 10.0, {})
BEGIN = time.time() // 3600 * 3600 - 86400


def add(store, steps, set_id="1", layout=LAYOUT):
    """Whole numbers come first, and there are bad and uncertain values."""
    with store.writing():
        for step in steps:
            reading = {3: UNKNOWN, 4: Value(1e-7, Quality.UNCERTAIN)}.get(step % 7, Value(step / 3))
            at, results = BEGIN + 10 * step + 0.25, {"a.x_C": reading, "b.y_K": Value(float(step), sigma=math.pi)}
            store.add(layout, Sample(set_id, at, {"a.x_C": reading}), Sample(set_id, at, results))
    for _ in range(10):
        store.tidy()


def drain(path, store):
    """With a new feed each time, as after a restart."""
    with closing(InfluxFeed(load_influxdb(path), store)) as feed:
        while feed.send_some():
            pass
    return feed


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path, simulated=True)) as store:
        yield store


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with influxdb(tmp_path_factory.mktemp("influxdb")) as server:
        yield server


def test_outages_lose_and_double_nothing(server, store, tmp_path):
    path = settings_file(tmp_path, server.url)
    for first in (0, 800, 1600):
        add(store, range(first, first + 50))
        drain(path, store)
        server.stop()
        add(store, range(first + 50, first + 800))
        add(store, [first], "2")
        with pytest.raises(InfluxError, match="cannot be reached"):
            drain(path, store)
        server.start()
        assert drain(path, store).waiting == 0
    add(store, [-5], layout=replace(LAYOUT, late=True))
    drain(path, store)
    settings = load_influxdb(path)
    assert stored_sets(settings) == ["1", "2"]
    assert list(read_history(settings, "1")) == list(store.reader.readings("1"))
    assert len(list(read_history(settings, "1", late=True))) == 2401
    span = BEGIN + 100, BEGIN + 900
    assert list(read_history(settings, "1", *span, results=True)) == list(store.reader.results("1", *span))
    assert list(read_history(settings, "x' OR set_id = '1")) == []


def test_points_have_their_format_and_a_later_one_is_refused(server, store, tmp_path):
    add(store, [1])
    path = settings_file(tmp_path, server.url, plant="later")
    drain(path, store)
    assert server.ask("SELECT format FROM twin WHERE plant = 'later'")[0]["values"][0][1] == 1
    line = f"twin_readings,plant=later,set_id=1 a.x_C=1,format=2 {BEGIN:.0f}"
    httpx.post(f"{server.url}/write?db=twin&precision=s", content=line, auth=("twin", PASSWORD)).raise_for_status()
    with pytest.raises(InputError, match="Upgrade"):
        list(read_history(load_influxdb(path), "1"))


def test_a_request_that_is_too_large_is_split(server, store, tmp_path):
    names = [f"part.signal_{number}" for number in range(100)]
    with store.writing():
        for step in range(100):
            sample = Sample("1", BEGIN + step, dict.fromkeys(names, Value(math.pi)))
            store.add(Layout(names, names, 1.0, {}), sample, sample)
    path = settings_file(tmp_path, server.url, plant="large")
    assert drain(path, store).rejected == 0
    assert list(read_history(load_influxdb(path), "1")) == list(store.reader.readings("1"))


def test_rejected_points_hold_up_no_others(server, store, tmp_path):
    line = f'twin,plant=other,set_id=1 c.z="text" {BEGIN:.0f}'
    httpx.post(f"{server.url}/write?db=twin&precision=s", content=line, auth=("twin", PASSWORD)).raise_for_status()
    sample = Sample("1", BEGIN + 1, {"c.z": Value(1.0)})
    with store.writing():
        store.add(Layout([], ["c.z"], 10.0, {}), sample, sample)
    add(store, [1, 2])
    path = settings_file(tmp_path, server.url, plant="conflict")
    assert drain(path, store).rejected == 1
    assert len(list(read_history(load_influxdb(path), "1", results=True))) == 2


@pytest.mark.parametrize(
    ("old", "new", "words"), [('"twin"\npass', '"other"\npass', "401"), ('t = "twin"', 't = "none"', "not found")]
)
def test_a_wrong_login_or_bucket_is_told_and_loses_nothing(server, store, tmp_path, old, new, words):
    add(store, [1])
    path = settings_file(tmp_path, server.url)
    path.write_text(path.read_text().replace(old, new))
    for attempt in (lambda: drain(path, store), lambda: list(read_history(load_influxdb(path), "1"))):
        with pytest.raises(InputError, match=words) as caught:
            attempt()
        assert PASSWORD not in str(caught.value)


def test_the_v2_route_on_victoria_metrics(store, tmp_path):
    add(store, range(400))
    with victoria_metrics(tmp_path) as server:
        drain(settings_file(tmp_path, server.url, api=2), store)
        httpx.get(f"{server.url}/internal/force_flush")
        query = {"match[]": '{__name__="twin_b.y_K",set_id="1"}'}
        text = eventually(lambda: httpx.get(f"{server.url}/api/v1/export", params=query).text)
    assert json.loads(text)["values"] == list(range(400))
    assert json.loads(text)["timestamps"] == [1000 * BEGIN + 10_000 * step + 250 for step in range(400)]


@pytest.mark.parametrize("status", [400, 429, 503])
def test_a_server_that_refuses_everything_is_sent_it_all_later(store, tmp_path, status):
    statuses, taken = [status], []

    def answer(path, headers, body):
        assert path == "/api/v2/write?org=o&bucket=twin&precision=ms"
        assert headers["Authorization"] == f"Token {PASSWORD}"
        result = 400 if "b.y_K=2.0" in body and statuses[-1] == 204 else statuses[-1]
        taken.extend(body.splitlines() if result == 204 else [])
        return result

    add(store, range(5))
    with mock_server(answer) as url:
        path = settings_file(tmp_path, url, api=2)
        with pytest.raises(InfluxError, match=str(status)):
            drain(path, store)
        statuses.append(204)
        assert drain(path, store).rejected == 1
        drain(path, store)
    assert len([line for line in taken if not line.startswith("twin_probe")]) == 9


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("http://", "http://twin:hunter2@", "no login"),
        ('{ file = "secret" }', '"hunter2"', "does not stand in this file"),
        ("api = 1", "api = 2", "needs `org`"),
        ("bucket", "buckett", "Did you mean bucket"),
    ],
)
def test_a_wrong_file(tmp_path, old, new, words):
    path = settings_file(tmp_path, "http://127.0.0.1:1")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words) as caught:
        load_influxdb(path)
    assert "hunter2" not in str(caught.value)
