"""However a table is spelt it gives its values or a message, and however it is damaged, no other exception."""

import csv
import io
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import quick
from twin import InputError
from twin.connectors.history_file import read_history
from twin.connectors.reading import Reading
from twin.connectors.weather_file import read_weather

SPELLINGS = {
    "%Y-%m-%dT%H:%M:%SZ": None,
    "%Y/%m/%d %H:%M": None,
    "%d-%b-%y %H:%M:%S": None,
    "%B %d, %Y %I:%M %p": None,
    "%Y%m%d%H%M": None,
    "%d/%m/%Y %H:%M": "dmy",
    "%d.%m.%y %H:%M": "dmy",
    "%m/%d/%Y %I:%M:%S %p": "mdy",
}
NAMES = ["a.first_kW", "b.second_kW"]


@quick(150)
@given(
    values=st.lists(st.tuples(*[st.integers(-900_000, 90_000_000)] * 2), min_size=1, max_size=6),
    start=st.dates(datetime(1990, 1, 1).date(), datetime(2060, 1, 1).date()),
    minutes=st.sampled_from([1, 60, 720, 1440]),
    spelling=st.sampled_from(list(SPELLINGS)),
    separator=st.sampled_from(",;\t|"),
    digits=st.sampled_from(["{:.3f}", "{:,.3f}", "{:.10g}", "{:.9E}"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    title=st.sampled_from([[], [["Relatório, mensal"], []], [["Site", "Linhares"], ["Altitude", "40"]]]),
    choices=st.tuples(*[st.booleans()] * 4),
    shuffler=st.randoms(),
)
def test_no_spelling_is_misread(
    tmp_path_factory, values, start, minutes, spelling, separator, digits, encoding, title, choices, shuffler
):
    comma, long, told, quoted = choices
    moments = [
        datetime(*start.timetuple()[:3], tzinfo=UTC) + timedelta(minutes=minutes * n) for n in range(len(values))
    ]
    marks = str.maketrans(".,", ",." if comma else ".,")
    rows = [
        [moment.strftime(spelling), *(digits.format(value / 1000).translate(marks) for value in pair)]
        for moment, pair in zip(moments, values, strict=True)
    ]
    headings = ["Tag", "Time", "Value"] if long else ["Time", *NAMES]
    rows = [[name, row[0], cell] for row in rows for name, cell in zip(NAMES, row[1:], strict=True)] if long else rows
    rows += rows[:1]
    shuffler.shuffle(rows)
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=int(quoted)).writerows([*title, headings, *rows])
    path = tmp_path_factory.getbasetemp() / "spelt.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    flags = {"date_order": SPELLINGS[spelling], "decimal": "comma" if comma else "point"} if told else {}
    try:
        history = read_history(path, Reading(time_zone="UTC", **flags), NAMES)
    except InputError as error:
        if told or not any(flag in str(error) for flag in ("--date-order", "--decimal")):
            raise
        return
    assert list(history.times) == [moment.timestamp() for moment in moments]
    assert np.array_equal(np.array([history.columns[name] for name in NAMES]).T, np.array(values) / 1000)


SOUND = (
    b"UF:;ES\nData;Hora UTC;Temp. Ins. (C);Umi. Ins. (%)\n13/03/2024;2200;25,5;70\n13/03/2024;2300;24,5;75\n",
    b"LOCATION,a,,,,0,0,0,-3,4\nDATA PERIODS,1,1\n2019,1,1,1,0,?,25,20,74,101000\n2019,1,1,2,0,?,25,20,74,101000\n",
    b"tag,time,value,quality\nTemp,2024-03-13 00:00,25,192\nRH,1710291600,70,0\nRH,2024-03-13 00:00,70,192\n",
)
SCRAPS = (b"", b"\n", b";", b",", b'"', b"\0", b"\xff", b"-", b"9" * 30, b"1e999", b":", b"#", b" ", "²".encode())


@quick(400)
@given(
    st.sampled_from(SOUND),
    st.lists(st.tuples(st.integers(0, 110), st.integers(0, 9), st.sampled_from(SCRAPS)), max_size=4),
)
def test_damage_gives_at_worst_a_message(tmp_path_factory, content, edits):
    for at, length, scrap in edits:
        content = content[:at] + scrap + content[at + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(content)
    with suppress(InputError):
        weather = read_weather(path, Reading(time_zone="America/Sao_Paulo"))
        assert np.isfinite(weather.columns).all()
        assert (np.diff(weather.times) > 0).all()
