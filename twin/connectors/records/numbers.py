"""Numbers as people and programs write them."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from twin import units
from twin.errors import InputError
from twin.maths import Vector

Cells = Any
"""A column of pyarrow: trimmed text, or numbers where the file stores those."""

_PLAIN = r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?"
_TWO_WAYS = r"^[^0-9.,]*[1-9][0-9]{0,2}[.,][0-9]{3}( ?[^0-9.,eE].*)?$"
"""As 1.234, which is a thousand times more where the point groups the digits."""
_PROOFS = {
    mark: rf"^[+-]?([0-9]*\{sign}([0-9]{{1,2}}|[0-9]{{4,}})"
    rf"|(0?|[0-9]{{4,}}|[0-9]{{1,3}}(\{other}[0-9]{{3}})+)\{sign}[0-9]+"
    rf"|[0-9]{{1,3}}(\{other}[0-9]{{3}}){{2,}})( ?[^0-9.,eE].*)?$"
    for mark, sign, other in (("point", ".", ","), ("comma", ",", "."))
}
_LOOSE = re.compile(r"([+-]?) ?([0-9]{1,3}(?:[ .,'’][0-9]{3})+(?:[.,][0-9]+)?|[0-9]+[.,]?[0-9]*|[.,][0-9]+)"  # noqa: RUF001
                    r"([eE][+-]?[0-9]+)?(-?) ?([^0-9.,].*)?")  # fmt: skip
_WORDS = dict.fromkeys(("true", "on", "yes", "verdadeiro", "ligado", "sim"), 1.0)
_WORDS |= dict.fromkeys(("false", "off", "no", "falso", "desligado", "não"), 0.0)
_EMPTY = {"", "-", "--", "---", "nan", "na", "n/a", "#n/a", "null", "none", "undefined"}
_SENTINELS = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32768, -32767)
_ABSURD = 1e20
NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""Translates the full-width forms of ASCII."""


@dataclass
class Numbers:
    values: Vector
    """NaN where a cell is empty or refused."""
    refused: Vector
    """The rows with an error text or a sentinel."""
    unit: units.Unit | None = None
    """Where the cells state one."""


def distinct(cells: Cells) -> tuple[list[str], NDArray[np.intp]]:
    """The different texts in order of appearance, and which of them each row has."""
    cells = cells.cast(pa.string()).fill_null("")
    texts = pc.unique(cells)
    return texts.to_pylist(), np.asarray(pc.index_in(cells, texts), dtype=np.intp)


def exact(value: float) -> str:
    """A spelling that has one reading, and that says nothing of the decimal mark in other cells."""
    return repr(value) if "e" in repr(value) else f"{value!r}e0"


def is_number(text: str) -> bool:
    found = _LOOSE.fullmatch(_cleaned(text))
    return bool(found and (not found[5] or units.recognised(found[5])))


def decimal_marks(columns: Sequence[Cells]) -> set[str]:
    """Those that some cell proves."""
    texts = [cells for cells in columns if pa.types.is_string(cells.type)]
    return {mark for mark, proof in _PROOFS.items() if any(_matches(cells, proof).any() for cells in texts)}


def numbers(cells: Cells, mark: Callable[[int | None], str], missing: Sequence[float] = ()) -> Numbers:
    """`mark` gives the decimal mark for the first row that has two readings. For None, only if that is plain."""
    if pa.types.is_string(cells.type):
        found = _from_text(cells, mark)
    else:
        found = Numbers(np.asarray(pc.cast(cells, pa.float64(), safe=False)).copy(), np.zeros(0))
    sentinels = among(found.values, (*_SENTINELS, *missing)) | (np.abs(found.values) >= _ABSURD)
    found.values[sentinels] = np.nan
    found.refused = np.union1d(found.refused, np.flatnonzero(sentinels))
    return found


def among(values: Vector, marks: Sequence[float]) -> NDArray[np.bool_]:
    """Also where the source held them in single precision, as 999.900024."""
    with np.errstate(over="ignore"):
        return np.isin(values.astype(np.float32), np.array(marks, np.float32))


def _matches(cells: Cells, pattern: str) -> Any:
    return np.asarray(pc.match_substring_regex(cells, pattern))


def _from_text(cells: Cells, mark: Callable[[int | None], str]) -> Numbers:
    with suppress(pa.ArrowInvalid):  # plain numbers, quickly
        values = np.asarray(pc.cast(pc.if_else(pc.equal(cells, ""), None, cells), pa.float64())).copy()
        if mark(None) == "point":
            return Numbers(values, np.zeros(0))
    two_ways = _matches(cells, _TWO_WAYS)
    grouping = {"point": ",", "comma": "."}[mark(int(two_ways.argmax()))] if two_ways.any() else ""
    plain = _matches(cells, f"^{_PLAIN}$")
    if grouping:
        plain = plain & ~(two_ways & np.asarray(pc.match_substring(cells, grouping)))
    values = np.full(len(cells), np.nan)
    values[plain] = pc.cast(pc.replace_substring(cells.filter(plain), ",", "."), pa.float64())
    texts, which = distinct(cells.filter(~plain))
    read = [_loose(text, grouping) for text in texts]
    stated = [unit for _, unit in read if unit]
    if any(unit.base != stated[0].base for unit in stated):
        raise InputError(f"one column has values in {' and '.join(sorted({unit.label for unit in stated}))}.")
    found = np.array([stated[0].from_si(unit.to_si(x)) if unit and unit != stated[0] else x for x, unit in read])
    values[~plain] = found[which]
    refused = np.isnan(found) & np.array([text.lower() not in _EMPTY for text in texts], dtype=bool)
    return Numbers(values, np.flatnonzero(~plain)[refused[which]].astype(float), stated[0] if stated else None)


def _cleaned(text: str) -> str:
    text = re.sub(r"^\((.*)\)$", r"-\1", " ".join(text.translate(NARROW).split()).lstrip("'=").strip('"'))
    return text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")


def _loose(text: str, grouping: str) -> tuple[float, units.Unit | None]:
    found = _LOOSE.fullmatch(_cleaned(text))
    if not found:
        return _WORDS.get(text.lower(), math.nan), None
    sign, digits, exponent, late_sign, suffix = found.groups("")
    unit = units.recognised(suffix)
    if suffix and not unit:
        return math.nan, None
    last = max(digits.rfind("."), digits.rfind(","))
    groups = last < 0 or digits.count(digits[last]) > 1 or (digits[last] == grouping and re.match(_TWO_WAYS, digits))
    whole, fraction = (digits, "") if groups else (digits[:last], digits[last + 1 :])
    return float(f"{sign or late_sign}0{re.sub('[^0-9]', '', whole)}.{fraction}{exponent}"), unit
