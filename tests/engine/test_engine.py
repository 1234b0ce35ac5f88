import numpy as np
import pytest

from twin.engine import cylinders
from twin.media import exhaust, humid_air
from twin.modelling.steady import SteadySolver
from twin.modelling.transient import Integrator

COOLED = {"engine.intake_C": 12.5, "engine.intake_g_kg": 9.07, "engine.intake_kPa": 101.3, "engine.cooled_air_C": 39.4}


@pytest.fixture(scope="module")
def engine(linhares):
    dae = linhares.part("engine")

    def parameters(**changes):
        own = {name: value for name, value in linhares.values.items() if name in dae.known_index}
        return dae.parameters(own | COOLED | {f"engine.{name}": value for name, value in changes.items()})

    def solve(**changes):
        p = parameters(**changes)
        return dae.named(SteadySolver(dae).solve(p), p)

    solve.dae, solve.parameters = dae, parameters
    return solve


def test_the_rated_point_which_was_not_used_to_calibrate(engine):
    point = engine(demand_kW=8545)  # Chun 2020: the rated point, and eqs. A.58 and A.116 at 20 bar
    assert point["engine.bmep_bar"] == pytest.approx(20, rel=0.003)
    assert point["engine.fuel_kg_s"] == pytest.approx(0.405, rel=0.005)
    assert point["engine.charge_air_kPa"] == pytest.approx(378.3, rel=0.015)
    assert point["turbocharger.compressor_out_C"] == pytest.approx(452.8 - 273.15, abs=3)
    assert point["turbocharger.waste_gate_kg_s"] == pytest.approx(0.39, abs=0.15)


def test_part_load_has_the_makers_shape():
    efficiency = cylinders.brake_efficiency(1e5 * np.array([5.99, 9.98, 14.97, 17.97, 19.96]))
    assert efficiency / efficiency[-1] == pytest.approx(np.array([40.5, 43.0, 46.3, 47.5, 48.0]) / 48, rel=2e-3)


@pytest.mark.parametrize("demand", [2560, 5000, 8545, 10016])
@pytest.mark.parametrize("intake", [{}, {"intake_C": 35, "intake_g_kg": 30, "cooled_air_C": 55}])
def test_mass_and_energy_balance(engine, demand, intake):
    point = {name.removeprefix("engine."): value for name, value in engine(demand_kW=demand, **intake).items()}
    air, humidity = point["intake_kg_s"], point["intake_g_kg"] / 1e3
    assert point["exhaust_kg_s"] == pytest.approx(air * (1 + humidity) + point["fuel_kg_s"])

    def sensible(celsius):
        return air * (humid_air.enthalpy(celsius + 273.15, humidity) - humid_air.enthalpy(298.15, humidity)) / 1e3

    mixture = exhaust.Composition(*(point[f"exhaust_{gas}_pct"] / 100 for gas in exhaust.Composition._fields))
    leaving = point["exhaust_kg_s"] * exhaust.enthalpy(point["exhaust_C"] + 273.15, mixture) / 1e3
    leaving += sensible(point["charge_air_C"]) - sensible(point["manifold_C"])
    leaving += sum(point[f"{name}_kW"] for name in ("electric", "jacket_heat", "oil_heat", "radiation", "heat_loss"))
    assert point["fuel_heat_kW"] + sensible(point["intake_C"]) == pytest.approx(leaving, rel=1e-7)


@pytest.mark.parametrize("worse", [{"intake_C": 20}, {"intake_g_kg": 20}, {"intake_kPa": 95}])
def test_thinner_intake_air_makes_the_turbocharger_work_harder(engine, worse):
    assert (
        engine(demand_kW=8000, **worse)["turbocharger.speed_rpm"]
        > 1.005 * engine(demand_kW=8000)["turbocharger.speed_rpm"]
    )


@pytest.mark.parametrize(("manifold", "power"), [(40, 10016), (43, 9280.5), (45, 8545), (55, 7690.5)])
def test_the_derating_curve(engine, manifold, power):
    assert engine(demand_kW=11000, cooled_air_C=manifold)["engine.electric_kW"] == pytest.approx(power, rel=1e-3)


def test_load_is_shed_to_keep_the_turbochargers_limits(engine):
    point = engine(demand_kW=10016, intake_kPa=85, intake_C=25)
    assert point["engine.derating_kW"] > 500
    assert max(point["turbocharger.pressure_ratio"] / 5, point["turbocharger.speed_rpm"] / 29500) == pytest.approx(1)
    assert point["turbocharger.waste_gate_kg_s"] >= 0.05


def test_heat_lags_a_change_of_load(engine):
    before, after, dae = engine(demand_kW=6000), engine(demand_kW=9000), engine.dae
    p, w = engine.parameters(demand_kW=9000), dae.vector(before)
    now = dae.named(Integrator(dae, w).step(w, p, 120), p)
    way = [
        (now[n] - before[n]) / (after[n] - before[n])
        for n in ("engine.oil_heat_kW", "engine.jacket_heat_kW", "engine.electric_kW")
    ]
    assert 0.1 < way[0] < way[1] < way[2] < 1
