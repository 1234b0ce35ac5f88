"""The ammonia-water machines, beyond the published cases."""

import numpy as np
import pytest
from scipy.optimize import brentq

import twin
from tests.media.tillner_roth import saturated
from twin.modelling.transient import Integrator

GENERATOR, ABSORBER, CONDENSER = (f"{part}.temperature_C" for part in ("generator", "absorber", "condenser"))
COOLING, COP = "chiller.cooling_kW", "chiller.cop"


@pytest.fixture(scope="module")
def truck():
    return twin.load("truck-cabin")


def imbalance(point):
    losses = sum(point[f"{part}.heat_loss_kW"] for part in ("generator", "absorber", "condenser", "evaporator"))
    entering = point[COOLING] + point["chiller.driving_heat_kW"] + point["solution_pump.shaft_kW"]
    return entering - point["chiller.rejected_heat_kW"] - losses


def test_an_absorber_below_the_outdoor_air_is_sized_with_a_warning(truck):
    point = truck.solve({GENERATOR: 120, ABSORBER: 30})
    assert point[COOLING] == pytest.approx(4)
    assert imbalance(point) == pytest.approx(0, abs=1e-6)
    assert ["colder than the outdoor air" in text for text in point.warnings] == [True]
    assert truck.solve().warnings == []


def test_a_generator_too_cool_to_boil_the_solution_is_refused(truck):
    with pytest.raises(twin.SolveError, match=r"nearest found is generator\.temperature_C = 8"):
        truck.solve({GENERATOR: 70})


def test_a_column_nearly_doubles_the_cop(truck):
    """An independent calculation with the same properties gives 0.68."""
    assert truck.solve({"generator": "column"})[COP] == pytest.approx(0.68, abs=0.01)


def test_the_cop_is_within_4_per_cent_of_that_on_tillner_roth(truck):
    """Without the two exchangers every state is saturated, so the cycle is a few balances."""
    ours = truck.solve({"solution_hx.effectiveness": 0, "subcooler.effectiveness": 0, "room.cooling_time_h": 1e6})
    condensate, _ = saturated(323.15, 0.99)
    high, low = condensate.pressure, 1e3 * ours["evaporator.pressure_kPa"]

    def at(temperature, pressure, span):
        return saturated(temperature, brentq(lambda x: saturated(temperature, x)[1].pressure - pressure, *span))

    (rich, _), (poor, wet), (spilt, boiled) = (
        at(313.15, low, (0.3, 0.7)),
        at(423.15, high, (0.1, 0.4)),
        at(288.15, low, (0.6, 0.99)),
    )
    reflux, _ = saturated(brentq(lambda t: saturated(t, rich.fraction)[1].pressure - high, 340, 380), rich.fraction)
    spill = (boiled.fraction - 0.99) / (boiled.fraction - spilt.fraction)
    cooling = spill * spilt.enthalpy + (1 - spill) * boiled.enthalpy - condensate.enthalpy
    returned = (0.99 - wet.fraction) / (wet.fraction - rich.fraction)
    pumped = (0.99 - poor.fraction) / (rich.fraction - poor.fraction)
    leaving = (1 + returned) * wet.enthalpy + (pumped - 1) * poor.enthalpy
    assert ours[COP] == pytest.approx(
        cooling / (leaving - returned * reflux.enthalpy - pumped * rich.enthalpy), rel=0.04
    )


@pytest.mark.parametrize("outdoors", [5, 35, 50])
def test_it_is_rated_from_a_stopped_engine_to_a_climb(truck, outdoors):
    points = [
        truck.solve(
            {"chiller.exhaust_kg_s": flow, "chiller.exhaust_in_C": hot, "ambient.temperature_C": outdoors}, rate=True
        )
        for flow, hot in ((0, 40), (0.1, 250), (0.2, 330), (0.45, 480))
    ]
    assert [imbalance(point) for point in points] == pytest.approx([0] * 4, abs=1e-6)
    assert points[0][COOLING] == pytest.approx(0, abs=0.05)
    assert 1.5 < points[1][COOLING] < points[2][COOLING]
    assert points[3][GENERATOR] < 185


def test_it_cools_on_through_a_halt_keeps_its_charge_and_recovers(truck):
    dae, design = truck.dae, truck.steady({})
    w = dae.vector(design)
    integrator, seen = Integrator(dae, w), []
    for flow, seconds in ((0, 120), (0, 3600), (0.2, 3600)):
        p = truck.parameters({"chiller.exhaust_kg_s": flow})
        w = integrator.step(w, p, seconds)
        seen.append(dae.named(w, p))
    assert seen[0][COOLING] > 2
    assert [point[COOLING] for point in seen[1:]] == pytest.approx([0, 4], abs=0.1)
    for held in ("ammonia_kg", "moisture_kg"):
        totals = [sum(value for name, value in point.items() if name.endswith(held)) for point in (design, *seen)]
        assert np.ptp(totals) < 1e-6


def test_the_water_chiller_is_sized_for_another_duty_and_source():
    model = twin.load("ammonia-water")
    large = model.solve()
    small = model.solve({COOLING: large[COOLING] / 10, "chiller.hot_water_kg_s": 5})
    assert small["generator.area_m2"] == pytest.approx(large["generator.area_m2"] / 10, rel=1e-5)
    hotter = model.solve({"chiller.hot_water_in_C": 110})
    assert hotter["generator.area_m2"] < large["generator.area_m2"]
    assert len(model.dae.conserved) == 2
