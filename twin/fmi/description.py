"""modelDescription.xml, for FMI 2.0 and 3.0."""

import math
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from twin.fmi.interface import Interface, Kind, Variable
from twin.fmi.sources import COMPILED
from twin.units import Unit

TOOL = "plant-twin"

_STRUCTURED = re.compile(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*)*", re.ASCII)
"""A user's signals begin with the name of a file, which need not keep to this."""


def identifier(name: str) -> str:
    """A name that is fit for a C function and a library file."""
    return re.sub(r"^(?=\d)", "_", re.sub(r"[^A-Za-z0-9_]", "_", name))


def add(parent: Element, tag: str, **attributes: object) -> Element:
    """Attributes that are None or infinite are left out."""
    texts = {
        key: str(value).lower() if isinstance(value, bool) else str(value)
        for key, value in attributes.items()
        if value is not None and not (isinstance(value, float) and math.isinf(value))
    }
    return SubElement(parent, tag, texts)


def add_units(parent: Element, units: Iterable[Unit], prefix: str = "") -> None:
    for name, unit in sorted({unit.ascii: unit for unit in units}.items()):
        exponents = {key: power for key, power in unit.base.items() if power}
        definition = add(parent, f"{prefix}Unit", name=name)
        add(definition, f"{prefix}BaseUnit", **exponents, factor=unit.factor, offset=unit.offset or None)


def xml_bytes(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))


def model_description(interface: Interface, version: int, token: str, title: str, step: float) -> bytes:
    three, name, variables = version == 3, interface.dae.name, interface.variables
    root = Element("fmiModelDescription", fmiVersion=f"{version}.0", modelName=name, description=title)
    root.set("instantiationToken" if three else "guid", token)
    structured = all(_STRUCTURED.fullmatch(v.name) for v in variables if v.kind is not Kind.RATE)
    root.attrib |= {"generationTool": TOOL, "variableNamingConvention": "structured" if structured else "flat"}
    if not three:
        root.set("numberOfEventIndicators", "0")
    state = "FMUState" if three else "FMUstate"
    abilities = {f"canGetAndSet{state}": True, f"canSerialize{state}": True}
    abilities["providesDirectionalDerivatives" if three else "providesDirectionalDerivative"] = True
    if not three:
        abilities["canNotUseMemoryManagementFunctions"] = True
    for form, more in (
        ("ModelExchange", {}),
        ("CoSimulation", {"canHandleVariableCommunicationStepSize": True}),
    ):
        element = add(root, form, modelIdentifier=identifier(name), **abilities, **more)
        if not three:
            _add_sources(add(element, "SourceFiles"), "File")
    add_units(add(root, "UnitDefinitions"), (variable.unit for variable in variables))
    add(add(root, "LogCategories"), "Category", name="logStatusError", description="Why a call failed")
    add(root, "DefaultExperiment", startTime=0, stopTime=3600, tolerance=1e-5, stepSize=step)
    listed = add(root, "ModelVariables")
    for reference, variable in enumerate(variables):
        _add_variable(listed, reference, variable, three)
    _add_structure(add(root, "ModelStructure"), interface, three)
    return xml_bytes(root)


def build_description(name: str) -> bytes:
    root = Element("fmiBuildDescription", fmiVersion="3.0")
    configuration = add(root, "BuildConfiguration", modelIdentifier=identifier(name))
    _add_sources(add(configuration, "SourceFileSet", language="C99"), "SourceFile")
    return xml_bytes(root)


def _add_sources(parent: Element, tag: str) -> None:
    for name in COMPILED:
        add(parent, tag, name=name)


def causality(variable: Variable) -> str:
    given = {Kind.CLOCK: "independent", Kind.INPUT: "input", Kind.PARAMETER: "parameter"}
    return given.get(variable.kind, "output" if variable.output else "local")


def _add_variable(parent: Element, reference: int, variable: Variable, three: bool) -> None:
    kind, declared = variable.kind, variable.declared
    variability = "fixed" if variable.fixed else "tunable" if kind is Kind.PARAMETER else "continuous"
    common = {
        "name": variable.name,
        "valueReference": reference,
        "description": declared.description,
        "causality": causality(variable),
        "variability": variability,
        # By default a state's start value is only where the search for the steady state begins.
        "initial": "approx" if kind is Kind.STATE else None,
    }
    settable = kind in (Kind.INPUT, Kind.PARAMETER, Kind.STATE)
    typed = {
        "unit": variable.unit.ascii,
        "relativeQuantity": True if variable.unit.is_difference else None,
        "min": float(declared.minimum) if settable else None,
        "max": float(declared.maximum) if settable else None,
        "nominal": variable.nominal if kind not in (Kind.CLOCK, Kind.RATE) else None,
        "start": variable.start if settable else None,
        "derivative": variable.index + (1 if three else 2) if kind is Kind.RATE else None,
    }
    if three:
        add(parent, "Float64", **common, **typed)
    else:
        add(add(parent, "ScalarVariable", **common), "Real", **typed)


def _add_structure(parent: Element, interface: Interface, three: bool) -> None:
    """FMI 3 refers to variables by value reference, FMI 2 by their place from one, and not to parameters."""
    variables, first = interface.variables, 0 if three else 1
    groups = (
        ("Outputs", "Output", [r for r, v in enumerate(variables) if v.output]),
        (
            "Derivatives",
            "ContinuousStateDerivative",
            [r for r, v in enumerate(variables) if v.kind is Kind.RATE],
        ),
        (
            "InitialUnknowns",
            "InitialUnknown",
            [r for r, v in enumerate(variables) if v.output or v.kind in (Kind.STATE, Kind.RATE)],
        ),
    )
    for group, tag, references in groups:
        holder = parent if three or not references else add(parent, group)
        for reference in references:
            needs = None
            if tag != "InitialUnknown":
                knowns = interface.dependencies(variables[reference])
                needs = " ".join(str(r + first) for r in knowns if three or variables[r].kind is not Kind.PARAMETER)
            place = {"valueReference" if three else "index": reference + first}
            add(holder, tag if three else "Unknown", **place, dependencies=needs)
