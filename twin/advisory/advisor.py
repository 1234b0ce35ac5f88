"""From the plant as now estimated to advice. docs/advice.md explains it."""

import contextlib
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from twin.advisory import moves, words
from twin.advisory.advice import LIFETIME, Advice, Status, withdrawn
from twin.advisory.limits import Limits
from twin.advisory.optimiser import CHILLED, DEMAND, ENABLED, POWER, Optimiser, Point
from twin.advisory.programme import EDGE
from twin.advisory.situation import Situation
from twin.advisory.transient import Player
from twin.errors import InputError, SolveError, TwinError
from twin.estimation.losses import EARNINGS
from twin.estimation.results import MARGIN
from twin.fmi.plan import Plan

_LEAST_GAIN = 0.03
"""US$/h. Below this, or the sigma of the gain, a move is not worth an operator's attention."""
_MODEL_ERROR = 0.1
"""Of a gain, beyond what the uncertainty of the estimated parameters does to it."""
_AIM = 0.5
"""Sigmas that a target keeps clear of a limit beyond the model file's, so that noise does not undo it at once."""
_PASSING = -0.75
"""And those that a step may come closer for a while on its way, except to the margin's limit."""
_WARINESS = 6.0, 3600.0  # kelvin more of margin, for so many seconds
_SEARCHING = 1800.0
"""Seconds after which it searches again, even though the last advice still keeps the limits."""
_LOAD_GRID = 50.0  # kW
_BINDING = 0.02  # in a limit's size


