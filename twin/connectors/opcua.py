"""Subscribes to a plant's OPC UA server. It only reads: no code here can write to the plant."""

import asyncio
import contextlib
import logging
import math
import time
import uuid
from collections import defaultdict, deque
from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any

from asyncua import Client, ua

from twin.connectors.connector_file import Connector, Tag
from twin.connectors.sampler import Sampler
from twin.errors import listing
from twin.samples import Quality, Sample, Value

_log = logging.getLogger(__name__)

_PUBLISH_MS = 100
_SETTLE = 0.25
"""Seconds to wait, after the clock shows a time, for the values of that time: they may be in the next message."""
_MOST_ITEMS = 200  # in one request
_SLACK = {"pct": 3, "kg_s": 0.5, "kW": 100, "rpm": 200}
"""A reading this far outside its range is at the end of it: 101 % humidity, or a meter's noise at standstill."""
_SENTINEL = 1e6
"""No signal is this large in its own unit. Control systems mark a failed value with such numbers."""


class Link:
    """Keeps a subscription alive and hands on its samples. After any failure it starts again with a new client."""

    def __init__(self, connector: Connector, deliver: Callable[[Sample], None]) -> None:
        self._connector, self._deliver = connector, deliver
        self.connected = False
        self.problem: str | None = "connecting"
        self.missing: list[str] = []

    async def run(self) -> None:
        pause = 0.25
        while True:
            try:
                await self._follow()
            except Exception as error:  # a link can fail in any way, and the remedy is always the same
                problem = f"{self._connector.file.opcua.endpoint}: {str(error) or type(error).__name__}"
                if problem != self.problem:
                    _log.warning("No link to %s", problem)
                pause = 0.25 if self.connected else min(2 * pause, 4.0)
                self.connected, self.problem = False, problem
            await asyncio.sleep(pause)

    async def _follow(self) -> None:
        file = self._connector.file
        client = Client(file.opcua.endpoint, timeout=file.opcua.timeout_s)
        try:
            await client.connect()
            inbox = _Inbox(Sampler(file.sets, list(self._connector.tags), file.sample_period_s))
            await self._subscribe(client, inbox)
            while True:
                await asyncio.sleep(0.05)
                if time.monotonic() - inbox.heard > file.opcua.timeout_s:
                    raise TimeoutError(f"the plant's clock has not moved for {file.opcua.timeout_s:g} s")
                if inbox.ticks and not self.connected:
                    _log.info("Linked to %s", file.opcua.endpoint)
                    self.connected, self.problem = True, None
                for sample in inbox.samples():
                    self._deliver(sample)
        except Exception as error:
            self.problem = self.problem or str(error)  # say so now: closing a dead link takes a while
            raise
        finally:
            with contextlib.suppress(Exception):
                await asyncio.wait_for(client.disconnect(), 1.0)
            with contextlib.suppress(Exception):
                client.disconnect_socket()

    async def _subscribe(self, client: Any, inbox: "_Inbox") -> None:
        server, namespaces = self._connector.file.opcua, await client.get_namespace_array()

        def node_id(text: str) -> Any:
            # Bound by URI, since a namespace's index may change when the server restarts.
            uri, _, identifier = (
                text.removeprefix("nsu=").partition(";") if text.startswith("nsu=") else (server.namespace, "", text)
            )
            if uri not in namespaces:
                raise LookupError(f"the server has no namespace '{uri}', only {listing(namespaces)}")
            kind, _, key = identifier.partition("=")
            parse: Any = {"s": str, "i": int, "g": uuid.UUID}[kind]
            return ua.NodeId(parse(key), namespaces.index(uri))

        for set_id in self._connector.file.sets:
            for tag in self._connector.tags.values():
                inbox.tags[node_id(tag.node(set_id))].append((set_id, tag))
        subscription = await client.create_subscription(_PUBLISH_MS, inbox)
        wanted, missing = list(inbox.tags), []
        for first in range(0, len(wanted), _MOST_ITEMS):
            batch = wanted[first : first + _MOST_ITEMS]
            nodes = [client.get_node(node) for node in batch]
            outcomes = await subscription.subscribe_data_change(nodes, queuesize=100, sampling_interval=_PUBLISH_MS)
            # Failures come back as status codes among the handles, and raise nothing.
            missing += [
                node for node, outcome in zip(batch, outcomes, strict=True) if isinstance(outcome, ua.StatusCode)
            ]
        self.missing = [
            f"{tag.signal.name} ({tag.node(set_id)})" for node in missing for set_id, tag in inbox.tags[node]
        ]
        if self.missing:
            _log.warning("The server does not have %s", listing(self.missing))
        # Last, so that every tag's first value has arrived before the first sample is due.
        inbox.clock = node_id(server.clock) if server.clock else ua.NodeId(ua.ObjectIds.Server_ServerStatus_CurrentTime)
        await subscription.subscribe_data_change(
            client.get_node(inbox.clock), queuesize=100, sampling_interval=_PUBLISH_MS
        )
        inbox.heard = time.monotonic()


class _Inbox:
    """Receives the notifications of one subscription."""

    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler
        self.tags: dict[Any, list[tuple[str, Tag]]] = defaultdict(list)
        self.clock: Any = None
        self.ticks: deque[tuple[float, float]] = deque()
        self.heard = time.monotonic()

    def datachange_notification(self, node: Any, value: Any, data: Any) -> None:
        if node.nodeid == self.clock and isinstance(value, datetime):
            self.heard = time.monotonic()
            self.ticks.append((self.heard, _seconds(value)))
        for set_id, tag in self.tags.get(node.nodeid, ()):
            self._sampler.add(set_id, tag.signal.name, reading(tag, data.monitored_item.Value))

    def status_change_notification(self, status: Any) -> None:
        """The watchdog on the clock sees a lost subscription too."""

    def samples(self) -> list[Sample]:
        samples: list[Sample] = []
        while self.ticks and time.monotonic() - self.ticks[0][0] > _SETTLE:
            newest = self.ticks[-1][1]
            samples += self._sampler.samples(self.ticks.popleft()[1], newest)
        return samples


def _seconds(moment: datetime) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()


def reading(tag: Tag, data: Any) -> Value:
    """A server's value in the signal's unit. One that is no number, or is impossible, is bad."""
    moment = data.SourceTimestamp
    when = _seconds(moment) if moment and moment.year > 1970 else None
    raw, status = data.Value.Value if data.Value else None, data.StatusCode
    if (status and status.is_bad()) or not isinstance(raw, int | float) or not math.isfinite(raw):
        return Value(None, Quality.BAD, when)
    declared, value = tag.signal.declared, tag.factor * raw + tag.offset
    held = min(max(value, declared.minimum), declared.maximum)
    slack = 0 if declared.switch else _SLACK.get(tag.signal.unit.key, 0)
    if abs(held - value) > slack or abs(value) > _SENTINEL or (declared.switch and value not in (0, 1)):
        return Value(None, Quality.BAD, when)
    return Value(float(held), Quality.UNCERTAIN if status and status.is_uncertain() else Quality.GOOD, when)
