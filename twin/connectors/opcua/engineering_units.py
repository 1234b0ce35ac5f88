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
    """A node's EngineeringUnits as text, in our spelling if its code is known."""
    if not isinstance(stated, ua.EUInformation):
        return stated.strip() or None if isinstance(stated, str) else None
    shown = (stated.DisplayName.Text or "").strip()
    return shown if _GAUGE.search(shown) else _BY_ID.get(stated.UnitId, shown) or None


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
