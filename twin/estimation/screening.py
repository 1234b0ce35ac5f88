"""The checks that need only one sensor's own readings: bad quality, stale, out of range, spikes and stuck."""

import math
from enum import StrEnum

from twin.estimation.sensors import Grade
from twin.modelling.declarations import Signal
from twin.samples import Quality, Value

_STUCK_AFTER = 600.0  # seconds, and at least so many times its longest rest of late:
_RESTS = 4
_SPIKE = 10
"""In a minute, a jump of so many times the accuracy is believed only when the next reading bears it out."""
_LEARNING = 0.01
_WATER_RANGE = (-5.0, 200.0)  # °C, for the pipes whose models declare none
_SIGNED = "plant.net_kW"  # a set that stands still draws power


class State(StrEnum):
    GOOD = "good"
    BAD = "bad"
    STALE = "stale"
    OUT_OF_RANGE = "out of range"
    SPIKE = "spike"
    STUCK = "stuck"
    DRIFTED = "drifted"


class Screen:
    """One tag. After `see`, `reading` is what may be used of it, or None."""

    def __init__(self, signal: Signal, grade: Grade | None, typical: float, patience: float) -> None:
        """`patience` is for how many seconds a reading holds when samples come without a new one."""
        self.signal, self.grade, self._patience = signal, grade, patience
        self._least_size = 0.05 * abs(typical)
        low, high = signal.declared.minimum, signal.declared.maximum
        if signal.unit.key == "C" and "water" in signal.name:
            low, high = max(low, _WATER_RANGE[0]), min(high, _WATER_RANGE[1])
        elif grade and grade.relative:
            most = 10 * abs(typical) or math.inf
            low, high = max(low, -most if signal.name == _SIGNED else 0.0), min(high, most)
        self._range = low, high
        self._overshoot = 0.0 if grade is None else 3 * grade.accuracy * (abs(typical) if grade.relative else 1.0)
        self.state, self.since = State.STALE, -math.inf
        self.reading: float | None = None
        self.quality, self.fresh = Quality.BAD, False
        self.doubt = 0.0
        """The size of a jump that is not believed yet."""
        self.spiked = False
        """Whether the reading before this one has turned out to be a spike."""
        self.accuracy = grade.accuracy if grade else 0.0
        self.noise = grade.noise if grade else 0.0
        """Learned, in the grade's terms."""
        self._last, self._time, self._step = math.nan, -math.inf, 0.0
        self._moved = -math.inf
        self._longest_rest = self._liveliness = self._roughness = 0.0

    def size(self, value: float) -> float:
        """What the grade's figures are shares of."""
        return max(abs(value), self._least_size, 1e-9) if self.grade and self.grade.relative else 1.0

    def see(self, time: float, value: Value | None) -> None:
        before, doubted = self.state, self.doubt
        self.fresh, self.spiked, self.doubt = False, False, 0.0
        if value is None:
            state = State.STALE if time - self._time > self._patience or math.isnan(self._last) else before
            self.doubt = doubted
        elif value.value is None or value.quality == Quality.BAD or not math.isfinite(value.value):
            state = State.BAD
        elif value.quality == Quality.STALE:
            state = State.STALE
        else:
            state, self.quality = self._judge(time, value.value, bool(doubted)), value.quality
        if state != before or self.since == -math.inf:
            self.state, self.since = state, time
        self.reading = self._last if state in (State.GOOD, State.SPIKE) else None

    def _judge(self, time: float, value: float, doubted: bool) -> State:
        low, high = self._range
        if not low - self._overshoot <= value <= high + self._overshoot:
            return State.OUT_OF_RANGE
        if self.signal.declared.switch and value not in (0, 1):
            return State.OUT_OF_RANGE
        value = min(max(value, low), high)
        step, waited = value - self._last, time - self._time
        if self.grade and 0 < waited <= 300:
            size = self.size(max(abs(value), abs(self._last)))
            most = _SPIKE * size * max(self.grade.accuracy * max(waited / 60, 1), self.noise)
            if abs(step) > max(most, 3 * abs(self._step)) and not doubted:
                self.doubt = abs(step)
                return State.SPIKE
            self.spiked = doubted and abs(step) < most
            if step:
                self._learn(time, step / size, self._step / size)
        elif step:  # also the first reading
            self._moved = time
        rested, natural = time - self._moved, value in (low, high, 0.0)
        if natural:
            self._moved = time
        self._last, self._time = value, time
        if step and not math.isnan(step):
            self._step = step
        # Only a sensor that has been seen to flicker can be known to be stuck.
        if self._liveliness > 0.1 and not natural and rested > max(_STUCK_AFTER, _RESTS * self._longest_rest):
            return State.STUCK
        self.fresh = True
        return State.GOOD

    def _learn(self, time: float, step: float, last_step: float) -> None:
        assert self.grade
        rest = 0.0 if self.state == State.STUCK else time - self._moved
        self._longest_rest, self._moved = max(rest, (1 - _LEARNING) * self._longest_rest), time
        self._liveliness += 2 * _LEARNING * ((step * last_step < 0) - self._liveliness)
        # White noise has a second difference of mean size sigma * sqrt(12 / pi). The cap keeps transients out.
        rough = min(abs(step - last_step) / math.sqrt(12 / math.pi), 4 * self.noise)
        self._roughness += 3 * _LEARNING * (rough - self._roughness)
        self.noise = max(self.grade.noise, self._roughness)
