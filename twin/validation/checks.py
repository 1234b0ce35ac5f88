"""A published value beside ours."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Check:
    """`tolerance` is in the value's own unit. With `side`, ours need only be at most or at least the published value.

    A known deviation has its `reason`, and is judged against `physical`: what the corrected physics should give.
    """

    name: str
    published: float
    ours: float
    tolerance: float
    side: Literal["at most", "at least"] | None = None
    physical: float | None = None
    reason: str = ""

    @property
    def passed(self) -> bool:
        error = self.ours - (self.published if self.physical is None else self.physical)
        excess = {"at most": error, "at least": -error, None: abs(error)}[self.side]
        return bool(excess <= self.tolerance)

    def deviating(self, physical: float, reason: str, pct: float | None = None) -> "Check":
        tolerance = self.tolerance if pct is None else abs(physical) * pct / 100
        return replace(self, physical=physical, reason=reason, tolerance=tolerance)


@dataclass(frozen=True)
class Case:
    """`note` says what was given, and whatever was calibrated."""

    title: str
    run: Callable[[], Iterable[Check]]
    note: str = ""


@dataclass(frozen=True)
class Source:
    key: str
    citation: str
    cases: Sequence[Case]


def within_pct(name: str, published: float, ours: float, pct: float) -> Check:
    return Check(name, published, float(ours), abs(published) * pct / 100)


def each_within_pct(ours: Mapping[str, float], pct: float, published: Mapping[str, float]) -> Iterator[Check]:
    return (within_pct(name, value, ours[name], pct) for name, value in published.items())


def each_within(ours: Mapping[str, float], tolerance: float, published: Mapping[str, float]) -> Iterator[Check]:
    return (Check(name, value, float(ours[name]), tolerance) for name, value in published.items())
