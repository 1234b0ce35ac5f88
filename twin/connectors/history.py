"""Recorded signals, from whichever source."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from twin.errors import InputError, listing
from twin.maths import Vector
from twin.samples import Quality, Sample, Value, iso
from twin.units import HOUR

Mask = NDArray[np.bool_]


@dataclass
class History:
    """Each column has a value for each time, in the unit of its name, and NaN where it is missing or bad."""

    label: str
    times: Vector | None
    """Seconds since 1970, rising strictly. None for a table of steady points."""
    columns: dict[str, Vector]
    notes: list[str] = field(default_factory=list)
    uncertain: dict[str, Mask] = field(default_factory=dict)
    """For the signals of which the source marks some values as uncertain."""
    absent: dict[str, Mask] = field(default_factory=dict)
    """Where a NaN stands for no reading at all rather than a bad one, if the source tells these apart."""
    source_times: dict[str, Vector] = field(default_factory=dict)
    """When the plant's server said that each value was measured, if that was kept."""
    lines: NDArray[np.int64] | None = None
    """Where each row is one line of a file."""
    fixed: dict[str, float] = field(default_factory=dict)
    """From a twin's store, the `[values]` of its connector file."""
    unused: list[str] = field(default_factory=list)
    """The source's other tags."""

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def place(self, row: int | np.intp) -> str:
        """For a message."""
        if self.lines is not None:
            return f"line {self.lines[row]}"
        return f"row {row + 1}" if self.times is None else iso(self.times[row])

    def samples(self, set_id: str = "1") -> Iterator[Sample]:
        """Row by row, as the live twin gets them."""
        assert self.times is not None
        for row, time in enumerate(self.times):
            present = (name for name in self.columns if name not in self.absent or not self.absent[name][row])
            yield Sample(set_id, float(time), {name: self._value(name, row) for name in present})

    def _value(self, name: str, row: int) -> Value:
        source = float(self.source_times[name][row]) if name in self.source_times else math.nan
        source_time = None if math.isnan(source) else source
        if math.isnan(value := float(self.columns[name][row])):
            return Value(None, Quality.BAD, source_time)
        uncertain = name in self.uncertain and self.uncertain[name][row]
        return Value(value, Quality.UNCERTAIN if uncertain else Quality.GOOD, source_time)

    def filled(self, longest: float, names: Collection[str] | None = None) -> "History":
        """With straight lines across the gaps of up to so many seconds, in these columns or in all."""
        assert self.times is not None
        times, columns, notes = self.times, dict(self.columns), list(self.notes)
        for name in self.columns if names is None else names:
            known = ~np.isnan(columns[name])
            edges = np.concatenate([[-np.inf], times[known], [np.inf]])
            short = ~known & (np.diff(edges)[np.cumsum(known)] <= longest)
            if short.any():
                columns[name] = np.where(short, np.interp(times, times[known], columns[name][known]), columns[name])
            if count := np.count_nonzero(short & ~self.absent.get(name, np.zeros_like(short))):
                notes.append(f"{count} values of {name} are interpolated, in gaps of up to {longest / HOUR:.3g} h.")
        return replace(self, columns=columns, notes=notes)


@contextmanager
def blamed(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def one_set(sets: Sequence[str], wanted: str | None) -> str:
    if not sets:
        raise InputError("it holds no samples yet.")
    if wanted is None and len(sets) == 1:
        return sets[0]
    if wanted not in sets:
        fault = "it holds several sets" if wanted is None else f"it holds no set '{wanted}'"
        raise InputError(f"{fault}. Choose one of {listing(sorted(sets), 30)} with --set-id.")
    return str(wanted)
