"""The connector file: an OPC UA server, and which of its nodes is which signal. docs/opcua.md describes it."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field

from twin import files, units
from twin.connectors import weather
from twin.connectors.opcua_settings import Node, Publish, Server
from twin.errors import InputError, listing, suggestion
from twin.files import Table, by_signal
from twin.fmi.plan import Plan, load_plan
from twin.fmi.unit import Terminal
from twin.fmi.wiring import conversion
from twin.modelling.declarations import Signal
from twin.systems.model_file import Values

_CONDITIONS = (*weather.NAMES, "chiller.enabled")


class TagEntry(Table):
    """scale * node's value + offset is in `unit`."""

    node: Node
    unit: str | None = None
    scale: float | None = None
    offset: float | None = None


Tags = Annotated[dict[str, TagEntry], by_signal("node")]


class ConnectorFile(Table):
    plant: str
    sets: list[Annotated[str, Field(pattern=r"^[\w-]+$")]] = Field(min_length=1)
    groups: dict[str, list[str]] = Field(default_factory=dict)
    sample_period_s: float = Field(default=10, ge=0.1, le=600)
    simulated: str | None = None
    opcua: Server
    tags: Tags
    exceptions: dict[str, Tags] = Field(default_factory=dict)
    values: Values = Field(default_factory=dict)
    publish: Publish | None = None


@dataclass(frozen=True)
class Tag:
    """signal = factor * node's value + offset."""

    signal: Signal
    entry: TagEntry
    factor: float
    offset: float

    def node(self, set_id: str, group: str = "") -> str:
        return self.entry.node.replace("{set}", set_id).replace("{group}", group)


@dataclass(frozen=True)
class Point:
    """A tag at one node. Sets share a point where they share a sensor."""

    tag: Tag
    node: str

    def __str__(self) -> str:
        return f"{self.tag.signal.name} ({self.node})"


@dataclass
class Connector:
    path: Path
    file: ConnectorFile
    plan: Plan
    tags: dict[str, Tag]

    def points(self) -> tuple[list[Point], dict[str, dict[str, int]]]:
        """The template filled in: each point once, and for each set the places of its signals in that list."""
        group = {set_id: name for name, members in self.file.groups.items() for set_id in members}
        places: dict[Point, int] = {}
        sets: dict[str, dict[str, int]] = {}
        for set_id in self.file.sets:
            own = {n: make_tag(self.tags[n].signal, e) for n, e in self.file.exceptions.get(set_id, {}).items()}
            sets[set_id] = {
                name: places.setdefault(Point(tag, tag.node(set_id, group.get(set_id, ""))), len(places))
                for name, tag in (self.tags | own).items()
            }
        return list(places), sets


def make_tag(signal: Signal, entry: TagEntry) -> Tag:
    if entry.scale == 0:
        raise InputError(f"{signal.name}: a scale of 0 would give a constant. Fix it under [values].")
    theirs = Terminal(entry.node, "", signal.unit if entry.unit is None else units.spelled(entry.unit))
    factor, offset = conversion(theirs, Terminal(signal.name, "", signal.unit, signal.unit.is_difference), signal.name)
    return Tag(signal, entry, factor * (entry.scale or 1), offset + factor * (entry.offset or 0))


def load_connector(name: str | Path) -> Connector:
    path = files.locate(name, "connectors")
    file = files.parse(ConnectorFile, files.read_toml(path), path)
    plan = load_plan(file.plant, beside=path)
    try:
        _check_sets(file)
        connector = Connector(path, file, plan, _tags(file, plan))
        _check_nodes(connector)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return connector


def _check_sets(file: ConnectorFile) -> None:
    grouped = [set_id for members in file.groups.values() for set_id in members]
    for key, names in (("`sets`", file.sets), ("[groups]", grouped), ("[exceptions]", list(file.exceptions))):
        if twice := [name for name, count in Counter(names).items() if count > 1]:
            raise InputError(f"the set {twice[0]} stands twice in {key}.")
        if unknown := [name for name in names if name not in file.sets]:
            raise InputError(f"{key} names the set {listing(unknown)}, which is not in `sets`.")
    if file.groups and (left := [name for name in file.sets if name not in grouped]):
        raise InputError(f"no group holds the set {listing(left)}. Put every set in one, or remove [groups].")
    for set_id, entries in file.exceptions.items():
        for name in entries.keys() - file.tags.keys():
            raise InputError(f"exceptions.{set_id}: {name} is not in [tags].{suggestion(name, file.tags)}")


def _check_nodes(connector: Connector) -> None:
    points, sets = connector.points()
    if len({tuple(places.values()) for places in sets.values()}) < len(sets):
        raise InputError("two sets would read the same nodes. Put {set} into the nodes that differ.")
    for point in points:
        if "{group}" in point.tag.entry.node and not connector.file.groups:
            raise InputError(f"{point.tag.signal.name} uses {{group}}, and there is no [groups] table. Add it.")
        if slot := re.search(r"\{(sets?|groups?)\}", point.node, re.IGNORECASE):
            raise InputError(f"{point}: write {slot[0]} as {{set}} or {{group}}.")
        number = re.fullmatch(r"(?:nsu=[^;]+;)?i=(.*)", point.node)
        if number and not (number[1].isdecimal() and int(number[1]) < 2**32):
            raise InputError(f"{point}: after i= must come a whole number below 2^32.")


def _tags(file: ConnectorFile, plan: Plan) -> dict[str, Tag]:
    model = plan.own_model
    if model.file.system != "engine-plant":
        raise InputError(f"the live twin needs a model of an engine plant, and {model.path} is a {model.file.system}.")
    if "chiller.crystallization_margin_K" not in model.dae.index:
        raise InputError(
            f"the live twin watches a LiBr chiller, and that of {model.path} is {model.file.structure['chiller']}. "
            "twin solve and twin replay can run this plant."
        )
    for name, value in file.values.items():
        model.dae.known(name).checked(value)
    if both := file.values.keys() & file.tags.keys():
        raise InputError(f"{listing(sorted(both))} is in both [tags] and [values]. Remove one.")
    # The design day's value in the place of a forgotten tag would give numbers that look right.
    if missing := [
        name for name in (*_CONDITIONS, *model.file.advice) if name not in file.tags and name not in file.values
    ]:
        raise InputError(f"nothing gives {listing(missing)}. Map each under [tags], or fix it under [values].")
    return {name: make_tag(model.dae.signal(name), entry) for name, entry in file.tags.items()}
