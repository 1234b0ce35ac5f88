"""Advice on the mismatched simulated plant in Linhares 2024, and against a dense search. For docs/advice.md.

python -m benchmarks.advice weeks --fuel 0.026    # four weeks in closed loop, against fixed setpoints
python -m benchmarks.advice faults                # following the advice through two faults; a trip's alarms
python -m benchmarks.advice search                # 200 random conditions
python -m benchmarks.advice cpu                   # the time of one advice at those, beside a fixed workload
"""

import argparse
import contextlib
import time
import timeit
from collections import Counter
from datetime import UTC, datetime
from functools import partial

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from benchmarks.closed_loop import FUEL, THESIS, operate
from benchmarks.trials import LINHARES_2024, pair, shipped, start_of, weather_of
from twin.advisory.advisor import Advisor
from twin.advisory.limits import Limits
from twin.advisory.optimiser import DEMAND, ENABLED, Optimiser
from twin.advisory.situation import Situation
from twin.errors import SolveError
from twin.estimation.losses import EARNINGS
from twin.modelling.steady import SteadySolver

WEEKS = [datetime(2024, month, 8, 3, tzinfo=UTC).timestamp() for month in (2, 5, 8, 11)]
HOURS, SEED = 7 * 24, 1


def best_fixed(fuel: float, safe: bool, seed: int) -> dict[str, float]:
    """With hindsight and the true parameters: the best steady earnings over 24 hours spread through those weeks.

    If `safe`, they keep clear of knock in the hottest and most humid hours. Else the engine's protection sheds load.
    """
    weather, (_, true_plan, _) = weather_of(LINHARES_2024), shipped()
    with contextlib.ExitStack() as stack:
        truth = pair(stack, weather, WEEKS[0], seed)[0].truth
    model = true_plan.own_model
    true = {name: value for name, value in truth.items() if name in model.dae.known_index}
    hours = [weather.at(week + 3600 * hour) for week in WEEKS for hour in range(HOURS)]
    hours.sort(key=lambda hour: hour["ambient.temperature_C"] + 0.1 * hour["ambient.relative_humidity_pct"])
    optimiser, ranges = Optimiser(model), {n: span for n, span in model.file.advice.items() if n != DEMAND}
    points = [optimiser.point(model.parameters(true | hour | {FUEL: fuel}), THESIS) for hour in hours[14::28]]
    humid = max(hours, key=lambda hour: hour["ambient.temperature_C"] + 0.2 * hour["ambient.relative_humidity_pct"])
    hot = max(hours, key=lambda hour: hour["ambient.temperature_C"])
    worst = [optimiser.point(model.parameters(true | hour), THESIS) for hour in (hours[-1], humid, hot) if safe]

    def setpoints(shares):
        return THESIS | {n: s.min + u * (s.max - s.min) for (n, s), u in zip(ranges.items(), shares, strict=True)}

    def loss(shares):
        points[:] = [optimiser.point(point.p, setpoints(shares), point.w) for point in points]
        worst[:] = [optimiser.point(point.p, setpoints(shares), point.w) for point in worst]
        knock = sum(max(-point.values["engine.knock_headroom_kW"], 0) for point in worst + points * safe)
        return 0.01 * knock - np.mean([point.earnings for point in points])

    simplex = np.array([0.4, 0.65, 0.4, 0.9]) - 0.15 * np.vstack([np.zeros(4), np.eye(4)])
    options = {"initial_simplex": simplex, "maxfev": 120, "fatol": 2e-3, "xatol": 0.02}
    found = minimize(loss, simplex[0], method="Nelder-Mead", bounds=[(0, 1)] * 4, options=options)
    return {name: round(float(value), 1) for name, value in setpoints(found.x).items()}


def weeks(fuel: float, operators: list[str], quarters: list[int], seed: int) -> None:
    weather = weather_of(LINHARES_2024)
    for name in operators:
        runs, options = [], {"follow": name == "advice"}
        if name.endswith("fixed"):
            options["orders"] = best_fixed(fuel, name == "safe-fixed", seed)
            print(options["orders"], flush=True)
        for week in (WEEKS[quarter - 1] for quarter in quarters):
            runs.append(run := operate(weather, week, HOURS, seed, fuel=fuel, **options))
            print(f"  {run.earnings_USD / HOURS:.3f} US$/h, broken {dict(run.broken)}", flush=True)
        earned, burnt = (np.mean([getattr(run, key) for run in runs]) / HOURS for key in ("earnings_USD", "fuel_kg"))
        print(
            f"{name}: {earned:.3f} US$/h; the same runs at 0.20 US$/kg: {earned - (0.2 - fuel) * burnt:.3f}", flush=True
        )
    if not runs[0].advice:
        return
    print("Closest to each limit:", {name: round(min(run.slack[name] for run in runs), 2) for name in runs[0].slack})
    print(Counter(advice.status.value for run in runs for advice in run.advice))
    print("Findings:", [sorted(run.findings) for run in runs])
    print(Counter(event.alarm.name for run in runs for event in run.raised))
    spent = [seconds for run in runs for seconds in run.advice_cpu]
    print(f"CPU of one advice: median {np.median(spent):.3f} s, mean {np.mean(spent):.3f} s")


