"""Other tools' FMUs in our plant. They run in a process of their own, as a user's would."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.helpers import edited, twin_command
from twin import InputError
from twin.fmi import archive
from twin.fmi.contents import Contents
from twin.fmi.cosimulation import CoSimulation
from twin.fmi.plan import load_plan

VENDOR = """
tower.file = "VendorTower.fmu"
tower.start = { approach = -3, cells = 3 }
tower.signals.tower.water_in_C = { name = "T_in", unit = "K" }
tower.signals.cooling_water.setpoint_C = { name = "T_set", unit = "K" }
tower.signals.tower.running_pct = { name = "running", unit = "1" }
tower.signals.cooling_pump.water_out_C = { name = "T_out", unit = "K", direct = false }
tower.signals.cooling_pump.water_kg_s = { name = "flow", unit = "t/h", direct = false }
tower.signals.tower.make_up_kg_s = { name = "make_up", unit = "t/h" }
tower.signals.tower.fan_power_kW = { name = "fan", unit = "W" }
tower.signals.cooling_pump.electric_kW = { name = "pump", unit = "W" }
"""


@pytest.fixture(scope="module")
def vendor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("vendor")
    script = Path(__file__).with_name("vendor_tower.py")
    subprocess.run(
        [sys.executable, "-m", "pythonfmu", "build", "-f", script, "-d", folder, "--no-external-tool"], check=True
    )

    def replay(*arguments, changes=()):
        path = edited("fmus/linhares.toml", folder, ('tower = "fmu"', VENDOR), *changes)
        return twin_command("replay", path, "--hours", 6, "--json", "-o", folder / "out.csv", *arguments)

    replay.last_row = lambda: dict(
        zip(*(line.split(",") for line in (folder / "out.csv").read_text().split()[::361]), strict=True)
    )
    return replay


def test_a_pythonfmu_tower_takes_the_place_of_ours(vendor, backend, linhares):
    done = vendor("--backend", backend, "--set", "cooling_water.setpoint_C=32")
    assert done.returncode == 0, done.stderr
    assert "The step is fixed at 10 s: tower" in json.loads(done.stdout)["warnings"][0]
    row, ours = vendor.last_row(), linhares.solve({"cooling_water.setpoint_C": 29, "tower.merkel_number": 5})
    assert float(row["chiller.cooling_water_out_C"]) == pytest.approx(ours["chiller.cooling_water_out_C"], abs=0.1)
    assert float(row["tower.make_up_kg_s"]) == pytest.approx(7 / 3.6)
    assert float(row["plant.auxiliaries_kW"]) == pytest.approx(
        ours["plant.auxiliaries_kW"] - ours["tower.fan_power_kW"] + 60, abs=1
    )
    assert "tower.heat_kW" not in row, "what the vendor's FMU does not give is not made up"


def test_its_failed_step_names_the_unit_the_time_and_the_inputs(vendor, backend):
    done = vendor("--backend", backend, "--set", "tower:approach=60")
    assert done.returncode == 1
    assert re.search(r"The unit tower failed at t = 0 s.*T_in=31\d", done.stderr)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"T_out", unit = "K"', '"T_out", unit = "kW"', "°C cannot be converted to kW"),
        ('"T_out", unit = "K",', '"T_out",', "T_out has no known unit"),
        ('"T_out"', '"T_ot"', "Did you mean T_out"),
        ('"T_in"', '"T_out"', "T_out is its output"),
        ("tower.signals.tower.fan_power_kW", "# ", "other units need tower.fan_power_kW"),
        ("tower.signals.tower.water_in_C", "# ", "nothing feeds the FMU's input T_in"),
        ("VendorTower.fmu", "absent.fmu", "absent.fmu"),
    ],
)
def test_a_faulty_mapping_is_explained(vendor, old, new, words):
    done = vendor(changes=[(old, new)])
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


def test_an_fmi_3_fmu_with_our_names_needs_no_mapping(export, plan, tmp_path):
    coil = export("linhares", version=3, steady=False) / "coil.fmu"
    mixed = load_plan(edited("fmus/linhares.toml", tmp_path, ('coil = "fmu"', f'coil.file = "{coil.as_posix()}"')))
    ends = []
    for chosen in (plan, mixed):
        with CoSimulation(chosen, {"engine.demand_kW": 9000}) as running:
            running.set({"ambient.temperature_C": 26})
            running.advance(600)
            ends.append(running.read(running.shown))
    assert ends[1] == pytest.approx(ends[0], rel=1e-5)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda files: files | {"../outside": b""}, "leads out of the archive"),
        (lambda files: files | {"/etc/outside": b""}, "leads out of the archive"),
        (lambda files: files | {"a\\..\\..\\outside": b""}, "leads out of the archive"),
        (lambda files: files | {"large": bytes(3 << 20)}, "more than the limit of 2 MiB"),
        (lambda files: {n: data for n, data in files.items() if "binaries" not in n}, "no binary for this machine"),
        (lambda files: {n: data for n, data in files.items() if "xml" not in n}, "no modelDescription.xml"),
        (lambda files: files | {"modelDescription.xml": b"<fmi"}, "cannot be read"),
        (
            lambda files: {n: data.replace(b'ier="store"', b'ier="../../x"') for n, data in files.items()},
            "not a plain name",
        ),
        (
            lambda files: {n: data.replace(b"CoSimulation", b"Other") for n, data in files.items()},
            "not a co-simulation FMU",
        ),
    ],
)
def test_an_unsound_archive_is_refused(export, tmp_path, monkeypatch, change, words):
    monkeypatch.setattr(archive, "MOST_BYTES", 2 << 20)
    with zipfile.ZipFile(export("store") / "store.fmu") as sound:
        files = {name: sound.read(name) for name in sound.namelist()}
    (tmp_path / "bad.fmu").write_bytes(archive.pack(change(files)))
    with pytest.raises(InputError, match=rf"bad\.fmu.*{words}"):
        Contents(tmp_path / "bad.fmu")


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: data[:300] + bytes(50) + data[350:]]
)
def test_a_damaged_archive_is_refused(export, tmp_path, damage):
    (tmp_path / "bad.fmu").write_bytes(damage((export("store") / "store.fmu").read_bytes()))
    with pytest.raises(InputError, match=r"bad\.fmu is damaged"):
        Contents(tmp_path / "bad.fmu")
