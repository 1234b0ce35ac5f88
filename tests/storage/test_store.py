import math
import sqlite3
import time
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import eventually, quick
from twin import InputError
from twin.samples import UNKNOWN, Quality, Sample, Value
from twin.storage import schema
from twin.storage.backup import back_up
from twin.storage.reader import Reader
from twin.storage.records import Layout, or_none
from twin.storage.store import Store
from twin.storage.trend import hourly_means, trend
from twin.storage.upkeep import Retention

LAYOUT = Layout(["a"], ["a", "b"], 10.0, {"c": 1.5})
DAY = 86400


def add(store, values, layout=LAYOUT, set_id="1"):
    """The reading of `a` is always 7, so that it cannot be mistaken for a result."""
    with store.writing():
        for at, value in values:
            store.add(layout, Sample(set_id, at, {"a": Value(7.0)}), Sample(set_id, at, dict.fromkeys("abd", value)))
    for _ in range(len(values) // 20 + 5):
        store.tidy()


def line(reader, start=-math.inf, end=math.inf, most=1000, signal="b"):
    return [(at, or_none(value)) for at, value, *_ in trend(reader, "1", signal, start, end, most).points.tolist()]


def count(store, table):
    with store.reader.snapshot() as database:
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


@pytest.fixture
def store(tmp_path):
    with closing(Store(tmp_path, simulated=False, retention=Retention(2, 4))) as store:
        yield store


NUMBERS = st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300)
VALUES = st.just(UNKNOWN) | st.builds(
    Value, NUMBERS, st.sampled_from([Quality.GOOD, Quality.UNCERTAIN]), st.none() | NUMBERS, st.none() | NUMBERS
)


@quick(40)
@given(st.lists(st.lists(st.tuples(st.integers(0, 30), VALUES), max_size=12), max_size=4))
def test_samples_in_any_order_come_back_exactly_and_once(tmp_path_factory, runs):
    folder, first = tmp_path_factory.mktemp("store"), {}
    for run in runs:
        with closing(Store(folder, simulated=False)) as store:
            for step, value in run:
                add(store, [(400.1 * step, value)])
                first.setdefault(400.1 * step, value)
            reader, arrived = store.reader, []
            assert [(s.time, s.values["b"]) for s in reader.results("1")] == sorted(first.items())
            assert [s.values for s in reader.readings("1")] == [{"a": Value(7.0)}] * len(first)
            assert [s.time for s in reader.results("1", 3000, 8002)] == [t for t in sorted(first) if 3000 <= t <= 8002]
            while records := reader.after("1", len(arrived)):
                arrived += [record.time for record in records]
            assert arrived == list(first)
            assert [p for p in line(reader) if p[0] in first] == [(t, first[t].value) for t in sorted(first)]


def test_a_gap_is_shown_until_it_is_filled(store):
    add(store, [(at, Value(1.0)) for at in (3570, 3580, 3610, 3620, 3640)])
    assert [at for at, value in line(store.reader) if value is None] == [3590, 3630]
    add(store, [(at, Value(2.0)) for at in (3590, 3600, 3650)])
    assert [at for at, value in line(store.reader) if value is None] == [3630]


@pytest.mark.parametrize("most", [12, 300], ids=["from summaries", "from samples"])
def test_thinning_keeps_peaks_with_their_sigma_and_bad_values_and_gaps(store, most):
    odd = {3210: Value(-4.0, Quality.UNCERTAIN, sigma=0.5), 26540: Value(9.0), 38000: UNKNOWN, 1000: Value(99.0)}
    add(store, [(at, odd.get(at, Value(1.0))) for at in range(0, DAY, 10) if not 60000 < at < 70000])
    assert count(store, "chunks") == 21
    found = trend(store.reader, "1", "b", 1010, DAY, most)
    assert found.thinned
    assert len(found.points) <= most
    assert [3210, -4, 0.5, 1] in found.points.tolist()
    points = set(line(store.reader, 1010, DAY, most))
    assert {(26540, 9.0), (38000, None), (60010, None)} <= points
    assert (1000, 99.0) not in points


def test_signals_and_the_period_may_change(store):
    add(store, [(10, Value(1.0)), (20, Value(2.0))])
    add(store, [(at, Value(3.0)) for at in (60, 120, 240)], Layout([], ["d", "b"], 60.0, {}))
    assert line(store.reader) == [(10, 1), (20, 2), (60, 3), (120, 3), (180, None), (240, 3)]
    assert line(store.reader, signal="a") == [(10, 1), (20, 2)]
    assert [record.layout.fixed for record in store.reader.records("1", 20, 60)] == [{"c": 1.5}, {}]


