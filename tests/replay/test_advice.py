"""A scenario that follows the advice."""

import pytest

import twin
from twin import InputError

DEMAND, LEAST = "engine.demand_kW", "chiller.least_margin_K"
FOLLOW = "follow_advice = true\nadvice_every_h = 0.25\n"


def test_it_earns_more_from_the_load_that_was_asked_for(weather, scenario):
    hours, demand = [0, 0.3, 0.35, 0.55, 0.6, 0.7], [7000, 7000, 8000, 8000, 0, 0]
    history = weather(hours, [31] * 6, engine__demand_kW=demand)
    plain, advised = (twin.simulate("linhares", history=history, scenario=s) for s in (None, scenario(FOLLOW)))
    assert advised[DEMAND].tolist() == plain[DEMAND].tolist()
    assert advised.attrs["totals"]["plant.earnings_USD"] > plain.attrs["totals"]["plant.earnings_USD"] + 0.1


def test_it_raises_the_load_only_to_a_stated_dispatch_limit_and_events_win(scenario):
    held = "values.plant.dispatch_limit_kW = 8500\n[[events]]\nhour = 0.5\nvalues.engine.demand_kW = 6000"
    frame = twin.simulate("linhares", {DEMAND: 7000}, hours=0.6, scenario=scenario(FOLLOW + held))
    assert frame[DEMAND].iloc[[0, 1, 30, 31, -1]].tolist() == pytest.approx([7000, 7500, 8500, 6000, 6000])


def test_it_keeps_an_air_leak_from_crystallizing_the_chiller(scenario):
    leak = "[[events]]\nhour = 0\nover_h = 1.5\nvalues.absorber.air_kPa = 3"
    plain, advised = (twin.simulate("linhares", hours=1.5, scenario=scenario(text + leak)) for text in ("", FOLLOW))
    assert plain.attrs["totals"][LEAST] < 0 < advised.attrs["totals"][LEAST] - 5
    assert [any("too good" in text for text in run.attrs["warnings"]) for run in (plain, advised)] == [True, False]


def test_a_model_without_advice_says_so():
    with pytest.raises(InputError, match="none to follow"):
        twin.simulate("single-effect", hours=1, scenario="follow-advice")
