"""Recorded signals, from whichever source."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from twin.maths import Vector
from twin.samples import UNKNOWN, Quality, Sample, Value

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

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def samples(self, set_id: str = "1") -> Iterator[Sample]:
        """Row by row, as the live twin gets them."""
        assert self.times is not None
        for row, time in enumerate(self.times):
            present = (name for name in self.columns if name not in self.absent or not self.absent[name][row])
            yield Sample(set_id, float(time), {name: self._value(name, row) for name in present})

    def _value(self, name: str, row: int) -> Value:
        if math.isnan(value := float(self.columns[name][row])):
            return UNKNOWN
        return Value(value, Quality.UNCERTAIN if name in self.uncertain and self.uncertain[name][row] else Quality.GOOD)
