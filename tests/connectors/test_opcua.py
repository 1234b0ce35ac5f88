"""The link against a small asyncua server on loopback, and the sampler and connector file behind it."""

import asyncio
import contextlib
from datetime import UTC, datetime

import pytest
from asyncua import Server, ua

from tests.helpers import edited
from twin import InputError
from twin.connectors.connector_file import load_connector
from twin.connectors.opcua import Link, reading
from twin.connectors.sampler import Sampler
from twin.samples import UNKNOWN, Quality, Value

HUMIDITY, PRESSURE = "ambient.relative_humidity_pct", "ambient.pressure_kPa"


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


def test_a_sample_has_the_value_in_force_at_its_time():
    sampler = Sampler(["1"], ["a", "constant", "silent"], period=10)
    for time in (120, 100, 111):
        sampler.add("1", "a", Value(float(time), source_time=time))
    sampler.add("1", "constant", Value(7.0, source_time=3))
    samples = [*sampler.samples(100, 120), *sampler.samples(120, 120)]
    assert [(s.time, s.values["a"].value, s.values["constant"].value) for s in samples] == [
        (100, 100, 7),
        (110, 100, 7),
        (120, 120, 7),
    ]
    assert samples[0].values["silent"] == UNKNOWN


def test_times_in_the_future_or_absent_do_not_hold_up_a_value():
    sampler = Sampler(["1"], ["future", "timeless"], period=10)
    sampler.add("1", "future", Value(1.0, source_time=9e9))
    sampler.add("1", "timeless", Value(2.0))
    (sample,) = sampler.samples(100, 100)
    assert sample.values == {"future": Value(1.0, Quality.UNCERTAIN, 9e9), "timeless": Value(2.0)}


def test_a_jump_of_the_clock_is_a_gap():
    sampler = Sampler(["1"], ["a"], period=10)
    assert [s.time for clock in (100, 9e5, 200, 210) for s in sampler.samples(clock, clock)] == [100, 9e5, 200, 210]


@contextlib.asynccontextmanager
async def plant(port, pressure, other_namespaces):
    server = Server()
    await server.init()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
    for number in range(other_namespaces):
        await server.register_namespace(f"urn:other:{number}")
    index = await server.register_namespace("urn:plant-twin:simulated-plant")
    node = await server.nodes.objects.add_variable(ua.NodeId("Weather.Pressure", index), "pressure", 0.0)
    await node.write_value(ua.DataValue(ua.Variant(pressure), SourceTimestamp=datetime(2024, 1, 1, tzinfo=UTC)))
    async with server:
        yield server.bserver.port


def test_the_link_survives_a_restart_that_renumbers_the_namespaces(tmp_path):
    samples = []

    async def until(condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.05)

    async def story():
        async with plant(0, 1010.0, 0) as port:
            changes = (":4840", f":{port}"), ('clock = "s=Plant.Clock"', ""), ("period_s = 10", "period_s = 1")
            link = Link(load_connector(edited("connectors/linhares.toml", tmp_path, *changes)), samples.append)
            task = asyncio.create_task(link.run())
            await until(lambda: samples)
            assert samples[0].values[PRESSURE] == Value(101.0, Quality.GOOD, 1704067200.0)
            assert samples[0].values[HUMIDITY] == UNKNOWN
            assert f"{HUMIDITY} (s=Weather.Humidity)" in link.missing
        await until(lambda: link.problem)
        async with plant(port, 990.0, 2):
            await until(lambda: samples[-1].values[PRESSURE].value == 99.0)
            assert link.problem is None
            task.cancel()
            await asyncio.gather(task, return_exceptions=True)

    asyncio.run(story())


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
    ],
)
def test_a_faulty_connector_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"linhares\.toml.*{words}"):
        load_connector(edited("connectors/linhares.toml", tmp_path, (old, new)))
