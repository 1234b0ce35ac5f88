"""Keeps a co-simulation in step with a plant's measured inputs, and says how far to trust it."""

import logging
from collections.abc import Mapping, Sequence

from twin.errors import TwinError
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import Plan
from twin.samples import UNKNOWN, Quality, Value, worst

_log = logging.getLogger(__name__)

_LONGEST_BRIDGE = 600.0
"""Seconds without usable inputs after which the model's state is given up, and it starts again."""

SETTLING = 900.0
"""Seconds for which results are uncertain after a start, which has to assume that the plant was steady."""


class Follower:
    def __init__(self, plan: Plan, fixed: Mapping[str, float], outputs: Sequence[str]) -> None:
        self._plan, self._fixed, self._outputs = plan, dict(fixed), list(outputs)
        self._running: CoSimulation | None = None
        self._time = self._doubtful_until = 0.0
        self.failed_steps = 0
        self.problem: str | None = None

    def follow(self, time: float, inputs: Mapping[str, Value]) -> dict[str, Value]:
        """The outputs at this time. They are unknown while any input is."""
        given = {name: reading.value for name, reading in inputs.items() if reading.value is not None}
        if lacking := sorted(inputs.keys() - given.keys()):
            self.problem = f"no usable value of {', '.join(lacking)}"
            return dict.fromkeys(self._outputs, UNKNOWN)
        try:
            running = self._advance(time, given)
            results = running.read([name for name in self._outputs if running.gives(name)])
        except TwinError as error:
            self.failed_steps += 1
            if self.problem is None:
                _log.error("%s", error)
            self.problem = str(error)
            self.close()
            return dict.fromkeys(self._outputs, UNKNOWN)
        self.problem = None
        quality = worst(
            Quality.UNCERTAIN if time < self._doubtful_until else Quality.GOOD,
            *(v.quality for v in inputs.values()),
        )
        return {name: Value(results[name], quality) if name in results else UNKNOWN for name in self._outputs}

    def _advance(self, time: float, given: Mapping[str, float]) -> CoSimulation:
        if self._running is None or not 0 <= time - self._time <= _LONGEST_BRIDGE:
            fresh = CoSimulation(self._plan, {**self._fixed, **given})
            self.close()
            self._running, self._doubtful_until = fresh, time + SETTLING
        else:
            self._running.set(given)
            self._running.advance(time - self._time)
        self._time = time
        return self._running

    def close(self) -> None:
        if self._running:
            self._running.close()
            self._running = None
