"""The two stages together: machines on their measured inlets, and the slow unknowns that they share."""

import logging
import math
from collections.abc import Mapping

import numpy as np

from twin.errors import SolveError
from twin.estimation.causes import Causes
from twin.estimation.evidence import Evidence, Residuals
from twin.estimation.layout import Channel, Layout, Wired
from twin.estimation.unknowns import DAY
from twin.maths import Vector
from twin.modelling.dae import bounds
from twin.units import HOUR

_log = logging.getLogger(__name__)

LONGEST_BRIDGE = HOUR
"""Seconds between samples past which a running machine's state is given up."""
SETTLING = 900.0
"""Seconds for which results are uncertain after a start, which has to assume that the plant was steady."""

_WEIGHING = 300.0  # seconds between updates of the slow unknowns
_JUMP = 6.0
"""A residual that changes by so many sigmas at once has them updated with each minute for a while."""
_BETWEEN_SAMPLES = 0.3
"""Of an inlet's change since the last sample: how far its true path may have been from the straight line."""
_TRANSIENT = 0.6
"""Of a signal's recent change in a minute: what lags and holdups that differ from the model's add to its error."""
_CALMING = 300.0  # seconds over which that is recent


class _Run:
    """What the filter remembers of one machine."""

    def __init__(self, wired: Wired) -> None:
        dae, varied = wired.machine.dae, wired.machine.varied
        signals = [dae.signal(name) for name in varied]
        self.low, self.high = (
            np.array([s.unit.from_si(end) for s, end in zip(signals, ends, strict=True)]) for ends in bounds(signals)
        )
        self.time, self.began = -math.inf, -math.inf
        self.unrest = self.last = np.zeros(len(wired.machine.names))
        self.problem: str | None = None
        self.saved: Vector | None = None
        self.shortage: str | None = None
        self.blind: str | None = None
        """Why its state cannot be known, though it runs."""


