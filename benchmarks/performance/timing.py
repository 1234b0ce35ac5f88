"""Rows of the table, and times that can be compared."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

ROUNDS = 5


@dataclass
class Row:
    work: str
    ours: str
    peer: str
    result: str
    target: str
    met: bool
    accuracy: str = ""


def cpu(work: Callable[[], object]) -> float:
    begin = time.process_time()
    work()
    return time.process_time() - begin


def in_turn(*works: Callable[[], object]) -> list[float]:
    """The median CPU seconds of each. They take turns, so that a busy spell slows all alike."""
    return [median(times) for times in zip(*([cpu(work) for work in works] for _ in range(ROUNDS)), strict=True)]


def duration(seconds: float) -> str:
    factor, unit = (1, "s") if seconds >= 0.0995 else (1e3, "ms") if seconds >= 9.95e-4 else (1e6, "µs")
    return f"{rounded(seconds * factor)} {unit}"


def rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"


def faster(work: str, ours: float, name: str, theirs: float, target: float, accuracy: str) -> Row:
    result, met = f"{rounded(theirs / ours)} times faster", theirs >= target * ours
    return Row(
        work,
        duration(ours),
        f"{name}: {duration(theirs)}",
        result,
        f"{target:g} times" if target else "",
        met,
        accuracy,
    )
