"""What-if runs through the API."""

import pytest

from tests.helpers import eventually
from tests.service.rig import Rig
from twin.samples import Value, iso

ROUTE, OUTDOORS, NET = "/api/sets/1/what-if", "ambient.temperature_C", "plant.net_kW"


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("rig")) as made, made.serving() as made.api:
        assert made.api.post(ROUTE, json={"hours": 1, "values": {OUTDOORS: 20}}).status_code == 409
        made.begin = made.time + 60
        made.sample(count=10)
        yield made


def answered(rig, question):
    run = rig.api.post(ROUTE, json=question).raise_for_status().json()["id"]
    return eventually(
        lambda: (found := rig.api.get(f"/api/what-if/{run}").json())["state"] in ("done", "failed") and found
    )


def test_from_the_present_it_ends_at_the_steady_points(rig, linhares):
    changes = {"engine.demand_kW": 8000, "radiator.cleanliness_pct": 100}
    answer = answered(rig, {"hours": 4, "values": changes, "offsets": {OUTDOORS: -4}})["answer"]
    for side, point in (("baseline", linhares.solve()), ("scenario", linhares.solve(changes | {OUTDOORS: 27.1}))):
        for name, course in answer[side]["courses"].items():
            assert course["mean"][-1] == pytest.approx(point[name], rel=0.02), (side, name)
    assert answer["totals"]["plant.net_MWh"]["baseline"] == pytest.approx(4e-3 * linhares.solve()[NET], rel=0.005)


def test_a_past_period_follows_what_was_recorded(rig):
    rig.sample({OUTDOORS: Value(30.6)}, 11)
    period = {"from": iso(rig.begin - 86400), "to": iso(rig.time + 86400)}
    answer = answered(rig, period | {"offsets": {OUTDOORS: -2, "ambient.relative_humidity_pct": 50}})["answer"]
    assert answer["totals"]["replay.counted_h"]["scenario"] == pytest.approx(20 / 60, abs=1e-5)
    baseline, scenario = (answer[side]["courses"][OUTDOORS]["mean"] for side in ("baseline", "scenario"))
    assert (baseline[0], baseline[-1], scenario[-1]) == pytest.approx((31.1, 30.6, 28.6))
    assert answer["notes"] == ["ambient.relative_humidity_pct is held at the end of its range for part of the time."]
    assert "from 0 to 55" in answered(rig, {"hours": 1, "offsets": {OUTDOORS: 40}})["problem"]


@pytest.mark.parametrize(
    ("question", "status", "words"),
    [
        ({"hours": 1}, 422, "something to change"),
        ({"values": {OUTDOORS: 20}}, 422, "either `hours`"),
        ({"hours": 1, "values": {"ambient.temperature": 20}}, 422, OUTDOORS),
        ({"hours": 1, "values": {OUTDOORS: 99}}, 422, "from 0 to 55"),
        ({"hours": 1, "offsets": {"chiller.enabled": -1}}, 422, "is a switch"),
        ({"from": iso(0), "to": iso(3600), "values": {OUTDOORS: 20}}, 409, "under two minutes"),
    ],
)
def test_a_bad_question_is_refused_in_words(rig, question, status, words):
    response = rig.api.post(ROUTE, json=question)
    assert (response.status_code, words in response.json()["detail"]) == (status, True), response.text


def test_runs_wait_their_turn_and_the_live_twin_goes_on(rig):
    responses = [rig.api.post(ROUTE, json={"hours": 168, "offsets": {OUTDOORS: 1}}) for _ in range(5)]
    assert [response.status_code for response in responses] == [202] * 4 + [429]
    runs = [f"/api/what-if/{response.json()['id']}" for response in responses[:4]]
    eventually(lambda: rig.api.get(runs[0]).json()["progress"] > 0)
    rig.sample()
    assert [rig.api.delete(run).json()["state"] for run in runs[:0:-1]] == ["cancelled"] * 3
    assert answered(rig, {"hours": 0.1, "offsets": {OUTDOORS: 1}})["progress"] == 1
