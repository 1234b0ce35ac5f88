import csv
import itertools
import math
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tests.connectors.databases import influxdb, settings_file
from tests.helpers import shared
from twin import InputError
from twin.connectors.history_file import read_history
from twin.connectors.influxdb_feed import InfluxFeed
from twin.connectors.influxdb_file import load_influxdb
from twin.connectors.reading import Reading
from twin.connectors.records import grid
from twin.connectors.table import table_writer
from twin.samples import UNKNOWN, Quality, Sample, Value, iso
from twin.storage.records import Layout
from twin.storage.store import Store

SIGNALS = ("tower.water_in_C", "tower.water_kg_s", "chiller.enabled")
CLEAN = "time,tower.water_in_C\n2024-03-13T00:00:00Z,30.5\n2024-03-13T01:00:00Z,31.5\n"
START = datetime(2024, 3, 13, tzinfo=UTC).timestamp()


def read(folder, text, column_map=None, signals=SIGNALS, **flags):
    (folder / "data.csv").write_text(text, encoding="utf-8")
    if column_map:
        (folder / "map.toml").write_text(f"format = 1\n{column_map}", encoding="utf-8")
        flags["columns"] = str(folder / "map.toml")
    return read_history(folder / "data.csv", Reading(**flags), signals)


@pytest.mark.parametrize(
    "text",
    [
        "Report, unit 3, by the night shift\nExported:,14/03/2024\n\n# a remark\n" + CLEAN + "\n,\nTotal,62\n",
        "sep=;\nTIME;Tower.Water_In_C\n13.03.2024 00:00;30,5\nTIME;Tower.Water_In_C\n13.03.2024 01:00;31,5",
        "Date\tTime\ttower.water_in\n\t\t°F\n3/13/24\t12:00 AM\t86.9\n3/13/24\t1:00 AM\t88.7\n",
        "tower.water_in_F|timestamp\n88.7|1710291600000\n86.9|1710288000000\n86.9|1710288000000\n",
        'Time,tower.water_in_C\n"Wed, 13 Mar 2024 00:00:00 GMT",30.5 °C\n"March 12, 2024 10:00 PM -03:00",88.7 °F\n',
        "time,tower.water_inF\n2024031300,86.9\n2024031301,88.7\n",
        "Data Medicao;Hora Medicao;tower.water_in_C\n13Mar2024;0000;30.5\n13Mar2024;0100;31.5\n",
        "date,tower.water_in (K)\n45364,303.65\n45364.0416667,304.65\n",
        "Data;Tag;Valor\n13 de março de 2024 00h00;tower.water_in_C;30,5\n13/mar/24 01:00;tower.water_in_C;31,5\n",
        "#datatype,string,long,dateTime:RFC3339,double,string\n,result,table,_time,_value,_field\n"
        ",,0,2024-03-13T00:00:00Z,30.5,tower.water_in_C\n\n,result,table,_field,_time,_value\n"
        ",,1,tower.water_in_C,2024-03-13T01:00:00.000000000Z,31.5\n",
    ],
)
def test_each_form_gives_the_same_history(tmp_path, text):
    history = read(tmp_path, text, time_zone="UTC")
    assert list(history.times) == [START, START + 3600]
    assert history.columns["tower.water_in_C"] == pytest.approx([30.5, 31.5])


@pytest.mark.parametrize(
    "cell",
    ["-9999", "-9999.0", "1E+30", "Calc Failed", "#N/A", "", "inf", "999.9", "999.900024", "-9999.90039", "3l.5"],
)
def test_sentinels_and_error_texts_are_missing(tmp_path, cell):
    history = read(tmp_path, CLEAN.replace("31.5", cell))
    assert history.columns["tower.water_in_C"] == pytest.approx([30.5, math.nan], nan_ok=True)
    assert bool(history.notes) == (cell not in ("", "#N/A"))