def test_old_samples_leave_their_peaks_and_means_and_then_those_go_too(store):
    layout = Layout(["a"], ["b"], 600.0, {})
    with store.writing():
        store.add_event("advice", "1", DAY + 10, {})
        store.add_event("decision", "1", DAY + 10, {"decision": "accepted"}, "ana")
    for day in range(5):
        add(store, [(at, Value(at % 3600 / 600)) for at in range(day * DAY, (day + 1) * DAY, 600)], layout)
        for _ in range(24):
            store.tidy()
    assert 3 * DAY - 7200 <= store.reader.span("1")[0] <= 3 * DAY
    assert line(store.reader, 0, DAY - 7201) == []
    assert line(store.reader, 2 * DAY, 2 * DAY + 3599) == [(2 * DAY, 0), (2 * DAY + 3000, 5)]
    means = hourly_means(store.reader, "1", "b", 2 * DAY, math.inf).points
    assert (len(means), set(means[:, 1]), set(means[:, 3])) == (72, {2.5}, {0})
    assert store.reader.events("advice") == []
    assert [(e.who, e.content) for e in store.reader.events("decision", "1")] == [("ana", {"decision": "accepted"})]


def test_a_plant_clock_that_jumps_ahead_deletes_nothing(store):
    now = time.time()
    add(store, [(at, Value(1.0)) for at in (now - DAY, now, now + 4000 * DAY, now + 4001 * DAY)])
    assert len(list(store.reader.results("1"))) == 4


@pytest.mark.parametrize("room", [0, 3])
def test_on_a_full_disk_everything_waits_and_is_written_later(store, room):
    pages = store._database.execute("PRAGMA page_count").fetchone()[0]
    store._database.execute(f"PRAGMA max_page_count = {pages + room}")
    add(store, [(10 * step, Value(float(step))) for step in range(1200)])
    with store.writing():
        store.put_state("estimator", "1", b"state", 5)
    assert "full" in store.problem
    assert store.reader.state("estimator", "1") is None, "a state never runs ahead of its samples"
    store._database.execute("PRAGMA max_page_count = 1000000")
    eventually(lambda: add(store, []) or store.problem is None)
    assert [s.values["b"].value for s in store.reader.results("1")] == list(range(1200))
    assert store.reader.state("estimator", "1") == (5, b"state")


def test_a_backup_is_a_store_and_overwrites_nothing(store, tmp_path):
    add(store, [(at, Value(1.0)) for at in range(0, 8000, 10)])
    copy = tmp_path / "restored" / schema.FILE
    back_up(Reader(tmp_path), copy)
    assert list(copy.parent.iterdir()) == [copy]
    with pytest.raises(InputError, match="exists"):
        back_up(store.reader, copy)
    with closing(Store(copy.parent, simulated=False)) as restored:
        assert list(restored.reader.results("1")) == list(store.reader.results("1"))


def test_a_migration_keeps_the_data_and_a_failed_one_changes_nothing(tmp_path, monkeypatch):
    with closing(Store(tmp_path, simulated=False)) as store:
        add(store, [(10, Value(1.0))])
    known = schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", [*known, "CREATE TABLE more (a); DELETE FROM recent; nonsense;"])
    with pytest.raises(InputError, match="nonsense"):
        Store(tmp_path, simulated=False)
    monkeypatch.setattr(schema, "MIGRATIONS", [*known, "CREATE TABLE more (a);"])
    with pytest.raises(InputError, match="up to date"):
        Reader(tmp_path)
    with closing(Store(tmp_path, simulated=False)) as store:
        assert (line(store.reader), count(store, "more")) == ([(10, 1.0)], 0)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 99", "later plant-twin"),
        ("PRAGMA application_id = 1", "another program"),
        ("UPDATE about SET value = 'simulated'", "must not be mixed"),
    ],
)
def test_a_database_that_is_not_for_this_twin_is_left_alone(tmp_path, statement, words):
    Store(tmp_path, simulated=False).close()
    with closing(sqlite3.connect(tmp_path / schema.FILE)) as database, database:
        database.execute(statement)
    before = (tmp_path / schema.FILE).read_bytes()
    with pytest.raises(InputError, match=words):
        Store(tmp_path, simulated=False)
    assert (tmp_path / schema.FILE).read_bytes() == before


def test_the_reader_refuses_what_is_no_store(tmp_path):
    with pytest.raises(InputError, match="--data"):
        Reader(tmp_path)
    (tmp_path / schema.FILE).write_text("time,a\n" * 100)
    with pytest.raises(InputError, match="not a database"):
        Reader(tmp_path)
