import itertools

import numpy as np
import pytest

from twin.fmi.cosimulation import CoSimulation

MARGIN = "chiller.crystallization_margin_K"
ENVELOPE = {
    "ambient.temperature_C": (5, 45),
    "ambient.relative_humidity_pct": (5, 100),
    "ambient.pressure_kPa": (85, 103),
    "engine.demand_kW": (2560, 10016),
}


def test_the_design_day_of_the_thesis(linhares):
    point = linhares.solve(
        {"ambient.temperature_C": 31.1, "ambient.relative_humidity_pct": 78, "engine.demand_kW": 10016}
    )
    assert point["engine.electric_kW"] == pytest.approx(10016, rel=0.01)
    assert point["engine.fuel_kg_s"] == pytest.approx(0.4708, rel=0.02)
    assert point["engine.exhaust_C"] == pytest.approx(408.71, abs=12)
    assert point["engine.manifold_C"] == pytest.approx(39.4, abs=1.5)
    assert point["coil.heat_kW"] == pytest.approx(827.2, rel=0.04)
    assert point["chiller.cooling_kW"] == pytest.approx(1676.1, rel=0.05)
    assert point.warnings == []


def test_without_the_chiller_the_engine_derates(linhares):
    point = linhares.solve({"chiller.enabled": 0})
    assert point["engine.manifold_C"] > 45
    assert point["engine.electric_kW"] < 8545
    assert point["chiller.cooling_kW"] == point["chiller.cop"] == point["tower.fan_power_kW"] == 0
    assert any("engine.manifold_C" in warning for warning in point.warnings)


@pytest.mark.parametrize("enabled", [0, 1])
def test_it_solves_cold_over_its_envelope(linhares, enabled):
    inside = np.random.default_rng(enabled).uniform(*np.transpose(list(ENVELOPE.values())), size=(30, 4))
    for conditions in (*itertools.product(*ENVELOPE.values()), *inside):
        point = linhares.solve(dict(zip(ENVELOPE, conditions, strict=True)) | {"chiller.enabled": enabled})
        assert 2500 <= point["engine.electric_kW"] <= conditions[3] + 1e-6
        assert point["engine.dew_point_clearance_K"] >= 2
        assert point["turbocharger.pressure_ratio"] <= 5 + 1e-6
        assert point["turbocharger.waste_gate_kg_s"] >= 0.05 - 1e-9


def test_the_water_loops_reject_what_they_take_in(linhares):
    point = linhares.steady({})
    taken = sum(
        point[f"{name}_kW"]
        for name in ("engine.jacket_heat", "engine.oil_heat", "charge_air_cooler.heat", "exhaust_hx.heat", "coil.heat")
    )
    taken += sum(value for name, value in point.items() if name.endswith("pump.shaft_kW"))
    lost = sum(
        v for name, v in point.items() if name.endswith("heat_loss_kW") and not name.startswith(("engine.", "coil.row"))
    )
    assert taken == pytest.approx(point["radiator.heat_kW"] + point["tower.heat_kW"] + lost, rel=1e-6)


def test_the_cosimulation_settles_on_the_steady_state(plan, linhares):
    change = {"ambient.temperature_C": 24, "ambient.relative_humidity_pct": 90, "engine.demand_kW": 9000}
    with CoSimulation(plan) as running:
        running.advance(600)
        assert running.read(running.shown) == pytest.approx(
            {n: linhares.solve()[n] for n in running.shown}, rel=1e-5, abs=1e-6
        )
        running.set(change)
        running.advance(8 * 3600)
        steady = linhares.solve(change)
        assert running.read(running.shown) == pytest.approx({n: steady[n] for n in running.shown}, rel=0.005, abs=1e-6)


def test_a_day_with_a_stop_a_power_loss_and_an_engine_trip(plan, linhares):
    events = {
        1: {"chiller.enabled": 0}, 4: {"chiller.enabled": 1}, 8: {"chiller.powered": 0}, 12: {"chiller.powered": 1},
        15: {"engine.demand_kW": 0, "chiller.enabled": 0}, 17: {"engine.demand_kW": 10016, "chiller.enabled": 1},
    }  # fmt: skip
    held = ["absorber.mass_kg", "desorber.mass_kg", "evaporator.pool_kg"]
    hours = []
    with CoSimulation(plan) as running:
        chiller = running.master.units["chiller"]
        salt = chiller.slave.reader([t for name, t in chiller.terminals.items() if name.endswith(".salt_kg")])
        assert len(salt()) == 4
        for hour in range(25):
            now = running.read([*running.shown, *held])
            hours.append(now | {"salt": salt().sum(), "mass": sum(now[name] for name in held)})
            running.set(events.get(hour, {}))
            running.advance(3600)
    for total in ("salt", "mass"):
        assert [now[total] for now in hours] == pytest.approx([hours[0][total]] * 25, rel=1e-6)
    assert hours[2]["desorber.fraction_pct"] < 47, "the dilution cycle dilutes"
    assert hours[8]["chiller.cooling_kW"] == pytest.approx(hours[0]["chiller.cooling_kW"], rel=0.01), (
        "it starts up again"
    )
    assert hours[12]["desorber.fraction_pct"] > 60, "a power loss does not dilute"
    assert hours[17]["engine.electric_kW"] == pytest.approx(0, abs=0.01)
    assert hours[24]["engine.electric_kW"] == pytest.approx(10016, rel=1e-3)


def test_a_stopped_engine_breaks_no_limit_and_a_crawling_one_says_so(linhares):
    assert linhares.solve({"engine.demand_kW": 0, "chiller.enabled": 0}).warnings == []
    assert "no data between standstill and 30 %" in linhares.solve({"engine.demand_kW": 1500}).warnings[0]