@pytest.mark.parametrize(
    ("rows", "words", "flags", "day", "value"),
    [
        ("01/02/2024 10:00Z;5", "line 2 .* day first or month first.*--date-order", {"date_order": "mdy"}, "01-02", 5),
        ("2024-02-01 10:00;5", "line 2 .* no time zone.*--time-zone", {"time_zone": "Europe/London"}, "02-01", 5),
        ("2024-02-01 10:00Z;1.234", "line 2 has '1.234'.*--decimal", {"decimal": "comma"}, "02-01", 1234),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(tmp_path, rows, words, flags, day, value):
    text = f"time;tower.water_kg_s\n{rows}\n"
    with pytest.raises(InputError, match=rf"data\.csv: {words}"):
        read(tmp_path, text)
    history = read(tmp_path, text, **flags)
    assert (iso(history.times[0]), history.columns["tower.water_kg_s"][0]) == (f"2024-{day}T10:00:00+00:00", value)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2024-03-13T00:00:00Z", "soon", "line 2 has 'soon' for its time"),
        ("2024-03-13T00", "2024-02-30T00", "line 2 .* does not exist"),
        ("T01", "T00", "line 3 repeats the time of line 2"),
        ("31.5", "31,5", "line 3 has more cells"),
        ("water_in_C", "water_in_C (kg/s)", "kg/s cannot be converted"),
        ("tower.water_in_C", "TT101", "none of its tags .TT101.*--columns"),
        ("time,", "time,tower.water_in_C,", "could each be"),
        (CLEAN, "", "no row of headings"),
        (CLEAN, "\0\1\2", "not text"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"data\.csv: .*{words}"):
        read(tmp_path, CLEAN.replace(old, new))


def test_a_misspelt_heading_gets_a_suggestion(tmp_path):
    history = read(tmp_path, "time,tower.water_in_C,tower.watr_kg_s\n2024-03-13T00:00Z,30,5\n")
    assert "Did you mean tower.water_kg_s?" in history.notes[0]


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("minutes", [60, 20])
@pytest.mark.parametrize("start", ["2018-02-17T23:00Z", "2018-11-04T00:00Z"])
def test_daylight_saving_changes(tmp_path, start, minutes, backwards):
    moments = [datetime.fromisoformat(start) + timedelta(minutes=minutes * n) for n in range(18)]
    rows = [f"{m.astimezone(ZoneInfo('America/Sao_Paulo')):%Y-%m-%d %H:%M},{n}" for n, m in enumerate(moments)]
    text = "\n".join(["time,tower.water_kg_s", *rows[:: -1 if backwards else 1]])
    history = read(tmp_path, text, time_zone="America/Sao_Paulo")
    assert list(history.times) == [moment.timestamp() for moment in moments]
    assert list(history.columns["tower.water_kg_s"]) == list(range(18))


def test_an_hour_that_cannot_be_placed_is_left_out_and_one_that_never_was_is_refused(tmp_path):
    text = "time,tower.water_kg_s\n2018-02-17 22:00,1\n2018-02-17 23:00,2\n2018-02-18 00:00,3\n"
    history = read(tmp_path, text, time_zone="America/Sao_Paulo")
    assert list(history.columns["tower.water_kg_s"]) == [1, 3]
    assert "line 3" in history.notes[0]
    with pytest.raises(InputError, match=r"line 5 .* skipped"):
        read(tmp_path, text + "2018-11-04 00:30,4\n", time_zone="America/Sao_Paulo")


LONG = """Tag,Timestamp,Value,Quality
G2.Run,2024-03-13 00:00,ON,192
G2.TT1,2024-03-13 00:00,86,192
G2.FT1,2024-03-13 00:01,36,64
G2.TT1,2024-03-13 00:02,0,8
G1.TT1,2024-03-13 00:03,50,192
"""
MAP = """time_zone = "UTC"
[columns]
chiller.enabled = "{set}.run"
tower.water_in_C = { tag = "{set}.TT1", unit = "°F" }
tower.water_kg_s = { tag = "{set}.FT1", scale = 0.25 }
"""


def test_a_column_map_over_a_long_table(tmp_path):
    samples = list(read(tmp_path, LONG, MAP, set_id="G2").samples())
    assert [{name: (v.value, v.quality) for name, v in sample.values.items()} for sample in samples] == [
        {"chiller.enabled": (1, Quality.GOOD), "tower.water_in_C": (30, Quality.GOOD)},
        {"chiller.enabled": (1, Quality.GOOD), "tower.water_kg_s": (9, Quality.UNCERTAIN)},
        {"chiller.enabled": (1, Quality.GOOD), "tower.water_in_C": (None, Quality.BAD)},
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("{set}.FT1", "G2.FT01", "no tag 'G2.FT01'.*Did you mean G2.FT1"),
        ("°F", "furlong", "map.toml: columns.tower.water_in_C.unit: there is no unit"),
        ("UTC", "America/Sao_Palo", "Did you mean America/Sao_Paulo"),
        ("time_zone", "timezone", "Did you mean time_zone"),
    ],
)
def test_a_faulty_map_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, LONG, MAP.replace(old, new), set_id="G2")


