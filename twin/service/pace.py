"""The plant's clock. It need not agree with ours, and a simulated one runs faster."""

import time

_SPAN = 0.5  # real seconds


class Pace:
    def __init__(self, plant_time: float) -> None:
        """`plant_time` is a guess, for until the plant is heard."""
        self._seen = time.monotonic(), plant_time
        self._mark: tuple[float, float] | None = None
        self.rate = 1.0

    def now(self) -> float:
        """While the plant is not heard, its clock is taken to run as ours does."""
        moment, plant_time = self._seen
        return plant_time + time.monotonic() - moment

    def taken_at(self, sample_time: float, plant_time: float) -> float:
        """By our monotonic clock. A sample from the server's history arrives now, and is old all the same."""
        now, _ = self._seen = time.monotonic(), plant_time
        if self._mark is None:
            self._mark = self._seen
        elif now - self._mark[0] >= _SPAN:
            self.rate, self._mark = max((plant_time - self._mark[1]) / (now - self._mark[0]), 1.0), self._seen
        return now - max(plant_time - sample_time, 0.0) / self.rate
