import sqlite3
from contextlib import closing

import pytest

from twin import InputError
from twin.samples import UNKNOWN, Sample, Value
from twin.storage.store import FILE, Store


def fill(folder, values):
    with closing(Store(folder, simulated=False)) as store:
        for time, value in values:
            store.add(Sample("1", time, {"a": value}))


def test_what_is_stored_stays_and_is_not_doubled(tmp_path):
    fill(tmp_path, [(10, Value(1.0, source_time=9.5)), (20, UNKNOWN)])
    fill(tmp_path, [(10, Value(5.0)), (30, Value(3.0))])
    with closing(Store(tmp_path, simulated=False)) as store:
        assert store.history("1", "a", 0, 99, 100) == ([(10, 1.0), (20, None), (30, 3.0)], 0)
        assert store.history("2", "a", 0, 99, 100) == ([], 0)
        assert store.last_time() == 30
    with closing(sqlite3.connect(tmp_path / FILE)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
        assert database.execute("SELECT quality, source_time_ms FROM points").fetchall() == [
            (0, 9500),
            (2, None),
            (0, None),
        ]


def test_thinning_keeps_peaks_and_bad_values(tmp_path):
    odd = {321: Value(-4.0), 654: Value(9.0), 800: UNKNOWN}
    fill(tmp_path, [(time, odd.get(time, Value(1.0))) for time in range(1000)])
    with closing(Store(tmp_path, simulated=False)) as store:
        points, _ = store.history("1", "a", 0, 1000, 30)
    assert len(points) <= 30
    assert {(321, -4.0), (654, 9.0), (800, None)} <= set(points)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 99", "later plant-twin"),
        ("PRAGMA application_id = 1", "another program"),
        ("UPDATE about SET value = 'simulated'", "must not be mixed"),
    ],
)
def test_a_database_that_is_not_for_this_twin_is_left_alone(tmp_path, statement, words):
    fill(tmp_path, [(10, Value(1.0))])
    with closing(sqlite3.connect(tmp_path / FILE)) as database, database:
        database.execute(statement)
    before = (tmp_path / FILE).read_bytes()
    with pytest.raises(InputError, match=words):
        Store(tmp_path, simulated=False)
    assert (tmp_path / FILE).read_bytes() == before
