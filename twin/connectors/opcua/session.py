"""The requests that the twin makes of a plant's server, split to that server's limits. None of them writes."""

import base64
import uuid
from collections.abc import Awaitable, Callable, Sequence
from datetime import UTC, datetime
from typing import Any

from asyncua import ua

from twin.errors import TwinError, listing

_MOST = 500
"""Items in a request where the server would take more, so that no answer takes long to decode."""
_LIMITS = (
    "MaxNodesPerRead",
    "MaxMonitoredItemsPerCall",
    "MaxNodesPerHistoryReadData",
    "MaxNodesPerBrowse",
    "MaxNodesPerTranslateBrowsePathsToNodeIds",
)
_TOO_MUCH = ("BadTooManyOperations", "BadRequestTooLarge", "BadResponseTooLarge", "BadEncodingLimitsExceeded")
_PUBLISH_MS = 100
_LONG_AGO = 86400.0


class LinkError(TwinError):
    """The server cannot be used for now."""


def plain(data: Any) -> Any:
    """What a data value holds; None if its status is bad."""
    return None if data.Value is None or (data.StatusCode and data.StatusCode.is_bad()) else data.Value.Value


class Session:
    def __init__(self, services: Any, namespace: str) -> None:
        self._services, self._namespace = services, namespace
        self._limits = dict.fromkeys(_LIMITS, _MOST)
        self.namespaces: list[str] = []

    async def learn(self) -> None:
        """The server's namespaces and limits."""
        limits = [getattr(ua.ObjectIds, f"Server_ServerCapabilities_OperationLimits_{name}") for name in _LIMITS]
        namespaces, *stated = await self.read([ua.NodeId(i) for i in (ua.ObjectIds.Server_NamespaceArray, *limits)])
        self.namespaces = list(plain(namespaces) or ())
        for name, limit in zip(_LIMITS, map(plain, stated), strict=True):
            self._limits[name] = min(self._limits[name], limit or _MOST)

    def require_namespace(self) -> None:
        if self._namespace not in self.namespaces:
            raise LinkError(f"the server has no namespace '{self._namespace}', only {listing(self.namespaces, 20)}")

    def node_id(self, text: str) -> Any:
        """Bound by URI, since a namespace's index may change at a restart. The null node if there is no such URI."""
        uri, _, identifier = text[4:].partition(";") if text.startswith("nsu=") else (self._namespace, "", text)
        kind, _, key = identifier.partition("=")
        parse: Any = {"s": str, "i": int, "g": uuid.UUID, "b": base64.b64decode}[kind]
        try:
            return ua.NodeId(parse(key), self.namespaces.index(uri))
        except ValueError:
            return ua.NodeId()

    def node_text(self, node: Any) -> str:
        """As a connector file has it, always with its namespace."""
        key = node.Identifier
        kind = {str: "s", uuid.UUID: "g", bytes: "b"}.get(type(key), "i")
        text = base64.b64encode(key).decode() if kind == "b" else key
        return f"nsu={self.namespaces[node.NamespaceIndex]};{kind}={text}"

    async def _split(self, limit: str, items: Sequence[Any], ask: Callable[[list[Any]], Awaitable[Any]]) -> list[Any]:
        results: list[Any] = []
        while batch := list(items[len(results) : len(results) + self._limits[limit]]):
            try:
                answers = await ask(batch)
            except ua.UaStatusCodeError as error:
                if ua.StatusCode(error.code).name not in _TOO_MUCH or len(batch) == 1:
                    raise
                self._limits[limit] = len(batch) // 2  # a limit that it does not state
                continue
            if len(answers or ()) != len(batch):
                raise LinkError(f"the server gave {len(answers or ())} answers to {len(batch)} questions")
            results += answers
        return results

    async def read(self, nodes: Sequence[Any], attribute: int = ua.AttributeIds.Value) -> list[Any]:
        return await self._split(
            "MaxNodesPerRead",
            [ua.ReadValueId(node, attribute) for node in nodes],
            lambda batch: self._services.read(ua.ReadParameters(0, ua.TimestampsToReturn.Source, batch)),
        )

    async def engineering_units(self, nodes: Sequence[Any]) -> list[Any]:
        """The property of that name of each node, or None."""
        step = ua.RelativePathElement(
            ua.NodeId(ua.ObjectIds.HasProperty), False, True, ua.QualifiedName("EngineeringUnits", 0)
        )
        try:
            found = await self._split(
                "MaxNodesPerTranslateBrowsePathsToNodeIds",
                [ua.BrowsePath(node, ua.RelativePath([step])) for node in nodes],
                self._services.translate_browsepaths_to_nodeids,
            )
        except (ua.uaerrors.BadServiceUnsupported, ua.uaerrors.BadNotImplemented, ua.uaerrors.BadUserAccessDenied):
            return [None] * len(nodes)
        values = iter(await self.read([result.Targets[0].TargetId for result in found if result.Targets]))
        return [plain(next(values)) if result.Targets else None for result in found]

    async def children(self, nodes: Sequence[Any]) -> list[list[Any]]:
        """The references to the objects and variables under each node."""
        below, classes = ua.NodeId(ua.ObjectIds.HierarchicalReferences), ua.NodeClass.Object | ua.NodeClass.Variable

        async def ask(batch: list[Any]) -> list[list[Any]]:
            results = await self._services.browse(ua.BrowseParameters(NodesToBrowse=batch))
            found = [list(result.References or ()) for result in results]
            for references, result in zip(found, results, strict=True):
                while result.ContinuationPoint:
                    more = ua.BrowseNextParameters(False, [result.ContinuationPoint])
                    (result,) = await self._services.browse_next(more)
                    references += result.References or ()
            if any(result.StatusCode.name == "BadNoContinuationPoints" for result in results):
                raise ua.UaStatusCodeError(ua.StatusCodes.BadTooManyOperations)
            return found

        items = [
            ua.BrowseDescription(node, ua.BrowseDirection.Forward, below, True, classes, ua.BrowseResultMask.All)
            for node in nodes
        ]
        return await self._split("MaxNodesPerBrowse", items, ask)

    async def subscribe(self, receive: Callable[[Any], None]) -> Any:
        parameters = ua.CreateSubscriptionParameters(_PUBLISH_MS, 600, 50, 5000, True, 0)
        return await self._services.create_subscription(parameters, receive)

    async def monitor(self, subscription: int, nodes: dict[int, Any], sampling_s: float) -> list[Any]:
        """A status for each node. Its key is the handle of its notifications."""
        items = [
            ua.MonitoredItemCreateRequest(
                ua.ReadValueId(node, ua.AttributeIds.Value),
                ua.MonitoringMode.Reporting,
                ua.MonitoringParameters(handle, 1000 * sampling_s, QueueSize=100, DiscardOldest=True),
            )
            for handle, node in nodes.items()
        ]
        results = await self._split(
            "MaxMonitoredItemsPerCall",
            items,
            lambda batch: self._services.create_monitored_items(
                ua.CreateMonitoredItemsParameters(subscription, ua.TimestampsToReturn.Source, batch)
            ),
        )
        return [result.StatusCode for result in results]

    async def last_records(self, nodes: Sequence[Any], time: float) -> list[list[Any]]:
        """For each node its last recorded value up to that time, if it has one."""
        return await self.history(nodes, time, _LONG_AGO, most=1)

    async def history(self, nodes: Sequence[Any], start: float, end: float, most: int = 0) -> list[list[Any]]:
        """The recorded values of each node; backwards if `end` is the earlier. Zero as `most` gives all."""
        first, last = (datetime.fromtimestamp(time, UTC) for time in (start, end))
        details = ua.ReadRawModifiedDetails(False, first, last, most, False)

        async def request(items: list[Any], release: bool = False) -> Any:
            parameters = ua.HistoryReadParameters(details, ua.TimestampsToReturn.Source, release, items)
            return await self._services.history_read(parameters)

        async def ask(batch: list[Any]) -> list[list[Any]]:
            values: list[list[Any]] = [[] for _ in batch]
            asking = {place: ua.HistoryReadValueId(node) for place, node in enumerate(batch)}
            while asking:
                again, unwanted = {}, []
                for (place, item), result in zip(asking.items(), await request([*asking.values()]), strict=True):
                    values[place] += getattr(result.HistoryData, "DataValues", None) or ()
                    more = ua.HistoryReadValueId(item.NodeId, ContinuationPoint=result.ContinuationPoint)
                    if result.StatusCode.name == "BadNoContinuationPoints":
                        again[place] = item
                    elif result.StatusCode.is_bad() and result.StatusCode.name != "BadNoData":
                        values[place] = [ua.DataValue(None, result.StatusCode, first)]
                    elif result.ContinuationPoint and most and values[place]:
                        unwanted.append(more)
                    elif result.ContinuationPoint:
                        again[place] = more
                if unwanted:
                    await request(unwanted, release=True)
                if again == asking and not any(item.ContinuationPoint for item in again.values()):
                    raise LinkError("the server has no room for a history request")
                asking = again
            return values

        return await self._split("MaxNodesPerHistoryReadData", nodes, ask)
