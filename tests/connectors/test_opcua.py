"""The connector file, and how readings become samples."""

import ast
import re

import pytest
from asyncua import ua

from tests.helpers import ROOT, edited
from twin import InputError
from twin.connectors.connector_file import load_connector
from twin.connectors.opcua import engineering_units
from twin.connectors.opcua.values import reading
from twin.connectors.sampler import Sampler
from twin.samples import UNKNOWN, Quality, Value

HUMIDITY, PRESSURE = "ambient.relative_humidity_pct", "ambient.pressure_kPa"
OWN_SERVERS = ("read_only_server.py", "address_space.py", "server.py")


@pytest.fixture(scope="module")
def connector():
    return load_connector("linhares")


@pytest.mark.parametrize(
    ("name", "raw", "status", "expected"),
    [
        (PRESSURE, 1010.0, "Good", (101.0, "good")),
        (PRESSURE, 1010, "UncertainSensorNotAccurate", (101.0, "uncertain")),
        (PRESSURE, 1010.0, "BadSensorFailure", (None, "bad")),
        (PRESSURE, 101.0, "Good", (None, "bad")),
        (PRESSURE, float("nan"), "Good", (None, "bad")),
        (PRESSURE, "1010", "Good", (None, "bad")),
        (HUMIDITY, 101.0, "Good", (100.0, "good")),
        (HUMIDITY, 140.0, "Good", (None, "bad")),
        ("chiller.hot_water_kg_s", -0.05, "Good", (0.0, "good")),
        ("chiller.enabled", True, "Good", (1.0, "good")),
        ("chiller.enabled", 0.5, "Good", (None, "bad")),
        ("engine.manifold_C", -9999.0, "Good", (None, "bad")),
        ("turbocharger.speed_rpm", 1e30, "Good", (None, "bad")),
        ("engine.fuel_kg_s", -9999.0, "Good", (None, "bad")),
    ],
)
def test_a_reading_is_converted_and_judged(connector, name, raw, status, expected):
    value = reading(connector.tags[name], ua.DataValue(ua.Variant(raw), ua.StatusCode(getattr(ua.StatusCodes, status))))
    assert (value.value, value.quality) == pytest.approx(expected)


def begun(**first):
    """A sampler of one set whose first sample, at 95, had these values. Points are numbered in their order."""
    sampler = Sampler({"1": {name: place for place, name in enumerate([*first, "silent"])}}, period=10)
    sampler.tick(95)
    for place, value in enumerate(first.values()):
        sampler.add(place, value)
    assert [sample.time for sample in sampler.samples(95)] == [95]
    return sampler


def until(sampler, time, name):
    sampler.tick(time)
    return [(s.time, s.values[name].value, s.values[name].quality) for s in sampler.samples(time)]


def test_a_sample_has_the_value_in_force_at_its_time():
    sampler = begun(a=Value(0.0, source_time=90), constant=Value(7.0, source_time=3))
    for time in (100, 111, 120):
        sampler.add(0, Value(float(time), source_time=time))
    assert sampler.newest("1")["a"].value == 120
    sampler.tick(120)
    samples = list(sampler.samples(120))
    assert [(s.time, s.values["a"].value, s.values["constant"]) for s in samples] == [
        (time, value, Value(7.0, Quality.GOOD, 3)) for time, value in ((100, 100), (110, 100), (120, 120))
    ]
    assert samples[0].values["silent"] == UNKNOWN


def test_a_source_clock_that_is_set_back_does_not_leave_the_older_value_as_good():
    sampler = begun(a=Value(1.0, source_time=94))
    sampler.add(0, Value(2.0, source_time=70))
    assert until(sampler, 100, "a") == [(100, 2, "uncertain")]
    sampler.add(0, Value(3.0, source_time=85))
    assert until(sampler, 110, "a") == [(110, 3, "uncertain")]
    sampler.add(0, Value(4.0, source_time=95))
    assert until(sampler, 120, "a") == [(120, 4, "good")]


@pytest.mark.parametrize(("source_time", "quality"), [(None, "good"), (140, "good"), (9e9, "uncertain")])
def test_a_time_that_is_absent_or_ahead_does_not_hold_up_a_value(source_time, quality):
    sampler = begun(a=Value(1.0, source_time=94))
    sampler.add(0, Value(2.0, source_time=source_time))
    assert until(sampler, 100, "a") == [(100, 2, quality)]


def test_a_value_from_the_future_is_good_once_the_clock_has_come_near():
    sampler = begun(setpoint=Value(7.0, source_time=170))
    assert until(sampler, 100, "setpoint") == [(100, 7, "uncertain")]
    assert until(sampler, 110, "setpoint") == [(110, 7, "good")]


