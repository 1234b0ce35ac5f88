"""What the service is there to survive. The link's own faults are in tests/connectors."""

import pytest

from tests.helpers import eventually
from tests.service import faulty
from tests.service.ordeal import Ordeal
from tests.service.rig import Rig
from twin.estimation.estimator import MARGIN
from twin.samples import UNKNOWN, Quality, Sample, Value
from twin.service import pace
from twin.service.routes.health import notes, problems


def test_kills_a_full_disk_and_an_outage_of_influxdb_lose_and_double_nothing(tmp_path):
    with Ordeal(tmp_path) as ordeal:
        ordeal.begin()
        for _ in range(2):
            ordeal.fill_the_disk()
            ordeal.stop_influxdb()
            ordeal.kill()
        ordeal.kill_the_workers()
        assert ordeal.verify() > 10


@pytest.mark.parametrize(
    ("fault", "words"),
    [(faulty.RAISE, "ZeroDivisionError"), (faulty.CRASH, "status 9"), (faulty.HANG, "was stopped")],
    ids=["error", "crash", "hang"],
)
def test_one_sets_failure_stops_no_other(tmp_path, fault, words):
    with Rig(tmp_path, ["1", "2"], estimator=faulty.Faulty) as rig:
        rig.twin.supervisors[0].longest_step = 3 if fault == faulty.HANG else 100
        before, _ = rig.sample(count=32)
        failed, other = rig.sample({faulty.TRIGGER: Value(fault)})
        assert (failed[MARGIN], failed[faulty.TRIGGER].value) == (UNKNOWN, fault)
        assert other[MARGIN].value == pytest.approx(before[MARGIN].value, abs=0.2)
        assert [text[:5] for text in problems(rig.twin) if words in text] == ["set 1"]
        again, _ = rig.sample()
        assert again[MARGIN].value == pytest.approx(before[MARGIN].value, abs=0.2)
        assert again[MARGIN].quality == Quality.UNCERTAIN
        assert rig.sample(count=20)[0][MARGIN].quality == Quality.GOOD
        assert problems(rig.twin) == []


def test_a_sample_from_the_servers_history_is_not_fresh(monkeypatch):
    clock, ages = pace.Pace(), []
    for now, sample_time, plant_time in (0, 400, 1000), (1, 1001, 1001), (2, 1500, 1600), (302, 1700, 1900):
        monkeypatch.setattr(pace.time, "monotonic", lambda now=now: now)
        ages.append(now - clock.taken_at(sample_time, plant_time))
    assert ages == pytest.approx([600, 0, 100 / 599, 200])


def test_a_late_sample_fills_the_history_of_the_tags_alone(tmp_path):
    with Rig(tmp_path) as rig, rig.serving() as api:
        (first,) = rig.sample()
        rig.time += 60
        rig.sample()
        rig.twin.link._late(Sample("1", rig.time - 60, {name: first[name] for name in rig.twin.connector.tags}))

        def gaps(signal):
            return api.get("/api/sets/1/history", params={"signal": signal}).json()["value"].count(None)

        eventually(lambda: gaps("engine.exhaust_C") == 0)
        assert gaps(MARGIN) == 1
        assert rig.twin.store.reader.last_times() == {"1": rig.time}


def test_after_a_restart_the_estimator_goes_on_from_what_it_had_learned(tmp_path):
    def run(folder, count, **options):
        with Rig(tmp_path / folder, **options) as rig:
            return rig.sample({"chiller.chilled_water_out_C": Value(8.5)}, count)[0], rig.time

    (unbroken, _), (fresh, _), (_, time) = run("unbroken", 66), run("fresh", 1), run("restarted", 65)
    restarted, _ = run("restarted", 1, time=time)
    for name in (MARGIN, "evaporator.cleanliness_pct"):
        assert abs(restarted[name].value - unbroken[name].value) < 0.2 * abs(fresh[name].value - unbroken[name].value)


def test_when_the_plants_clock_is_set_back_it_stays_live_and_overwrites_nothing(tmp_path):
    with Rig(tmp_path) as rig:
        rig.sample(count=15)
        stored = list(rig.twin.store.reader.results("1"))
        rig.time -= 600
        assert rig.sample({"ambient.temperature_C": Value(25.0)}, 2)[0][MARGIN].value > 5
        assert list(rig.twin.store.reader.results("1")) == stored
        assert notes(rig.twin)[0].startswith("2 samples were not stored")
