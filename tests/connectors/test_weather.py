import numpy as np
import pytest

from tests.helpers import shared
from twin import InputError
from twin.connectors.weather import generated
from twin.connectors.weather_file import read_weather
from twin.samples import iso

INMET = """REGIAO:;SE
ESTACAO:;NOWHERE
Data;Hora UTC;PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB);\
TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);UMIDADE RELATIVA DO AR, HORARIA (%);
2024/03/01;2200 UTC;1011,5;1;25,5;70;
2024/03/01;2300 UTC;1012;1;;75;
2024/03/02;0000 UTC;1012,5;1;23,5;101;
"""


def read(tmp_path, text, encoding="latin-1"):
    (tmp_path / "weather.csv").write_bytes(text.encode(encoding))
    return read_weather(tmp_path / "weather.csv")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        INMET,
        INMET.replace("\n", "\r\n\r\n").replace(";;", ";-9999;"),
        INMET.replace(";", "\t").replace(",5", ".5").lower(),
        INMET.replace("2024/03/01", "01/03/2024").replace("2024/03/02", "02/03/2024"),
        INMET.replace("2024/03/01", "3/1/2024").replace("2024/03/02", "3/2/2024").replace("00 UTC", ":00"),
        "time,ambient.pressure_kPa,ambient.temperature_C,ambient.relative_humidity_pct\n"
        "2024-03-02T00:00Z,101.25,23.5,100\n2024-03-01T19:00:00-03:00,101.15,25.5,70",
    ],
)
def test_each_spelling_gives_the_same_weather(tmp_path, text, encoding):
    weather = read(tmp_path, text, encoding)
    assert [iso(time) for time in weather.times] == ["2024-03-01T22:00:00+00:00", "2024-03-02T00:00:00+00:00"]
    assert list(weather.at(weather.times[0] + 3600).values()) == pytest.approx([24.5, 85, 101.2])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("25,5", "warm", "line 4 has 'warm'"),
        ("25,5", "77,9", "line 4 gives ambient.temperature_C as 77.9"),
        ("2024/03/02", "2024/13/02", "line 6 has the date"),
        ("2024/03/02;0000", "2024/03/01;2200", "line 6 repeats"),
        ("UMIDADE", "VENTO", "no headings"),
        ("25,5", "", "fewer than two"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"weather\.csv.*{words}"):
        read(tmp_path, INMET.replace(old, new))


def test_a_long_gap_is_known_as_one(tmp_path):
    weather = read(tmp_path, INMET + "2024/03/02;1200 UTC;1012;1;28;60;")
    assert [weather.in_gap(weather.times[1] + offset) for offset in (-60, 0, 60)] == [False, False, True]
    assert "12 h in all" in weather.notes[1]


def test_the_linhares_record_of_2024():
    weather = read_weather(shared("data/weather/INMET_SE_ES_A614_LINHARES_01-01-2024_A_31-12-2024.CSV"))
    assert (len(weather.times), iso(weather.times[0]), weather.notes) == (8784, "2024-01-01T00:00:00+00:00", [])
    assert weather.columns[:, 0] == pytest.approx([24.1, 82, 101.01])
    assert generated().columns.mean(axis=1) == pytest.approx(weather.columns.mean(axis=1), rel=0.04)


@pytest.mark.parametrize(
    "name", ["INMET_NE_SE_A409_ARACAJU_01-01-2018_A_31-12-2018.CSV", "inmet_portal_table_generatedBy_react-csv.csv"]
)
def test_the_other_dialects_of_inmet(name):
    weather = read_weather(shared(f"data/weather/{name}"))
    assert len(weather.times) > 1000
    assert np.median(np.diff(weather.times)) == 3600
