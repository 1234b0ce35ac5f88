"""The simulated plant with an operator who follows the advice, or who keeps fixed setpoints."""

import time
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import numpy as np

from benchmarks.trials import MARGIN, pair, sample_of, shipped
from twin.advisory.advice import PERIOD, Advice
from twin.advisory.advisor import Advisor
from twin.advisory.situation import situation_of
from twin.alarms.panel import Event, Panel
from twin.connectors.weather import Weather
from twin.estimation.losses import EARNINGS

FUEL = "prices.fuel_USD_kg"
THESIS = {
    "engine.demand_kW": 10016.0, "chilled_water.setpoint_C": 7.0, "cooling_water.setpoint_C": 31.8,
    "hot_water.setpoint_C": 95.0, "auxiliary.opening_pct": 100.0, "chiller.enabled": 1.0,
}  # fmt: skip


@dataclass
class Outcome:
    """`broken` has the minutes for which each true limit was broken, and `slack` how close each came."""

    minutes: int = 0
    earnings_USD: float = 0.0
    fuel_kg: float = 0.0
    least_margin_K: float = np.inf
    broken: Counter = field(default_factory=Counter)
    broken_at: list[float] = field(default_factory=list)
    slack: dict[str, float] = field(default_factory=dict)
    advice: list[Advice] = field(default_factory=list)
    advice_cpu: list[float] = field(default_factory=list)
    findings: set[tuple[str, float]] = field(default_factory=set)
    raised: list[Event] = field(default_factory=list)


def operate(
    weather: Weather, start: float, hours: float, seed: int, *, fuel=0.026, orders=THESIS, faults=(),
    follow=False, watch=False, events=None, uncounted_h=0.0,
) -> Outcome:  # fmt: skip
    """`orders` hold from the start; with none, the daily plan does. `events` are more orders, by minute.

    With `follow` the operator sets at once what each piece of advice says. With `watch` the twin only raises alarms.
    """
    plan, outcome = shipped()[0], Outcome()
    model = plan.own_model
    limits, panel, advice = model.limits(model.values), Panel(model), None
    with ExitStack() as stack:
        plant, estimator = pair(stack, weather, start, seed, faults, fixed={FUEL: fuel}, orders={**orders, FUEL: fuel})
        advisor = stack.enter_context(closing(Advisor(plan))) if follow else None
        for minute in range(round(60 * hours)):
            plant.orders |= (events or {}).get(minute, {})
            if follow or watch:
                result = estimator.update(sample_of(plant))
                raised = [e for e in panel.update(result, estimator.findings, estimator.problem) if e.what == "raised"]
                outcome.raised += raised
                outcome.findings |= {(finding.subject, finding.since) for finding in estimator.findings}
                for event in raised:
                    panel.acknowledge(event.alarm.name, plant.time, "script")
                urgent = any(event.alarm.name.endswith("-margin") for event in raised)
                if advisor and (advice is None or urgent or plant.time - advice.time >= PERIOD):
                    before = time.process_time()
                    advice = advisor.advise(situation_of(estimator, result), advice)
                    outcome.advice_cpu.append(time.process_time() - before)
                    outcome.advice.append(advice)
                    plant.orders |= advice.setpoints if advice.acts else {}
            plant.advance(60)
            outcome.least_margin_K = min(outcome.least_margin_K, plant.truth[MARGIN])
            if minute >= 60 * uncounted_h:
                outcome.minutes += 1
                outcome.fuel_kg += 60 * plant.truth["engine.fuel_kg_s"]
                outcome.earnings_USD += plant.truth[EARNINGS] / 60
                for name, (low, high) in limits.items():
                    if plant.truth.get(model.file.limits[name].while_running, np.inf) < 1:
                        continue
                    slack = min(plant.truth[name] - low, high - plant.truth[name])
                    outcome.slack[name] = min(outcome.slack.get(name, np.inf), slack)
                    if slack < -1e-6:
                        outcome.broken[name] += 1
                        outcome.broken_at.append(plant.time)
    return outcome
