"""Lists a server's variables."""

from dataclasses import dataclass
from typing import Any

from asyncua import ua

from twin.connectors.opcua import engineering_units
from twin.connectors.opcua.session import Session, plain
from twin.errors import InputError


@dataclass(frozen=True)
class Variable:
    path: str
    node: str
    """With its namespace, as nsu=URI;s=TEXT."""
    value: str
    unit: str | None
    numeric: bool
    """Whether it could be a tag."""


async def variables(session: Session, under: str | None, most: int) -> list[Variable]:
    """In the order of their paths. Properties and the standard's own nodes are left out."""
    root = session.node_id(under) if under else ua.NodeId(ua.ObjectIds.ObjectsFolder)
    if plain((await session.read([root], ua.AttributeIds.NodeClass))[0]) is None:
        raise InputError(f"--under {under}: the server has no such node. Browse without it to see what there is.")
    level, seen = {root: ""}, {root}
    found: dict[Any, str] = {}
    while level:
        below = {}
        for path, references in zip(level.values(), await session.children(list(level)), strict=True):
            for reference in references:
                node, is_property = reference.NodeId, reference.ReferenceTypeId == ua.NodeId(ua.ObjectIds.HasProperty)
                elsewhere = getattr(node, "ServerIndex", 0) or not 0 < node.NamespaceIndex < len(session.namespaces)
                if is_property or elsewhere or (node := ua.NodeId(node.Identifier, node.NamespaceIndex)) in seen:
                    continue
                seen.add(node)
                below[node] = f"{path}/{reference.BrowseName.Name}".lstrip("/")
                if reference.NodeClass == ua.NodeClass.Variable:
                    found[node] = below[node]
        if len(seen) > most:
            raise InputError(f"The server has more than {most} nodes. Choose a branch with --under, or raise --most.")
        level = below
    nodes = sorted(found, key=found.__getitem__)
    return [
        Variable(
            found[node],
            session.node_text(node),
            _shown(data),
            engineering_units.label(unit),
            isinstance(plain(data), int | float | None),
        )
        for node, data, unit in zip(
            nodes, await session.read(nodes), await session.engineering_units(nodes), strict=True
        )
    ]


def printable(text: str) -> str:
    """A server's text, which must neither steer a terminal nor end a comment."""
    return "".join(character if character.isprintable() else " " for character in text)


def _shown(data: Any) -> str:
    value = plain(data)
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)[:40]
    return f"{text} {'' if data.StatusCode.is_good() else data.StatusCode.name}".strip()
