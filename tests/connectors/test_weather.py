import numpy as np
import pytest

from tests.helpers import shared
from twin import InputError
from twin.connectors.reading import Reading
from twin.connectors.weather import generated
from twin.connectors.weather_file import read_weather
from twin.samples import iso

INMET = """REGIAO:;SE
ESTACAO:;NOWHERE
Data;Hora UTC;PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB);PRESSÃO ATMOSFERICA MAX.NA HORA ANT. (AUT) (mB);\
TEMPERATURA DO AR - BULBO SECO, HORARIA (°C);UMIDADE RELATIVA DO AR, HORARIA (%);
2024/03/01;2200 UTC;1011,5;1;25,5;70;
2024/03/01;2300 UTC;1012;1;;85;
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
    assert [iso(time) for time in weather.times[[0, -1]]] == ["2024-03-01T22:00:00+00:00", "2024-03-02T00:00:00+00:00"]
    assert list(weather.at(weather.times[0] + 3600).values()) == pytest.approx([24.5, 85, 101.2])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("25,5", "warm", "fewer than two.*'warm' in line 4"),
        ("25,5", "77,9", "line 4 gives ambient.temperature_C as 77.9"),
        ("2024/03/02", "2024/13/02", "line 6 has the date"),
        ("2024/03/02;0000", "2024/03/01;2200", "line 6 repeats"),
        ("UMIDADE", "VENTO", "none of its tags"),
        ("25,5", "", "fewer than two"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, old, new, words):
    with pytest.raises(InputError, match=rf"weather\.csv.*{words}"):
        read(tmp_path, INMET.replace(old, new))


def test_a_long_gap_is_known_as_one(tmp_path):
    weather = read(tmp_path, INMET + "2024/03/02;1200 UTC;1012;1;28;60;")
    assert [weather.in_gap(weather.times[-2] + offset) for offset in (-60, 0, 60)] == [False, False, True]
    assert "12 h in all" in weather.notes[-1]


def test_the_linhares_record_of_2024():
    weather = read_weather(shared("data/weather/INMET_SE_ES_A614_LINHARES_01-01-2024_A_31-12-2024.CSV"))
    assert (len(weather.times), iso(weather.times[0]), weather.notes) == (8784, "2024-01-01T00:00:00+00:00", [])
    assert weather.columns[:, 0] == pytest.approx([24.1, 82, 101.01])
    assert generated().columns.mean(axis=1) == pytest.approx(weather.columns.mean(axis=1), rel=0.04)


@pytest.mark.parametrize(
    ("name", "first", "values", "count"),
    [
        ("INMET_NE_SE_A409_ARACAJU_01-01-2018_A_31-12-2018.CSV", "2018-01-01T00", [26.9, 70, 101.4], 8760),
        ("INMET_SE_ES_A614_LINHARES_01-01-2021_A_31-12-2021.CSV", "2021-01-01T00", [24.1, 74, 101.1], 8404),
        ("inmet_portal_table_generatedBy_react-csv.csv", "2024-01-18T00", [24.1, 70, 91.71], 3664),
        ("BRA_MA_Sao.Luis.817150_INMET.epw", "2003-01-01T04", [26.8, 81, 100.79], 8760),
    ],
)
def test_the_other_public_files(name, first, values, count):
    weather = read_weather(shared(f"data/weather/{name}"))
    assert (iso(weather.times[0])[:13], len(weather.times)) == (first, count)
    assert weather.columns[:, 0] == pytest.approx(values)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Temperature (°F),Dew point (°F),Pressure (inHg)", "86,{dew_F:.3f},29.53"),
        ("temperature_2m,wet_bulb_temperature_2m,surface_pressure", "30,{wet:.3f},1000"),
        ("Dry bulb [K],RH,p", "303.15,0.6,100000"),
        ("Temp,Humidity,Pressure", "86,60%,1 bar"),
        ("AMBIENT.TEMPERATURE_F,ambient.dew_point_C,ambient.pressure_hPa", "86,{dew:.3f},1000"),
    ],
)
def test_any_measure_of_humidity_and_any_unit(tmp_path, headings, cells):
    from CoolProp.HumidAirProp import HAPropsSI

    dew, wet = (HAPropsSI(key, "T", 303.15, "R", 0.6, "P", 1e5) - 273.15 for key in "DB")
    row = cells.format(dew=dew, wet=wet, dew_F=32 + 1.8 * dew)
    weather = read(tmp_path, f"time,{headings}\n2024-03-01T00:00Z,{row}\n2024-03-01T01:00Z,{row}\n")
    assert weather.columns[:, 0] == pytest.approx([30, 60, 100], abs=0.05)


def test_what_is_assumed_is_said(tmp_path):
    (tmp_path / "w.csv").write_text("Year,Month,Day,Hour,Temp,RH\n2024,3,1,23,25,70\n2024,3,1,24,24,75\n")
    weather = read_weather(tmp_path / "w.csv", Reading(time_zone="-03:00"))
    assert iso(weather.times[-1]) == "2024-03-02T03:00:00+00:00"
    assert "taken as °C" in weather.notes[0]
    assert "101.325 kPa is assumed" in weather.notes[1]


def test_an_energyplus_file_holds_at_the_end_of_each_hour_and_marks_what_is_missing(tmp_path):
    records = ((22, "25.0,20.0,74,101000"), (23, "99.9,99.9,999,999999"), (24, "23.0,23.0,999,100800"))
    text = "LOCATION,Nowhere,,,,0,-19,-40,-3.0,40\nCOMMENTS 1,a\nDATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    weather = read(tmp_path, text + "".join(f"2019,1,1,{hour},60,?9,{values},0\n" for hour, values in records))
    assert iso(weather.times[0]) == "2019-01-02T01:00:00+00:00"
    assert pytest.approx(np.array([[25, 74, 101], [24, 87, 100.9], [23, 100, 100.8]])) == weather.columns.T
