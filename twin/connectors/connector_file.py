"""The connector file: an OPC UA server, and which of its nodes is which signal. docs/files.md describes it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from twin import files, units
from twin.errors import InputError, listing
from twin.files import Table, by_signal
from twin.fmi.plan import Plan, load_plan
from twin.fmi.unit import Terminal
from twin.fmi.wiring import conversion
from twin.modelling.declarations import Signal
from twin.systems.model_file import Values

_NODE = r"^(nsu=[^;]+;)?(s=.+|i=(\d+|\{set\})+|g=[0-9A-Fa-f-]{36})$"
_CONDITIONS = (
    "ambient.temperature_C",
    "ambient.relative_humidity_pct",
    "ambient.pressure_kPa",
    "chiller.enabled",
)


def _node(text: str) -> str:
    if not re.fullmatch(_NODE, text):
        raise ValueError(
            f"write the node '{text}' as s=TEXT, i=NUMBER or g=GUID. For a namespace other than the file's, put "
            "nsu=URI; before it, and never an index, which a restart may change"
        )
    return text


Node = Annotated[str, AfterValidator(_node)]


class TagEntry(Table):
    node: Node
    unit: str | None = None


class Server(Table):
    endpoint: str = Field(pattern=r"^opc\.tcp://[^/@\s]+(/\S*)?$")
    security: Literal["none"]
    namespace: str
    clock: Node | None = None
    timeout_s: float = Field(default=5, gt=0)


class ConnectorFile(Table):
    plant: str
    sets: list[Annotated[str, Field(pattern=r"^[\w-]+$")]] = Field(min_length=1)
    sample_period_s: float = Field(default=10, ge=0.1, le=600)
    simulated: str | None = None
    opcua: Server
    tags: Annotated[dict[str, TagEntry], by_signal("node")]
    values: Values = Field(default_factory=dict)


@dataclass(frozen=True)
class Tag:
    """signal = factor * node's value + offset."""

    signal: Signal
    entry: TagEntry
    factor: float
    offset: float

    def node(self, set_id: str) -> str:
        return self.entry.node.replace("{set}", set_id)


@dataclass
class Connector:
    path: Path
    file: ConnectorFile
    plan: Plan
    tags: dict[str, Tag]


def load_connector(name: str | Path) -> Connector:
    path = files.locate(name, "connectors")
    file = files.parse(ConnectorFile, files.read_toml(path), path)
    plan = load_plan(file.plant, beside=path)
    try:
        return Connector(path, file, plan, _tags(file, plan))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _tags(file: ConnectorFile, plan: Plan) -> dict[str, Tag]:
    model = plan.own_model
    if model.file.system != "engine-plant":
        raise InputError(f"the live twin needs a model of an engine plant, and {model.path} is a {model.file.system}.")
    if len(set(file.sets)) < len(file.sets):
        raise InputError("a name stands twice in `sets`.")
    if len(file.sets) > 1 and not any("{set}" in entry.node for entry in file.tags.values()):
        raise InputError("all sets would read the same nodes. Put {set} into the nodes that differ.")
    for name, value in file.values.items():
        model.dae.known(name).checked(value)
    if both := file.values.keys() & file.tags.keys():
        raise InputError(f"{listing(sorted(both))} is in both [tags] and [values]. Remove one.")
    # The design day's value in the place of a forgotten tag would give numbers that look right.
    if missing := [
        name for name in (*_CONDITIONS, *model.file.advice) if name not in file.tags and name not in file.values
    ]:
        raise InputError(f"nothing gives {listing(missing)}. Map each under [tags], or fix it under [values].")
    tags = {}
    for name, entry in file.tags.items():
        signal = model.dae.signal(name)
        theirs = Terminal(entry.node, "", signal.unit if entry.unit is None else units.spelled(entry.unit))
        tags[name] = Tag(
            signal, entry, *conversion(theirs, Terminal(name, "", signal.unit, signal.unit.is_difference), name)
        )
    return tags
