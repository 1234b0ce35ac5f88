"""The C runtime, driven from C: under the sanitizers, and as a Windows binary under Wine."""

import json
import os
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest

from tests.helpers import system_program
from twin import cache
from twin.fmi.compiler import headers

DRIVER = Path(__file__).with_name("driver.c")
COLD, COOLING = "chiller.cooling_water_in_C", "chiller.cooling_kW"


def driver_flags(path):
    description = fmpy.read_model_description(path)
    reference = {variable.name: variable.valueReference for variable in description.modelVariables}
    definitions = {
        "VERSION": description.fmiVersion[0],
        "TOKEN_TEXT": json.dumps(description.guid),
        "IN": reference[COLD],
        "OUT": reference[COOLING],
        "SIZE": len(description.derivatives),
    }
    return [f"-I{headers()}", *(f"-D{name}={value}" for name, value in definitions.items())]


def by_fmpy(path):
    change = np.array([(0, 31.8), (120, 31.8), (120, 24), (240, 24)], dtype=[("time", float), (COLD, float)])
    return fmpy.simulate_fmu(path, input=change, stop_time=240, output_interval=120)[COOLING][-1]


@pytest.mark.parametrize(("version", "steady"), [(2, False), (3, False), (2, True)])
def test_it_is_clean_under_the_sanitizers(export, tmp_path, version, steady):
    path = export("single-effect", version=version, steady=steady) / "single-effect.fmu"
    fmpy.extract(path, tmp_path)
    gcc = [system_program("gcc"), "-std=c99", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    sources = ["sources/fmu.c", "sources/equations.c"]
    subprocess.run([*gcc, f"-I{headers()}", "-Wall", "-Werror", "-c", *sources], cwd=tmp_path, check=True)
    subprocess.run([*gcc, *driver_flags(path), DRIVER, "fmu.o", "equations.o", "-lm"], cwd=tmp_path, check=True)
    done = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True, env={"ASAN_OPTIONS": "detect_leaks=1"})
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    assert float(done.stdout) == pytest.approx(by_fmpy(path), rel=1e-5)


@pytest.mark.parametrize("version", [2, 3])
def test_the_windows_binary_runs_under_wine(export, tmp_path_factory, tmp_path, version):
    wine = system_program("wine")
    path = export("single-effect", version=version, platforms=("linux", "windows")) / "single-effect.fmu"
    fmpy.extract(path, tmp_path)
    (library,) = tmp_path.glob("binaries/*/*.dll")
    environment = os.environ | {
        "ZIG_GLOBAL_CACHE_DIR": str(cache.folder() / "zig"),
        "ZIG_LOCAL_CACHE_DIR": str(tmp_path),
        "WINEPREFIX": str(tmp_path_factory.getbasetemp() / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",  # or Wine offers to download them
    }
    zig = [
        sys.executable,
        "-m",
        "ziglang",
        "cc",
        "-target",
        "x86_64-windows-gnu",
        "-O1",
        "-s",
        f"-DFMI{version}_Export=",
    ]
    subprocess.run(
        [*zig, *driver_flags(path), DRIVER, library, "-o", "driver.exe"],
        cwd=library.parent,
        env=environment,
        check=True,
    )
    done = subprocess.run(
        [wine, "driver.exe"], cwd=library.parent, env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert float(done.stdout) == pytest.approx(by_fmpy(path), rel=1e-5)
