"""What a subscription and a history make of answers that no healthy server gives on demand."""

import asyncio
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from asyncua import ua

from tests.connectors.peers import connector_for, shipped
from twin.connectors.connector_file import Point
from twin.connectors.opcua import feed as feed_module
from twin.connectors.opcua.feed import Feed
from twin.connectors.opcua.history import Gap, fill
from twin.connectors.opcua.session import LinkError, Session
from twin.samples import Sample, Value

AIR, EXHAUST, SETPOINT = "coil.air_out_C", "engine.exhaust_C", "hot_water.setpoint_C"
START = 1_735_689_600


def at(time):
    return datetime.fromtimestamp(START + time, UTC)


def data(value, time):
    return ua.DataValue(ua.Variant(value), SourceTimestamp=at(time))


def points(*names):
    return {name: Point(shipped().tags[name], f"s={name}") for name in names}


class Services:
    """A server that takes two items in a request without saying so, and gives its history three values at a time."""

    def __init__(self, records=None):
        self.records, self.sent = records, 0

    async def create_subscription(self, _parameters, receive):
        self.receive = receive
        return ua.CreateSubscriptionResult(1, 100)

    async def create_monitored_items(self, parameters):
        return [ua.MonitoredItemCreateResult() for _ in parameters.ItemsToCreate]

    async def translate_browsepaths_to_nodeids(self, _paths):
        raise ua.uaerrors.BadServiceUnsupported

    async def history_read(self, parameters):
        if len(parameters.NodesToRead) > 2:
            raise ua.uaerrors.BadTooManyOperations
        first, last = parameters.HistoryReadDetails.StartTime, parameters.HistoryReadDetails.EndTime
        size, results = parameters.HistoryReadDetails.NumValuesPerNode or 3, []
        for item in parameters.NodesToRead:
            if item.NodeId.Identifier not in self.records:
                results.append(ua.HistoryReadResult(ua.StatusCode(ua.StatusCodes.BadHistoryOperationUnsupported)))
                continue
            found = [
                data(v, t)
                for t, v in self.records[item.NodeId.Identifier]
                if min(first, last) <= at(t) <= max(first, last)
            ]
            skip = int(item.ContinuationPoint or 0)
            found = found[:: 1 if first < last else -1][skip:]
            more = b"%d" % (skip + size) if found[size:] else None
            results.append(ua.HistoryReadResult(ua.StatusCode(), more, ua.HistoryData(found[:size])))
        return results

    def publish(self, clock=None, air=None, more=False):
        """The air's handle is 0, and the clock's 1."""
        self.sent += 1
        changes = [(0, air and data(*air)), (1, clock is not None and data(at(clock), clock))]
        items = [ua.MonitoredItemNotification(handle, value) for handle, value in changes if value]
        message = ua.NotificationMessage(self.sent, NotificationData=[ua.DataChangeNotification(items)])
        self.receive(ua.PublishResult(1, MoreNotifications=more, NotificationMessage=message))


def session_of(services):
    session = Session(services, "urn:plant")
    session.namespaces = ["standard", "urn:plant"]
    return session


@pytest.fixture
def subscribed(monkeypatch):
    """The server, and what gives the air in the samples that are complete a second later."""
    now, server = [0.0], Services()
    monkeypatch.setattr(feed_module, "time", SimpleNamespace(monotonic=lambda: now[0]))
    feed = Feed(session_of(server), connector_for(1, period=10).file, [*points(AIR).values()], {"1": {AIR: 0}})
    asyncio.run(feed.start())

    def samples():
        now[0] += 1
        return [(sample.time - START, sample.values[AIR].value) for sample in feed.samples()]

    server.publish(clock=7, air=(11.0, 3))
    assert samples() == [(7, 11)]
    return server, samples


def test_a_sample_waits_for_changes_that_the_server_holds_back(subscribed):
    server, samples = subscribed
    server.publish(clock=10, more=True)
    assert samples() == samples() == []
    server.publish(air=(12.0, 9))
    assert samples() == [(10, 12)]


@pytest.mark.parametrize(("lost", "clock", "words"), [(1, 10, "was lost"), (0, -3600, "jumped"), (0, 3600, "jumped")])
def test_no_value_is_held_over_a_lost_message_or_a_jump_of_the_clock(subscribed, lost, clock, words):
    server, samples = subscribed
    server.sent += lost
    server.publish(clock=clock)
    with pytest.raises(LinkError, match=words):
        samples()


def filled(records, before, after):
    """The gap from 0 to 300 s, as the exhaust, air and setpoint at each time that got a sample."""
    gap = Gap(range(START // 10 + 1, START // 10 + 30), before, Sample("1", START + 300, after))

    async def collect():
        parts = fill(session_of(Services(records)), gap, points(EXHAUST, AIR, SETPOINT), 10)
        return {s.time - START: [v.value for v in s.values.values()] async for _, part in parts for s in part}

    return asyncio.run(collect())


def test_history_gives_only_what_it_bears_out():
    running = [(time, 400.0 + time) for time in (*range(0, 101, 5), *range(250, 301, 5))]
    after = {EXHAUST: Value(700.0), AIR: Value(13.0, source_time=START + 280), SETPOINT: Value(95.0, source_time=1e9)}
    before = {SETPOINT: Value(95.0)}
    found = filled({EXHAUST: running, AIR: [(-500, 11.0), (42, 12.0), (280, 13.0)]}, before, after)
    assert list(found) == [*range(10, 101, 10), *range(250, 300, 10)], "nothing while the server was down"
    assert (found[40], found[50]) == ([440, 11, 95], [450, 12, 95])
    assert (found[250], found[280]) == ([650, None, 95], [680, 13, 95]), "nothing carries over the time it was down"
    found = filled({EXHAUST: running, AIR: [(-500, 11.0)]}, {}, after)
    assert found[50] == [450, None, None], "a recording that has stopped, and a value that nobody saw before the gap"
    assert filled({}, before, after) == {}