def test_several_sets_in_one_table(tmp_path):
    text = "time,set,tower.water_in_C\n2024-03-13T00:00Z,A,30\n2024-03-13T00:00Z,B,31\n"
    with pytest.raises(InputError, match="A, B with --set-id"):
        read(tmp_path, text)
    assert list(read(tmp_path, text, set_id="B").columns["tower.water_in_C"]) == [31]


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4), (4, 3, 2, 1, 0), (0, 1, 3, 4), (4, 3, 1, 0)])
def test_tables_side_by_side_keep_their_own_times(tmp_path, order):
    rows = (
        ("Time", "tower.water_in_C", "", "Time", "tower.water_kg_s"),
        ("2024-03-13 00:00Z", "30", "", "2024-03-13 01:00Z", "5"),
    )
    history = read(tmp_path, "\n".join(",".join(row[at] for at in order) for row in rows))
    assert [list(sample.values) for sample in history.samples()] == [["tower.water_in_C"], ["tower.water_kg_s"]]


def test_a_part_of_the_time(tmp_path):
    assert list(read(tmp_path, CLEAN, from_="2024-03-12 21:30", time_zone="-03:00").times) == [START + 3600]
    with pytest.raises(InputError, match="--to 2024-03-13 has no time zone"):
        read(tmp_path, CLEAN, to="2024-03-13")


def test_a_value_that_holds_lasts_into_a_part_of_the_time(tmp_path):
    history = read(tmp_path, LONG, MAP, set_id="G2", from_="2024-03-13 00:01")
    assert list(history.times) == [START + 60, START + 120]
    assert list(history.columns["chiller.enabled"]) == [1, 1]
    assert np.isnan(history.columns["tower.water_in_C"]).all()


def test_a_value_that_is_said_to_hold_lasts_over_empty_cells_but_not_over_an_error(tmp_path):
    rows = (f"2024-03-13T0{hour}:00Z,30,{cell}\n" for hour, cell in enumerate(["5", "", "7", "I/O Timeout", ""]))
    held = '[columns]\ntower.water_kg_s = { tag = "FT1", hold = true }'
    history = read(tmp_path, "time,tower.water_in_C,FT1\n" + "".join(rows), held)
    assert history.columns["tower.water_kg_s"] == pytest.approx([5, 5, 7, math.nan, math.nan], nan_ok=True)


@pytest.mark.parametrize("zone", ["UTC-3", "GMT-03:00", "UTC - 3", "UTC-3h", "UTC\N{EN DASH}3", "UTC-3.0", "UTC 3"])
def test_an_offset_in_the_heading_is_never_taken_for_utc(tmp_path, zone):
    flag = "-03:00" if zone in ("UTC-3.0", "UTC 3") else None
    assert list(read(tmp_path, f"Time ({zone}),tower.water_in_C\n2024-03-12 21:00,30", time_zone=flag).times) == [START]


