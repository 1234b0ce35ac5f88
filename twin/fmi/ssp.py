"""Writes and reads SSP 1.0 packages of one level of connected FMUs."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from twin.errors import InputError
from twin.fmi import archive
from twin.fmi.contents import Contents
from twin.fmi.description import TOOL, add, add_units, causality, xml_bytes
from twin.fmi.split import Split
from twin.fmi.wiring import Address, Connection
from twin.units import Unit

_MAIN = "SystemStructure.ssd"
_PARAMETER_SET = "application/x-ssp-parameter-set"
_NAMESPACES = {
    "ssd": "http://ssp-standard.org/SSP1/SystemStructureDescription",
    "ssc": "http://ssp-standard.org/SSP1/SystemStructureCommon",
    "ssv": "http://ssp-standard.org/SSP1/SystemStructureParameterValues",
    "osp": "http://opensimulationplatform.com/SSP/OSPAnnotations",
}


def package(split: Split, fmus: Mapping[str, Path]) -> bytes:
    """Inputs that no connection feeds keep their FMU's start value."""
    name = split.model.name
    root = Element("ssd:SystemStructureDescription", version="1.0", name=name, generationTool=TOOL)
    root.attrib |= {f"xmlns:{prefix}": address for prefix, address in _NAMESPACES.items()}
    system = add(root, "ssd:System", name=name, description=split.model.file.title)
    elements, units = add(system, "ssd:Elements"), []
    for unit in fmus:
        component = add(
            elements,
            "ssd:Component",
            name=unit,
            source=f"resources/{unit}.fmu",
            type="application/x-fmu-sharedlibrary",
        )
        connectors = add(component, "ssd:Connectors")
        for variable in split.interface(unit).variables:
            if (kind := causality(variable)) in ("input", "output"):
                add(
                    add(connectors, "ssd:Connector", name=variable.name, kind=kind),
                    "ssc:Real",
                    unit=variable.unit.ascii,
                )
                units.append(variable.unit)
    connections = add(system, "ssd:Connections") if split.connections else system
    for connection in split.connections:
        (start, output), (end, fed) = connection.source, connection.target
        add(
            connections,
            "ssd:Connection",
            startElement=start,
            startConnector=output,
            endElement=end,
            endConnector=fed,
        )
    add_units(add(root, "ssd:Units"), units, "ssc:")
    # SSP 1.0 has no place for the step. This is where libcosim looks for it.
    experiment = add(root, "ssd:DefaultExperiment", startTime=0, stopTime=3600)
    annotation = add(add(experiment, "ssd:Annotations"), "ssc:Annotation", type="com.opensimulationplatform")
    add(add(annotation, "osp:Algorithm"), "osp:FixedStepAlgorithm", baseStepSize=split.step)
    resources = {f"resources/{unit}.fmu": path.read_bytes() for unit, path in fmus.items()}
    return archive.pack({_MAIN: xml_bytes(root), **resources})


@dataclass
class System:
    contents: dict[str, Contents]
    connections: list[Connection]
    starts: list[tuple[Address, float, Unit | None]]
    """Bound parameter values, each with the unit that it is given in, if any."""
    measures: dict[Address, Unit]
    """The units that the package states for connectors."""
    step: float | None


def read(path: Path) -> System:
    """What it cannot honour it refuses, so that no part of a package is silently left out."""
    with tempfile.TemporaryDirectory(prefix="twin-ssp-") as scratch:
        archive.unpack(path, Path(scratch))
        try:
            return _Reader(Path(scratch)).system()
        except (InputError, ElementTree.ParseError, KeyError, ValueError) as error:
            reason = f"an element lacks the attribute {error}" if isinstance(error, KeyError) else error
            raise InputError(f"{path}: {str(reason).replace(scratch + '/', '')}") from None


