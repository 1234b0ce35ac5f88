"""Advice for the model file's own plant, in the steady state."""

from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import twin
from tests.helpers import edited
from twin.advisory.advice import Status
from twin.advisory.advisor import Advisor
from twin.advisory.limits import Limits
from twin.advisory.moves import safe_step
from twin.advisory.optimiser import Optimiser
from twin.advisory.situation import Situation
from twin.advisory.transient import TIMES
from twin.estimation.losses import EARNINGS
from twin.estimation.results import MARGIN
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan

DEMAND, MILD = "engine.demand_kW", {"ambient.temperature_C": 26.0}
CHILLED, KNOCK = "chilled_water.setpoint_C", "engine.knock_headroom_kW"


@pytest.fixture(scope="module")
def advisor(plan):
    with closing(Advisor(plan)) as made:
        yield made


@pytest.mark.parametrize(("temperature", "humidity", "fuel"), [(31.1, 78, 0.026), (22, 90, 0.2), (35, 85, 0.026)])
def test_advice_keeps_the_limits_and_no_random_setpoints_beat_it(advisor, linhares, temperature, humidity, fuel):
    names = "ambient.temperature_C", "ambient.relative_humidity_pct", "prices.fuel_USD_kg"
    conditions = dict(zip(names, (temperature, humidity, fuel), strict=True))
    advice = advisor.optimum(conditions)
    point = linhares.solve(conditions | advice.target)
    assert point.warnings == []
    assert {name: point[name] for name in advice.predicted} == pytest.approx(advice.predicted, rel=1e-5, abs=1e-3)
    assert advice.gain_USD_h == pytest.approx(point[EARNINGS] - linhares.solve(conditions)[EARNINGS])

    random, feasible = np.random.default_rng(0), []
    for _ in range(40):
        tried = {name: random.uniform(span.min, span.max) for name, span in linhares.file.advice.items()}
        tried[DEMAND] = min(advice.target[DEMAND] + random.uniform(-600, 300), 10016)
        if not (rival := linhares.solve(conditions | tried)).warnings:
            feasible.append(rival[EARNINGS])
    assert max(feasible) < point[EARNINGS] + 0.05


def test_the_cost_of_a_limit_is_what_easing_it_earns(advisor):
    tight, eased = (advisor.optimum(MILD | {"plant.dispatch_limit_kW": limit}) for limit in (9000, 9100))
    assert (tight.target[DEMAND], DEMAND in tight.binding) == (9000, True)
    assert 100 * tight.costs[DEMAND] == pytest.approx(eased.predicted[EARNINGS] - tight.predicted[EARNINGS], rel=0.03)


@pytest.mark.parametrize(("fuel", "most"), [(0.235, 8545), (0.3, 2610)])
def test_no_overload_when_fuel_costs_more_than_the_power_earns(advisor, fuel, most):
    advice = advisor.optimum({"prices.fuel_USD_kg": fuel})
    assert advice.target[DEMAND] <= most
    assert "loses money" in advice.reason


def test_cold_weather_needs_no_chiller(advisor):
    advice = advisor.optimum({"ambient.temperature_C": 8, "ambient.relative_humidity_pct": 50})
    assert advice.target["chiller.enabled"] == 0


def test_a_step_is_rate_limited_and_safe_on_its_way(advisor, plan, linhares):
    advice = advisor.advise(Situation(MILD))
    assert advice.status == Status.MOVE
    assert advice.setpoints != advice.present
    for name, span in linhares.file.advice.items():
        assert abs(advice.setpoints[name] - advice.present[name]) <= span.step * 1.05
    with CoSimulation(plan, MILD) as running:
        running.set(advice.setpoints)
        for _ in range(360):
            running.advance(10)
            assert linhares.warnings({**linhares.values, **running.read(linhares.watched)}) == []


def test_it_is_silent_at_the_optimum_and_keeps_its_target_in_noise(advisor):
    first = advisor.advise(Situation(MILD))
    there = advisor.advise(Situation(MILD | first.target, time=300), first)
    assert (there.status, there.setpoints, there.gain_USD_h) == (Status.HOLD, first.target, 0)
    cooler = Situation({"ambient.temperature_C": 25.8}, time=300)
    assert advisor.advise(cooler, first).target == first.target != advisor.advise(cooler).target
    assert advisor.advise(replace(cooler, time=first.expires), first).searched == first.expires


def test_noise_in_an_offset_is_smoothed_but_a_jump_and_the_margin_count_at_once(advisor):
    def seen(knock, margin, time):
        return Situation(MILD, time, offsets={KNOCK: knock, MARGIN: margin}, sigmas={KNOCK: 100, MARGIN: 2})

    first = advisor.advise(seen(0, 0, 0))
    noisy = advisor.advise(seen(30, -0.5, 300), first).offsets
    assert (0 < noisy[KNOCK] < 10, noisy[MARGIN]) == (True, -0.5)
    assert advisor.advise(seen(-400, 0, 300), first).offsets[KNOCK] == -350


