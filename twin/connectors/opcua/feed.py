"""One subscription to all points, with its watchdog."""

import asyncio
import time
from collections import deque
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from asyncua import ua

from twin.connectors.connector_file import ConnectorFile, Point
from twin.connectors.opcua import engineering_units
from twin.connectors.opcua.session import LinkError, Session, plain
from twin.connectors.opcua.values import reading, seconds
from twin.connectors.opcua_settings import Server
from twin.connectors.sampler import MOST_SKEW, Sampler
from twin.samples import Sample

_SAMPLING = 0.25
"""Seconds between the server's looks at a node, unless samples are so frequent that it must look oftener."""
_FIRST_VALUES = 2.0
"""Seconds that the first sample waits for a server that has yet to fetch some value from its device."""
_RETRY = 5.0
"""Seconds between tries at points that failed. A server may listen before it has loaded all its nodes."""
_MOST_CATCH_UP = 20
"""Samples that one move of the clock may give. More is a jump, and nobody knows what happened in it."""


def clock_node(session: Session, server: Server) -> Any:
    return session.node_id(server.clock) if server.clock else ua.NodeId(ua.ObjectIds.Server_ServerStatus_CurrentTime)


class Feed:
    def __init__(
        self, session: Session, file: ConnectorFile, points: Sequence[Point], sets: Mapping[str, Mapping[str, int]]
    ) -> None:
        self._session, self._server, self._points = session, file.opcua, points
        self._longest_step = max(_MOST_CATCH_UP * file.sample_period_s, MOST_SKEW)
        # A server's own clock moves about once a second.
        self._patience = max(file.opcua.timeout_s, 0 if file.opcua.clock else 2.5)
        self._sampling_s = min(_SAMPLING, file.sample_period_s / 2)
        self.sampler = Sampler(sets, file.sample_period_s)
        self.clock: float | None = None
        self.readings = 0
        self.faults: dict[int, str] = {}
        self._ticks: deque[tuple[float, float]] = deque()
        self._heard = time.monotonic()
        self._subscribed: float | None = None
        self._begun = self._behind = False
        self._complete: float | None = None
        self._failure: str | None = None
        self._sequence: int | None = None

    async def start(self) -> None:
        self._session.require_namespace()
        granted = await self._session.subscribe(self._receive)
        self._subscription = granted.SubscriptionId
        # The values of a time may be in the message after the one in which the clock shows it.
        self._settle = self._sampling_s + 1.5e-3 * granted.RevisedPublishingInterval
        # The clock is first, so that there is a time to judge the first values by.
        clock = {len(self._points): clock_node(self._session, self._server)}
        (status,) = await self._session.monitor(self._subscription, clock, self._sampling_s)
        if status.is_bad():
            raise LinkError(f"the clock {self._server.clock or 'of the server'} cannot be read ({status.name})")
        await self._monitor(range(len(self._points)))
        self._subscribed = self._heard = time.monotonic()

    async def _monitor(self, places: Sequence[int]) -> None:
        nodes = {place: self._session.node_id(self._points[place].node) for place in places}
        faults = {}
        for place, stated in zip(places, await self._session.engineering_units([*nodes.values()]), strict=True):
            tag, theirs = self._points[place].tag, engineering_units.label(stated)
            if engineering_units.agrees(tag, theirs) is False:
                faults[place] = engineering_units.disagreement(tag, theirs)
                del nodes[place]
        # Failures come back as status codes, and raise nothing.
        statuses = await self._session.monitor(self._subscription, nodes, self._sampling_s)
        for place, status in zip(nodes, statuses, strict=True):
            if status.is_bad():
                faults[place] = status.name
        self.faults = faults

    async def retry_faults(self) -> None:
        while self.faults:
            await asyncio.sleep(_RETRY)
            try:
                await self._session.learn()
                await self._monitor(list(self.faults))
            except Exception:
                self._failure = "the server does not answer for the tags that are missing"
                return

    def _receive(self, result: Any) -> None:
        message = result.NotificationMessage
        if self._failure or not message.NotificationData:
            return
        try:
            changes: list[Any] = []
            for data in message.NotificationData:
                if isinstance(data, ua.StatusChangeNotification) and data.Status.is_bad():
                    raise LinkError(f"the subscription ended ({data.Status.name})")
                changes += getattr(data, "MonitoredItems", None) or ()
            # A change that was lost would leave the value before it standing as good.
            if self._sequence is not None and message.SequenceNumber != self._sequence % 0xFFFFFFFF + 1:
                raise LinkError("a message from the server was lost")
            self._sequence = message.SequenceNumber
            self._take(changes)
            self._behind = result.MoreNotifications
            if not self._behind:
                self._caught_up()
        except Exception as error:  # asyncua would only log it
            self._failure = str(error) or type(error).__name__

    def _take(self, changes: list[Any]) -> None:
        points, timed, before = self._points, self._server.source_times, self.clock
        for change in changes:
            if change.ClientHandle == len(points) and isinstance(moment := plain(change.Value), datetime):
                self._tick(seconds(moment))
        if self.clock is not None and self.clock != before:
            self.sampler.tick(self.clock)
        for change in changes:
            if (place := change.ClientHandle) < len(points):
                self.sampler.add(place, reading(points[place].tag, change.Value, timed))
                self.readings += 1

    def _tick(self, clock: float) -> None:
        if self.clock is not None:
            step = clock - self.clock
            if not -1 <= step <= self._longest_step:
                raise LinkError(f"the plant's clock jumped by {step:+.0f} s")
            if step <= 0:
                return
        self.clock = clock

    def _caught_up(self) -> None:
        """While the server holds changes back for later messages, the clock's time says nothing of the values."""
        if self.clock is None or self.clock == self._complete:
            return
        self._complete, self._heard = self.clock, time.monotonic()
        if not self._begun and self._subscribed is not None:
            waiting = self.sampler.unheard - self.faults.keys()
            self._begun = not waiting or self._heard - self._subscribed > _FIRST_VALUES
        if self._begun:
            self._ticks.append((self._heard, self.clock))

    def samples(self) -> list[Sample]:
        """Those that have become complete. Raises if the subscription has failed."""
        now = time.monotonic()
        samples: list[Sample] = []
        if self._failure:
            raise LinkError(self._failure)
        while self._ticks and now - self._ticks[0][0] > self._settle:
            samples += self.sampler.samples(self._ticks.popleft()[1])
        if not samples and now - self._heard > self._patience:
            if self._behind:
                raise LinkError("the server cannot send the changes as fast as they come")
            raise LinkError(f"the plant's clock has not been seen to move for {self._patience:g} s")
        return samples
