"""How old a sample is. A plant's clock need not agree with ours, and a simulated one runs faster."""

import time

_SPAN = 0.5  # real seconds


class Pace:
    def __init__(self) -> None:
        self._mark: tuple[float, float] | None = None
        self._rate = 1.0

    def taken_at(self, sample_time: float, plant_time: float | None) -> float:
        """By our monotonic clock. One from the server's history arrives now, and is old all the same."""
        now = time.monotonic()
        if plant_time is None:
            return now
        if self._mark is None:
            self._mark = now, plant_time
        elif now - self._mark[0] >= _SPAN:
            self._rate = max((plant_time - self._mark[1]) / (now - self._mark[0]), 1.0)
            self._mark = now, plant_time
        return now - max(plant_time - sample_time, 0.0) / self._rate