def test_knock_on_the_way_to_sound_setpoints_is_met_with_colder_water_and_no_less_load(advisor, plan):
    best = MILD | advisor.advise(Situation(MILD, sigmas={KNOCK: 120})).target
    with CoSimulation(plan, best | {"cooling_water.setpoint_C": best["cooling_water.setpoint_C"] - 2}) as running:
        running.set(best)  # the warmer cooling water weakens the chiller until its slow loop catches up
        advice = advisor.advise(Situation(best, sigmas={KNOCK: 120}, state=running.state()))
    assert (advice.status, advice.broken_now, advice.setpoints[DEMAND]) == (Status.MOVE, [], best[DEMAND])
    assert advice.setpoints[CHILLED] < best[CHILLED] == advice.target[CHILLED]
    assert "only for a while" in advice.reason


def test_a_brief_dip_deep_into_the_allowance_is_not_let_pass(linhares):
    limits, ranges = Limits(linhares, Situation({}, sigmas={KNOCK: 100})), linhares.file.advice
    present = {name: span.max for name, span in ranges.items()} | {"chiller.enabled": 1.0}

    def step_after_a_dip(kW):
        def play(setpoints, _):
            path, shed = np.ones((len(TIMES) + 1, len(limits.names))), setpoints.get(DEMAND, 10016) < 10016
            path[1:5, limits.names.index(KNOCK)] = 1 if shed else -kW / 400
            return path

        return safe_step(present, present, ranges, SimpleNamespace(play=play), limits)

    assert step_after_a_dip(70) is None
    assert step_after_a_dip(150)[DEMAND] < 10016


@pytest.mark.parametrize(
    ("situation", "words"),
    [
        (Situation({}, problem="too few sensors are left"), "too few sensors"),
        (Situation({DEMAND: 0}), "engine is stopped"),
        (Situation({"chiller.powered": 0}), "no power"),
    ],
)
def test_it_is_withdrawn_with_the_reason(advisor, situation, words):
    advice = advisor.advise(situation)
    assert (advice.status, advice.setpoints, words in advice.reason) == (Status.WITHDRAWN, {}, True)


def test_the_margin_keeps_two_sigmas_and_an_impossible_one_gives_no_advice(tmp_path):
    def advise(margin):
        change = "margin_K = { min = 5,", f"margin_K = {{ min = {margin},"
        with closing(Advisor(load_plan(edited("models/linhares.toml", tmp_path, change)))) as advisor:
            return advisor.optimum({})

    advice = advise(31)
    assert MARGIN in advice.binding
    assert advice.predicted[MARGIN] == pytest.approx(35, abs=0.02)
    assert advice.broken_now == [MARGIN]
    with pytest.raises(twin.SolveError, match="keep every limit"):
        advise(500)


def test_another_chiller_gets_setpoints_that_earn_more_and_keep_the_limits(tmp_path):
    model = twin.load(
        edited("models/linhares.toml", tmp_path, ('chiller = "single-effect"', 'chiller = "half-effect"'))
    )
    optimiser = Optimiser(model)
    present = optimiser.point(model.parameters(MILD), {})
    best = optimiser.best(present, Limits(model, Situation(MILD)), (1.0, 0.0))
    point = model.solve(MILD | best.setpoints)
    assert point.warnings == []
    assert point[EARNINGS] == pytest.approx(best.earnings)
    assert best.earnings > present.earnings + 1


def test_a_dip_towards_a_limit_without_sigmas_counts_as_deeper(linhares):
    limits, point = Limits(linhares, Situation({})), linhares.solve()
    path = np.tile([point[name] for name in limits.names], (3, 1))
    dew, fan = (limits.names.index(name) for name in ("engine.dew_point_clearance_K", "radiator.fan_pct"))
    path[:, dew], path[:, fan] = (2.4, 2.1, 2.4), (80, 100, 80)
    slack = limits.slack_along(path)
    assert slack[:, dew] == pytest.approx([0.4, -0.05, 0.4], abs=1e-5)
    assert slack[:, fan].min() >= 0


def test_in_dry_air_it_finds_the_colder_water_that_spares_the_load(linhares):
    conditions = {"ambient.temperature_C": 21.9, "ambient.relative_humidity_pct": 59.3, DEMAND: 9950, CHILLED: 14.9}
    conditions |= {"cooling_water.setpoint_C": 30.6, "hot_water.setpoint_C": 87.2}
    optimiser, limits = Optimiser(linhares), Limits(linhares, Situation(conditions, sigmas={KNOCK: 150}))
    best = optimiser.best(optimiser.point(linhares.parameters(conditions), {}), limits, (1.0,))
    assert (best.setpoints[DEMAND], best.setpoints[CHILLED] < 13) == (10016, True)