class Filter:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.causes = layout, Causes(layout.unknowns)
        self.runs = [_Run(wired) for wired in layout.wired]
        self.time: float | None = None
        self.failed_steps = 0
        self.information = np.zeros((len(layout.unknowns),) * 2)
        """How the unknowns have shown in the residuals over the last day: the mean of slopes' slopes over misfit²."""
        self._informed, self._unweighed, self._watchful_until = 0.0, 0.0, -math.inf
        self._evidence = Evidence(np.array([unknown.sigma for unknown in layout.unknowns]))
        self._residuals = np.zeros(len(layout.unknowns))
        self.weighed = False
        """Whether the last sample brought the slow unknowns up to date."""

    def values(self, ahead_h: float = 0.0) -> dict[str, float]:
        """The estimated parameters, now or if they go on moving as they do."""
        layout, mean = self.layout, (self.causes.mean + ahead_h * self.causes.rates).tolist()
        return {
            t.name: t.value(filed, mean[i])
            for i, (t, filed) in enumerate(zip(layout.traits, layout.filed, strict=True))
        }

    def slopes(self) -> list[float]:
        """Of each of `values` by its unknown."""
        layout = self.layout
        return [t.slope(f, u) for t, f, u in zip(layout.traits, layout.filed, self.causes.mean.tolist(), strict=False)]

    def covariance(self) -> Vector:
        """Of `values`."""
        count, slopes = len(self.layout.traits), self.slopes()
        return np.asarray(self.causes.covariance[:count, :count] * np.outer(slopes, slopes))

    def resume(self, time: float | None, mean: Vector, covariance: Vector) -> None:
        """From what was learned until then. The next sample is weighed, since findings have no size before that."""
        self.causes.begin(mean, covariance)
        self.time, self._unweighed = time, _WEIGHING

    @property
    def moving(self) -> bool:
        """Whether a parameter of the chiller is changing by its sigma in an hour."""
        rates = self.causes.rates
        return any(abs(rates[place]) > self.layout.unknowns[place].sigma for place in self.layout.wired[0].traits)

    def holds(self, channel: Channel, time: float) -> bool:
        """Whether its last base may still serve where nothing else stands in."""
        return time - channel.based <= LONGEST_BRIDGE

    def true_value(self, channel: Channel) -> tuple[float, float]:
        """With its standard deviation, from the base and the estimate of its offset."""
        size, place = channel.screen.size(channel.base), channel.offset
        sigma = size * math.sqrt(self.causes.covariance[place, place] + channel.screen.noise**2)
        return channel.base - size * float(self.causes.mean[place]), sigma

    def trust(self, channel: Channel) -> None:
        """Lets the channel's offset wander freely while its base is not to be believed, which drops its level."""
        if channel.mapped:
            self.causes.loosen(channel.offset, channel.drifted or channel.standing_in)

    def update(self, time: float, orders: Mapping[str, float | None], expected: Mapping[str, float]) -> None:
        """The screens have seen the sample. `expected` has stand-ins, and lacks those that cannot be had."""
        lacking = {name for name, channel in self.layout.channels.items() if not self._rebase(channel, time, expected)}
        seconds, self.time = 0.0 if self.time is None else max(time - self.time, 0.0), time
        self._unweighed += seconds
        self._evidence.age(seconds)
        self.causes.coast(seconds)
        for wired, run in zip(self.layout.wired, self.runs, strict=True):
            missing = [c.name for c in wired.inlets if c.name in lacking]
            missing += [name for name in wired.orders if orders[name] is None]
            run.problem = f"no usable value of {', '.join(missing)}" if missing else None
            try:
                if not missing:
                    self._advance(wired, run, time, [orders[name] or 0.0 for name in wired.orders])
                    self._correct(wired, run, time)
                    run.last = wired.machine.values
            except (SolveError, np.linalg.LinAlgError) as error:
                _log.log(logging.ERROR if wired.machine.running else logging.DEBUG, "%s", error)
                self.failed_steps += 1
                wired.machine.running, run.problem, run.saved = False, str(error), None
        self.weighed = self._unweighed >= (_WEIGHING / 5 if time < self._watchful_until else _WEIGHING)
        if self.weighed:
            self._weigh()

    def _weigh(self) -> None:
        causes, evidence, before = self.causes, self._evidence.take(), self.causes.both
        seconds, self._unweighed = self._unweighed, 0.0
        causes.predict(seconds)
        causes.correct(evidence.residual + evidence.slopes @ before, evidence.slopes, evidence.covariance)
        if evidence.checks:
            whitened = evidence.slopes[:, : len(self.information)] / evidence.misfit[:, None]
            self._informed = min(self._informed + seconds, DAY)
            self.information += min(seconds / self._informed, 1.0) * (whitened.T @ whitened - self.information)
        for wired, run in zip(self.layout.wired, self.runs, strict=True):
            if wired.machine.running:
                wired.machine.shift(causes.both - before)
                run.last = wired.machine.values

    def _rebase(self, channel: Channel, time: float, expected: Mapping[str, float]) -> bool:
        """Takes the channel's new base, and says whether there is one."""
        reading = channel.screen.reading
        base = expected.get(channel.name) if reading is None else reading
        if base is None:
            if not self.holds(channel, time):
                return False
            base = channel.base
        else:
            channel.based = time
        if channel.mapped and channel.standing_in != (reading is None):
            value, sigma = self.true_value(channel)
            size, accuracy = channel.screen.size(base), self.layout.unknowns[channel.offset].sigma
            if reading is not None and not channel.drifted:
                self.causes.reset(channel.offset, 0.0, accuracy)
            elif self.time is None:
                self.causes.reset(channel.offset, 0.0, 10 * accuracy)
            else:
                self.causes.reset(channel.offset, (base - value) / size, sigma / size + accuracy)
            self._evidence.drop()
            for wired in self.layout.wired:
                wired.machine.forget(channel.offset)
            channel.standing_in = reading is None
            self.trust(channel)
        channel.base = base
        return True

    def _advance(self, wired: Wired, run: _Run, time: float, orders: list[float]) -> None:
        layout, machine, mean = self.layout, wired.machine, self.causes.mean.tolist()
        first = len(wired.traits) + len(orders)
        links, noise = np.zeros((len(machine.varied), len(mean))), np.zeros(len(machine.varied))
        values = [layout.traits[place].value(layout.filed[place], mean[place]) for place in wired.traits] + orders
        for row, place in enumerate(wired.traits):
            links[row, place] = layout.traits[place].slope(layout.filed[place], mean[place])
        for row, channel in enumerate(wired.inlets, first):
            screen, size = channel.screen, channel.screen.size(channel.base)
            # A meter that reads nothing has no offset: the flow has stopped.
            links[row, channel.offset] = slope = -(channel.base if screen.grade and screen.grade.relative else size)
            values.append(channel.base + slope * mean[channel.offset])
            noise[row] = screen.noise * abs(slope) + screen.doubt
        given = np.array(values)
        given[first:] = np.clip(given[first:], run.low[first:], run.high[first:])
        seconds = time - run.time
        undiluted = wired.undiluted(given)
        bridge = DAY if undiluted else LONGEST_BRIDGE
        if machine.running and 0 < seconds <= (bridge if wired.undiluted(machine.given) else LONGEST_BRIDGE):
            noise += _BETWEEN_SAMPLES * np.abs(given - machine.given)
            machine.advance(seconds, given, links, noise)
            moved = np.abs(machine.values - run.last) * min(60 / seconds, 6.0) ** 0.5
            run.unrest = np.maximum(moved, run.unrest * math.exp(-seconds / _CALMING))
        else:
            fresh = run.saved is None or not 0 <= seconds <= SETTLING
            machine.start(given, links, 30 * noise, None if fresh else run.saved)
            run.began, run.saved, run.unrest = time, None, 0 * run.unrest
            run.blind = "the chiller stopped undiluted while the twin was not watching" if fresh and undiluted else None
        if run.blind and undiluted:
            run.began = time
        elif run.blind and time > run.began + SETTLING:
            run.began, run.blind = time, None
        run.time = time

    def _correct(self, wired: Wired, run: _Run, time: float) -> None:
        machine, values, mean = wired.machine, wired.machine.values.tolist(), self.causes.mean
        telling = [c for c in wired.checks if c.gate is None or values[c.gate] > c.least]
        if telling or not wired.checks:  # standing water needs no sensors, and its sensors may well stand too
            run.shortage = wired.shortage()
        if not (checks := [check for check in telling if check.channel.screen.fresh]):
            return
        rows, lines = [check.row for check in checks], np.arange(len(checks))
        offsets, misfits = [check.channel.offset for check in checks], [check.misfit for check in checks]
        readings, sizes, noise, misfit = np.array(
            [
                (
                    c.channel.base - c.rise,
                    c.channel.screen.size(values[c.row]),
                    c.channel.screen.noise,
                    self.layout.unknowns[c.misfit].sigma,
                )
                for c in checks
            ]
        ).T
        residual = readings - machine.values[rows] - sizes * (mean[offsets] + mean[misfits])
        slopes = machine.by_unknowns[rows]
        slopes[lines, offsets] += sizes
        slopes[lines, misfits] += sizes
        unsettled = 30 * math.exp(-3 * (time - run.began) / SETTLING) * misfit
        variance = sizes**2 * (noise**2 + unsettled**2) + (_TRANSIENT * run.unrest[rows]) ** 2
        covariance = machine.correct(rows, residual, slopes, variance)
        jumps = (residual - self._residuals[misfits]) ** 2 > 2 * _JUMP**2 * covariance.diagonal()
        self._residuals[misfits] = residual
        if jumps.any() and time >= self._watchful_until:
            self._evidence.drop()  # a mean over the jump would look like a ramp
            self._watchful_until = time + 2 * _WEIGHING
        self._evidence.add(Residuals(misfits, residual, slopes, covariance, sizes * misfit))