class _Reader:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._root = ElementTree.parse(self._inside(_MAIN)).getroot()
        self._units = _units(self._root, "ssd")

    def _inside(self, source: str) -> Path:
        source = unquote(source)
        if archive.escapes(source) or not (self._folder / source).is_file():
            raise InputError(f"'{source}' is not a file in the package.")
        return self._folder / source

    def system(self) -> System:
        root = self._root
        for tag in ("Elements/ssd:System", "SignalDictionary", "ParameterMapping"):
            if root.find(f".//ssd:{tag}", _NAMESPACES) is not None:
                raise InputError(
                    f"{tag.rpartition(':')[2]} elements within the system are not supported. Flatten it first."
                )
        components = {c.attrib["name"]: c for c in root.iterfind("ssd:System/ssd:Elements/ssd:Component", _NAMESPACES)}
        if not components:
            raise InputError("it has no components.")
        contents = {name: Contents(self._inside(c.attrib["source"])) for name, c in components.items()}
        starts, measures = [], {}
        for name, component in components.items():
            starts += [((name, variable), value, unit) for variable, value, unit in self._bindings(component)]
            for connector in component.iterfind("ssd:Connectors/ssd:Connector", _NAMESPACES):
                stated = next((child.get("unit") for child in connector), None)
                if stated in self._units:
                    measures[name, connector.attrib["name"]] = self._units[stated]
        connections, from_outside = self._connections(contents)
        for name, value, unit in self._bindings(root.findall("ssd:System", _NAMESPACES)[0]):
            element, _, variable = name.partition(".")
            starts += [(address, value, unit) for address in from_outside.get(name, [(element, variable)])]
        return System(contents, connections, starts, measures, self._step())

    def _step(self) -> float | None:
        algorithm = self._root.find(".//osp:FixedStepAlgorithm", _NAMESPACES)
        step = None if algorithm is None else float(algorithm.attrib["baseStepSize"])
        if step is not None and not 0 < step < math.inf:
            raise InputError(f"baseStepSize must be above 0 and finite, not {step:g}.")
        return step

    def _connections(self, contents: Mapping[str, Contents]) -> tuple[list[Connection], dict[str, list[Address]]]:
        """Those between components, and the variables behind each of the system's own connectors."""
        connections, from_outside = [], defaultdict(list)
        for element in self._root.iterfind("ssd:System/ssd:Connections/ssd:Connection", _NAMESPACES):
            start, end = ((element.get(f"{e}Element", ""), element.attrib[f"{e}Connector"]) for e in ("start", "end"))
            linear = element.find("ssc:LinearTransformation", _NAMESPACES)
            if any(child.tag.endswith("MappingTransformation") for child in element) or (
                linear is not None and not start[0]
            ):
                raise InputError(f"the transformation on the connection to {'.'.join(end)} is not supported.")
            if not (start[0] and end[0]):
                outer, inner = sorted((start, end))
                from_outside[outer[1]].append(inner)
                continue
            first = contents[start[0]].terminals.get(start[1]) if start[0] in contents else None
            if first and first.causality == "input":  # start and end say nothing of the direction
                start, end = end, start
            change = (
                {}
                if linear is None
                else {key: float(linear.attrib[key]) for key in ("factor", "offset") if key in linear.attrib}
            )
            convert = element.get("suppressUnitConversion") not in ("true", "1")
            connections.append(Connection(start, end, change.get("factor", 1.0), change.get("offset", 0.0), convert))
        return connections, from_outside

    def _bindings(self, owner: Element) -> list[tuple[str, float, Unit | None]]:
        values = []
        for binding in owner.iterfind("ssd:ParameterBindings/ssd:ParameterBinding", _NAMESPACES):
            if (kind := binding.get("type", _PARAMETER_SET)) != _PARAMETER_SET:
                raise InputError(f"parameters of the type {kind} are not supported. Give them as an SSV file.")
            source = binding.get("source")
            holder = ElementTree.parse(self._inside(source)).getroot() if source else binding
            units = self._units | _units(holder, "ssv")
            for parameter in holder.iterfind(".//ssv:Parameter", _NAMESPACES):
                given = next((child for child in parameter if "value" in child.attrib), parameter)
                text, unit = given.attrib["value"], given.get("unit")
                if unit and unit not in units:
                    raise InputError(f"the unit '{unit}' of {parameter.attrib['name']} is not defined.")
                value = float({"true": "1", "false": "0"}.get(text, text))
                values.append((binding.get("prefix", "") + parameter.attrib["name"], value, units.get(unit or "")))
        return values


def _units(root: Element, prefix: str) -> dict[str, Unit]:
    units = {}
    for element in root.iterfind(f".//{prefix}:Units/ssc:Unit", _NAMESPACES):
        name, base = element.attrib["name"], dict(next(iter(element), element).attrib)
        factor, offset = float(base.pop("factor", 1)), float(base.pop("offset", 0))
        units[name] = Unit(name, name, factor, {key: int(power) for key, power in base.items()}, offset)
    return units
