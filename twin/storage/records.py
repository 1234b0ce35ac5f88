"""Samples as arrays and bytes. Nothing here loses a bit."""

import hashlib
import json
import math
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from twin.samples import Quality, Value

Array = NDArray[Any]

POINT = np.dtype([("value", "<f8"), ("sigma", "<f8"), ("source_time", "<f8"), ("quality", "u1")])
"""NaN stands for none. The quality is its place in `QUALITIES`."""

TIME = np.dtype("<f8")
QUALITIES = (Quality.GOOD, Quality.UNCERTAIN, Quality.BAD, Quality.ESTIMATED)
_CODES = {quality: code for code, quality in enumerate(QUALITIES)}


@dataclass(frozen=True)
class Layout:
    """What a stored sample holds: the readings that the estimator was given, and then its results."""

    readings: Sequence[str]
    results: Sequence[str]
    period_s: float
    fixed: dict[str, float]
    """The connector file's [values]."""
    late: bool = False
    """Read from the server's history when the estimator had moved on. Its results are only the readings."""

    @cached_property
    def json(self) -> str:
        return json.dumps(asdict(self))

    @cached_property
    def id(self) -> int:
        return int.from_bytes(hashlib.sha256(self.json.encode()).digest()[:7])

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.results, len(self.readings))}

    @staticmethod
    @lru_cache(64)
    def parse(text: str) -> "Layout":
        return Layout(**json.loads(text))


def pack(values: Iterable[Value]) -> bytes:
    return np.array([(v.value, v.sigma, v.source_time, _CODES[v.quality]) for v in values], POINT).tobytes()


def unpack(names: Sequence[str], points: Array) -> dict[str, Value]:
    return {
        name: Value(or_none(value), QUALITIES[quality], or_none(source_time), or_none(sigma))
        for name, (value, sigma, source_time, quality) in zip(names, points.tolist(), strict=True)
    }


def or_none(number: float) -> float | None:
    return None if math.isnan(number) else number


def squeeze(column: Array) -> bytes:
    """All first bytes, then all second ones and so on, through zlib: neighbours share their leading bytes."""
    return zlib.compress(np.frombuffer(column.tobytes(), "u1").reshape(len(column), -1).T.tobytes(), 1)


def expand(data: bytes, kind: np.dtype[Any]) -> Array:
    return np.frombuffer(np.frombuffer(zlib.decompress(data), "u1").reshape(kind.itemsize, -1).T.tobytes(), kind)


def gap_starts(starts: Array, ends: Array, periods: Array) -> Array:
    """The time of the first missing sample after each stretch that the next does not follow. They are in order."""
    reach, period = np.maximum.accumulate(ends)[:-1], np.maximum(periods[:-1], periods[1:])
    found: Array = (reach + periods[:-1])[starts[1:] - reach > 1.5 * period]
    return found