def test_one_template_covers_sets_groups_and_exceptions(tmp_path):
    changes = [
        ('["1"]', '["1", "2", "3"]'),
        ("\n[opcua]", '\n[groups]\nEast = ["1", "2"]\nWest = ["3"]\n[opcua]'),
        ("s=Weather.Humidity", "s={group}.Humidity"),
        (
            "[values]",
            '[exceptions.2]\nengine.exhaust_C = { node = "i=7", unit = "F", scale = 0.1, offset = 2 }\n[values]',
        ),
    ]
    points, sets = load_connector(edited("connectors/linhares.toml", tmp_path, *changes)).points()
    assert [points[own[HUMIDITY]].node for own in sets.values()] == [
        f"s={g}.Humidity" for g in ("East", "East", "West")
    ]
    assert len({own[PRESSURE] for own in sets.values()}) == 1
    odd, usual = (points[sets[name]["engine.exhaust_C"]] for name in "23")
    assert (odd.node, usual.node) == ("i=7", "s=Set3.Exhaust.AfterTurbine")
    assert reading(odd.tag, ua.DataValue(ua.Variant(2100))).value == pytest.approx(100)


@pytest.mark.parametrize(
    ("name", "code", "shown", "agrees"),
    [
        (PRESSURE, "MBR", "", True),
        (PRESSURE, "KPA", "kPa", False),
        (PRESSURE, "PS", "", False),
        (PRESSURE, "", "hPa", True),
        (PRESSURE, "", "kgf/cm2", None),
        (PRESSURE, "", "", True),
        ("engine.charge_air_kPa", "BAR", "bar(g)", False),
        ("engine.exhaust_C", "KEL", "K", False),
        ("engine.exhaust_C", "", "Deg F", False),
        ("chiller.hot_water_kg_s", "MQH", "", False),
    ],
)
def test_the_unit_that_a_server_states_is_compared(connector, name, code, shown, agrees):
    stated = ua.EUInformation(UnitId=int.from_bytes(code.encode()) or -1, DisplayName=ua.LocalizedText(shown))
    assert engineering_units.agrees(connector.tags[name], engineering_units.label(stated)) is agrees


def test_no_code_that_talks_to_the_plant_can_write():
    """Only the twin's own server and the simulated plant write, each to its own nodes, and neither has a client."""
    changing = re.compile(
        r"write(?!_text|_bytes)|^call(_|$|request|method)|history_?update|set_(value|attribute|writable)|send_request"
        r"|(add|delete)_?(nodes|references)|^get_node$|^nodes$"
    )
    clients = []
    for path in (ROOT / "twin").rglob("*.py"):
        tree = list(ast.walk(ast.parse(text := path.read_text(encoding="utf-8"))))
        imported = {
            alias.name for node in tree if isinstance(node, ast.Import | ast.ImportFrom) for alias in node.names
        }
        if path.parent.name != "opcua" and not re.search(r"(import|from) asyncua", text):
            continue
        if path.name in OWN_SERVERS:
            assert not re.search(r"\b(Client|uaclient|Access|Session)\b", text), path
            continue
        clients += [path.name] * ("Client" in imported)
        used = {node.attr for node in tree if isinstance(node, ast.Attribute)} | imported
        assert [name for name in used if changing.search(name.lower())] == [], path
    assert clients == ["access.py"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('security = "none"', "", "opcua.security is missing"),
        ('unit = "hPa"', 'unit = "kW"', "kW cannot be converted to kPa"),
        ('unit = "hPa"', 'unit = "hpa"', "no unit 'hpa'"),
        ("engine.exhaust_C", "engine.exaust_C", "Did you mean engine.exhaust_C"),
        ("ambient.temperature_C =", "# ", "nothing gives ambient.temperature_C"),
        ('"s=Weather.Humidity"', '"ns=2;s=Weather.Humidity"', "namespace"),
        ('["1"]', '["1", "1"]', "twice"),
        ("[values]", "[values]\nchiller.enabled = 1", "in both"),
        ('= "none"', '= "sign"', "security needs certificate, private_key, trusted"),
        ('= "none"', '= "none"\nuser = "a"\npassword = { env = "B" }', "protects nothing"),
        ('= "none"', '= "none"\npassword = "hunter2"', "a secret does not stand in this file"),
        ("//127", "//me:hunter2@127", "no user or password"),
        (":4840", ":70000", "opc.tcp://HOST:PORT"),
        ("[values]", '[groups]\nA = ["1", "9"]\n[values]', "the set 9, which is not in"),
        ("[values]", "[groups]\nA = []\n[values]", "no group holds the set 1"),
        ("[values]", '[exceptions.1]\nengine.exaust_C = "i=1"\n[values]', "Did you mean engine.exhaust_C"),
        ("Weather.Humidity", "{group}.Humidity", "no \\[groups\\] table"),
        ("Set{set}.LT", "Set{Set}.LT", "write {Set} as"),
        ("s=Weather.Humidity", "i=99999999999", "whole number"),
        ("[values]", '[publish]\nhost = "0.0.0.0"\n[values]', "needs encryption and logins"),
    ],
)
def test_a_faulty_connector_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"linhares\.toml.*{words}") as raised:
        load_connector(edited("connectors/linhares.toml", tmp_path, (old, new)))
    assert "hunter2" not in str(raised.value)