def test_a_tag_that_was_never_good_in_classic_opc_has_no_values(tmp_path):
    text = "time,tower.water_in_C,tower.water_in_C.quality,tower.water_kg_s,tower.water_kg_s.quality\n"
    for other, expected in (192, math.nan), (0, 5):
        history = read(tmp_path, text + f"2024-03-13T00:00Z,30,{other},5,0\n")
        assert [*history.columns.values()] == [30, pytest.approx([expected], nan_ok=True)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,tower.water_in_C,tower.water_kg_s\n,°C,gpm\n2024-03-13T00:00Z,30,5", "states 'gpm'"),
        ("time,tag,value,unit\n2024-03-13T00:00Z,tower.water_kg_s,5,gpm", "states 'gpm'"),
        ("time,tower.water_kg_s,Quality\n2024-03-13T00:00Z,5,Bad", "TAG.quality"),
    ],
)
def test_a_unit_or_a_quality_that_is_not_heeded_gets_a_warning(tmp_path, text, words):
    (note,) = read(tmp_path, text).notes
    assert words in note


def test_an_export_of_our_own_influxdb_keeps_its_set(tmp_path):
    text = ",result,table,_time,_value,_field,set_id\n,,0,2024-03-13T00:00:00Z,30.5,tower.water_in_C,1\n"
    with pytest.raises(InputError, match="no set '2'"):
        read(tmp_path, text, set_id="2")


def test_a_store_gives_back_the_live_samples_while_it_is_being_written(tmp_path):
    kinds = (Value(0.1 + 0.2, source_time=START - 0.25), Value(7.0, Quality.UNCERTAIN), UNKNOWN)
    samples = [Sample("B", START + 10 * n, {"a.b_C": kinds[n % 3], "a.c_kW": Value(n / 7)}) for n in range(500)]
    layout = Layout(["a.b_C", "a.c_kW"], ["a.b_C"], 10.0, {"a.d_kg": 1.5})
    with closing(Store(tmp_path, simulated=False)) as store:
        with store.writing():
            for sample in (*samples, Sample("A", START, samples[0].values)):
                store.add(layout, sample, sample)
        store.tidy()
        history = read_history(tmp_path, Reading(set_id="B"))
        assert (list(history.samples("B")), history.fixed) == (samples, {"a.d_kg": 1.5})
        part = read_history(tmp_path / "twin.sqlite", Reading(set_id="B", to=iso(START + 10)), ["a.c_kW"])
        assert {name: list(column) for name, column in part.columns.items()} == {"a.c_kW": [0, 1 / 7]}
        with pytest.raises(InputError, match="A, B with --set-id"):
            read_history(tmp_path)


