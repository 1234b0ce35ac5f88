"""Files that users edit: any spelling gives the same content, and any mistake a message that names the file."""

import tomllib

import pytest
import tomlkit
from hypothesis import given
from hypothesis import strategies as st

import twin
from tests.helpers import ROOT, edited, quick
from twin import InputError, files
from twin.cli import options
from twin.connectors.column_map import load_column_map
from twin.connectors.connector_file import load_connector
from twin.connectors.influxdb_file import load_influxdb
from twin.fmi.plan import load_plan
from twin.replay.scenario import read_scenario
from twin.service.access.logins import LoginsFile
from twin.systems.layers import PLAIN, WrittenFile, applied, read_written

READERS = {
    "models/store.toml": twin.load,
    "models/cooling-tower.toml": twin.load,
    "models/chiller-50kw.toml": lambda path: applied(read_written(path), PLAIN, path),
    "models/scenarios/trip.toml": read_scenario,
    "fmus/linhares.toml": load_plan,
    "connectors/linhares.toml": load_connector,
    "connectors/historian.toml": lambda path: load_column_map(str(path)),
    "connectors/influxdb.toml": load_influxdb,
}
WRONG = ("", "x", "a.b", "/", "\0", "x.py:", -1, 0, 2**62, 1e308, float("nan"), True, [], ["x"], [1], {}, {"x": 1})


def places(table):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        yield table, key
        if isinstance(value, dict | list):
            yield from places(value)


@pytest.mark.parametrize("shipped", READERS)
@quick(20)
@given(st.data())
def test_a_mistake_gives_at_worst_a_message(tmp_path_factory, shipped, data):
    folder = tmp_path_factory.getbasetemp()
    edited("models/store.py", folder)
    path = edited(shipped, folder)
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    everywhere = list(places(content))
    table, key = everywhere[data.draw(st.integers(0, len(everywhere) - 1))]
    mistake = data.draw(st.sampled_from(("left out", "misspelt", *WRONG)))
    if mistake not in ("left out", "misspelt"):
        table[key] = mistake
    elif (value := table.pop(key)) and mistake == "misspelt" and isinstance(key, str):
        table[key[:-1]] = value
    path.write_text(tomlkit.dumps(content), encoding="utf-8")
    try:
        READERS[shipped](path)
    except twin.TwinError as error:
        if path.name not in str(error):
            raise


@quick(60)
@given(
    st.dictionaries(st.sampled_from(["a.b_C", "a.c_kW", "d.e.f"]), st.floats(allow_nan=False, allow_infinity=False)),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["{} = {!r}", '"{}" = {!r}', "\t{}={!r} # 20 °C"]),
)
def test_every_spelling_gives_the_same_values(tmp_path_factory, values, encoding, newline, line):
    path = tmp_path_factory.getbasetemp() / "spelt.toml"
    lines = ["format = 1", 'title = "Média"', "[values]", *(line.format(*item) for item in values.items())]
    path.write_bytes(newline.join(lines).encode(encoding))
    scenario = read_scenario(path)[1]
    assert (scenario.title, scenario.values) == ("Média", values)


@quick(200)
@given(st.binary(max_size=12) | st.text('a=[]{}".#\n 1_\N{NO-BREAK SPACE}', max_size=12).map(str.encode))
def test_any_bytes_give_at_worst_a_message(tmp_path_factory, scrap):
    path = tmp_path_factory.getbasetemp() / "scrap.toml"
    path.write_bytes(b"format = 1\n" + scrap)
    try:
        assert isinstance(files.read_toml(path), dict)
    except InputError as error:
        if path.name not in str(error):
            raise


@quick(200)
@given(st.text("a.=1 -e,_²٣", max_size=7))
def test_a_setting_is_read_or_refused(text):
    try:
        assert len(options.settings_and_choices([text])) == 1
    except InputError as error:
        if "--set" not in str(error):
            raise


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"series"', '"paralel"', "not 'paralel'. Did you mean parallel?"),
        ("coil_rows = 7", "coil_rows = 700", "coil_rows must be from 1 to 100, not 700"),
        ("coil_rows = 7", "coil_rows\N{NO-BREAK SPACE}= 7", "U+00A0 (no-break space)"),
        ("coil_rows = 7", "coil_rows = 7,5", "decimal mark"),
        ('"series"', "“series”", "U+201C"),
        ('"series"', r'"C:\Users\series"', "single quotes"),
        ("[limits]", "[alarms.low-margn]\n[limits]", "Did you mean low-margin"),
    ],
)
def test_the_message_names_the_remedy(old, new, words, tmp_path):
    with pytest.raises(InputError) as refusal:
        twin.load(edited("models/linhares.toml", tmp_path, (old, new)))
    assert words in str(refusal.value)


def test_a_secret_in_the_wrong_place_is_not_repeated():
    with pytest.raises(InputError, match=r"users\.ana must be a table\.$"):
        files.parse(LoginsFile, {"users": {"ana": "hunter2"}}, "logins.toml")


def test_the_manual_names_every_key_of_a_model_file():
    page = (ROOT / "docs/files.md").read_text(encoding="utf-8")
    assert [key for key in WrittenFile.model_fields if f"`{key}" not in page and f"`[{key}" not in page] == []
