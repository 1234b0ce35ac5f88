"""The estimator on its own model's steady state, where the right answer is known exactly."""

import json
from contextlib import ExitStack, closing

import pytest

from twin.advisory.situation import situation_of
from twin.connectors.connector_file import load_connector
from twin.errors import InputError
from twin.estimation.estimator import SOLUBILITY_SIGMA, Estimator
from twin.estimation.results import MARGIN, MARGIN_AHEAD, TIME_TO_LIMIT
from twin.samples import UNKNOWN, Quality, Sample, Value

OUTLETS = [f"chiller.{stream}_water_out_C" for stream in ("hot", "cooling", "chilled")]


@pytest.fixture(scope="module")
def tags():
    return list(load_connector("linhares").tags)


class Feeder:
    """Feeds an estimator a steady point minute by minute, but for the changes. A change to None leaves a name out."""

    def __init__(self, estimator, tags, point):
        self.estimator, self.tags, self.point, self.minute = estimator, tags, point, -1

    def __call__(self, minutes=1, changes=None, step=1):
        for _ in range(minutes // step):
            self.minute += step
            given = {name: Value(self.point[name]) for name in self.tags} | (changes or {})
            sample = Sample("1", 60.0 * self.minute, {name: v for name, v in given.items() if v is not None})
            values = self.estimator.update(sample).values
        return values

    def off(self, name, by):
        return {name: Value(self.point[name] + by)}


@pytest.fixture
def feeder(plan, tags, linhares):
    with ExitStack() as stack:

        def make(conditions=None, extra=(), without=(), fixed=None):
            names = [name for name in (*tags, *extra) if name not in without]
            estimator = stack.enter_context(closing(Estimator(plan, names, fixed or {})))
            return Feeder(estimator, names, linhares.steady(conditions or {}))

        yield make


def test_no_tag_looks_inside_the_machine(tags):
    assert not [name for name in tags if name.startswith(("absorber", "desorber", "solution", "evapor", "condenser"))]


def test_on_its_own_model_every_figure_is_the_steady_one_and_has_a_sigma(feeder):
    feed = feeder()
    values = feed(20)
    own = {name: v.value for name, v in values.items() if name.removesuffix(".expected") in feed.point}
    assert own == pytest.approx({name: feed.point[name.removesuffix(".expected")] for name in own}, rel=5e-3, abs=0.1)
    assert [name for name, v in values.items() if v.sigma is None] == [n for n in values if n in feed.estimator.exact]
    assert feed.estimator.exact < set(feed.estimator.inputs)
    assert SOLUBILITY_SIGMA < values[MARGIN].sigma < 3
    assert values[MARGIN_AHEAD].value == pytest.approx(values[MARGIN].value, abs=0.1)
    assert values[TIME_TO_LIMIT].value == 1800
    assert feed.estimator.findings == []
    assert feed.estimator.diagnosis.balance.holds


def test_a_loss_is_what_cleaning_that_alone_would_gain(feeder, linhares):
    feed = feeder()
    feed(2)
    first, *others = feed.estimator.diagnosis.losses
    cleaned = linhares.solve({"radiator.cleanliness_pct": 100})
    assert first.subject == "radiator.cleanliness_pct"
    assert first.kW == pytest.approx(cleaned["plant.net_kW"] - feed.point["plant.net_kW"], rel=1e-3)
    assert first.USD_h == pytest.approx(cleaned["plant.earnings_USD_h"] - feed.point["plant.earnings_USD_h"], rel=1e-3)
    assert first.kW > 10
    assert [loss.kW for loss in others] == pytest.approx([0] * 8, abs=0.01)


def test_a_sensor_inside_tightens_the_estimate(feeder):
    inside = ["absorber.temperature_C", "desorber.temperature_C", "evaporator.pressure_kPa", "condenser.pressure_kPa"]
    without, with_them = feeder()(30), feeder(extra=inside)(30)
    for name in ("desorber.fraction_pct", "absorber.cleanliness_pct"):
        assert with_them[name].sigma < 0.9 * without[name].sigma
    assert with_them[MARGIN].sigma < without[MARGIN].sigma


def test_a_failed_sensor_is_named_and_replaced_until_too_few_are_left(feeder):
    feed = feeder()
    assert feed()[MARGIN].quality == Quality.UNCERTAIN, "the start assumes a steady plant"
    assert feed(20)[MARGIN].quality == Quality.GOOD
    failed = {"chiller.hot_water_kg_s": UNKNOWN, OUTLETS[2]: Value(-9999.0)}
    values = feed(10, failed)
    for name in failed:
        assert values[name].quality == Quality.ESTIMATED
        assert values[name].value == pytest.approx(feed.point[name], rel=0.01)
    assert [finding.text for finding in feed.estimator.findings] == [
        f"The sensor {name} is {'bad' if name.endswith('kg_s') else 'out of range'}."
        for name in feed.tags
        if name in failed
    ]
    assert values[MARGIN].quality == Quality.UNCERTAIN
    assert values[MARGIN].value == pytest.approx(feed.point[MARGIN], abs=0.3)
    values = feed(1, failed | {OUTLETS[0]: UNKNOWN})
    assert values[MARGIN] == values[TIME_TO_LIMIT] == values["absorber.cleanliness_pct"] == UNKNOWN
    assert "too few sensors" in feed.estimator.problem
    assert values["radiator.cleanliness_pct"].value == pytest.approx(48.7, abs=0.2)
    assert feed(2)[MARGIN].quality == Quality.GOOD
    assert feed.estimator.findings == []


def test_a_spike_does_not_reach_the_estimate(feeder):
    feed = feeder()
    before = feed(20)[MARGIN].value
    values = feed(1, feed.off("chiller.cooling_water_in_C", -15))
    assert values["chiller.cooling_water_in_C"].quality == Quality.ESTIMATED
    assert feed.estimator.diagnosis.sensors["chiller.cooling_water_in_C"].state == "spike"
    assert [values[MARGIN].value, feed(1)[MARGIN].value] == pytest.approx([before] * 2, abs=0.05)


@pytest.mark.parametrize("name", [*OUTLETS, "chiller.cooling_water_in_C", "chiller.hot_water_in_C"])
def test_a_sensor_that_jumps_is_blamed_and_released_when_it_is_mended(feeder, name):
    feed = feeder()
    feed(60, step=3)
    values = feed(60, feed.off(name, 1.5), step=3)
    (finding,) = feed.estimator.findings
    assert (finding.subject, finding.size) == (name, pytest.approx(1.5, abs=0.2))
    assert values[name].value == pytest.approx(feed.point[name], abs=0.2)
    assert values[MARGIN].value == pytest.approx(feed.point[MARGIN], abs=0.5)
    feed(90, step=3)
    assert feed.estimator.findings == []


def test_a_meter_that_was_always_wrong_shows_in_the_balance(feeder):
    feed = feeder(extra=["tower.water_kg_s"])
    feed(18, feed.off("tower.water_kg_s", 20), step=3)
    balance = feed.estimator.diagnosis.balance
    assert not balance.holds
    assert max(balance.sensors, key=lambda name: abs(balance.sensors[name].score)) == "tower.water_kg_s"
    first, second = (balance.sensors[name] for name in ("tower.water_kg_s", "chiller.cooling_water_kg_s"))
    assert first.value == pytest.approx(second.value)
    assert second.sigma < 0.01 * second.measured / 2**0.5 * 1.06


def test_samples_that_are_irregular_incomplete_or_late(feeder):
    feed = feeder()
    feed(1)
    feed(30, step=15)
    values = feed(3, {"chiller.hot_water_in_C": None, "engine.demand_kW": None})
    assert (values[MARGIN].quality, values["chiller.hot_water_in_C"].value) == (Quality.GOOD, 95)
    feed(4, {"chiller.hot_water_in_C": None, "engine.demand_kW": None})
    states = {name: report.state for name, report in feed.estimator.diagnosis.sensors.items()}
    assert (states["chiller.hot_water_in_C"], states["engine.demand_kW"]) == ("stale", "good")
    feed.minute -= 3
    assert feed(1)[MARGIN] == UNKNOWN
    feed.minute += 3
    assert feed(1)[MARGIN].value == pytest.approx(feed.point[MARGIN], abs=0.1)
    feed.minute -= 30
    assert [feed(1)[MARGIN].quality for _ in range(4)] == ["bad", "bad", "uncertain", "uncertain"], "a clock set back"
    assert feed(600, step=600)[MARGIN].quality == Quality.UNCERTAIN, "after a long gap it starts again"


def test_the_margin_outlasts_the_weather_station(feeder):
    feed = feeder()
    feed(1)
    values = feed(90, {"ambient.temperature_C": UNKNOWN}, step=10)
    assert values["plant.net_kW.expected"] == values["coil.heat_kW"] == UNKNOWN
    assert values[MARGIN].value == pytest.approx(feed.point[MARGIN], abs=0.1)
    assert values[MARGIN_AHEAD].quality == Quality.UNCERTAIN


def test_a_stopped_plant(feeder):
    feed = feeder({"chiller.enabled": 0, "engine.demand_kW": 0})
    values = feed(20)
    assert (feed.estimator.failed_steps, feed.estimator.findings) == (0, [])
    assert values["chiller.cop"].value == pytest.approx(0, abs=1e-3)
    assert values[MARGIN].value == pytest.approx(feed.point[MARGIN], abs=0.1)


def test_a_machine_found_without_power_has_an_unknown_margin(feeder):
    feed = feeder({"chiller.powered": 0})
    assert feed(3)[MARGIN] == UNKNOWN
    assert "undiluted" in feed.estimator.problem


def restarted(feed, again):
    again.estimator.restore(feed.estimator.state())
    again.minute = feed.minute
    return again


def test_what_it_has_learned_outlives_a_restart_and_a_change_of_tags(feeder):
    first = feeder({"radiator.cleanliness_pct": 42})
    first(60, step=3)
    learned = first(45, first.off(OUTLETS[1], 1.5), step=3)
    second = restarted(first, feeder({"radiator.cleanliness_pct": 42}, without=["engine.exhaust_C"]))
    values = second(1, first.off(OUTLETS[1], 1.5))
    assert values["radiator.cleanliness_pct"].value == pytest.approx(learned["radiator.cleanliness_pct"].value, abs=0.1)
    assert values["radiator.cleanliness_pct"].value == pytest.approx(42, abs=1)
    assert values[OUTLETS[1]].quality == Quality.ESTIMATED
    for damaged in (b"", first.estimator.state()[:-9], json.dumps({"format": 2}).encode()):
        with pytest.raises(InputError, match="damaged, or from a later version"):
            second.estimator.restore(damaged)


def test_a_finding_has_its_size_straight_after_a_restart(feeder):
    first, second = (feeder({"radiator.cleanliness_pct": 35}) for _ in range(2))
    first(40, step=5)
    restarted(first, second)(1)
    (before,), (after,) = first.estimator.findings, second.estimator.findings
    assert before.size > 20
    assert (after.subject, after.since, after.size) == (before.subject, before.since, pytest.approx(before.size, abs=1))


def test_the_drift_of_a_sensor_goes_when_its_tag_does(feeder):
    name, first = "chiller.cooling_water_in_C", feeder()
    first(30, step=5)
    first(45, first.off(name, 1.5), step=5)
    assert [finding.subject for finding in first.estimator.findings] == [name]
    values = restarted(first, feeder(without=[name]))(5)
    assert values["chiller.cooling_kW"].value == pytest.approx(first.point["chiller.cooling_kW"], rel=0.02)


def test_a_run_of_spikes_is_one_finding(feeder):
    feed, seen = feeder(), set()
    for _ in range(8):
        feed(2)
        feed(1, feed.off("chiller.cooling_water_in_C", -15))
        seen |= {(finding.text, finding.since) for finding in feed.estimator.findings}
    assert [text for text, _ in seen] == ["The sensor chiller.cooling_water_in_C gives spikes."]


def test_net_power_may_be_negative(feeder):
    feed = feeder(extra=["plant.net_kW"])
    assert feed(1, {"plant.net_kW": Value(-80.0)})["plant.net_kW"].value == -80


def test_with_a_unit_that_cannot_save_its_state_the_chiller_looks_ahead_alone(feeder):
    feed = feeder()
    feed(1)
    feed.estimator.plant.running.master.units["tower"].can_save = False
    values = feed(20, step=5)
    assert (values[TIME_TO_LIMIT].value, values[TIME_TO_LIMIT].quality) == (1800, Quality.UNCERTAIN)
    assert (values[MARGIN].quality, feed.estimator.problem) == (Quality.GOOD, None)
    assert "cannot save its state" in situation_of(feed.estimator, Sample("1", 0.0, values)).refusal().reason