def test_influxdb_gives_back_the_readings(tmp_path):
    samples = [Sample("1", time.time() // 60 * 60 - 60 * n, {"a.b_C": Value(n / 3, Quality.UNCERTAIN)}) for n in (2, 1)]
    with influxdb(tmp_path) as server, closing(Store(tmp_path / "twin", simulated=True)) as store:
        with store.writing():
            for sample in samples:
                store.add(Layout(["a.b_C"], ["a.b_C"], 60.0, {}), sample, sample)
        path = settings_file(tmp_path, server.url)
        with closing(InfluxFeed(load_influxdb(path), store)) as feed:
            while feed.send_some():
                pass
        assert list(read_history(path).samples("1")) == samples


def test_a_workbook_and_a_frame_of_pandas(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the test"])
    sheet = book.create_sheet("Data")
    for row in (["Tower"], [], ["Date", "tower.water_in_C"], [datetime(2024, 3, 12, 21), 30.125]):
        sheet.append(row)
    sheet.append([datetime(2024, 3, 12, 22), "31,5"])
    book.save(tmp_path / "a.xlsx")
    index = pd.date_range("2024-03-12 21:00", periods=2, freq="h", tz="America/Sao_Paulo")
    pd.DataFrame({"tower.water_in_C": [30.125, 31.5]}, index).to_parquet(tmp_path / "a.parquet")
    for name in ("a.xlsx", "a.parquet"):
        history = read_history(tmp_path / name, Reading(time_zone="-03:00"), SIGNALS)
        assert (list(history.times), list(history.columns["tower.water_in_C"])) == (
            [START, START + 3600],
            [30.125, 31.5],
        )
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-50])
        with pytest.raises(InputError, match="not a sound"):
            read_history(tmp_path / name)


def test_limits_of_size(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(501_000_000)
    with pytest.raises(InputError, match="limit of 500 MB"):
        read_history(tmp_path / "big.csv")
    monkeypatch.setattr(grid, "MOST_CELLS", 3)
    with pytest.raises(InputError, match="exceeds the limit"):
        read(tmp_path, CLEAN)


@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
def test_what_is_written_is_read_back(tmp_path, name):
    with table_writer(tmp_path / name) as write:
        for row in range(9000):
            write(START + row / 2, {"a.b_kW": row / 8, "a.b_kW.sigma": None if row % 2 else math.nan if row else 1.0})
    history = read_history(tmp_path / name)
    assert np.array_equal(history.times, START + np.arange(9000) / 2)
    assert np.array_equal(history.columns["a.b_kW"], np.arange(9000) / 8)
    assert np.flatnonzero(~np.isnan(history.columns["a.b_kW.sigma"])).tolist() == [0]


def test_text_stays_text_and_a_failure_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.csv"
    with table_writer(path) as write:
        write(None, {"=name": '=HYPERLINK("x", "y")', "value": -1.5})
    with pytest.raises(KeyError), table_writer(path) as write:
        write(None, {"a": 1}), write(None, {"b": 1})
    assert list(csv.reader(path.read_text().splitlines())) == [["'=name", "value"], ['\'=HYPERLINK("x", "y")', "-1.5"]]
    assert [item.name for item in tmp_path.iterdir()] == ["out.csv"]


def cells(name, **dialect):
    path = shared(f"data/historians/{name}")
    return path, list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), **dialect))


def good(history, tag):
    return {t: v for t, v in zip(history.times, history.columns[tag], strict=True) if not math.isnan(v)}


def local(text, spelling, zone, fold=0):
    return datetime.strptime(text, spelling).replace(tzinfo=ZoneInfo(zone), fold=fold).timestamp()


def test_every_value_of_the_wincc_export():
    path, rows = cells("wincc_lect_test.csv", delimiter=";")
    history, expected = read_history(path, Reading(time_zone="Europe/Madrid")), {}
    for tag, moment, value, validity, _ in rows[1:]:
        if validity == "1":
            expected.setdefault(tag, {})[local(moment, "%d/%m/%Y %H:%M:%S", "Europe/Madrid")] = float(
                value.replace(",", ".")
            )
    assert {tag: good(history, tag) for tag in history.columns} == expected


def test_every_value_of_the_pi_export():
    path, rows = cells("pi_uiowa_solar_first26000.csv")
    history = read_history(path, Reading(time_zone="America/Chicago"))
    for at in (0, 3):
        expected = {
            local(row[at], "%d-%b-%y %H:%M:%S", "America/Chicago", int(row[at] == before[at])): float(row[at + 1])
            for before, row in itertools.pairwise(rows[1:])
            if row[at + 1][:1].isdigit() and "E+" not in row[at + 1]
        }
        assert good(history, rows[1][at + 1]) == expected


def test_every_value_of_the_influxdb_and_grafana_exports():
    path, rows = cells("influxdb_annotated_2021-10-12-14-14.csv")
    expected = {datetime.fromisoformat(row[5]).timestamp(): float(row[6]) for row in rows[4:] if row}
    assert good(read_history(path), "Ch001_accrest_g") == expected
    path, rows = cells("grafana_joinbyfield_cpu.csv")
    history = read_history(path, Reading(time_zone="UTC"))
    for at in (1, 2):
        expected = {local(row[0], "%Y-%m-%d %H:%M:%S", "UTC"): float(row[at]) for row in rows[1:] if row[at]}
        assert good(history, rows[0][at]) == expected