class Advisor:
    """It keeps nothing of a set but what is passed as `last`. Use one for each thread, and close it."""

    def __init__(self, plan: Plan) -> None:
        self._model = model = plan.own_model
        if DEMAND not in model.file.advice:
            raise InputError(f"{model.path} has no range for {DEMAND} in [advice], so there is nothing to advise.")
        self._optimiser, self._player = Optimiser(model), Player(plan)

    def close(self) -> None:
        self._player.close()

    def advise(self, situation: Situation, last: Advice | None = None) -> Advice:
        """For a running plant. It is withdrawn on bad data or a failed solve, and holds when the gain is noise."""
        last = last if last and last.target and situation.time < last.expires else None
        try:
            return situation.refusal() or self._advise(situation.steadied(last) if last else situation, last)
        except TwinError as error:
            return withdrawn(str(error), situation.time)

    def optimum(self, values: Mapping[str, float]) -> Advice:
        """For the model file's plant, steady at these values. It gives the best target however small the gain."""
        situation = Situation(values)
        present, limits = self._present(situation), Limits(self._model, situation)
        target = self._target(present, limits, situation, switching=0.0)
        self._player.begin(situation, self._model.rating.named(present.w, present.p))
        step = moves.safe_step(present.setpoints, target.setpoints, self._model.file.advice, self._player, limits)
        advice = self._worded(Status.MOVE, situation, present, target, target.setpoints, limits, limits)
        return replace(advice, setpoints=step or present.setpoints)

    def _present(self, situation: Situation) -> Point:
        given = {**situation.conditions, **situation.health_ahead}
        p = self._model.parameters(given)
        if self._optimiser.known(p, DEMAND) < 1:
            raise InputError(f"The engine is stopped, since {DEMAND} is zero. Advice is for a running engine.")
        if not given.get("chiller.powered", 1):
            raise InputError("The chiller has no power, so no setpoint can help it. Restore that, and dilute it.")
        return self._optimiser.point(p, {name: given[name] for name in self._optimiser.names if name in given})

    def _target(self, present: Point, limits: Limits, situation: Situation, **options: float) -> Point:
        # Nothing shows what the air does while the machine is stopped, so starting it again is for people to decide.
        modes = (0.0,) if situation.air_found and not present.setpoints[ENABLED] else (1.0, 0.0)
        if (target := self._optimiser.best(present, limits, modes, **options)) is None:
            broken = words.named(self._broken(present, limits)) or "nothing"
            raise SolveError(
                f"No setpoints in the ranges of [advice] were found that keep every limit. Now at fault: {broken}."
            )
        return target

    def _advise(self, situation: Situation, last: Advice | None) -> Advice:
        model, player = self._model, self._player
        limits, aims = Limits(model, situation), Limits(model, situation, _AIM)
        present, time, wary = self._present(situation), situation.time, last.wary_until if last else 0.0
        player.begin(situation)
        if MARGIN in limits.names:
            row = limits.names.index(MARGIN)
            short = player.play({}, limits)[:, row].min() < 0
            aims.low[row] += _WARINESS[0] * (short or time < wary)
            if short:
                return replace(self._rescue(situation, present, limits, aims), wary_until=time + _WARINESS[1])
        sound = not self._broken(present, limits)
        target = self._still_good(last, present, limits) if last else None
        if last and sound and 0 <= time - last.searched < _SEARCHING and (target or last.status == Status.HOLD):
            searched = last.searched
        else:
            searched, best = time, self._rounded(self._target(present, aims, situation), limits)
            if target is None or self._worth_it(situation, target, best):
                target = best if not sound or self._worth_it(situation, present, best) else None
        # With no target, a step is still called for if the plant is about to pass a limit on its way to settling.
        goal, passing = target or present, Limits(model, situation, _PASSING, keep=MARGIN)
        if step := moves.safe_step(present.setpoints, goal.setpoints, model.file.advice, player, passing):
            advice = self._worded(Status.MOVE, situation, present, goal, step, limits, aims)
        else:
            why = "each step towards better ones would pass a limit" if target else "a move would gain too little"
            if target and target.setpoints[ENABLED] > present.setpoints[ENABLED]:
                why = "the chiller would pay, but its start would pass a limit for a while, so you must decide"
            advice = self._worded(Status.HOLD, situation, present, goal, present.setpoints, limits, aims)
            advice = replace(advice, reason=f"Keep the present setpoints: {why}.")
        return replace(advice, searched=searched, wary_until=wary)

    def _still_good(self, last: Advice, present: Point, limits: Limits) -> Point | None:
        """The last target, if it has not been reached, keeps the limits and is still worth going on to."""
        if _same(last.target, present.setpoints) or last.status == Status.RESCUE:
            return None
        try:
            old = self._optimiser.point(present.p, last.target)
        except SolveError:
            return None
        better = self._broken(present, limits) or old.earnings - present.earnings > 0.75 * _LEAST_GAIN
        return replace(old, prices=last.costs) if better and not self._broken(old, limits) else None

    def _rounded(self, point: Point, limits: Limits) -> Point:
        """To numbers that an operator can type, if they keep the limits too."""
        ranges = self._optimiser.ranges(point.p)
        setpoints = {
            name: moves.rounded(value, *ranges[name]) for name, value in point.setpoints.items() if name in ranges
        }
        if (load := point.setpoints[DEMAND]) not in ranges[DEMAND]:
            setpoints[DEMAND] = max(load - load % _LOAD_GRID, ranges[DEMAND][0])
        with contextlib.suppress(SolveError):
            if not self._broken(tidy := self._optimiser.point(point.p, setpoints, point.w), limits):
                return replace(tidy, prices=point.prices)
        return point

    def _rescue(self, situation: Situation, present: Point, limits: Limits, aims: Limits) -> Advice:
        optimiser, options = self._optimiser, list[Point]()
        ranges = optimiser.ranges(present.p)
        if present.setpoints[ENABLED]:
            options += filter(None, [optimiser.best(present, aims, (1.0,))])
            weakest = {"hot_water.setpoint_C": 0, CHILLED: 1}
            with contextlib.suppress(SolveError):
                eased = optimiser.point(
                    present.p, {name: ranges[name][end] for name, end in weakest.items() if name in ranges}, present.w
                )
                options.append(self._within_power(eased))
        stopped = optimiser.best(present, aims, (0.0,))
        options.append(stopped or self._within_power(optimiser.point(present.p, {ENABLED: 0.0})))
        options = [self._rounded(option, limits) for option in options]
        target = moves.quickest_back(options, self._player, limits, limits.names.index(MARGIN))
        advice = self._worded(Status.RESCUE, situation, present, target, target.setpoints, limits, aims)
        opening = "The crystallization margin is short, or soon will be. The quickest way back:"
        return replace(advice, reason=f"{opening} {advice.reason[0].lower()}{advice.reason[1:]}")

    def _within_power(self, point: Point) -> Point:
        """The same, asking no more of the engine than it can make."""
        if point.values[POWER] > point.setpoints[DEMAND] - 1:
            return point
        return self._optimiser.point(point.p, {DEMAND: math.floor(0.98 * point.values[POWER])}, point.w)

    def _broken(self, point: Point, limits: Limits) -> list[str]:
        names = [name for name, slack in zip(limits.names, limits.slack(point.limited), strict=True) if slack < 0]
        ranges = self._optimiser.ranges(point.p)
        overloaded = point.earnings < 0 and point.setpoints[DEMAND] > self._optimiser.known(point.p, "engine.rating_kW")
        return names + [DEMAND] * (overloaded or point.setpoints[DEMAND] > ranges[DEMAND][1] + 1e-6)

    def _gain(self, situation: Situation, before: Point, after: Point) -> tuple[float, float]:
        gain, steady, variance = after.earnings - before.earnings, self._optimiser.steady, 0.0
        if situation.covariance is not None and after is not before:
            row = steady.names.index(EARNINGS)
            slopes = steady.slopes(after.w, after.p)[row] - steady.slopes(before.w, before.p)[row]
            variance = max(float(slopes @ situation.covariance @ slopes), 0.0)
        return gain, math.sqrt(variance + (_MODEL_ERROR * gain) ** 2)

    def _worth_it(self, situation: Situation, before: Point, after: Point) -> bool:
        noticeable = moves.noticeable(before.setpoints, after.setpoints, self._model.file.advice)
        if after.earnings - before.earnings <= _LEAST_GAIN or not noticeable:
            return False
        gain, sigma = self._gain(situation, before, after)
        return gain > sigma

    def _worded(
        self,
        status: Status,
        situation: Situation,
        present: Point,
        target: Point,
        step: dict[str, float],
        limits: Limits,
        aims: Limits,
    ) -> Advice:
        ranges = self._optimiser.ranges(present.p)
        binding = [name for name, slack in zip(aims.names, aims.slack(target.limited), strict=True) if slack < _BINDING]
        binding += [
            name
            for name, ends in ranges.items()
            if min(abs(target.setpoints[name] - end) for end in ends) < EDGE
            and (name == DEMAND or target.setpoints[ENABLED])
        ]
        broken = self._broken(present, limits)
        sentences = [
            words.what_to_do(self._model, present.setpoints, step),
            f"The present setpoints come too close to a limit: {words.named(broken)}."
            if broken and status == Status.MOVE
            else "",
            words.why_beyond(present.setpoints, step, target.setpoints) if status == Status.MOVE else "",
            words.what_it_brings(present, target, step != target.setpoints),
        ]
        predicted = target.values | dict(
            zip(limits.names, np.add(target.limited, limits.offsets).tolist(), strict=True)
        )
        return Advice(
            status,
            " ".join(filter(None, sentences)),
            situation.time,
            situation.time + LIFETIME,
            present.setpoints,
            step,
            target.setpoints,
            predicted,
            *self._gain(situation, present, target),
            binding,
            {name: target.prices[name] for name in binding if name in target.prices},
            broken,
            situation.time,
            offsets=dict(situation.offsets),
        )


def _same(first: Mapping[str, float], second: Mapping[str, float]) -> bool:
    """As nearly as an operator would type them."""
    return all(abs(first[name] - second[name]) <= max(0.051, 1e-3 * abs(first[name])) for name in first)
