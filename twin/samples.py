"""What passes from the connectors through the estimator to the store. Times are seconds since 1970, UTC."""

from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, NamedTuple


class Quality(StrEnum):
    GOOD = "good"
    UNCERTAIN = "uncertain"
    ESTIMATED = "estimated"
    """Given only by the estimator, to its estimate in the place of a suspect sensor's reading."""
    BAD = "bad"
    STALE = "stale"
    """Given only by the API, to the last values from a plant that has gone quiet."""


_RANKS = {quality: rank for rank, quality in enumerate(Quality)}


def worst(*qualities: Quality) -> Quality:
    return max(qualities, key=_RANKS.__getitem__, default=Quality.GOOD)


class Value(NamedTuple):
    """In the unit that the signal's name gives. A bad value is None."""

    value: float | None
    quality: Quality = Quality.GOOD
    source_time: float | None = None
    """When the plant's server says that it was measured."""
    sigma: float | None = None


UNKNOWN = Value(None, Quality.BAD)


@dataclass(frozen=True)
class Sample:
    """The signals of one generating set at one time."""

    set_id: str
    time: float
    values: dict[str, Value]

    def __reduce__(self) -> tuple[Any, ...]:
        """Plain tuples pass to another process several times as fast."""
        return _sample, (self.set_id, self.time, list(self.values), list(map(tuple, self.values.values())))


def _sample(set_id: str, time: float, names: list[str], fields: list[tuple[Any, ...]]) -> Sample:
    return Sample(set_id, time, dict(zip(names, map(Value._make, fields), strict=True)))


def iso(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat()
