"""The estimator on the simulated plant, which is not its own model."""

from contextlib import closing

import numpy as np
import pytest

from twin.connectors.connector_file import load_connector
from twin.connectors.weather import generated
from twin.estimation.estimator import MARGIN, Estimator
from twin.samples import UNKNOWN, Quality, Sample, Value
from twin.simulator.plant import SimulatedSet, finer


@pytest.fixture(scope="module")
def tags():
    return load_connector("linhares").tags


@pytest.fixture
def estimator(plan, tags):
    with closing(Estimator(plan, list(tags), {})) as made:
        yield made


@pytest.fixture
def update(estimator, linhares, tags):
    """Feeds the estimator the model's own steady state at a minute, but for the changes."""

    def feed(minute, changes=None, point=linhares.solve()):  # noqa: B008
        values = {name: Value(point[name]) for name in tags} | (changes or {})
        return estimator.update(Sample("1", 60.0 * minute, values)).values

    return feed


def test_no_tag_looks_inside_the_machine(tags):
    assert [
        name for name in tags if name.startswith(("absorber", "desorber", "solution", "evaporator", "condenser"))
    ] == []


def test_it_follows_a_plant_that_differs_from_its_model(plan, tags, estimator):
    weather, errors, residuals = generated(), [], []
    with closing(
        SimulatedSet(finer(plan), weather, [tag.signal for tag in tags.values()], weather.times[0], 1)
    ) as plant:
        for _ in range(14 * 60):
            plant.advance(60)
            values = estimator.update(
                Sample("1", plant.time, {name: Value(v) for name, v in plant.readings.items()})
            ).values
            errors.append(values[MARGIN].value - plant.truth[MARGIN])
            residuals.append(values["chiller.cooling_kW"].value / plant.truth["chiller.cooling_kW"] - 1)
    assert estimator.failed_steps == 0
    assert 0.2 < np.sqrt(np.mean(np.square(errors))) < 5
    assert abs(np.mean(residuals)) < 0.06


def test_on_its_own_model_every_figure_is_the_steady_one(update, linhares):
    point, values = linhares.solve(), update(0)
    assert {name: v.value for name, v in values.items()} == pytest.approx(
        {name: point[name.removesuffix(".expected")] for name in values}, rel=1e-5, abs=1e-6
    )


def test_water_colder_than_expected_lowers_the_margin(update):
    before = update(0)[MARGIN].value
    for minute in range(1, 40):
        values = update(minute, {"chiller.cooling_water_in_C": Value(20.0)})
    assert values["chiller.cooling_water_in_C.expected"].value == pytest.approx(31.8, abs=0.1)
    assert values[MARGIN].value < before - 5


def test_quality_travels_to_all_that_depends_on_it(update, estimator):
    assert update(0)[MARGIN].quality == Quality.UNCERTAIN, "the start assumes a steady plant"
    for minute in range(1, 17):
        values = update(minute)
    assert values[MARGIN].quality == Quality.GOOD
    values = update(17, {"chiller.hot_water_in_C": Value(95.0, Quality.UNCERTAIN)})
    assert [values[name].quality for name in (MARGIN, "chiller.cop", "chiller.cooling_kW")] == [
        "uncertain",
        "uncertain",
        "good",
    ]
    values = update(18, {"chiller.hot_water_kg_s": UNKNOWN})
    assert values[MARGIN] == values["chiller.cop"] == UNKNOWN
    assert "chiller.hot_water_kg_s" in estimator.problem
    assert update(19)[MARGIN].quality == Quality.GOOD
    assert update(60)[MARGIN].quality == Quality.UNCERTAIN, "after a long gap it starts again"


def test_the_margin_outlasts_the_weather_station(update):
    for minute in range(3):
        values = update(minute, {"ambient.temperature_C": UNKNOWN} if minute else {})
    assert values["plant.net_kW.expected"] == UNKNOWN
    assert values[MARGIN].value == pytest.approx(update(3)[MARGIN].value)


def test_a_stopped_plant(update, linhares, estimator):
    stopped = linhares.solve({"chiller.enabled": 0, "engine.demand_kW": 0})
    for minute in range(5):
        values = update(minute, point=stopped)
    assert estimator.failed_steps == 0
    assert values["chiller.cop"].value == values["plant.heat_rate_kJ_kWh"].value == 0
    assert values[MARGIN].value == pytest.approx(stopped[MARGIN], abs=0.1)
