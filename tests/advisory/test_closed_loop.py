"""A few hours of what benchmarks/advice.py does for weeks, on the simulated plant."""

from collections import Counter
from dataclasses import replace

from benchmarks.closed_loop import THESIS, operate
from twin.connectors.weather import generated

WEATHER = generated()
NOON = float(WEATHER.times[0]) + 14 * 3600


def test_following_the_advice_earns_more_and_breaks_no_true_limit():
    fixed, advised = (operate(WEATHER, NOON, 5, 1, follow=follow) for follow in (False, True))
    assert advised.earnings_USD > fixed.earnings_USD
    assert (advised.broken, advised.raised) == ({}, [])
    statuses = Counter(advice.status for advice in advised.advice)
    assert statuses["hold"] > 2 * statuses["move"] > 0


def test_following_the_advice_saves_the_chiller_from_an_air_leak():
    alone, advised = (operate(WEATHER, NOON, 5, 1, faults=["air-leak@0.5"], follow=follow) for follow in (False, True))
    assert alone.least_margin_K < 0 < 5 < advised.least_margin_K
    assert "rescue" in {advice.status for advice in advised.advice}
    assert "air" in {event.alarm.name for event in advised.raised}


def test_a_trip_is_no_flood_of_alarms():
    trip = {"engine.demand_kW": 0, "chiller.powered": 0}
    raised = [event.alarm.name for event in operate(WEATHER, NOON, 0.6, 1, watch=True, events={20: trip}).raised]
    assert 0 < len(raised) <= 10


def test_a_stopped_chiller_is_started_where_that_is_safe_and_else_left_to_the_operator():
    stopped = THESIS | {"chiller.enabled": 0, "engine.demand_kW": 7000}
    dry = replace(WEATHER, columns=0 * WEATHER.columns + [[21.7], [53], [101.3]])
    last = operate(dry, NOON, 0.7, 1, orders=stopped, follow=True).advice[-1]
    assert (last.present["chiller.enabled"], last.present["engine.demand_kW"] > 8545) == (1, True)
    last = operate(WEATHER, NOON, 0.2, 1, orders=stopped, follow=True).advice[-1]
    assert (last.setpoints["chiller.enabled"], last.target["chiller.enabled"]) == (0, 1)
    assert "you must decide" in last.reason
