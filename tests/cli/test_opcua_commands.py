"""From a bare server to a checked connector file, against node-opcua."""

import json
import re
import socket
import time
import tomllib

import pytest
from typer.testing import CliRunner

from tests.connectors.peers import NodePlant, connector_file_for, plant_nodes, shipped
from tests.helpers import twin_command
from twin.cli import app
from twin.connectors.opcua.browse import Variable
from twin.connectors.opcua.draft import draft
from twin.errors import InputError, TwinError

TWO_SETS = ('["1"]', '["1", "2"]')


def run(*arguments):
    """The exit status and all output, as `twin` would give them, without the time that a new process takes."""
    result = CliRunner().invoke(app, list(map(str, arguments)))
    if isinstance(result.exception, TwinError):
        return 2 if isinstance(result.exception, InputError) else 1, f"{result.output}{result.exception}"
    assert result.exception is None
    return 0, result.output


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    with NodePlant(tmp_path_factory.mktemp("node")) as running:
        yield running


def test_check_lists_missing_tags_wrong_units_and_bad_quality(plant, tmp_path):
    plant.start(plant_nodes(2))
    sound = connector_file_for(plant.port, tmp_path, TWO_SETS)
    status, text = run("check", sound)
    assert (status, f"for {len(plant_nodes(2))} of {len(plant_nodes(2))} nodes" in text) == (0, True)
    address = f"opc.tcp://127.0.0.1:{plant.port}"
    assert run("opcua-browse", address)[0] == 2
    assert f"{len(plant_nodes(2))} variables" in run("opcua-browse", address, "--no-security")[1]
    plant.write("Set2.HT.Supply", 70.0, time.time(), "BadSensorFailure")
    plant.write("Set1.HT.Return", 80.0, time.time() + 3600)
    status, text = run("check", sound)
    assert status == 1
    assert "Bad quality: jacket.liquid_in_C (s=Set2.HT.Supply), set 2: BadSensorFailure." in text
    assert re.search(r"Doubtful: jacket.liquid_out_C .* 3\d{3} s ahead", text)
    plant.write("Set1.LT.Supply", -9999.0, time.time())
    changes = TWO_SETS, ("Weather.Humidity", "Weather.Damp"), ('unit = "hPa"', 'unit = "kPa"')
    result = twin_command("check", connector_file_for(plant.port, tmp_path, *changes))
    assert result.returncode == 2
    assert "Missing: ambient.relative_humidity_pct (s=Weather.Damp), all sets: BadNodeIdUnknown." in result.stdout
    assert 'all sets: the server gives hPa, the file kPa. Write unit = "hPa".' in result.stdout
    assert "(s=Set1.LT.Supply), set 1: it reads -9999 °C" in result.stdout
    assert "linhares.toml does not fit the server" in result.stderr


def test_only_a_simulated_plant_may_be_absent(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        port = deaf.getsockname()[1]
        status, text = run("check", connector_file_for(port, tmp_path))
        assert (status, "The tags were not checked" in text) == (0, True)
        real = connector_file_for(port, tmp_path, ("simulated =", "# "))
        status, text = run("check", real)
        assert (status, text.endswith(f"No link to opc.tcp://127.0.0.1:{port}: nothing listens there.")) == (1, True)
        assert run("check", real, "--offline")[0] == 0


def test_from_a_new_certificate_to_a_draft_that_checks(plant, tmp_path):
    plant.start(plant_nodes(3), user=["twin", "opening words"], other_namespaces=1)
    status, text = run("opcua-certificate", tmp_path / "pki", "--name", "127.0.0.1")
    (tmp_path / "password").write_text("opening words\n")
    bare = tmp_path / "bare.toml"
    bare.write_text(
        f'format = 1\n[opcua]\nendpoint = "opc.tcp://127.0.0.1:{plant.port}"\nuser = "twin"\n'
        f'password = {{ file = "password" }}\n{text[text.index("security =") :]}'
    )
    plant.ask("trust", certificate=str(tmp_path / "pki/certificate.der"))
    status, text = run("opcua-browse", bare)
    assert (status, "is not trusted" in text) == (1, True)
    thumbprint = re.search(r"Thumbprint: +(\w+)", run("opcua-trust", bare)[1])[1]
    assert run("opcua-trust", bare, "--thumbprint", thumbprint[::-1])[0] == 2
    assert list((tmp_path / "pki/trusted").iterdir()) == []
    assert (
        "It is trusted" in run("opcua-trust", bare, "--thumbprint", ":".join(re.findall("..", thumbprint.lower())))[1]
    )

    listed = json.loads(run("opcua-browse", bare, "--json")[1])["variables"]
    assert len(listed) == len(plant_nodes(3))
    assert re.search(r"Weather/Pressure +s=Weather.Pressure +10\d\d\S* +hPa", run("opcua-browse", bare)[1])
    assert "more than 20 nodes" in run("opcua-browse", bare, "--most", 20)[1]
    (tmp_path / "drafts").mkdir()
    drafted = tmp_path / "drafts/plant.toml"
    assert run("opcua-browse", bare, "-o", drafted)[0] == 0
    assert tomllib.loads(drafted.read_text(encoding="utf-8"))["sets"] == ["1", "2", "3"]
    status, text = run("check", drafted)
    assert (status, f"for {len(listed)} of {len(listed)} nodes" in text) == (0, True)
    assert run("opcua-browse", bare, "-o", drafted)[0] == 2


def test_a_draft_of_foreign_names_only_guesses():
    names = {"ChilledWater/OutletTemp": "°F", "Turbo/RPM": "rpm", "Engine/ExhaustTemp": "°C", "Lube/Oil2": "m³/h"}
    names |= {"CoolingWater/InletTemp": "°C", "Engine/Exhaust\nPress": "bar"}
    found = [
        Variable(f"Plant1/G{unit:02}/{path}", f"nsu=urn:dcs;i={100 * unit + place + 7}", "1", label, True)
        for unit in (1, 2, 3)
        for place, (path, label) in enumerate(names.items())
    ]
    text = draft(shipped(), {"plant": "linhares", "opcua": {}}, found, [])
    content = tomllib.loads(text)
    assert (content["sets"], content["opcua"]["namespace"], content["tags"]) == (["01", "02", "03"], "urn:dcs", {})
    confirmed = tomllib.loads(re.sub(r"(?m)^# (.*# a guess)", r"\1", text))
    assert confirmed["tags"]["chiller"]["chilled_water_out_C"] == {"node": "i=107", "unit": "°F"}
    assert confirmed["tags"]["engine"]["exhaust_C"] == "i=109"
    assert confirmed["exceptions"]["03"]["engine"]["exhaust_C"] == "i=309"
    assert "Plant1/G{set}/Lube/Oil2" in text
