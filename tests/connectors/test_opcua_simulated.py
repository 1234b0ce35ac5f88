"""The link against asyncua, which is what the simulated plant's server is made with."""

import asyncio
import math
from itertools import pairwise

import pytest

from tests.connectors.peers import Background, Following, Relay, connector_for, design_point, free_port, shipped
from tests.helpers import eventually
from twin.connectors.opcua import feed, link
from twin.samples import Quality
from twin.simulator.server import serve

START, AIR, FLOW = 1_735_689_600.0, "coil.air_out_C", "chiller.hot_water_kg_s"


class Counting:
    """A set whose intake air tells the time, and whose flow meter fails in every fifth second."""

    def __init__(self):
        self.time = START
        self.advance(0)

    def advance(self, seconds):
        self.time += seconds
        self.readings = {name: design_point()[name] for name in shipped().tags} | {AIR: air(self.time)}
        if self.time % 5 == 0:
            self.readings[FLOW] = None


def air(time):
    return 10 + (time - START) / 1000


def start(background, port, sets=1):
    ready = []
    plants = {str(number + 1): Counting() for number in range(sets)}
    running = asyncio.run_coroutine_threadsafe(
        serve(shipped(), plants, port, 10, math.inf, ready.append), background.loop
    )
    eventually(lambda: ready or (running.done() and running.result()))


@pytest.fixture(scope="module")
def port():
    with Background() as background:
        start(background, port := free_port())
        yield port


def assert_every_second(samples):
    samples = sorted(samples, key=lambda sample: sample.time)
    assert {b.time - a.time for a, b in pairwise(samples)} == {1}
    for sample in samples:
        assert sample.values[AIR].value == pytest.approx(air(sample.time), abs=1e-9)
        assert (sample.values[FLOW].quality == Quality.BAD) == (sample.time % 5 == 0)
        assert sample.values["chiller.enabled"].quality == Quality.GOOD


def test_filled_samples_are_those_that_the_live_link_would_have_given(port):
    with Relay(port) as relay, Following(connector_for(relay.port, period=1, timeout_s=1), {"1": START}) as twin:
        for connections in (1, 2):
            eventually(lambda count=connections: twin.link.connections >= count)
            twin.next_sample()
            relay.silent = True
            eventually(lambda: twin.link.problem)
            relay.silent = False
        eventually(lambda: twin.link.connected)
        last = twin.next_sample().time
        eventually(lambda: sum(sample.time <= last for sample in twin.samples + twin.late) >= last - START, 30)
    assert twin.link.filled > 20
    assert twin.link.unfilled == 0
    assert_every_second([sample for sample in twin.samples + twin.late if sample.time <= last])


def test_a_history_that_takes_too_long_does_not_end_the_link(port, monkeypatch):
    class CancelledWithResultError(asyncio.CancelledError):
        """As asyncua raises when an answer and the cancellation come together."""

    async def endless(*_):
        try:
            yield await asyncio.Future()
        except asyncio.CancelledError:
            raise CancelledWithResultError from None

    monkeypatch.setattr(link, "fill", endless)
    monkeypatch.setattr(link, "_IN_ORDER_S", 0.1)
    monkeypatch.setattr(link, "_MOST_IN_ORDER", math.inf)
    with Following(connector_for(port, period=1), {"1": START - 5}) as twin:
        eventually(lambda: len(twin.samples) > 3, 20)
        assert twin.link.connections == 1


def test_after_the_plants_clock_is_set_back_samples_go_on(port):
    with Following(connector_for(port, period=1), {"1": START + 86400}) as twin:
        assert twin.next_sample().time < START + 86400
        assert twin.link.clock_steps == 1


def test_a_missing_node_or_a_wrong_unit_gives_no_number_and_is_tried_again(port, monkeypatch):
    monkeypatch.setattr(feed, "_RETRY", 0.1)
    mended, agrees = [], feed.engineering_units.agrees
    monkeypatch.setattr(feed.engineering_units, "agrees", lambda tag, unit: bool(mended) or agrees(tag, unit))
    connector = connector_for(port, period=1)
    exceptions = {AIR: {"node": "s=Set1.Intake.Temperature", "unit": "F"}, FLOW: {"node": "nsu=urn:none;s=Flow"}}
    connector.file = connector.file.model_validate(connector.file.model_dump() | {"exceptions": {"1": exceptions}})
    with Following(connector, {"1": START}) as twin:
        eventually(lambda: twin.link.filled and twin.samples + twin.late, 30)
        assert {sample.values[AIR].value for sample in twin.samples + twin.late} == {None}, "nor from the history"
        values = twin.next_sample().values
        assert {name for name, value in values.items() if value.value is None} == {AIR, FLOW}
        flow, air = sorted(twin.link.missing)
        assert 'Write unit = "°C"' in air
        assert flow == f"{FLOW} (nsu=urn:none;s=Flow): BadNodeIdUnknown"
        mended.append(True)
        twin.next_sample(lambda sample: sample.values[AIR].value is not None)
        assert (len(twin.link.missing), twin.link.connections) == (1, 1)
