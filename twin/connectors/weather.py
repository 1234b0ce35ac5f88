"""Outdoor conditions over time, and a generated climate for when there is no file."""

from dataclasses import dataclass, field
from datetime import UTC, datetime

import numpy as np

from twin.maths import Vector
from twin.media import humid_air
from twin.units import HOUR, ZERO_CELSIUS

NAMES = ("ambient.temperature_C", "ambient.relative_humidity_pct", "ambient.pressure_kPa")

LONGEST_GAP = 6 * HOUR
"""Complete records further apart than this have a gap between them, which is not weather to rely on."""


@dataclass
class Weather:
    """Complete records only, in order of time. `columns` has a row for each of NAMES."""

    label: str
    times: Vector
    columns: Vector
    notes: list[str] = field(default_factory=list)

    def at(self, time: float) -> dict[str, float]:
        """On the straight line between the records on either side."""
        return {name: float(np.interp(time, self.times, row)) for name, row in zip(NAMES, self.columns, strict=True)}

    def in_gap(self, time: float) -> bool:
        after = int(np.clip(np.searchsorted(self.times, time), 1, len(self.times) - 1))
        return bool(self.times[after] - self.times[after - 1] > LONGEST_GAP)


def generated(seed: int = 0) -> Weather:
    """A year like those of Linhares: warm and humid, with its summer in January. It is not a record."""
    hours = np.arange(365 * 24)
    season, day = np.cos(2 * np.pi * (hours / 24 - 35) / 365), np.cos(2 * np.pi * (hours - 17) / 24)
    noise, memory = np.random.default_rng(seed).normal(size=(3, len(hours))), 0.2 * 0.98 ** np.arange(300)
    spells = [np.convolve(row, memory, "same") for row in noise]  # of about two days, and a size of one
    temperature = 24.5 + 2.5 * season + 3.8 * day + 1.2 * spells[0]
    dew_point = np.minimum(20.0 + 2.3 * season + 0.6 * spells[0] + spells[1], temperature - 0.3)
    pressure = 101.2 - 0.4 * season + 0.2 * spells[2]
    humidity = humid_air.humidity(dew_point + ZERO_CELSIUS, 1.0, 1e3 * pressure)
    relative = 100 * humid_air.relative_humidity(temperature + ZERO_CELSIUS, humidity, 1e3 * pressure)
    times = datetime(2025, 1, 1, tzinfo=UTC).timestamp() + HOUR * hours
    return Weather("a generated Linhares-like climate", times, np.array([temperature, relative, pressure]))
