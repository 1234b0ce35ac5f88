import json

import pytest

from tests.helpers import edited
from twin.alarms.panel import Panel
from twin.errors import InputError
from twin.estimation.findings import Finding
from twin.estimation.results import MARGIN, MARGIN_AHEAD, TIME_TO_LIMIT, TRIP_MARGIN
from twin.samples import UNKNOWN, Sample, Value
from twin.systems.model import load

WELL = {
    MARGIN: 20, MARGIN_AHEAD: 20, TIME_TO_LIMIT: 1800, TRIP_MARGIN: 5, "evaporator.temperature_C": 6,
    "engine.dew_point_clearance_K": 2.4, "engine.electric_kW": 9000, "engine.demand_kW": 9000, "chiller.enabled": 1,
}  # fmt: skip


class Clock:
    def __init__(self, model):
        self.panel, self.time = Panel(model), 0.0

    def __call__(self, minutes, changes=None, findings=()):
        """What happened in these minutes, but for what was quiet."""
        events = []
        for _ in range(minutes):
            self.time += 60
            values = {n: UNKNOWN if v is None else Value(v, sigma=2.0) for n, v in (WELL | (changes or {})).items()}
            events += self.panel.update(Sample("1", self.time, values), findings)
        return [f"{event.what} {event.alarm.name}" for event in events if not event.quiet]


@pytest.fixture
def run(linhares):
    return Clock(linhares)


def found(kind, subject="x"):
    return Finding(kind, subject, 0.0, f"About {subject}.")


@pytest.mark.parametrize(
    ("name", "changes", "findings"),
    [
        ("low-margin", {MARGIN: 8.9}, []),
        ("falling-margin", {MARGIN_AHEAD: 4, TIME_TO_LIMIT: 1500}, []),
        ("margin-unknown", {MARGIN: None}, []),
        ("unsafe-to-trip", {TRIP_MARGIN: -5}, []),
        ("freezing", {"evaporator.temperature_C": 2.5}, []),
        ("condensation", {"engine.dew_point_clearance_K": 0.2}, []),
        ("derating", {"engine.electric_kW": 8500}, []),
        ("air", {}, [found("air")]),
        ("fouling", {}, [found("fouling")]),
        ("sensor", {}, [found("balance")]),
    ],
)
def test_each_has_its_own_cause(run, name, changes, findings):
    assert run(40) == []
    assert run(40, changes, findings) == [f"raised {name}"]
    (alarm,) = run.panel.listed
    assert all((alarm.cause, alarm.action, alarm.priority, alarm.active))
    assert run(40) == [f"cleared {name}"]
    assert [alarm.name for alarm in run.panel.listed] == [name], "until it is acknowledged"
    assert [event.by for event in run.panel.acknowledge(name, run.time, "operator")] == ["operator"]
    assert run.panel.listed == []


def test_delay_and_deadband(run):
    assert run(9, {"engine.electric_kW": 8500}) + run(1) + run(9, {"engine.electric_kW": 8500}) == []
    assert run(3, {MARGIN: 8.9}) == ["raised low-margin"]
    assert run(30, {MARGIN: 10.9}) == []
    assert run(3, {MARGIN: 11.1}) == ["cleared low-margin"]


def test_not_knowing_ends_no_alarm(run):
    run(3, {MARGIN: 3})
    assert run(30, {MARGIN: None}) == ["raised margin-unknown"]
    assert [event.alarm.name for t in (0, 10) for event in run.panel.link(run.time + t, "timed out")] == ["link"]
    assert {alarm.name for alarm in run.panel.listed if alarm.active} == {"low-margin", "margin-unknown", "link"}
    assert run(1, {MARGIN: None}) == ["cleared link"]


def test_stopped_equipment_has_only_the_alarms_of_its_solution(run):
    stopped = {"engine.electric_kW": 0, "chiller.enabled": 0, "engine.dew_point_clearance_K": -1, TRIP_MARGIN: -9}
    assert run(60, stopped | {"evaporator.temperature_C": 1}, [found("sensor")]) == []
    assert run(3, stopped | {MARGIN: 3}) == ["raised low-margin"]


def test_many_sensors_are_one_alarm_and_another_is_news(run):
    failed = [found("sensor", f"s{number}") for number in range(30)]
    assert run(5, findings=failed[:20]) + run(5, findings=failed[:25]) == ["raised sensor"]
    run.panel.acknowledge("sensor", run.time, "operator")
    assert run(5, findings=failed[:10]) + run(5, findings=failed[:25]) == []
    assert run(5, findings=failed) == ["raised sensor"]


def test_the_shelf_is_quiet_and_ends_by_itself_even_after_a_restart(run, linhares):
    run.panel.shelve("low-margin", 0, 600, "operator")
    assert run(5, {MARGIN: 3}) == []
    before, run.panel = run.panel, Panel(linhares)
    run.panel.restore(json.loads(json.dumps(before.state())))
    assert run.panel.listed == before.listed
    assert run(6, {MARGIN: 3}) == ["unshelved low-margin"]
    assert [(alarm.active, alarm.acknowledged) for alarm in run.panel.listed] == [(True, False)]


def test_bad_requests(run):
    with pytest.raises(InputError, match="low-margin"):
        run.panel.acknowledge("low-margn", 0, "operator")
    with pytest.raises(InputError, match="at most 168 hours"):
        run.panel.shelve("air", 0, float("inf"), "operator")
    with pytest.raises(InputError, match="later version"):
        run.panel.restore({"format": 2, "alarms": {}})


def test_the_model_file_changes_an_alarm(tmp_path):
    run = Clock(load(edited("models/linhares.toml", tmp_path, ("# derating = ", "derating = "))))
    assert run(30, {"engine.electric_kW": 8750}) + run(14, {"engine.electric_kW": 8600}) == []
    assert run(3, {"engine.electric_kW": 8600}) == ["raised derating"]
    assert run.panel.listed[0].priority == "medium"
    with pytest.raises(InputError, match="deratin"):
        load(edited("models/linhares.toml", tmp_path, ("# derating = ", "deratin = ")))
