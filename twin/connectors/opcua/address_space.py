"""The nodes of one namespace in a server of our own. A node's identifier is its path, such as 1/Advice/reason."""

from datetime import UTC, datetime
from typing import Any

from asyncua import ua

from twin.connectors.opcua.engineering_units import describe
from twin.units import Unit

Shown = tuple[float | bool | str | datetime | None, str, float | None]
"""A value, the name of its status, and its source time."""

_WAITING: Shown = (None, "BadWaitingForInitialData", None)


class AddressSpace:
    def __init__(self, server: Any, index: int) -> None:
        self._server, self._index = server, index
        self._variables: dict[str, tuple[Any, Any]] = {}
        self._shown: dict[str, Shown] = {}

    def _add(self, path: str, attributes: Any, kind: int, reference: int, index: int | None = None) -> Any:
        parent, _, name = path.rpartition("/")
        attributes.DisplayName = ua.LocalizedText(name)
        item = ua.AddNodesItem(
            ParentNodeId=ua.NodeId(parent, self._index) if parent else ua.NodeId(ua.ObjectIds.ObjectsFolder),
            ReferenceTypeId=ua.NodeId(reference),
            RequestedNewNodeId=ua.NodeId(path, self._index),
            BrowseName=ua.QualifiedName(name, self._index if index is None else index),
            NodeClass=ua.NodeClass.Object if isinstance(attributes, ua.ObjectAttributes) else ua.NodeClass.Variable,
            NodeAttributes=attributes,
            TypeDefinition=ua.NodeId(kind),
        )
        (result,) = self._server.iserver.node_mgt_service.add_nodes([item])
        result.StatusCode.check()
        return result.AddedNodeId

    def add_folder(self, path: str, description: str) -> None:
        attributes = ua.ObjectAttributes(Description=ua.LocalizedText(description))
        self._add(path, attributes, ua.ObjectIds.FolderType, ua.ObjectIds.Organizes)

    async def add_variable(self, path: str, kind: str, description: str, unit: Unit | None = None) -> None:
        """`kind` is the name of an OPC UA data type."""

        def attributes(kind: str, **more: Any) -> Any:
            readable, data_type = ua.AccessLevel.CurrentRead.mask, ua.NodeId(getattr(ua.ObjectIds, kind))
            return ua.VariableAttributes(
                DataType=data_type, ValueRank=-1, AccessLevel=readable, UserAccessLevel=readable, **more
            )

        analog = unit is not None and bool(unit.label)
        node = self._add(
            path,
            attributes(kind, Description=ua.LocalizedText(description)),
            ua.ObjectIds.AnalogUnitType if analog else ua.ObjectIds.BaseDataVariableType,
            ua.ObjectIds.HasComponent,
        )
        if unit and analog:
            stated = attributes("EUInformation", Value=ua.Variant(describe(unit)))
            self._add(f"{path}/EngineeringUnits", stated, ua.ObjectIds.PropertyType, ua.ObjectIds.HasProperty, 0)
        self._variables[path] = node, getattr(ua.VariantType, kind)
        await self.show(path, _WAITING)

    async def show(self, path: str, shown: Shown) -> None:
        if self._shown.get(path) == shown:
            return
        self._shown[path], (value, status, time), (node, kind) = shown, shown, self._variables[path]
        data = ua.DataValue(
            ua.Variant() if value is None else ua.Variant(value, kind),
            ua.StatusCode(getattr(ua.StatusCodes, status)),
            None if time is None else datetime.fromtimestamp(time, UTC),
            datetime.now(UTC),
        )
        await self._server.write_attribute_value(node, data)
