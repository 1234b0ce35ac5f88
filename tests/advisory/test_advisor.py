import numpy as np
import pytest

import twin
from tests.helpers import edited
from twin.advisory.advisor import Advisor
from twin.advisory.optimiser import EARNINGS


@pytest.mark.parametrize(("temperature", "humidity", "fuel"), [(31.1, 78, 0.026), (22, 90, 0.2), (35, 85, 0.026)])
def test_advice_keeps_the_limits_and_no_random_setpoints_beat_it(linhares, temperature, humidity, fuel):
    conditions = {
        "ambient.temperature_C": temperature,
        "ambient.relative_humidity_pct": humidity,
        "prices.fuel_USD_kg": fuel,
    }
    advice = Advisor(linhares).advise(conditions)
    point = linhares.solve(conditions | advice.setpoints)
    assert point.warnings == []
    assert {name: point[name] for name in advice.predicted} == pytest.approx(advice.predicted, rel=1e-5, abs=1e-3)
    assert advice.gain_USD_h == pytest.approx(point[EARNINGS] - linhares.solve(conditions)[EARNINGS])

    random, feasible = np.random.default_rng(0), []
    for _ in range(60):
        tried = {name: random.uniform(span.min, span.max) for name, span in linhares.file.advice.items()}
        tried["engine.demand_kW"] = min(advice.setpoints["engine.demand_kW"] + random.uniform(-600, 300), 10016)
        if not (rival := linhares.solve(conditions | tried)).warnings:
            feasible.append(rival[EARNINGS])
    assert max(feasible) < point[EARNINGS] + 0.05


def test_dear_fuel_gets_the_least_load_and_cold_weather_no_chiller(linhares):
    advisor = Advisor(linhares)
    assert advisor.advise({"prices.fuel_USD_kg": 0.3}).setpoints["engine.demand_kW"] == pytest.approx(2610)
    assert (
        advisor.advise({"ambient.temperature_C": 8, "ambient.relative_humidity_pct": 50}).setpoints["chiller.enabled"]
        == 0
    )


def test_a_tighter_margin_binds_and_an_impossible_one_gives_no_advice(tmp_path):
    def advise(margin):
        change = "margin_K = { min = 5 }", f"margin_K = {{ min = {margin} }}"
        return Advisor(twin.load(edited("models/linhares.toml", tmp_path, change))).advise({})

    advice = advise(35)
    assert "chiller.crystallization_margin_K" in advice.binding
    assert advice.predicted["chiller.crystallization_margin_K"] >= 35
    assert "below its limit" in advice.broken_now[0]
    with pytest.raises(twin.SolveError, match="keep every limit"):
        advise(500)
