"""Engineering units, which OPC UA names by the codes of UNECE Recommendation 20."""

import math
import re
from typing import Any

from asyncua import ua

from twin import units
from twin.connectors.connector_file import Tag, TagEntry, make_tag
from twin.errors import InputError

_UNECE = "http://www.opcfoundation.org/UA/units/un/cefact"
# Of two codes for one label, the first is the one that we give.
_CODES = """
    CEL=°C FAH=°F KEL=K P1=% SEC=s HUR=h M46=rpm RPM=rpm HTZ=Hz
    PAL=Pa A97=hPa MBR=hPa KPA=kPa BAR=bar MPA=MPa PS=psi ATM=atm HN=mmHg F79=inHg
    WTT=W KWT=kW MAW=MW KJO=kJ KWH=kWh B41=kJ/K B42=kJ/kg
    KGM=kg KGS=kg/s F31=kg/min E93=kg/h E18=t/h
    MTR=m MTK=m² MTQ=m³ MQS=m³/s MQH=m³/h G51=l/s L2=l/min G2=gpm
"""
_LABELS = dict(pair.split("=") for pair in _CODES.split())
_BY_ID = {int.from_bytes(code.encode()): label for code, label in _LABELS.items()}
_GAUGE = re.compile(r"(bar|pa|psi) ?(g|\(g\))$", re.IGNORECASE)


def describe(unit: units.Unit) -> Any:
    number = next((number for number, label in _BY_ID.items() if label == unit.label), -1)
    return ua.EUInformation(_UNECE, number, ua.LocalizedText(unit.label), ua.LocalizedText(unit.label))


def label(stated: Any) -> str | None:
    """A node's EngineeringUnits as text, in our spelling if its code or its name is known."""
    coded = isinstance(stated, ua.EUInformation)
    shown = (stated.DisplayName.Text or "" if coded else stated if isinstance(stated, str) else "").strip()
    if coded and stated.UnitId in _BY_ID and not _GAUGE.search(shown):
        return _BY_ID[stated.UnitId]
    return known.label if (known := units.recognised(shown)) else shown or None


def agrees(tag: Tag, theirs: str | None) -> bool | None:
    """Whether a node in that unit is read rightly. None if that cannot be told."""
    if theirs is None or tag.signal.declared.switch or (tag.entry.scale, tag.entry.offset) != (None, None):
        return True
    try:
        other = make_tag(tag.signal, TagEntry(node=tag.entry.node, unit=theirs))
    except InputError:
        return False if theirs in (*_LABELS.values(), *units.SPELLINGS) or _GAUGE.search(theirs) else None
    return math.isclose(other.factor, tag.factor) and math.isclose(other.offset, tag.offset, abs_tol=1e-9)


def disagreement(tag: Tag, theirs: str | None) -> str:
    ours = tag.entry.unit or tag.signal.unit.label or "no unit"
    try:
        make_tag(tag.signal, TagEntry(node=tag.entry.node, unit=theirs))
    except InputError:
        return f"the server gives {theirs}, the file {ours}. If the node is right, give it a scale or an offset"
    return f'the server gives {theirs}, the file {ours}. Write unit = "{theirs}"'