def faults(seeds: int) -> None:
    weather = weather_of(LINHARES_2024)
    for fault, hours in (("air-leak", 14), ("cold-cooling-water", 5)):
        runs = [
            operate(weather, start_of(weather, seed, 24), hours, seed, follow=True, faults=[f"{fault}@2"])
            for seed in range(seeds)
        ]
        print(f"{fault}: least true margins", [round(run.least_margin_K, 1) for run in runs], flush=True)
    trips = {"engine and chiller": {DEMAND: 0, ENABLED: 0}, "engine": {DEMAND: 0}, "power": {"chiller.powered": 0}}
    for name, trip in trips.items():
        raised = operate(weather, WEEKS[0] + 12 * 3600, 2, SEED, watch=True, events={60: trip}).raised
        print(f"Trip of {name}, alarms in the hour after:", [event.alarm.name for event in raised], flush=True)


def rival(optimiser: Optimiser, conditions: dict[str, float], advised: dict[str, float], seed: int) -> float:
    """The best feasible earnings of a Sobol search over all setpoints, and then of a pattern search from its best."""
    model, names = optimiser.model, list(optimiser.model.file.advice)
    p, limits = model.parameters(conditions), Limits(model, Situation(conditions))
    low, high = np.array(list(optimiser.ranges(p).values())).T

    def earnings(shares, enabled=1.0):
        setpoints = dict(zip(names, low + shares * (high - low), strict=True)) | {ENABLED: enabled}
        with contextlib.suppress(SolveError):
            point = optimiser.point(p, setpoints)
            if limits.slack(point.limited).min() >= 0:
                return point.earnings
        return -np.inf

    tried = qmc.Sobol(len(names), seed=seed).random(32)
    # Nearly all the earnings come from the load, so the points are spent close to the advised one.
    tried[:, 0] = np.minimum((advised[DEMAND] - low[0]) / (high[0] - low[0]) + 0.1 * (tried[:, 0] - 0.3), 1)
    tried = tried[np.argsort(tried[:, 1])]
    values = [earnings(shares) for shares in tried]
    at, best = tried[np.argmax(values)], max(values)
    for step in (0.25, 0.25, 0.12, 0.12, 0.06, 0.03, 0.015):
        for move in (sign * step * axis for axis in np.eye(len(names)) for sign in (1, -1)):
            if np.any((trial := np.clip(at + move, 0, 1)) != at) and (value := earnings(trial)) > best:
                at, best = trial, value
    return max(best, *(earnings(np.array([load, *at[1:]]), 0.0) for load in (1.0, 0.9, 0.8)))


def random_conditions(count: int):
    random = np.random.default_rng(0)
    for _ in range(count):
        temperature = random.uniform(14, 37)
        yield {
            "ambient.temperature_C": temperature,
            "ambient.relative_humidity_pct": random.uniform(35, min(100, 100 - 4 * (temperature - 28))),
            "radiator.cleanliness_pct": random.uniform(40, 100),
            FUEL: random.uniform(0.026, 0.2),
        }


def cpu(count: int) -> None:
    """CPU time swells while the core's other thread is busy. A fixed workload in between shows by how much."""
    plan, advice, fixed = shipped()[0], [], []
    with contextlib.closing(Advisor(plan)) as advisor:
        solver, p = SteadySolver(plan.own_model.dae), plan.own_model.parameters({})
        w = solver.solve(p)
        for conditions in random_conditions(count):
            advice.append(timeit.timeit(partial(advisor.optimum, conditions), number=1, timer=time.process_time))
            fixed.append(
                timeit.repeat(partial(solver.near, p, 1.0001 * w), number=1, repeat=8, timer=time.process_time)
            )
    swelling = np.median(fixed, axis=1) / np.min(fixed)
    print(f"CPU of one advice from a cold plant: median {np.median(advice):.3f} s, mean {np.mean(advice):.3f} s")
    print(f"One fixed Newton solve: median {1e3 * np.median(fixed):.2f} ms, least {1e3 * np.min(fixed):.2f} ms")
    print(f"Advice scaled to that least: median {np.median(advice / swelling):.3f} s")


def search(count: int) -> None:
    plan = shipped()[0]
    model, beaten, missed, none = plan.own_model, [], [], []
    optimiser = Optimiser(model)
    with contextlib.closing(Advisor(plan)) as advisor:
        for index, conditions in enumerate(random_conditions(count)):
            try:
                advice = advisor.optimum(conditions)
            except SolveError:
                none.append(conditions)
                continue
            solved = model.solve(conditions | advice.target)
            errors = [abs(solved[name] - value) / max(abs(value), 1) for name, value in advice.predicted.items()]
            missed.append(np.inf if solved.warnings else max(errors))
            beaten.append(rival(optimiser, conditions, advice.target, index) / advice.predicted[EARNINGS] - 1)
            if beaten[-1] > 0.002:
                print(f"  beaten by {beaten[-1]:.2%} at", conditions, advice.target, flush=True)
    print(f"No advice at {none}. The search beat the advice by at most {max(beaten):.3%}, and fell short of it by")
    print(f"{-np.median(beaten):.3%} at the median. `solve` differs from the prediction by at most {max(missed):.1g}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["weeks", "faults", "search", "cpu"])
    parser.add_argument("--fuel", type=float, default=0.026)
    parser.add_argument("--seed", type=int, default=SEED, help="Of the plant in `weeks`.")
    parser.add_argument("--count", type=int)
    operators = ["thesis", "best-fixed", "safe-fixed", "advice"]
    parser.add_argument("--operator", action="append", choices=operators)
    parser.add_argument("--quarter", action="append", type=int, choices=[1, 2, 3, 4])
    given = parser.parse_args()
    {
        "weeks": lambda: weeks(given.fuel, given.operator or operators, given.quarter or [1, 2, 3, 4], given.seed),
        "faults": lambda: faults(given.count or 4),
        "search": lambda: search(given.count or 200),
        "cpu": lambda: cpu(given.count or 200),
    }[given.what]()
