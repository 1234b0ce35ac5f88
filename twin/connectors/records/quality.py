"""A historian's column of quality."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from twin.connectors.history import Mask
from twin.connectors.records.dates import plain
from twin.connectors.records.grid import Column
from twin.connectors.records.numbers import distinct
from twin.errors import InputError, listing

HEADING = re.compile(r"validity|valid|(is ?)?good|quality( ?code)?|qualidade|status( ?code)?|questionable")
_GOOD, _UNCERTAIN, _BAD = range(3)
_WITH_DECIMALS = re.compile(r"-?\d+([.,]\d+)?(e[+-]?\d)?")
_CLASSIC_GOOD = range(128, 256)
_SEVERITY = 30
"""The place of the two bits that give it, in a status code of OPC UA."""


def qualities(column: Column, good: Sequence[str | int], others: Iterable[Column]) -> tuple[Mask, Mask]:
    """The rows that are uncertain, and those that are bad. `good` is from the column map.

    Zero is good in OPC UA and bad in classic OPC. Of a tag that was never good, only the `others` can tell which.
    """
    written, which = distinct(column.cells)
    texts, heading = _spellings(written), plain(column.heading)
    codes = _codes(texts)
    if good:
        grades = [_GOOD if text in {plain(str(item)) for item in good} else _BAD for text in texts]
    elif heading == "questionable":
        grades = [_UNCERTAIN if text in ("1", "true") else _GOOD for text in texts]
    elif re.fullmatch(r"validity|valid|(is ?)?good", heading):
        grades = [_GOOD if text in ("1", "true", "yes", "valid", "good") else _BAD for text in texts]
    else:
        seen = list(codes.values())
        if seen and max(seen) not in _CLASSIC_GOOD:
            theirs = (code for other in others for code in _codes(_spellings(distinct(other.cells)[0])).values())
            seen += islice((code for code in theirs if code in _CLASSIC_GOOD), 1)
        grades = [_coded(codes[text], seen, column) if text in codes else _worded(text) for text in texts]
    by_row = np.array(grades)[which]
    return by_row == _UNCERTAIN, by_row == _BAD


def _spellings(written: list[str]) -> list[str]:
    texts = map(plain, written)
    return [f"{float(text.replace(',', '.')):.0f}" if _WITH_DECIMALS.fullmatch(text) else text for text in texts]


def _codes(texts: list[str]) -> dict[str, int]:
    return {text: int(text, 16 if "x" in text else 10) for text in texts if re.fullmatch(r"-?\d+|0x[\da-f]+", text)}


def _worded(text: str) -> int:
    if re.match(r"$|good|ok|valid|bo[am]\b|normal|true", text):
        return _GOOD
    return _UNCERTAIN if re.match(r"uncertain|questionable|incert|suspect", text) else _BAD


def _coded(code: int, codes: list[int], column: Column) -> int:
    if all(other <= 0 or other >> _SEVERITY for other in codes):  # OPC UA, or PI
        return _BAD if code < 0 else min(code >> _SEVERITY, _BAD)
    if min(codes) >= 0 and max(codes) in _CLASSIC_GOOD:
        return _GOOD if code in _CLASSIC_GOOD else _UNCERTAIN if code >= 64 else _BAD
    raise InputError(
        f"its column '{column.heading}' has the codes {listing(map(str, sorted(codes)))}, whose meaning is not known. "
        "List the good ones as `good` in a column map, and give that with --columns."
    )
