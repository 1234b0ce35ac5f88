"""The limit on failed logins."""

import time
from collections import deque

_WINDOW = 900.0  # seconds
_MOST_FOR_BOTH, _MOST_FROM_ADDRESS, _MOST_FOR_NAME = 5, 20, 100
"""The last is high, so that one stranger cannot lock an operator out of the control room's screen."""


class Throttle:
    def __init__(self) -> None:
        self._failures: deque[tuple[float, str, str]] = deque(maxlen=10_000)

    def attempt(self, address: str, name: str) -> float:
        """Seconds to wait, or zero. Then the attempt counts as failed, until it is known to have succeeded."""
        now = time.monotonic()
        while self._failures and self._failures[0][0] < now - _WINDOW:
            self._failures.popleft()
        for most, times in (
            (_MOST_FOR_BOTH, [at for at, *who in self._failures if who == [address, name]]),
            (_MOST_FROM_ADDRESS, [at for at, other, _ in self._failures if other == address]),
            (_MOST_FOR_NAME, [at for at, _, other in self._failures if other == name]),
        ):
            if len(times) >= most:
                return times[-most] + _WINDOW - now
        self._failures.append((now, address, name))
        return 0.0

    def succeeded(self, address: str, name: str) -> None:
        others = (failure for failure in self._failures if failure[1:] != (address, name))
        self._failures = deque(others, self._failures.maxlen)
