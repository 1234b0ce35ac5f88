"""A few runs of what benchmarks/estimator.py does for many. The simulated plant is not the estimator's model."""

import numpy as np
import pytest

from benchmarks.trials import MARGIN, trial
from twin.estimation.results import TIME_TO_LIMIT

ONSET = 2


def run(fault, hours, seed=1):
    outcome = trial(seed, ONSET + hours, [f"{fault}@{ONSET}"])
    error, sigma = outcome.estimated(MARGIN) - outcome.true(MARGIN), outcome.sigma(MARGIN)
    assert outcome.failed_steps == 0
    assert np.sqrt(np.mean(error**2)) <= 2
    assert np.mean(np.abs(error) <= 2 * sigma) >= 0.9
    assert np.median(sigma) <= 3
    assert not any(outcome.findings[: 60 * ONSET])
    return outcome


@pytest.mark.parametrize("fault", ["air-leak", "power-loss"])
def test_crystallization_comes_and_is_foreseen(fault):
    outcome = run(fault, 12)
    assert outcome.true(MARGIN)[-1] < 0
    assert np.all(outcome.estimated(TIME_TO_LIMIT)[: 60 * ONSET] == 1800)
    assert np.all(outcome.estimated(TIME_TO_LIMIT)[-11:] < 1800)
    assert [finding.kind for finding in outcome.findings[-1]] == (["air"] if fault == "air-leak" else [])


@pytest.mark.parametrize("part", ["absorber", "radiator"])
def test_fouling_is_found_and_stays_where_it_is(part):
    (finding,) = run(f"{part}-fouling", 4).findings[-1]
    assert (finding.subject, finding.size) == (f"{part}.cleanliness_pct", pytest.approx(20, abs=5))
    if part == "absorber":
        assert "condenser.cleanliness_pct" in finding.alternatives
        assert "cannot tell this from" in finding.text


@pytest.mark.parametrize(
    ("fault", "hours", "sensor", "words"),
    [
        ("sensor-drift", 4, "chiller.cooling_water_in_C", "too high"),
        ("sensor-stuck", 1, "chiller.hot_water_in_C", "stuck"),
        ("sensor-dropout", 1, "chiller.chilled_water_out_C", "bad"),
    ],
)
def test_a_faulty_sensor_is_named_and_replaced(fault, hours, sensor, words):
    outcome = run(fault, hours)
    assert outcome.subjects() == [sensor]
    assert words in outcome.findings[-1][0].text
    assert outcome.results[-1][sensor].quality == "estimated"
    assert outcome.estimated(sensor)[-1] == pytest.approx(outcome.true(sensor)[-1], abs=0.4)


def test_cold_cooling_water_is_no_fault_of_the_chiller():
    outcome = run("cold-cooling-water", 2)
    water = outcome.true("chiller.cooling_water_in_C")
    assert water[-1] < water[60 * ONSET - 1] - 2
    assert outcome.results[-1]["cooling_water.setpoint_C"].value == 31.8
    assert outcome.subjects() == []
