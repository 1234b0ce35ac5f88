"""Says in words what is wrong: which equipment has worsened, which sensor is suspect, and what else it could be."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from twin.estimation.changes import Changes, rivals
from twin.estimation.filter import Filter
from twin.estimation.layout import Channel
from twin.estimation.reconciliation import Balance
from twin.estimation.screening import Screen, State
from twin.units import HOUR

_PERSISTS = 540.0
"""Seconds for which a residual test must fail, or pass again. Half of it for a sensor that gives nothing usable."""
_DRIFTED = 5
"""The offset of a suspect sensor, in its accuracies. It must also be three of its own sigmas."""
_RELEASE = 0.7
"""A finding ends below this share of the size at which it began."""
_SPIKES = 4
"""In about an hour."""

Kind = Literal["fouling", "air", "compressor", "sensor", "balance"]


@dataclass(frozen=True)
class Finding:
    """`subject` is a signal's name. `size` is a loss in per cent, or else in the subject's unit."""

    kind: Kind
    subject: str
    since: float
    text: str
    size: float | None = None
    sigma: float | None = None
    alternatives: tuple[str, ...] = ()
    """The subjects of other causes that the sensors cannot tell from this one."""


class Findings:
    def __init__(self, filter_: Filter, screens: dict[str, Screen]) -> None:
        self._filter, self._layout, self._screens = filter_, filter_.layout, screens
        self._health = [self._layout.traits[place].name for place in self._layout.health]
        self._changes = Changes(filter_)
        self._mapped = [channel for channel in self._layout.channels.values() if channel.mapped]
        self.since: dict[str, float] = {}
        """When each residual test began to fail, for those that have made a finding."""
        self._changing: dict[str, float] = {}
        self._spikes = dict.fromkeys(screens, 0.0)
        self._spiking_since: dict[str, float] = {}
        self._balance: Balance | None = None
        self._unbalanced, self._unbalanced_since = 0, 0.0
        self._time = -math.inf

    def update(self, time: float, balance: Balance | None) -> None:
        if self._filter.weighed:
            self._test_residuals(time)
        fading, self._time = math.exp(-abs(time - self._time) / HOUR), time
        for name, screen in self._screens.items():
            spikes = self._spikes[name] = fading * self._spikes[name] + screen.spiked
            if spikes > _SPIKES:
                self._spiking_since.setdefault(name, time)
            elif spikes < _RELEASE * _SPIKES:
                self._spiking_since.pop(name, None)
        if balance:
            self._balance, self._unbalanced = balance, 0 if balance.holds else self._unbalanced + 1
            if self._unbalanced == 2:
                self._unbalanced_since = time

    def _test_residuals(self, time: float) -> None:
        causes = self._filter.causes
        mean, sigmas = causes.mean.tolist(), np.sqrt(np.maximum(causes.covariance.diagonal(), 0)).tolist()
        scores = self._changes.update([name in self.since for name in self._health])
        for name, score in zip(self._health, scores.tolist(), strict=True):
            self._test(time, name, score)
        for channel in self._mapped:
            if not channel.standing_in:
                least = max(_DRIFTED * channel.screen.accuracy, 0 if channel.drifted else 3 * sigmas[channel.offset])
                if self._test(time, channel.name, abs(mean[channel.offset]) / least) != channel.drifted:
                    channel.drifted = not channel.drifted
                    self._filter.trust(channel)

    def _test(self, time: float, name: str, score: float) -> bool:
        """Whether there is a finding, given a score that is one at the threshold."""
        found = name in self.since
        if (score > (_RELEASE if found else 1)) == found:
            self._changing.pop(name, None)
        elif abs(time - self._changing.setdefault(name, time)) >= _PERSISTS:
            began = self._changing.pop(name)
            if found:
                del self.since[name]
            else:
                self.since[name] = began
        return name in self.since

    def present(self) -> list[Finding]:
        found = [self._of_health(index) for index, name in enumerate(self._health) if name in self.since]
        drifted = {channel.name: channel for channel in self._mapped if channel.drifted}
        for name, screen in self._screens.items():
            if screen.reading is None and self._time - screen.since >= _PERSISTS / 2:
                found.append(Finding("sensor", name, screen.since, f"The sensor {name} is {screen.state}."))
            elif name in drifted:
                found.append(self._of_drift(drifted[name]))
            elif name in self._spiking_since:
                found.append(Finding("sensor", name, self._spiking_since[name], f"The sensor {name} gives spikes."))
        if self._balance and self._unbalanced >= 2 and not drifted.keys() & self._balance.sensors.keys():
            found.append(self._of_balance(self._balance))
        return found

    def _of_health(self, index: int) -> Finding:
        place, change = self._layout.health[index], self._changes
        trait, moved, sigma = self._layout.traits[place], float(change.size[index]), float(change.sigma[index])
        size, sigma = trait.in_words(moved), abs(trait.in_words(moved + 1e-3) - trait.in_words(moved)) * 1e3 * sigma
        kind: Kind = "air" if trait.added else "fouling" if trait.name.endswith(".cleanliness_pct") else "compressor"
        amount = f"{size:.2f} ± {sigma:.2f} kPa" if trait.added else f"{size:.1f} ± {sigma:.1f} % lost"
        text = f"{trait.cause[0].upper()}{trait.cause[1:]}: {amount}."
        return self._qualified(Finding(kind, trait.name, self.since[trait.name], text, size, sigma), place, moved)

    def _of_drift(self, channel: Channel) -> Finding:
        value, sigma = self._filter.true_value(channel)
        error, unit = channel.base - value, channel.screen.signal.unit
        amount = f"{abs(error):.2g} ± {sigma:.1g} {'K' if unit.offset else unit.label}"
        text = f"The sensor {channel.name} reads {amount} too {'high' if error > 0 else 'low'}."
        finding = Finding("sensor", channel.name, self.since[channel.name], text, error, sigma)
        return self._qualified(finding, channel.offset, float(self._filter.causes.mean[channel.offset]))

    def _of_balance(self, balance: Balance) -> Finding:
        top = max(abs(sensor.score) for sensor in balance.sensors.values())
        names = tuple(name for name, sensor in balance.sensors.items() if abs(sensor.score) > 0.9 * top)
        text = f"The meters' balances do not close. One of these is wrong: {', '.join(names)}."
        return Finding("balance", "chiller.rejected_heat_kW", self._unbalanced_since, text, alternatives=names)

    def _qualified(self, finding: Finding, place: int, moved: float) -> Finding:
        """Adds each cause that, at a size which it can have, would have done the same to the readings."""
        ratios, alike = rivals(self._filter.information, np.array([place]), np.array([moved]))
        sizes, others = (moved * ratios[0]).tolist(), dict[str, str]()
        for other in self._layout.health:
            trait, size = self._layout.traits[other], sizes[other]
            if alike[0, other] and 0 < trait.worse * size < (5.0 if trait.added else 1.5):
                others[trait.name] = f"{trait.cause} ({trait.in_words(size):.2g} {'kPa' if trait.added else '%'})"
        for channel in self._mapped:
            if alike[0, channel.offset] and abs(sizes[channel.offset]) < 30 * channel.screen.accuracy:
                others[channel.name] = f"a drift of {channel.name}"
        if not others:
            return finding
        text = f"{finding.text} The sensors cannot tell this from {', or '.join(others.values())}."
        return replace(finding, text=text, alternatives=tuple(others))

    def state_of(self, name: str) -> State:
        channel, screen = self._layout.channels.get(name), self._screens[name]
        return State.DRIFTED if channel and channel.drifted and screen.reading is not None else screen.state
