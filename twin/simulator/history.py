"""The simulated server's history of its last scans."""

from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

_MOST_SCANS, _MOST_VALUES = 3600, 2_000_000


class RecentScans:
    """A history store for asyncua that keeps a row of numbers for each scan. Its own keeps an object for each value."""

    def __init__(self, nodes: Sequence[Any], data: Callable[[int, float | None, datetime], Any]) -> None:
        self._places, self._data = {node: place for place, node in enumerate(nodes)}, data
        self._scans: deque[tuple[datetime, Any]] = deque(maxlen=min(_MOST_SCANS, _MOST_VALUES // len(nodes)))

    def add(self, moment: datetime, readings: Sequence[float | None]) -> None:
        self._scans.append((moment, np.array(readings, dtype=float)))

    async def read_node_history(self, node: Any, start: datetime, end: datetime, most: int) -> tuple[list[Any], None]:
        """Backwards if the end is the earlier. A time that is not given comes as the year 1601."""
        if (place := self._places.get(node)) is None:
            return [], None
        if start.year < 1970:
            start, end = end, start
        elif end.year < 1970:
            end = max(start, self._scans[-1][0])
        scans = [scan for scan in self._scans if start <= scan[0] <= end or end <= scan[0] <= start]
        chosen = (scans if start <= end else scans[::-1])[: most or None]
        return [self._data(place, None if np.isnan(row[place]) else float(row[place]), at) for at, row in chosen], None

    async def stop(self) -> None:
        pass
