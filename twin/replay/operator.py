"""An operator who does what the live twin's advisor says, as soon as it says it."""

import math
from collections.abc import Mapping

import numpy as np

from twin.advisory.advice import PERIOD, Advice, Status
from twin.advisory.advisor import Advisor
from twin.advisory.optimiser import DEMAND, DISPATCH
from twin.advisory.situation import AHEAD, Situation
from twin.estimation.unknowns import traits_of
from twin.fmi.cosimulation import CoSimulation
from twin.maths import Vector
from twin.modelling.declarations import Parameter
from twin.replay.case import Case, Schedule
from twin.samples import iso
from twin.units import HOUR

_AIR = "absorber.air_kPa"


class Operator:
    """The advisor sees the replayed plant as it is. Close it."""

    def __init__(self, case: Case, schedule: Schedule) -> None:
        self._advisor, self._schedule, model = Advisor(case.plan), schedule, case.plan.own_model
        self._constants = {name: value for name, value in schedule.constants.items() if ":" not in name}
        self._calm_period = max(PERIOD, HOUR * (case.advice_every_h or 0))
        self._notable_air = next((t.notable for t in traits_of(model.machines) if t.name == _AIR), math.inf)
        knowns = (model.dae.known(name) for name in schedule.varying if ":" not in name)
        self._parameters = {s.name: s.declared for s in knowns if isinstance(s.declared, Parameter)}
        self._last: Advice | None = None
        self._orders: dict[str, float] = {}
        self._first_withdrawn: Advice | None = None
        self._asked, self._withdrawn, self.due = 0, 0, -math.inf

    def close(self) -> None:
        self._advisor.close()

    def consult(self, running: CoSimulation, time: float) -> None:
        present = running.read([name for name in self._schedule.varying if ":" not in name])
        if present[DEMAND] < 1:  # with the engine stopped there is no advice, and the plant is run as it was
            self._last, self._orders, self.due = None, {}, time + PERIOD
            return
        air = (self._constants | present).get(_AIR, 0.0) > self._notable_air
        health = {name: present[name] for name in self._parameters}
        situation = Situation(
            self._constants | present, time, health, self._ahead(health, time), state=running.state(), air_found=air
        )
        advice = self._last = self._advisor.advise(situation, self._last)
        if advice.acts:
            self._orders = dict(advice.setpoints)
            # A load that is all that was asked for goes on following what is asked for.
            if not self._schedule.has_dispatch_limit and self._orders[DEMAND] > present[DISPATCH] - 1:
                del self._orders[DEMAND]
        if advice.status == Status.WITHDRAWN:
            self._first_withdrawn = self._first_withdrawn or advice
            self._withdrawn += 1
        self._asked += 1
        self.due = time + (PERIOD if advice.acts else self._calm_period)

    def _ahead(self, health: Mapping[str, float], time: float) -> dict[str, float]:
        """Each parameter goes on at the lesser of its last two rates, so that a jump is not taken for a trend."""
        times, ahead = time - AHEAD * HOUR / 2 * np.arange(2, -1, -1), {}
        past = self._schedule.with_events(self._schedule.recorded(times), times)
        for name, declared in self._parameters.items():
            change = 2 * float(np.median([*np.diff(past[name]), 0.0]))
            ahead[name] = min(max(health[name] + change, declared.minimum), declared.maximum)
        return ahead

    def inputs(self, recorded: Mapping[str, Vector], middles: Vector) -> dict[str, Vector]:
        """With the advised setpoints in the place of the recorded ones, and then the events."""
        schedule = self._schedule
        planned = schedule.with_events(recorded, middles)
        limit = planned[DISPATCH] if schedule.has_dispatch_limit else planned[DEMAND]
        ordered = {name: np.full(len(middles), value) for name, value in self._orders.items()}
        if DEMAND in ordered:
            ordered[DEMAND] = np.where(planned[DEMAND] < 1, planned[DEMAND], np.minimum(ordered[DEMAND], limit))
        return schedule.with_events({**recorded, **ordered}, middles) | {DISPATCH: limit}

    def warnings(self) -> list[str]:
        if (first := self._first_withdrawn) is None:
            return []
        share = f"{self._withdrawn} of {self._asked}"
        return [f"The advice was withdrawn {share} times, first at {iso(first.time)}: {first.reason}"]
